import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { fixJob } from "../../server/src/jobs/fix";
import { runJob } from "../../server/src/jobs/job";
import { context, folderWith } from "../support/jobs";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const HEAD = "# naïve\nINPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\n";
const [BEFORE, AFTER] = [`${HEAD}t = AND(a, b)\ny = OR(a, t, c)\n`, `${HEAD}y = OR(a, c)\n`];

function inFolder(files = {}) {
  const cwd = folderWith({ "m.bench": BEFORE, ...files });
  const run = (line) => spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });
  const job = (options) => runJob(fixJob, { netlist: join(cwd, "m.bench"), ...options }, context());
  return { cwd, run, job, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

it("writes a copy, which equiv accepts", () => {
  const { run, read } = inFolder();
  const { status, stdout, stderr } = run("fix m.bench -o n.bench");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/m\.bench:3:7: 'b' is never read[^]*remove 1 of 2 gates[^]*Wrote n\.bench\n$/);
  expect([read("m.bench"), read("n.bench")]).toEqual([BEFORE, AFTER]);
  expect(run("equiv m.bench n.bench")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("are equivalent"),
  });
});

it("prints the edits of a dry run, and writes nothing", () => {
  const { cwd, run } = inFolder();
  expect(JSON.parse(run("fix m.bench --at m.bench:6:1 --dry-run --json").stdout)).toMatchObject({
    schema: 1,
    removedGates: 1,
    edits: [
      { file: "m.bench", edits: [{ line: 6, column: 1, endLine: 7, endColumn: 1, text: "" }, { line: 7 }] },
    ],
    written: [],
  });
  expect(readdirSync(cwd)).toEqual(["m.bench"]);
});

it("writes all the files of a design to a folder", () => {
  const top = "module top (input a, b, output y); sub u (a, b, y); endmodule\n";
  const sub = (value) => `module sub (input a, b, output y); assign y = ${value}; endmodule\n`;
  const { run, read } = inFolder({ "top.v": top, "sub.v": sub("a & b & a"), "out/kept": "" });
  expect(run("fix top.v sub.v -o out").status).toBe(0);
  expect(read("out/top.v")).toBe(top);
  expect([sub("a & b"), sub("b & a")]).toContain(read("out/sub.v"));
});

it("prints a counterexample, and exits with 1", () => {
  const { status, stdout } = inFolder({ "n.bench": `${HEAD}y = XOR(a, c)` }).run("equiv m.bench n.bench");
  expect(status).toBe(1);
  expect(stdout).toMatch(/Inputs: a=1 b=. c=1\n {2}Output 'y' is 1 in the first and 0 in the second/);
});

it.each([
  ["fix m.bench", "Name a file for the result"],
  ["fix m.bench -o m.bench", "This is an input of the job"],
  ["fix m.bench -o .", "This is an input of the job"],
  ["fix m.bench -o out/", "There is no such folder"],
  ["fix m.bench -o n.v", "which this name does not fit"],
  ["fix m.bench -o n.bench --in-place", "either"],
  ["equiv m.bench", "Name two netlists"],
])("'%s' is refused", (line, message) => {
  const { cwd, run, read } = inFolder();
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect([readdirSync(cwd), read("m.bench")]).toEqual([["m.bench"], BEFORE]);
});

it.each([
  ["a mark and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["UTF-16LE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16BE without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["no final line end", (text) => Buffer.from(text.trimEnd())],
])("replaces a file in place, and keeps %s", async (_, encode) => {
  const { cwd, job } = inFolder({ "m.bench": encode(BEFORE) });
  await job({ inPlace: true });
  expect(readFileSync(join(cwd, "m.bench"))).toEqual(encode(AFTER));
});

it("keeps a packed file packed", async () => {
  const { cwd, job } = inFolder({ "m.bench.gz": gzipSync(BEFORE) });
  await job({ netlist: join(cwd, "m.bench.gz"), inPlace: true });
  expect(gunzipSync(readFileSync(join(cwd, "m.bench.gz"))).toString()).toBe(AFTER);
});

it("does not replace a file that differs from the text that was fixed", async () => {
  const { job, read } = inFolder();
  await expect(job({ text: `# unsaved\n${BEFORE}`, inPlace: true })).rejects.toThrow("not as it was read");
  expect(read("m.bench")).toBe(BEFORE);
});
