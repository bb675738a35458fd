/** With a rewriter that is wrong on purpose, only the proof of the edited text stands between it and the user. */
import { expect, it, vi } from "vitest";
import { fix } from "./support";

vi.mock("../../server/src/repair/gates", async (importOriginal) => {
  const real = await importOriginal();
  const WRONG = { inverted: "nor", broken: "or or" };
  return {
    ...real,
    gateRewriter(gate, ...rest) {
      const rewriter = real.gateRewriter(gate, ...rest);
      const rewrite = (facts) => {
        const change = rewriter.rewrite(facts);
        return change && { ...change, type: WRONG[gate.output.name] ?? change.type };
      };
      return { ...rewriter, rewrite };
    },
  };
});

it.each(["inverted", "broken"])(
  "drops the edit that leaves a gate %s, and keeps the others",
  async (name) => {
    const design = (...gates) =>
      `module top (input a, b, output x, ${name}, z);\n${gates.join("\n")}\nendmodule`;
    const [first, second, third] = ["x", name, "z"].map((net) => `or (${net}, a, b, 1'b0);`);
    const { text } = await fix(design(first, second, third));
    expect(text).toBe(design("or (x, a, b);", second, "or (z, a, b);"));
  },
);
