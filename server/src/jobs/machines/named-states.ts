/** Which of the states that the RTL names can be reached, and the findings on those that cannot. */
import { ONE, wordOf, type Aig, type Edge } from "../../equivalence/aig";
import type { Observation } from "../../findings/finding";
import { counted, listed, quote } from "../../formats/wording";
import { decide, decideBySat } from "../../machines/decide";
import { factsOn, goodSystem, localised, type Fact } from "../../machines/reachable";
import type { Copy } from "../../machines/symbolic-machine";
import { RandomRuns, type Effort, type Outcome } from "../../machines/system";
import { traverse } from "../../machines/traversal";
import { stateLabels, type StateLabel } from "../../rtl/state-labels";
import type { Cancellation } from "../../runtime/cancellation";
import { Random } from "../../simulation/random";
import type { StateEntry } from "./api";
import type { ResetDesign } from "./setup";
import { describeStart } from "./text";

const RANDOM_CYCLES = 256;

/** A label, with its code in each instance as `2 * bit + value` for bits of the machine's state. */
export interface PlacedLabel extends StateLabel {
  cubes: number[][];
}

export function placeLabels(design: ResetDesign, cancellation: Cancellation): PlacedLabel[] {
  // VHDL has a text for each set of generics.
  const merged = new Map<string, StateLabel>();
  for (const label of design.modulesOfRtl.flatMap((each) =>
    stateLabels(each, design.sources, cancellation),
  )) {
    const key = `${label.module} ${label.start} ${label.name}`;
    merged.set(key, { ...label, codes: label.codes.concat(merged.get(key)?.codes ?? []) });
  }
  return [...merged.values()].flatMap((label) => {
    const byInstance = design.instances
      .filter(({ module }) => module === label.module)
      .map(({ bits }) =>
        label.codes
          .filter((code) => [...code.keys()].every((name) => bits.has(name)))
          .map((code) => Array.from(code, ([name, value]) => 2 * bits.get(name)! + value)),
      );
    const isPlaced = byInstance.length > 0 && byInstance.every(({ length }) => length > 0);
    return isPlaced ? { ...label, cubes: byInstance.flat() } : [];
  });
}

export const conditionOf = (aig: Aig, { state }: Copy, cubes: number[][]) =>
  aig.any(cubes.map((cube) => aig.all(cube.map((literal) => state[literal >> 1][0] ^ (literal & 1) ^ ONE))));

const registerKey = ({ module, register }: StateLabel) => `${module} ${register}`;

/** For each instance, the bits of the machine's state that the labels of one register are about. */
export function registersOf(
  { instances }: ResetDesign,
  labels: readonly PlacedLabel[],
  of: StateLabel,
): number[][] {
  const own = labels.filter((label) => registerKey(label) === registerKey(of));
  const named = new Set(own.flatMap(({ cubes }) => cubes.flat()).map((literal) => literal >> 1));
  return instances
    .map(({ bits }) => [...bits.values()].filter((bit) => named.has(bit)))
    .filter(({ length }) => length > 0);
}

