import { expect, it } from "vitest";
import { analyze } from "../support/jobs";

it.each([
  ["a.v", ""],
  ["a.v", "// to do\n`define WIDTH 8\n"],
  ["a.bench", ""],
  ["a.bench", "# to do\n"],
])("%s with no circuit is bad input: %j", (netlist, text) =>
  expect(analyze(text, { netlist })).rejects.toThrow(`${netlist}:1:1: error: This file holds no circuit.`),
);

it("code that cannot be lowered only gets its note", async () => {
  const { findings } = await analyze(
    "module m (input [1:0] a, output reg y); always wait (a) y = 1; endmodule",
  );
  expect(findings).toMatchObject([{ rule: "behavioural-code", severity: "hint" }]);
});
