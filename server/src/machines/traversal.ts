/**
 * Breadth-first traversal of a machine's states as BDDs (Coudert, Berthet and Madre, "Verification of Synchronous
 * Sequential Machines Based on Symbolic Execution", 1989). The transition relation stays in parts, and each variable
 * is quantified after the last part that reads it (Burch, Clarke and Long, "Symbolic Model Checking with Partitioned
 * Transition Relations", 1991). Each step's new states are kept, so a shortest trace can be read back from them.
 */
import { Gate } from "../circuit/gate";
import { ONE, type Aig, type Edge } from "../equivalence/aig";
import { BddLimit, Bdds, EMPTY, FULL, POLL_STEPS, type Bdd } from "../logic/bdd";
import { satisfy, shapeOf } from "../logic/bdd-queries";
import { coneOfInfluence, isVariable } from "./system";
import type { Effort, Latch, Outcome, System, Target, Trace, Values } from "./system";
import { orderVariables } from "./variable-order";

/** A counter needs few nodes and endless steps, so the node limit bounds the work too. */
const STEPS_FOR_A_NODE = 30;
const PART_NODES = 500;
/** Fewer new nodes than this are not worth collecting. */
const LEAST_GARBAGE = 30_000;

export type BddEffort = Pick<Effort, "nodeLimit" | "isLate">;

export function limitedBdds({ nodeLimit, isLate }: BddEffort): Bdds {
  let steps = 0;
  const poll = () => {
    if (isLate() || (steps += POLL_STEPS) > STEPS_FOR_A_NODE * nodeLimit) throw new BddLimit();
  };
  return new Bdds({ nodeLimit, poll });
}

/** The BDDs of some edges, given the level of each variable's node. Nothing else that it makes is kept. */
export function toBdds(bdds: Bdds, { aig }: System, roots: Edge[], levelOf: Map<number, number>): Bdd[] {
  const isNeeded = aig.cone(roots);
  const mark = bdds.size;
  const built = new Int32Array(aig.size);
  const of = (edge: Edge) => built[edge >> 1] ^ (edge & 1);
  for (let node = 1; node < aig.size; node++) {
    if (!isNeeded[node]) continue;
    const [a, b] = [of(aig.left[node]), of(aig.right[node])];
    if (isVariable(aig, node)) built[node] = bdds.variable(levelOf.get(node)!);
    else built[node] = aig.type[node] === Gate.And ? bdds.and(a, b) : bdds.xor(a, b);
  }
  return bdds.release(mark, roots.map(of));
}

/** Any method may throw `BddLimit`. */
export class Traversal {
  readonly bdds: Bdds;
  readonly latches: Latch[];
  /** By node. A latch's next value is on the level below its own. */
  readonly levelOf = new Map<number, number>();
  /** The BDDs of the roots. */
  readonly roots: Bdd[];
  reached: Bdd;
  /** The states that the last step found. */
  frontier: Bdd;
  /** Steps so far. */
  depth = 0;
  /** The variables that are no latches, and those with the latches. */
  readonly free: Bdd;
  readonly all: Bdd;
  private readonly freeNodes: number[];
  private readonly starts: Bdd[];
  private readonly parts: { relation: Bdd; done: Bdd }[];
  private readonly nexts: Bdd;
  private rings: Bdd[] = [];
  private readonly mark: number;
  private live: number;

  constructor(
    system: System,
    roots: Edge[],
    private readonly effort: BddEffort,
    private readonly keepsRings = false,
  ) {
    const bdds = (this.bdds = limitedBdds(effort));
    const latches = (this.latches = coneOfInfluence(system, roots).latches);
    const held = new Set(latches.map(({ now }) => now >> 1));
    const order = orderVariables({ ...system, latches }, roots);
    order.reduce((level, node) => (this.levelOf.set(node, level), level + (held.has(node) ? 2 : 1)), 0);
    latches.sort((a, b) => this.level(a) - this.level(b));
    const edges = [...latches.map(({ next }) => next), ...latches.map(({ start }) => start), ...roots];
    const built = toBdds(bdds, system, edges, this.levelOf);
    const functions = built.splice(0, latches.length);
    this.starts = built.splice(0, latches.length);
    this.roots = built;
    this.freeNodes = order.filter((node) => !held.has(node));
    const freeLevels = this.freeNodes.map((node) => this.levelOf.get(node)!);
    this.free = bdds.set(freeLevels);
    this.nexts = bdds.set(latches.map((latch) => this.level(latch) + 1));

    const equations = (values: Bdd[], below: number) =>
      latches.map((latch, at) => bdds.xor(bdds.variable(this.level(latch) + below), values[at]) ^ 1);
    const nowLevels = latches.map((latch) => this.level(latch));
    this.all = bdds.set([...freeLevels, ...nowLevels]);
    this.parts = this.partition(equations(functions, 1), [...freeLevels, ...nowLevels]);
    this.mark = this.live = bdds.size;
    const first = this.partition(equations(this.starts, 0), freeLevels);
    this.reached = this.frontier = this.through(first, FULL);
  }

  private level({ now }: Latch): number {
    return this.levelOf.get(now >> 1)!;
  }

  /** Joins neighbouring equations while they stay small, and says which variables each part is the last to read. */
  private partition(equations: Bdd[], quantified: number[]) {
    const { bdds } = this;
    const mark = bdds.size;
    let joined = [FULL];
    for (const equation of equations.toReversed()) {
      const last = joined.pop()!;
      const isSmall = (f: Bdd) => shapeOf(bdds, f).nodes <= PART_NODES;
      const both =
        last === FULL || (isSmall(equation) && isSmall(last)) ? bdds.and(last, equation) : undefined;
      if (both !== undefined && (last === FULL || isSmall(both))) joined.push(both);
      else joined.push(last, equation);
    }
    joined = bdds.release(mark, joined);
    const supports = joined.map((relation) => shapeOf(bdds, relation).support);
    const lastReader = (level: number) =>
      Math.max(
        0,
        supports.findLastIndex((each) => each.has(level)),
      );
    const readers = quantified.map(lastReader);
    return joined.map((relation, at) => ({
      relation,
      done: bdds.set(quantified.filter((_, variable) => readers[variable] === at)),
    }));
  }

