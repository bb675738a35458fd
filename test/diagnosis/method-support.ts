/** Chips whose logs come from the serial simulator, for the methods of diagnosis. */
import fc from "fast-check";
import { diagnoseChip } from "../../server/src/jobs/diagnose";
import { readNetlist, requireCircuit } from "../../server/src/jobs/design";
import { testFloorOf, readChip } from "../../server/src/jobs/test-floor";
import { context } from "../support/jobs";
import { models, toBench, toTestFile, withPatterns } from "../support/models";
import { faultKey, respond } from "../support/serial";

export function floorOf(text, patterns) {
  const netlist = text.startsWith("module") ? "design.v" : "design.bench";
  const options = { netlist, text, patterns: "design.test" };
  const job = context({ "design.test": toTestFile(patterns) });
  return testFloorOf(requireCircuit(readNetlist(options, job)), options, job);
}

/** `seen` has the outputs in each pattern, with `x` for those that the log masks. */
export function chipOf(floor, seen) {
  const chip = readChip(floor, { failLog: "chip.fail" }, context({ "chip.fail": "" }).files);
  const { good, stimulus } = floor.program;
  const fails = { ...chip.log.fails, ones: new Int32Array(good.ones.length) };
  const masked = { ...fails, ones: stimulus.masked?.ones.slice() ?? fails.ones.slice() };
  seen.forEach((bits, pattern) =>
    [...bits].forEach((bit, column) => {
      const [at, mask] = [(pattern >> 5) * good.width + column, 1 << pattern];
      if (bit === "x") masked.ones[at] |= mask;
      else if (!(masked.ones[at] & mask) && Number(bit) !== ((good.ones[at] >>> pattern) & 1))
        fails.ones[at] |= mask;
    }),
  );
  return {
    ...chip,
    log: { ...chip.log, fails, stimulus: masked.ones.some(Boolean) ? { ...stimulus, masked } : stimulus },
  };
}

export const diagnosed = (floor, seen, options, files = {}) =>
  diagnoseChip(floor, chipOf(floor, seen), options, context(files).files);

/** As the serial simulator names them. */
export const faultsOf = ({ suspects }) =>
  suspects.map(({ sites: [site], defects: [defect] }) => faultKey({ ...site, stuck: defect.at(-1) }));

/** Each `pattern:column` in which two lists of responses are known and differ. */
export const errorsOf = (good, seen) =>
  seen.flatMap((bits, pattern) =>
    [...bits].flatMap((bit, column) =>
      bit !== "x" && good[pattern][column] !== "x" && bit !== good[pattern][column]
        ? `${pattern}:${column}`
        : [],
    ),
  );

export const responsesOf = (model, patterns, fault?) =>
  patterns.map((pattern) => respond(model, pattern, fault));

export function evidenceOf(good, seen, faulty) {
  const fails = errorsOf(good, seen);
  const measured = faulty.map((bits, at) =>
    bits.replace(/./g, (bit, column) => (seen[at][column] === "x" ? "x" : bit)),
  );
  const predicted = errorsOf(good, measured);
  const explained = predicted.filter((each) => fails.includes(each)).length;
  return { explained, missed: fails.length - explained, contradicted: predicted.length - explained };
}

/** A circuit, its patterns, and the responses of a chip that has one or two wrong gates and perhaps masks. */
export function failingChips({
  alphabet = "01",
  most = 40,
  least = 4,
  ...shape
}: Record<string, never | string | number> = {}) {
  const wrong = fc.array(fc.tuple(fc.nat(), fc.constantFrom("gnd", "vdd", "nand", "or", "xor")), {
    minLength: 1,
    maxLength: 2,
  });
  return fc
    .tuple(
      withPatterns(models({ minGates: 4, gates: 12, ...shape }), { alphabet, most, least }),
      wrong,
      fc.constantFrom(0, 0, 3, 7),
    )
    .map(([[model, patterns], changes, period]) => {
      const gates = [...model.gates];
      for (const [pick, type] of changes) {
        const gate = gates[pick % gates.length];
        gates[pick % gates.length] = { ...gate, type: gate.inputs.length > 0 ? type : "vdd" };
      }
      const good = responsesOf(model, patterns);
      const seen = responsesOf(
        { ...model, gates },
        patterns.map((bits) => bits.replaceAll("x", "1") + "0000"),
      ).map((bits, at) =>
        bits.replace(/./g, (bit, column) =>
          good[at][column] === "x" || (at + column) % period === 0 ? "x" : bit,
        ),
      );
      return { model, patterns, good, seen, text: toBench(model) };
    })
    .filter(({ good, seen }) => errorsOf(good, seen).length > 0);
}
