/**
 * Equivalence by mandatory assignments (Wu et al., "A Hybrid Approach to Equivalent Fault Identification for
 * Verification Environment Qualification", 2018). Within a fan-out-free region, a fault flips the region's root
 * exactly when it is excited and every side input on the way lets it pass. Those values are implied backwards,
 * and what they leave of the excitation, the paper's active pairs, is kept as a truth table.
 *
 * The paper's assignments are only necessary. Here each step replaces a condition by an equal one, so two faults
 * with the same root and the same condition are equivalent with no further proof.
 */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Replacement } from "../faults/replacement";
import { cofactor, dependsOn, pinUses, truthTable } from "../formats/cells/truth-table";
import type { Formula } from "../formats/formula";
import { memoized } from "./gates";

/** The condition of a fault that nothing can detect. */
export const CONTRADICTION = "";

const MAX_TABLE_WIDTH = 8;
/** Stopping early loses merges and nothing else, and keeps a long chain from taking quadratic time. */
const MAX_STEPS = 200;

/** A formula as some pins' values, each `2 * pin + value`, and a function of some others. */
interface Excitation {
  forced: number[];
  /** Names the function. Absent if the formula never holds. */
  rest?: string;
  pins: number[];
}

export class MandatoryAssignments {
  private formulas = 0;
  private readonly excitationOf = memoized((formula: Formula) => factor(formula, this.formulas++));
  /** For each literal, the last call that met it. */
  private readonly met: Int32Array;
  private call = 0;
  /** For each node, the last in its region that surely flips when it does. */
  private readonly carriedTo: Int32Array;

  constructor(private readonly graph: Graph) {
    this.met = new Int32Array(2 * graph.type.length);
    const { type, fanoutStart, fanout, owner } = graph;
    const carriedTo = (this.carriedTo = new Int32Array(type.length));
    for (let node = type.length - 1; node >= 0; node--) {
      const load = fanoutStart[node + 1] - fanoutStart[node] === 1 ? owner[fanout[fanoutStart[node]]] : -1;
      carriedTo[node] = load >= 0 && controllingValue(type[load]) < 0 ? carriedTo[load] : node;
    }
  }

  /** Replacements with the same text are equivalent. */
  conditionOf({ node, flips, nets }: Replacement): string {
    const { type, faninStart, fanin, fanoutStart, fanout, owner } = this.graph;
    const { forced, rest, pins } = this.excitationOf(flips);
    if (rest === undefined) return CONTRADICTION;
    const pending = forced.map((literal) => 2 * nets[literal >> 1] + (literal & 1));
    let root = this.carriedTo[node];
    for (let step = 0; step < MAX_STEPS && fanoutStart[root + 1] - fanoutStart[root] === 1; step++) {
      const entry = fanout[fanoutStart[root]];
      const gate = owner[entry];
      for (let side = faninStart[gate]; side < faninStart[gate + 1]; side++)
        if (side !== entry) pending.push(2 * fanin[side] + 1 - controllingValue(type[gate]));
      root = this.carriedTo[gate];
    }
    const assignments = this.implyBackwards(pending);
    if (!assignments) return CONTRADICTION;
    return `${root} ${assignments.sort((a, b) => a - b).join()} ${rest} ${pins.map((at) => nets[at]).join()}`;
  }

  /** The values that force no input of their gate. Nothing if there is a conflict. */
  private implyBackwards(pending: number[]): number[] | undefined {
    const { type, faninStart, fanin } = this.graph;
    const { met } = this;
    const call = ++this.call;
    const frontier: number[] = [];
    for (let at = 0; at < pending.length; at++) {
      const literal = pending[at];
      if (met[literal ^ 1] === call) return undefined;
      if (met[literal] === call) continue;
      met[literal] = call;
      const node = literal >> 1;
      const gate: Gate = type[node];
      const value = (literal & 1) ^ inversion(gate);
      const width = faninStart[node + 1] - faninStart[node];
      if (gate === Gate.Zero || gate === Gate.One) {
        if (value !== Number(gate === Gate.One)) return undefined;
      } else if (
        at < MAX_STEPS &&
        (width === 1 || (width > 1 && !isParity(gate) && value !== controllingValue(gate)))
      ) {
        for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
          pending.push(2 * fanin[pin] + value);
      } else frontier.push(literal);
    }
    return frontier;
  }
}

/** A formula too wide for a table stands for itself, under its serial number. */
function factor(formula: Formula, serial: number): Excitation {
  const pins = [...new Set(pinUses(formula))].sort((a, b) => a - b);
  if (pins.length > MAX_TABLE_WIDTH) return { forced: [], rest: `#${serial}`, pins };
  let table = truthTable(formula, pins);
  const forced: number[] = [];
  if (!table.includes(true)) return { forced, pins };
  for (let at = pins.length - 1; at >= 0; at--) {
    const value = [0, 1].find((each) => !cofactor(table, at, 1 - each).includes(true));
    if (value === undefined && dependsOn(table, at)) continue;
    if (value !== undefined) forced.push(2 * pins[at] + value);
    table = cofactor(table, at, value ?? 0);
    pins.splice(at, 1);
  }
  return { forced, rest: table.map(Number).join(""), pins };
}