  private through(parts: Traversal["parts"], states: Bdd): Bdd {
    return parts.reduce((set, { relation, done }) => this.bdds.andExists(set, relation, done), states);
  }

  /** Moves the frontier one cycle on. Returns false once there are no new states. */
  step(): boolean {
    const { bdds } = this;
    if (this.keepsRings) this.rings.push(this.frontier);
    this.collect();
    const image = bdds.shift(this.through(this.parts, this.frontier), -1);
    this.frontier = bdds.and(image, this.reached ^ 1);
    this.reached = bdds.or(this.reached, image);
    if (this.frontier !== EMPTY) this.depth++;
    return this.frontier !== EMPTY;
  }

  /** Only the traversal's own BDDs outlive this. */
  collect(): void {
    const { bdds, live } = this;
    const room = Math.min(Math.max(live, LEAST_GARBAGE), (this.effort.nodeLimit - live) / 4);
    if (bdds.size < live + room) return;
    const kept = bdds.release(this.mark, [this.reached, this.frontier].concat(this.rings));
    [this.reached, this.frontier] = kept;
    this.rings = kept.slice(2);
    this.live = bdds.size;
  }

  /** A run to some states of the frontier, with their inputs. */
  traceTo(goal: Bdd): Trace {
    const { bdds, latches, levelOf } = this;
    // Each cycle keeps the values of the next where it can, so inputs change only when they must.
    const values = new Uint8Array(2 * levelOf.size);
    const chosen = (set: Bdd): Values => {
      satisfy(bdds, set, values);
      return new Map(this.freeNodes.map((node) => [node, values[levelOf.get(node)!] as 0 | 1]));
    };
    const cycles = [chosen(goal)];
    for (let ring = this.rings.length - 1; ring >= 0; ring--) {
      this.collect();
      const state = bdds.cube(latches.map((each) => 2 * (this.level(each) + 1) + values[this.level(each)]));
      const into = this.parts.map(({ relation }) => bdds.andExists(relation, state, this.nexts));
      cycles.push(chosen(into.reduce((set, each) => bdds.and(set, each), this.rings[ring])));
    }
    const gives = latches.map((latch, at) => this.starts[at] ^ values[this.level(latch)] ^ 1);
    return { start: chosen(gives.reduceRight((a, b) => bdds.and(a, b), FULL)), cycles: cycles.reverse() };
  }
}

/** "Some output differs" is far larger as one BDD than as one for each output. */
function disjuncts(aig: Aig, root: Edge): Edge[] {
  const terms = new Set([root]);
  const isOr = (edge: Edge) => edge & 1 && aig.type[edge >> 1] === Gate.And;
  for (const edge of terms) if (isOr(edge)) terms.add(aig.left[edge >> 1] ^ 1).add(aig.right[edge >> 1] ^ 1);
  return [...terms].filter((edge) => !isOr(edge));
}

/** What is still open when the limit is met keeps the number of cycles that were covered. */
export function traverse(system: System, targets: readonly Target[], effort: BddEffort, withTraces: boolean) {
  const outcomes = targets.map((): Outcome => ({ kind: "open", cycles: 0 }));
  const isOpen = (at: number) => outcomes[at].kind === "open";
  const questions = [...new Set(targets.map(({ condition }) => condition))].map((condition) => ({
    terms: disjuncts(system.aig, condition),
    own: targets.flatMap((target, at) => (target.condition === condition ? at : [])),
  }));
  let nodes = effort.nodeLimit;
  try {
    const roots = [...targets.map(({ scope = ONE }) => scope), ...questions.flatMap(({ terms }) => terms)];
    const traversal = new Traversal(system, roots, effort, withTraces);
    const { bdds, free, roots: scopes } = traversal;
    const bddOf = new Map(roots.map((edge, at) => [edge, traversal.roots[at]]));
    const keep = (scope: Bdd) => (traversal.frontier = bdds.and(traversal.frontier, scope));
    keep(targets.reduce((all, _, at) => bdds.or(all, scopes[at]), EMPTY));
    do {
      for (const { terms, own } of questions) {
        for (const term of own.some(isOpen) ? terms.map((edge) => bddOf.get(edge)!) : []) {
          if (bdds.andExists(traversal.frontier, term, traversal.all) === EMPTY) continue;
          for (const at of own.filter(isOpen)) {
            const states = bdds.andExists(bdds.and(traversal.frontier, scopes[at]), term, free);
            if (states === EMPTY) continue;
            const trace = withTraces ? traversal.traceTo(bdds.and(states, term)) : undefined;
            outcomes[at] = { kind: "reached", trace };
            if (scopes[at] !== FULL) keep(scopes[at] ^ 1);
          }
        }
        for (const at of own.filter(isOpen)) outcomes[at] = { kind: "open", cycles: traversal.depth + 1 };
      }
    } while (targets.some((_, at) => isOpen(at)) && traversal.step());
    for (const at of targets.keys()) if (isOpen(at)) outcomes[at] = { kind: "never", proof: "bdd" };
    nodes = bdds.peak;
  } catch (error) {
    if (!(error instanceof BddLimit)) throw error;
  }
  return { outcomes, nodes };
}
