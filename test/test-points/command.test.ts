import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { analyze, folderWith } from "../support/jobs";
import { comparator, edited, testPoints } from "./support";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const HARD = comparator(20);

function inFolder(files = {}) {
  const cwd = folderWith({ "m.bench": HARD, ...files });
  const run = (line) => spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });
  const read = (name, encoding = "utf8") => readFileSync(join(cwd, name), encoding);
  return { cwd, run, read, json: (line) => JSON.parse(run(`${line} --json`).stdout) };
}

it("suggests points with their gains, and writes nothing unless asked", () => {
  const { cwd, run } = inFolder();
  const { status, stdout, stderr } = run("test-points m.bench");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^m\.bench:\d+:1: Control 'n\d' to 1 with tp_control_1: \+\d+\.\d faults\.$/m);
  expect(stdout).toMatch(/Test coverage of 10,000 random patterns: \d\.\d\d% before, 100.00% after/);
  expect(stdout).toMatch(/^[45] control points\.$/m);
  expect(readdirSync(cwd)).toEqual(["m.bench"]);
});

it("writes the netlist that its edits give, and that simulate grades as it says", () => {
  const { json, read } = inFolder();
  const report = json("test-points m.bench -o out.bench --random 2000");
  expect(report).toMatchObject({ schema: 1, target: { coverage: 99, isMet: true }, written: ["out.bench"] });
  expect(read("out.bench")).toBe(edited(HARD, report.edits[0]));
  expect(json("simulate out.bench --random 2000").faults).toEqual(report.after.faults);
});

it("writes in place in the file's own encoding", () => {
  const text = `\uFEFF# naïve\r\n${HARD.replaceAll("\n", "\r\n")}`;
  const { json, read } = inFolder({ "w.bench": Buffer.from(text, "utf16le") });
  const report = json("test-points w.bench --in-place");
  expect(report.points.length).toBeGreaterThan(0);
  expect(read("w.bench", "utf16le")).toBe(`\uFEFF${edited(text.slice(1), report.edits[0])}`);
});

it("leads a point through the files of a hierarchy", () => {
  const { cwd, json, read } = inFolder({
    "top.v": "module top (input [23:0] a, output y);\n  all u (.a(a), .y(y));\nendmodule\n",
    "all.v":
      "module all (input [23:0] a, output y);\n  wire l = &a[11:0];\n  wire h = &a[23:12];\n  assign y = l & h;\nendmodule\n",
  });
  expect(json("test-points top.v all.v -o out.v")).toMatchObject({ edits: [], target: { isMet: false } });
  mkdirSync(join(cwd, "out"));
  const report = json("test-points top.v all.v -o out");
  expect(report.edits.map(({ file }) => file)).toEqual(["top.v", "all.v"]);
  expect(read("out/top.v")).toContain(`.${report.points[0].ports[0]}(${report.points[0].ports[0]})`);
});

it.each([
  ["test-points m.bench -o m.bench", "m.bench: error: This is an input of the job"],
  ["test-points m.bench --at 999", "m.bench:999: error: The file has no such line"],
  ["test-points m.bench --fault nowhere", "no stem or branch 'nowhere'"],
  ["test-points m.bench --fault y --target 90", "only one of a target, a place and a fault"],
  ["test-points m.bench --max-points 0", "maxPoints"],
])("rejects %s", (line, message) => {
  const { status, stderr } = inFolder().run(line);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});

it("explains a fault and writes its formula", () => {
  const { run, read } = inFolder({
    "r.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nt = AND(a, b)\ny = OR(a, t)\n",
  });
  expect(run("why r.bench r.bench:4:1 --dimacs t.cnf").stdout).toContain("t = 1 and a = 0");
  expect(read("t.cnf")).toMatch(/^p cnf \d+ \d+$/m);
});

it("serves a hard-to-test hint in unsaved text", async () => {
  const text = comparator(16);
  const hints = (await analyze(text)).findings.filter(({ rule }) => rule === "hard-to-test");
  expect(hints.length).toBeGreaterThan(0);
  for (const { line, column } of [hints[0], hints.at(-1)]) {
    const { points, focus } = await testPoints(text, { at: { line, column } });
    expect(points).toHaveLength(1);
    expect(focus.before).toBeLessThan(5);
    expect(focus.after).toBeGreaterThanOrEqual(5);
  }
});

it.each([
  [HARD, { fault: "y/1" }, "well enough"],
  ["INPUT(a)\nINPUT(b)\nOUTPUT(y)\nt = AND(a, b)\ny = OR(a, t)\n", { fault: "t/0" }, "untestable"],
  [HARD, { fault: "y/0", only: "observe" }, "No point was found"],
])("says why it offers no point", async (text, options, note) => {
  expect(await testPoints(text, options)).toMatchObject({
    points: [],
    edits: [],
    note: expect.stringContaining(note),
  });
});

it("keeps to the limit and the kind, whatever the threads", async () => {
  const options = { maxPoints: 1, only: "observe", target: 100 };
  const report = await testPoints(HARD, options);
  expect(report).toMatchObject({ points: [{ kind: "observe" }], target: { isMet: false } });
  expect(report.note).toContain("limit of 1 point");
  const { json } = inFolder({ "design.bench": HARD });
  expect(json("test-points design.bench --max-points 1 --only observe --target 100 --threads 2")).toEqual(
    report,
  );
});

it("edits no RTL", async () => {
  const text = "module m (input [7:0] a, b, output reg [7:0] y); always @* y = a + b; endmodule";
  await expect(testPoints(text)).rejects.toThrow(/is RTL|gate-level/);
});
