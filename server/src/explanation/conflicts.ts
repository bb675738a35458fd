/**
 * The reasons that a fault has no test, as sets of conditions: a test would have to meet all of some set, and no set
 * can be met.
 *
 * Mostly one set does, a minimal core of the mandatory assignments. Otherwise SAT follows the fault's effect as far
 * as it can get. The gates that it reaches and never changes cut every path, and each gets a set of its own.
 */
import { isSink, type Graph } from "../circuit/circuit";
import { minimalCore } from "../logic/core";
import { Encoder, type Miter } from "../logic/encoder";
import type { Incremental, Solver } from "../logic/solver";
import { CHANGED, mandatoryConditions, pinsOf, type Condition } from "./conditions";
import { refute, type Chain } from "./implications";

export interface Conflict {
  /** The gate that the effect does not pass, if this is not about all paths at once. */
  gate?: number;
  /** The pins of that gate that the effect can reach. */
  reached?: number[];
  conditions: Condition[];
  /** Empty if it takes a search to see that the conditions conflict. */
  chains: Chain[];
}

export interface Conflicts {
  conflicts: Conflict[];
  /** How many more gates stop the effect. */
  omitted: number;
}

const MOST_CONFLICTS = 8;
/** A longer chain explains no better than the solver's word. */
const LONGEST_CHAIN = 60;
const MOST_QUESTIONS = 3000;

/** In the chip's view. Undefined if the fault has an effect, or the effort runs out. */
export function findConflicts(
  graph: Graph,
  fault: number,
  solver: Solver,
  limit: number,
): Conflicts | undefined {
  const miter = new Encoder(graph).miter(fault, "chip");
  return solver.incrementally(miter.cnf, (formula) => new Inquiry(graph, fault, miter, formula, limit).run());
}

class Inquiry {
  private readonly changes = new Map<number, number>();

  constructor(
    private readonly graph: Graph,
    private readonly fault: number,
    private readonly miter: Miter,
    private readonly formula: Incremental,
    private readonly limit: number,
  ) {}

  run(): Conflicts | undefined {
    const { graph, fault } = this;
    const { cone, cnf, good, faulty } = this.miter;
    const sinks = [...cone].filter((node) => isSink(graph.type[node]));
    if (sinks.length === 0) return { conflicts: [], omitted: 0 };
    const mandatory = mandatoryConditions(graph, fault, new Set(cone), sinks);
    const whole = this.conflictAmong(mandatory.slice(0, 1)) ?? this.conflictAmong(mandatory);
    if (whole) return { conflicts: [whole], omitted: 0 };

    for (const node of cone) this.changes.set(node, cnf.xor(good[2 * node], faulty[2 * node]));
    const spread = this.spread(mandatory);
    if (!spread) return undefined;
    const conflicts = spread.stops
      .slice(0, MOST_CONFLICTS)
      .map((gate) => this.stop(gate, spread.live, mandatory));
    if (!conflicts.every((conflict) => conflict !== undefined)) return undefined;
    return { conflicts, omitted: spread.stops.length - conflicts.length };
  }

  /** The nodes that the fault can change while the mandatory assignments hold, and the gates where that ends. */
  private spread(mandatory: Condition[]): { live: Set<number>; stops: number[] } | undefined {
    const { graph, changes } = this;
    const { cone } = this.miter;
    const assumed = mandatory.map(this.literalOf);
    const live = new Set([cone[0]]);
    const stops: number[] = [];
    let questions = 0;
    for (const node of cone) {
      if (!live.has(node) && pinsOf(graph, node).some((pin) => live.has(graph.fanin[pin]))) {
        if (++questions > MOST_QUESTIONS) return undefined;
        const answer = this.formula.solve([...assumed, changes.get(node)!], this.limit, [
          ...changes.values(),
        ]);
        if (answer === "unknown") return undefined;
        if (answer === "unsatisfiable") stops.push(node);
        else answer.forEach((isChanged, at) => isChanged && live.add(cone[at]));
      }
      if (live.has(node) && isSink(graph.type[node])) return undefined;
    }
    return { live, stops };
  }

  private stop(gate: number, live: ReadonlySet<number>, mandatory: Condition[]): Conflict | undefined {
    const { graph, fault } = this;
    const reached = pinsOf(graph, gate).filter((pin) => live.has(graph.fanin[pin]));
    const [pin] = reached;
    const values = [...mandatoryConditions(graph, fault, live, [gate]), ...mandatory];
    const effect = { node: reached.length === 1 ? graph.fanin[pin] : gate, value: CHANGED, pin };
    const conflict = this.conflictAmong(values) ?? this.conflictAmong([effect, ...values]);
    return conflict && { ...conflict, gate, reached };
  }

  private readonly literalOf = ({ node, value }: Condition) =>
    value === CHANGED ? this.changes.get(node)! : this.miter.good[2 * node + value];

  private conflictAmong(all: Condition[]): Conflict | undefined {
    const core = minimalCore(this.formula, all, this.literalOf, this.limit);
    if (!core) return undefined;
    // A few more conditions are worth having if they make the conflict plain.
    for (const conditions of all.some(({ value }) => value === CHANGED) ? [] : [core, all]) {
      const chains = refute(this.graph, conditions);
      const facts = chains.flatMap((chain) => chain.facts);
      if (chains.length === 0 || facts.length > LONGEST_CHAIN) continue;
      const given = new Set(facts.filter(({ gate }) => gate < 0).map(({ node, value }) => 2 * node + value));
      return { conditions: conditions.filter(({ node, value }) => given.delete(2 * node + value)), chains };
    }
    return { conditions: core, chains: [] };
  }
}
