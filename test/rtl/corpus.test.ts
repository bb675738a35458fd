import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyze } from "../support/jobs";
import { DEFECTS } from "./corpus/defects";
import { lint } from "./support";

const folder = join(import.meta.dirname, "corpus");
const read = (file) => readFileSync(join(folder, file), "utf8");
const isVerilog = (file) => /\.s?v$/.test(file);

const RULES = {
  "never-true": /dead-branch|redundant-fault/,
  "always-true": /dead-branch|redundant-fault/,
  "dead-case-item": /dead-branch/,
  "redundant-term": /redundant-fault/,
  "unused-signal": /unused-logic/,
  "constant-bits": /constant-bits/,
  overridden: /redundant-fault/,
  "same-arms": /redundant-fault/,
};

describe("a clean design", () => {
  test.each(readdirSync(folder).filter(isVerilog))("%s has a circuit and no warning", async (file) => {
    const { findings, circuit, faults } = await analyze(read(file), { netlist: file });
    expect(findings.filter(({ message }) => !message.startsWith("Memory"))).toEqual([]);
    expect(circuit.top).toBe(file.replace(/\.\w+$/, ""));
    expect(faults.detected).toBeGreaterThan(100);
  });
});

describe("a planted defect", () => {
  test.each(DEFECTS.filter(({ file }) => isVerilog(file)))(
    "$file: $kind at $at",
    async ({ file, kind, from, to, at }) => {
      const text = read(file).replace(from, () => to);
      const line = text.slice(0, text.indexOf(at)).split("\n").length;
      expect(await lint(text, { netlist: file })).toContainEqual(
        expect.objectContaining({ line, severity: "warning", rule: expect.stringMatching(RULES[kind]) }),
      );
    },
  );
});
