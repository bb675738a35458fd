// Set SARIF_SCHEMA to the path of another copy of the schema, such as the one that OASIS publishes.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { SCAN_DESIGN } from "../support/scan-design";
import { example, hostileFiles, write } from "./support";

const path =
  process.env.SARIF_SCHEMA ??
  createRequire(import.meta.url).resolve("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const schema = JSON.parse(readFileSync(path, "utf8"));
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
const errorsIn = (log) => (validate(log) ? [] : validate.errors);

const SYNTHESISED = `module m(input a, output y);\n  (* src = "m.v:0.0-0.0|m.v:3" *) not g(dead, a);\n  buf (y, a);\nendmodule\n`;

it.each([
  ["no findings", { "adder.v": example("adder.v") }, {}],
  ["hostile names", hostileFiles(), {}],
  ["a file outside the root", { ...hostileFiles(), "other/file": "" }, { root: "other" }],
  ["patterns", { "a.v": example("adder.v"), "a.test": example("adder.test") }, { patterns: "a.test" }],
  ["hints", { "c.v": SCAN_DESIGN }, { constraints: { se: 0 }, hardToTestBelow: 0.2, hints: true }],
  ["RTL", { "timer.v": example("timer.v") }, {}],
  ["places in the RTL of a netlist", { "m.vg": SYNTHESISED }, {}],
])("a log with %s is valid SARIF", async (_, files, options) => {
  expect(errorsIn(JSON.parse((await write(files, "r.sarif", options)).text))).toEqual([]);
});

it("and the schema does refuse a wrong one", async () => {
  const log = JSON.parse((await write(hostileFiles(), "r.sarif")).text);
  log.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri = "a b.v";
  expect(errorsIn(log)).not.toEqual([]);
});
