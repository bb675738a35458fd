/** A fault as a node that computes another function. Stuck lines, negations and design errors all fit. */
import { controllingValue, type Graph } from "../circuit/circuit";
import { and, constant, not, pin, type Formula } from "../formats/formula";
import { faultPin, stuckValue } from "./fault-list";

export interface Replacement {
  node: number;
  /** When the node has the wrong value. Replacements that are alike share one object, and what is derived from it. */
  flips: Formula;
  /** What the pins of `flips` read, in the fault-free circuit. None is further on than the node itself. */
  nets: readonly number[];
}

const ALWAYS = constant(1);
/** By the stuck value. */
const EXCITED = [pin(0), not(pin(0))];
const sensitized = new Map<number, Formula>();

export const negation = (node: number): Replacement => ({ node, flips: ALWAYS, nets: [] });

export function stuckLine(graph: Graph, fault: number): Replacement {
  const { type, faninStart, fanin, owner } = graph;
  const [faulty, stuck] = [faultPin(graph, fault), stuckValue(fault)];
  if (faulty < 0) return { node: fault >> 1, flips: EXCITED[stuck], nets: [fault >> 1] };
  const node = owner[faulty];
  const nets = [fanin[faulty]];
  const controlling = controllingValue(type[node]);
  if (controlling < 0) return { node, flips: EXCITED[stuck], nets };
  for (let side = faninStart[node]; side < faninStart[node + 1]; side++)
    if (side !== faulty) nets.push(fanin[side]);
  const kind = 4 * nets.length + 2 * controlling + stuck;
  if (!sensitized.has(kind))
    sensitized.set(
      kind,
      and(nets.map((_, at) => ((at === 0 ? stuck : controlling) ? not(pin(at)) : pin(at)))),
    );
  return { node, flips: sensitized.get(kind)!, nets };
}
