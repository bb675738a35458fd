/** The work of `equiv --sequential`. */
import type { Comparison, Counterexample } from "../../equivalence/comparison";
import { matchCircuits } from "../../equivalence/matching";
import { packPatterns, patternAt } from "../../formats/patterns";
import { languageOf } from "../../formats/reader";
import { counted, listed, quote } from "../../formats/wording";
import { compareMachines, type ProductSide } from "../../machines/product";
import type { Setup } from "../../machines/setup";
import { goodResponses } from "../../sequential/good-machine";
import type { EquivOptions, EquivReport } from "../equiv-api";
import { errorIn, InputError } from "../errors";
import type { JobContext } from "../job";
import { effortOf, readResetDesign, throughReset, type ResetDesign } from "./setup";

export async function equivFromReset(
  { other, otherText, otherTop, match = "name", ...options }: EquivOptions,
  context: JobContext<never>,
): Promise<EquivReport> {
  const netlists: [string, string] = [options.netlist, other];
  const read = [
    await readResetDesign(options, context),
    await readResetDesign(
      { ...options, netlist: other, text: otherText, top: otherTop ?? options.top },
      context,
    ),
  ];
  // One sequence drives both, so if it resets one, the other does not stay at its initial values.
  const designs = read.some(({ assumptions }) => assumptions.from === "reset")
    ? read.map(throughReset)
    : read;
  const [first, second] = designs;
  const held = designs.flatMap(({ assumptions }) => Object.keys(assumptions.constraints ?? {}));
  for (const name of Object.keys(options.constraints ?? {})) {
    if (!held.some((input) => input === name || input.startsWith(`${name}[`)))
      throw errorIn(options.netlist, `Neither netlist has an input ${quote(name)} to constrain.`);
  }
  const ports = ({ circuit, sources }: ResetDesign) => ({
    circuit: { ...circuit, flops: [] },
    isBench: languageOf(sources.files[0]) === "bench",
  });
  const matching = matchCircuits([ports(first), ports(second)], match, (name) => held.includes(name));
  if (matching.mismatches.length > 0) {
    const lines = matching.mismatches.map(({ side, message }) => errorIn(netlists[side], message).message);
    if (match === "name") lines.push("Ports are paired by name. '--match order' pairs them by position.");
    throw new InputError(lines.join("\n"));
  }

  const cycles = Math.max(...designs.map(({ setup }) => setup.reset.cycles));
  const sides = designs.map(({ setup, machine, assumptions }, side): ProductSide => {
    const inputs = Array.from(machine.inputs, (column) => `${side} ${column}`);
    for (const pair of matching.inputs) inputs[pair[side]] = `0 ${pair[0]}`;
    // One sequence resets both, so the quicker waits.
    const reset = { ...setup.reset, cycles: setup.reset.cycles && cycles };
    const outputs = matching.outputs.map((pair) => pair[side]);
    return { setup: { ...setup, reset }, inputs, flops: assumptions.flops, outputs };
  });
  const effort = await effortOf(first, options, context);
  context.progress({ phase: "product machine", done: 0, total: 1 });
  const { outcome, vectors } = compareMachines(sides, "chip", effort);
  const confirmed = (rows?: string[][]) => rows && confirm(first, sides, rows);
  const counterexample =
    outcome.kind === "reached"
      ? (confirmed(vectors) ?? confirmed(compareMachines(sides, "tester", effort).vectors))
      : undefined;

  const doubts = designs.flatMap((design, side) => {
    const names = unfollowed(design);
    return names.length > 0
      ? `${netlists[side]} has black boxes, latches, loops or derived clocks, whose inputs are not compared: ${listed(names.map(quote))}.`
      : [];
  });
  if (outcome.kind === "reached")
    doubts.push(
      "They differ for some values of flops that no reset reaches or of unknown nets, or for some timing of the clocks and asynchronous resets, which may never occur.",
    );
  if (outcome.kind === "open")
    doubts.push(
      `They agree for ${counted(outcome.cycles, "cycle")} from reset, which is a bound and no proof: ${effort.isLate() ? "the time limit ran out" : "the BDDs ran past --node-limit, and induction failed"}.`,
    );
  const verdict: Omit<Comparison, "points" | "merged"> = counterexample
    ? { verdict: "different", counterexample }
    : doubts.length > 0
      ? { verdict: "undecided", doubts }
      : { verdict: "equivalent" };
  return {
    schema: 1,
    netlists,
    ...verdict,
    points: matching.outputs.length,
    merged: 0,
    ...(Object.keys(options.constraints ?? {}).length > 0 && { constraints: options.constraints }),
    sequential: {
      assumptions: [first.assumptions, second.assumptions],
      ...(verdict.verdict === "equivalent" && outcome.kind === "never" && { proof: outcome.proof }),
      ...(outcome.kind === "open" && { cycles: outcome.cycles }),
    },
  };
}

/** The hidden sinks, but for the clock pins of flops, whose clocks the product machine does follow. */
function unfollowed({ circuit, setup, elements }: ResetDesign): string[] {
  const flops = new Set(elements.flatMap(({ name, isLatch }) => (isLatch ? [] : name)));
  return [...new Set(setup.hidden.map((node) => circuit.names[node]))].filter((name) => !flops.has(name));
}

/** Simulates both machines from power-up, with X for all that is not known. */
function confirm(
  { circuit }: ResetDesign,
  sides: ProductSide[],
  vectors: string[][],
): Counterexample | undefined {
  const lastResponse = ({ machine, reset }: Setup, rows: string[]) =>
    patternAt(
      goodResponses(machine, packPatterns(machine.inputs.length, rows), reset.powerUp),
      rows.length - 1,
    );
  const responses = sides.map(({ setup }, side) => lastResponse(setup, vectors[side]));
  const differences = sides[0].outputs.flatMap((column, at): Counterexample["differences"] => {
    const [a, b] = sides.map(({ outputs }, side) => responses[side][outputs[at]]);
    const name = circuit.names[circuit.outputs[column]];
    return a === b || a === "x" || b === "x"
      ? []
      : [{ kind: "output", name, values: [Number(a), Number(b)] }];
  });
  if (differences.length === 0) return undefined;
  const sequence = vectors[0].map((row) =>
    Object.fromEntries(
      [...row].flatMap((value, column) =>
        circuit.clocks.includes(column) && value === "0"
          ? []
          : [[circuit.names[column], Number(value) as 0 | 1]],
      ),
    ),
  );
  return {
    inputs: sequence.at(-1)!,
    flops: {},
    differences,
    sequence,
    resetCycles: sides[0].setup.reset.cycles,
  };
}
