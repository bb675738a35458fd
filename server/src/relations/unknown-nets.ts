/**
 * Refinement takes an unknown net for an input. A tester cannot set it, so a test must work with X there. This
 * checks that again, with three values, for the design errors that an unknown net may get in the way of.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { NEVER } from "../simulation/fault-simulation";
import { gradeReplacements } from "../simulation/replacements";
import { Search } from "../simulation/search-result";
import { Member } from "../simulation/team";
import { Distinguisher } from "./distinguisher";
import { replacementOf, type DesignError } from "./error-list";
import type { Gates } from "./gates";
import { meeting } from "./meeting";
import type { RefinementOptions } from "./refinement";
import { unchanged, viewOf } from "./view";

const RANDOM_PATTERNS = 8192;

/** For errors that have a test if the unknown nets can be set: whether they have one without. */
export async function judgeWithUnknowns(
  circuit: Graph,
  gates: Gates,
  errors: readonly DesignError[],
  options: RefinementOptions,
): Promise<("detected" | "constrained" | "aborted")[]> {
  const verdicts = errors.map((): "detected" | "constrained" | "aborted" => "detected");
  const meets = meeting(
    circuit,
    circuit.type.map((gate: Gate) => Number(gate === Gate.Unknown)),
  );
  const doubtful = [...errors.keys()].filter((index) => {
    const { gate, wire } = errors[index];
    return meets[gate.node] || meets[wire ?? gate.node];
  });
  if (doubtful.length === 0) return verdicts;

  const whole = unchanged(circuit);
  const first = gradeReplacements(
    new Member(circuit, options.cancellation),
    { seed: options.seed, count: RANDOM_PATTERNS },
    doubtful.map((index) => replacementOf(gates, whole, errors[index])),
  );
  const missed = doubtful.filter((_, at) => first[at] === NEVER);
  const view = viewOf(circuit, "tester", Gate.Unknown);
  const distinguisher = new Distinguisher(view.graph, options);
  for (const [done, index] of missed.entries()) {
    options.onProgress?.(done, missed.length);
    const test = await distinguisher.tellApart(undefined, replacementOf(gates, view, errors[index]));
    if (typeof test === "number") verdicts[index] = test === Search.Exhausted ? "constrained" : "aborted";
  }
  return verdicts;
}