export function judgeStates(
  design: ResetDesign,
  labels: readonly PlacedLabel[],
  facts: () => readonly Fact[],
  effort: Effort,
): { states: StateEntry[]; observations: Observation[] } {
  const { system, good } = goodSystem(design.setup);
  const { aig } = system;
  const conditions = labels.map(({ cubes }) => conditionOf(aig, good, cubes));
  const outcomes = new Map<Edge, Outcome>();
  const runs = new RandomRuns(system, conditions, new Random(effort.seed));
  runs.start();
  for (let cycle = 0; cycle < RANDOM_CYCLES && labels.length > 0; cycle++, runs.step())
    for (const each of conditions)
      if (wordOf(runs.words, each) !== 0) outcomes.set(each, { kind: "reached" });

  /** Ruled out by the register's own logic, whatever the others hold. */
  const local = new Set<Edge>();
  for (const key of new Set(labels.map(registerKey))) {
    const open = conditions.filter((each, at) => registerKey(labels[at]) === key && !outcomes.has(each));
    if (open.length === 0) continue;
    const alone = localised(
      system,
      registersOf(
        design,
        labels,
        labels.find((label) => registerKey(label) === key)!,
      ).flat(),
    );
    const targets = open.map((condition) => ({ condition }));
    const settle = (found: Outcome[]) =>
      found.forEach(
        (outcome, at) => outcome.kind === "never" && local.add(open[at]) && outcomes.set(open[at], outcome),
      );
    settle(decide(alone, targets, effort, false));
    const rest = open.filter((each) => !outcomes.has(each));
    if (rest.length === 0) continue;
    const whole = rest.map((condition) => ({ condition }));
    let found = traverse(system, whole, effort, false).outcomes;
    if (found.some(({ kind }) => kind === "open"))
      found = decideBySat({ ...system, facts: factsOn(system, facts()) }, whole, effort, found);
    found.forEach((outcome, at) => outcomes.set(rest[at], outcome));
  }

  const outcomeOf = (label: PlacedLabel) => outcomes.get(conditions[labels.indexOf(label)])!;
  const unreachable = labels.filter((label) => outcomeOf(label).kind === "never");
  const blamed = withoutSpares(unreachable, (label) => local.has(conditions[labels.indexOf(label)]));
  const sameState = (a: PlacedLabel, b: PlacedLabel) =>
    conditions[labels.indexOf(a)] === conditions[labels.indexOf(b)];
  const firstOf = (label: PlacedLabel) =>
    labels.find((other) => other.isArm && sameState(label, other)) ??
    labels.find((other) => sameState(label, other));

  const states = labels
    .filter((label) => firstOf(label) === label)
    .map((label): StateEntry => {
      const { name, register, module } = label;
      const outcome = outcomeOf(label);
      const entry = { name, register, module, ...design.sources.locate(label) };
      if (outcome.kind === "reached") return { ...entry, status: "reachable" };
      if (outcome.kind === "open") return { ...entry, status: "open", cycles: outcome.cycles };
      return {
        ...entry,
        status: "unreachable",
        proof: outcome.proof,
        ...(!blamed.has(label) && { isSpare: true }),
      };
    });
  const observations = [...blamed]
    .filter((label) => label.isArm || !firstOf(label)!.isArm)
    .map((label): Observation => {
      const { start, end } = label;
      return { rule: "unreachable-state", start, end, message: describe(design, label, blamed) };
    });
  return { states, observations };
}

/** For each statement that leads to a state, an arm around it that only the given states enter, if there is one. */
function deadArms({ entries }: PlacedLabel, states: ReadonlySet<PlacedLabel>): (PlacedLabel[] | undefined)[] {
  const labelAt = new Map([...states].map((label) => [label.start, label]));
  return entries.map((arms) =>
    arms
      .find((starts) => starts.length > 0 && starts.every((start) => labelAt.has(start)))
      ?.map((start) => labelAt.get(start)!),
  );
}

/**
 * If the text has a way into a state and the register's logic has none, then a parameter or a tie has closed it, or
 * it is from a default arm. Such a state is a spare, and so is one that a spare leads to.
 */
function withoutSpares(
  unreachable: PlacedLabel[],
  isLocal: (label: PlacedLabel) => boolean,
): Set<PlacedLabel> {
  const blamed = new Set(unreachable.filter(({ isUnseen }) => !isUnseen));
  for (let before = -1; before !== (before = blamed.size);)
    for (const label of blamed)
      if (isLocal(label) && deadArms(label, blamed).includes(undefined)) blamed.delete(label);
  return blamed;
}

function describe(
  { assumptions }: ResetDesign,
  label: PlacedLabel,
  blamed: ReadonlySet<PlacedLabel>,
): string {
  const arms = deadArms(label, blamed);
  const sources = [...new Set(arms.flatMap((each) => each ?? []).map(({ name }) => name))].filter(
    (name) => name !== label.name,
  );
  const ways = arms.filter((each) => !each).length;
  const cause =
    ways > 0
      ? `${ways === 1 ? "the way" : `each of the ${counted(ways, "way")}`} into it needs values that never come together`
      : sources.length > 0
        ? `only ${listed(sources.map(quote))}, unreachable too, ${sources.length > 1 ? "lead" : "leads"} to it`
        : "no other state leads to it";
  return `State ${quote(label.name)} of ${quote(label.register)} is never reached from ${describeStart(assumptions)}: ${cause}.`;
}
