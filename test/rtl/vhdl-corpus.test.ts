import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFECTS } from "./corpus/defects";
import { lint } from "./support";
import { hasGhdl } from "./vhdl-support";

const folder = join(import.meta.dirname, "corpus");
const read = (file) => readFileSync(join(folder, file), "utf8");
const isVhdl = (file) => file.endsWith(".vhd");

const MESSAGES = {
  "never-true": /never true/,
  "always-true": /always true/,
  "dead-case-item": /never matches/,
  "redundant-term": /never matters/,
  "unused-signal": /never affects/,
  "constant-bits": /always 0/,
  overridden: /overrides/,
  "same-arms": /are the same/,
};

describe.skipIf(!hasGhdl)("the VHDL corpus", () => {
  test.each(readdirSync(folder).filter(isVhdl))("%s is silent", async (file) => {
    expect(await lint(read(file), { netlist: file })).toEqual([]);
  });

  test.each(DEFECTS.filter(({ file }) => isVhdl(file)))("$file: $kind at $at", async (defect) => {
    const { file, from, to, at, kind, tolerated } = defect;
    const text = read(file).replace(from, () => to);
    const line = text.slice(0, text.indexOf(at)).split("\n").length;
    const expected = { line, severity: "warning", message: expect.stringMatching(MESSAGES[kind]) };
    expect(await lint(text, { netlist: file })).toMatchObject(tolerated ? [] : [expected]);
  });
});
