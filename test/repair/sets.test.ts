import fc from "fast-check";
import { expect, test } from "vitest";
import { CANCELLING } from "../multiple/papers";
import { models, runs, toBench } from "../support/models";
import { allPatterns, columns, respond } from "../support/serial";
import { fix, gatesOfBench, withGates } from "./support";

const PAIRS = { multiplicity: 2 };
const WITHOUT_C = CANCELLING.replace("XOR(a, c)", "BUFF(a)").replace("XOR(b, c)", "BUFF(b)");

test("lines that are redundant only together go with a multiplicity, and stay without", async () => {
  expect((await fix(CANCELLING)).edits).toEqual([]);
  expect(await fix(CANCELLING, PAIRS)).toMatchObject({ text: WITHOUT_C, left: [] });
});

test("a set of three needs a multiplicity of three", async () => {
  const ports = ["INPUT(a)", "INPUT(c)", "INPUT(d)", "OUTPUT(y)", "OUTPUT(both)"];
  const text = [...ports, "both = XOR(c, d)", "y = XOR(a, both, c, d)"].join("\n");
  expect((await fix(text, PAIRS)).text).toBe(text);
  expect((await fix(text, { multiplicity: 3 })).text).toContain("y = BUFF(a)");
});

test("a waiver on one line keeps the set", async () => {
  const waived = CANCELLING.replace(
    "XOR(b, c)",
    "$&  # faultlens-waive multi-line-redundancy: hides the data",
  );
  const { text, reasons } = await fix(waived, PAIRS);
  expect(text).toBe(waived);
  expect(reasons).toContain("waived");
});

test("--at removes the set that a line is in, and no other", async () => {
  const other = "\nINPUT(e)\nOUTPUT(v)\nr = XOR(a, e)\nv = XOR(r, e)";
  expect((await fix(CANCELLING + other, { ...PAIRS, at: { line: 6 } })).text).toBe(WITHOUT_C + other);
});

test("text that another instance needs stays", async () => {
  const design = (outputs) => `module mask (input d, c, output q); xor (q, d, c); endmodule
module top (input a, b, c, output y, w, v);
  mask first (a, c, p);
  mask second (b, c, q);
  xor (y, p, q);
  not (w, c);
  ${outputs}
endmodule`;
  expect((await fix(design("buf (v, a);"), PAIRS)).text).toContain("buf (q, d);");
  const needed = design("mask third (a, b, v);");
  const { text, reasons } = await fix(needed, PAIRS);
  expect(text).toContain("xor (q, d, c);");
  expect(reasons).toEqual(["shared"]);
});

test(
  "the function is kept, with no more gates than single removals leave",
  { timeout: 120_000 },
  async () => {
    const truthOf = (model) => allPatterns(columns(model).length).map((pattern) => respond(model, pattern));
    const check = async (model, multiplicity) => {
      const { text, removedGates } = await fix(toBench(model), { multiplicity });
      expect(truthOf(withGates(model, gatesOfBench(text)))).toEqual(truthOf(model));
      expect(removedGates).toBeGreaterThanOrEqual((await fix(toBench(model))).removedGates);
    };
    await fc.assert(
      fc.asyncProperty(models({ gates: 12, minGates: 5 }), fc.constantFrom(2, 3), check),
      runs(6),
    );
  },
);
