import fc from "fast-check";
import { expect, it } from "vitest";
import { runs } from "../support/models";
import { allPatterns } from "../support/serial";
import { designErrors } from "./support";

/** Each cell's inputs, and the function of each output. */
const CELLS = {
  NAND2_X1: [["A1", "A2"], { ZN: (a, b) => 1 - (a & b) }],
  AOI21_X1: [["A", "B1", "B2"], { ZN: (a, b, c) => 1 - (a | (b & c)) }],
  OAI22_X1: [["A1", "A2", "B1", "B2"], { ZN: (a, b, c, d) => 1 - ((a | b) & (c | d)) }],
  MUX2_X1: [["A", "B", "S"], { Z: (a, b, s) => (s ? b : a) }],
  FA_X1: [["A", "B", "CI"], { S: (a, b, c) => a ^ b ^ c, CO: (a, b, c) => (a + b + c) >> 1 }],
};
const INPUTS = ["a", "b", "c", "d"];

const cell = fc.tuple(
  fc.constantFrom(...Object.keys(CELLS)),
  fc.array(fc.nat(6), { minLength: 4, maxLength: 4 }),
);

/** The Verilog, and a gate for each output of a cell. */
function design(specs) {
  const [nets, gates, lines] = [[...INPUTS], [], []];
  specs.forEach(([type, picks], at) => {
    const [pins, outputs] = CELLS[type];
    const inputs = pins.map((_, pin) => nets.at(-1 - (picks[pin] % nets.length)));
    const connections = pins.map((pin, index) => `.${pin}(${inputs[index]})`);
    for (const [pin, compute] of Object.entries(outputs)) {
      gates.push({ name: `${pin}${at}`, pins, inputs, compute });
      connections.push(`.${pin}(${pin}${at})`);
      nets.push(`${pin}${at}`);
    }
    lines.push(`${type} u${at} (${connections.reverse()});`);
  });
  return {
    gates,
    text: `module m (input ${INPUTS}, output ${nets.slice(-2)});\n${lines.join("\n")}\nendmodule`,
  };
}

function primitive(type, values) {
  const ones = values.filter(Boolean).length;
  const [and, or, xor] = [ones === values.length, ones > 0, ones % 2 === 1];
  return Number({ and, or, xor, nand: !and, nor: !or, xnor: !xor }[type]);
}

function respond(gates, pattern, error?) {
  const valueOf = (net) => {
    const gate = gates.find(({ name }) => name === net);
    if (!gate) return Number(pattern[INPUTS.indexOf(net)]);
    const values = gate.inputs.map(read);
    if (error?.gate !== net) return gate.compute(...values);
    const [at, other] = [error.pin, error.otherPin].map((pin) => gate.pins.indexOf(pin));
    if (error.kind === "wrong-gate") return primitive(error.replacement, values);
    if (error.kind === "swapped-inputs")
      return gate.compute(...values.with(at, values[other]).with(other, values[at]));
    return gate.compute(
      ...values.with(at, error.kind === "wrong-wire" ? read(error.replacement) : 1 - values[at]),
    );
  };
  const known = {};
  const read = (net) => (known[net] ??= valueOf(net));
  return gates
    .slice(-2)
    .map(({ name }) => read(name))
    .join("");
}

it("errors in library cells get the verdicts of exhaustive simulation", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 2, maxLength: 6 }), async (specs) => {
      const { gates, text } = design(specs);
      const kinds = ["wrong-gate", "inverted-input", "swapped-inputs", "wrong-wire"];
      for (const error of (await designErrors(text, { list: true, kinds })).errors) {
        const shows = allPatterns(4).some(
          (pattern) => respond(gates, pattern) !== respond(gates, pattern, error),
        );
        expect(error).toMatchObject({ status: shows ? "detected" : "redundant" });
        seen.add(`${error.kind} ${error.status}`);
      }
    }),
    runs(20),
  );
  expect(seen.size).toBe(8);
});
