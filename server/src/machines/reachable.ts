/**
 * The states that a machine can reach from reset. Where they do not fit in a BDD, each group of flops is traversed
 * with all the others free, which still rules many out (Cho, Hachtel, Macii, Plessier and Somenzi, "Algorithms for
 * Approximate FSM Traversal Based on State Space Decomposition", IEEE TCAD, 1996).
 */
import { Aig, type Edge } from "../equivalence/aig";
import { BddLimit, FULL, type Bdd } from "../logic/bdd";
import { countSolutions, shapeOf } from "../logic/bdd-queries";
import { equalLatches } from "./induction";
import type { Setup } from "./setup";
import { SymbolicMachine, type Copy } from "./symbolic-machine";
import type { Effort, System } from "./system";
import { Traversal, type BddEffort } from "./traversal";
import { orderVariables } from "./variable-order";

const GROUP_FLOPS = 16;
const GROUP_NODES = 30_000;
/** A larger set would slow each SAT call more than it helps. */
const FACT_NODES = 1000;

/** A set of states that the good machine never leaves, as a node table of its own: bit, low edge, high edge. */
export interface Fact {
  nodes: [number, Bdd, Bdd][];
  root: Bdd;
}

export interface Reachable {
  /** If it is not complete, `count` is of the states that `depth` cycles reach. */
  isComplete: boolean;
  count: bigint;
  /** The cycles that it takes to the furthest state. */
  depth: number;
  fact?: Fact;
}

export function goodSystem(setup: Setup): { system: System; good: Copy } {
  const aig = new Aig(0);
  const { good } = new SymbolicMachine(aig, setup, "chip");
  return { system: { aig, latches: good.latches }, good };
}

/** The same system, in which only these bits of state are followed. The others may be anything in each cycle. */
export const localised = (system: System, bits: readonly number[]): System => ({
  aig: system.aig,
  latches: bits.map((bit) => system.latches[bit]),
});

/** Over the given bits of the good system. */
export function reachableStates(whole: System, bits: readonly number[], effort: BddEffort): Reachable {
  const system = localised(whole, bits);
  let traversal: Traversal | undefined;
  let isComplete = false;
  try {
    traversal = new Traversal(
      system,
      system.latches.map(({ now }) => now),
      effort,
    );
    while (traversal.step());
    isComplete = true;
  } catch (error) {
    if (!(error instanceof BddLimit)) throw error;
  }
  if (!traversal) return { isComplete, count: 1n, depth: 0 };
  const { bdds, reached, depth, levelOf } = traversal;
  const result = { isComplete, depth, count: countSolutions(bdds, reached, bits.length) };
  if (!isComplete || shapeOf(bdds, reached).nodes > FACT_NODES) return result;

  const bitAt = new Map(bits.map((bit) => [levelOf.get(whole.latches[bit].now >> 1)!, bit]));
  const nodes: Fact["nodes"] = [];
  const copies = new Map([[0, 0]]);
  const copy = (f: Bdd): Bdd => {
    const [node, level] = [f & ~1, bdds.level(f)];
    if (!copies.has(node)) {
      const [low, high] = [0, 1].map((value) => copy(bdds.branch(node, level, value)));
      copies.set(node, 2 * nodes.push([bitAt.get(level)!, low, high]));
    }
    return copies.get(node)! ^ (f & 1);
  };
  return { ...result, fact: { nodes, root: copy(reached) } };
}

/** The groups are the registers, and runs of flops that the variable order puts together. Induction adds equal flops. */
export function approximateStates(system: System, names: readonly string[], effort: Effort): Fact[] {
  const registers = new Map<string, number[]>();
  names.forEach((name, bit) => {
    const register = name.replace(/\[\d+\]([^[]*)$/, "$1");
    registers.set(register, [...(registers.get(register) ?? []), bit]);
  });
  const bitOf = new Map(system.latches.map(({ now }, bit) => [now >> 1, bit]));
  const order = orderVariables(system, []).flatMap((node) => bitOf.get(node) ?? []);
  const groups = [...registers.values()].filter(({ length }) => length > 1 && length <= GROUP_FLOPS);
  for (let at = 0; at < order.length; at += GROUP_FLOPS) groups.push(order.slice(at, at + GROUP_FLOPS));
  const small = { ...effort, nodeLimit: Math.min(effort.nodeLimit, GROUP_NODES) };
  const found = groups
    .flatMap((bits) => (effort.isLate() ? [] : (reachableStates(system, bits, small).fact ?? [])))
    .filter(({ root }) => root !== FULL);
  const equal = equalLatches({ ...system, facts: factsOn(system, found) }, effort).flatMap(
    ([leader, ...others]) =>
      others.map((edge): Fact => {
        const nodes: Fact["nodes"] = [[bitOf.get(edge >> 1)!, 1, 0]];
        if (leader >> 1 !== 0) nodes.push([bitOf.get(leader >> 1)!, 2, 3]);
        return { nodes, root: 2 * nodes.length + ((leader ^ edge) & 1) };
      }),
  );
  return found.concat(equal);
}

/** The system's latches are those of the good machine in the chip's view, one for each bit. */
export function factsOn({ aig, latches }: System, facts: readonly Fact[]): Edge[] {
  return facts.map(({ nodes, root }) => {
    const edges = [0];
    const of = (f: Bdd) => edges[f >> 1] ^ (f & 1);
    for (const [bit, low, high] of nodes) edges.push(aig.mux(latches[bit].now, of(high), of(low)));
    return of(root);
  });
}
