import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { twoParities } from "../relations/support";
import { folderWith } from "../support/jobs";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const REDUNDANT = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nt = AND(a, b)\ny = OR(a, t)\n";

function run(line, files = {}) {
  const cwd = folderWith({ "m.bench": REDUNDANT, "m.test": "1: 11\n", ...files });
  return spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });
}

it("classes prints each class of two or more, and a summary", () => {
  const { status, stdout, stderr } = run("classes m.bench");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^a \/0 = y \/0$/m);
  expect(stdout).toMatch(/^undetectable: a->t \/0, b \/0, b \/1, t \/0$/m);
  expect(stdout).toMatch(/12 faults\n +classes +5\n +merged away +7\n +undetectable +4\n$/);
});

it("classes reads a list in UTF-16, and prints its numbers", () => {
  const list = Buffer.from("\ufeff7 a NEG\r\n9 y RDOB_NOR\r\n", "utf16le");
  expect(run("classes m.bench --faults m.txt", { "m.txt": list }).stdout).toMatch(
    /^7: a negated = 9: y as RDOB_NOR$/m,
  );
});

it("classes names what is unresolved", () => {
  const { stdout } = run("classes p.bench --conflict-limit 1", {
    "p.bench": twoParities(18, "OUTPUT(y)\ny = AND(a, b)"),
  });
  expect(stdout).toMatch(/^unresolved: [ab] \/1 and [ab] \/1 may be undetectable$/m);
  expect(stdout).toMatch(/unresolved pairs +\d+; raise --conflict-limit/);
});

it("design-errors names the redundant errors, or those that the patterns miss", () => {
  expect(run("design-errors m.bench").stdout).toMatch(
    /^m\.bench:4:12: redundant: Inverting 'b' into 't' changes nothing\. \[inverted-input\]$/m,
  );
  const { status, stdout, stderr } = run("design-errors m.bench --patterns m.test --min-coverage 100");
  expect(stdout).toMatch(/^m\.bench:4:1: undetected: Driving 't' by OR would pass these patterns\./m);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Failed --min-coverage 100: coverage is \d/)]);
  expect(run("design-errors m.bench --arithmetic 2 --min-coverage 100").status).toBe(0);
});

it("the library gives what --json prints", async () => {
  const library = createRequire(import.meta.url)("../../dist/index.js");
  const design = { netlist: "m.bench", text: REDUNDANT };
  const json = (line) => JSON.parse(run(`${line} --json`).stdout);
  expect(await library.classes({ ...design, models: ["negation", "replacement"] })).toEqual(
    json("classes m.bench --models negation,replacement"),
  );
  expect(await library.designErrors({ ...design, arithmetic: 1, method: "dont-care", list: true })).toEqual(
    json("design-errors m.bench --arithmetic 1 --method dont-care --list"),
  );
});

it.each([
  ["classes m.bench --models bridge", /Expected one of stuck-at/],
  ["classes m.bench --models negation --faults m.test", /cannot be used with/],
  ["classes m.bench --faults m.test", /^m\.test:1:\d+: error: /],
  ["design-errors m.bench --min-coverage 90", /--min-coverage needs --patterns/],
  ["design-errors m.bench --random 5 --arithmetic 1", /cannot be used with/],
])("%s is bad usage", (line, message) => {
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
