/** Two cycles of the serial simulator. A pattern is the inputs, the flops, then the inputs again. */
import fc from "fast-check";
import { models } from "../support/models";
import { columns, GATES, respond } from "../support/serial";

export const widthOf = (model) => columns(model).length + model.inputs.length;

function cycles(model, pattern) {
  const first = pattern.slice(0, columns(model).length);
  return [first, pattern.slice(first.length) + respond(model, first).slice(model.outputs.length)];
}

export const respondTwice = (model, pattern) => respond(model, cycles(model, pattern)[1]);

/** A slow-to-rise line, which has `stuck` 0, is 1 only if it was 1 in the first cycle too. */
export function lateEffect(model, pattern, fault) {
  const [first, second] = cycles(model, pattern);
  const valueIn = (cycle) => {
    const bit = respond({ ...model, outputs: [fault.net] }, cycle)[0];
    return bit === "x" ? bit : Number(bit);
  };
  const late = GATES[fault.stuck ? "or" : "and"]([valueIn(first), valueIn(second)]);
  const [good, faulty] = [respond(model, second), respond(model, second, { ...fault, stuck: late })];
  const changes = [...faulty].filter((value, at) => good[at] !== "x" && value !== good[at]);
  if (changes.length === 0) return "undetected";
  return changes.some((value) => value !== "x") ? "detected" : "possiblyDetected";
}

export const toTwoCycleFile = (model, patterns) =>
  patterns
    .map(
      (bits, at) =>
        `${at + 1}: ${bits.slice(0, columns(model).length)} > ${bits.slice(columns(model).length)}\n`,
    )
    .join("");

export const withTwoCycles = (shape, alphabet = "01") =>
  models(shape).chain((model) => {
    const length = widthOf(model);
    const pattern = fc.string({ unit: fc.constantFrom(...alphabet), minLength: length, maxLength: length });
    return fc.tuple(fc.constant(model), fc.array(pattern, { minLength: 1, maxLength: 8, size: "max" }));
  });
