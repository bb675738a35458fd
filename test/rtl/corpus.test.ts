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
  async function warningsOn({ file, from, to, at }) {
    const text = read(file).replace(from, () => to);
    const line = text.slice(0, text.indexOf(at)).split("\n").length;
    const findings = await lint(text, { netlist: file });
    return findings
      .filter((each) => each.line === line && each.severity === "warning")
      .map(({ rule }) => rule);
  }
  const defects = DEFECTS.filter(({ file }) => isVerilog(file));

  test.each(defects.filter(({ tolerated }) => !tolerated))("$file: $kind at $at", async (defect) => {
    expect(await warningsOn(defect)).toContainEqual(expect.stringMatching(RULES[defect.kind]));
  });

  test.each(defects.filter(({ tolerated }) => tolerated))(
    "$file: none at $at, as $tolerated",
    async (defect) => {
      expect(await warningsOn(defect)).toEqual([]);
    },
  );
});
