/**
 * Reconvergent fan-out: a stem reconverges if the cones of two of its branches meet, two pins of one gate included.
 *
 * The search of Hahanov et al. keeps sets of ancestors and strikes out each stem once found, so it can miss a stem
 * that feeds another. Here each branch gets a colour, and the colours spread in topological order until two meet or
 * only one is left.
 */
import type { Graph } from "../circuit/circuit";
import { Heap } from "../runtime/heap";

export const APART = -1;
export const UNDECIDED = -2;

/** The first gate at which two branches meet, or `APART`, or `UNDECIDED` after visiting `most` gates. */
export function meetingPoint({ fanoutStart, fanout, owner }: Graph, stem: number, most = Infinity): number {
  let alive = fanoutStart[stem + 1] - fanoutStart[stem];
  if (alive < 2) return APART;
  const colours = new Map<number, number>();
  const frontier = new Heap();
  /** For each colour, its gates in the frontier. */
  const counts = new Int32Array(alive);
  let meeting = Infinity;
  const paint = (node: number, colour: number) => {
    const own = colours.get(node);
    if (own === undefined) {
      colours.set(node, colour);
      frontier.push(node);
      counts[colour]++;
    } else if (own !== colour) meeting = Math.min(meeting, node);
  };
  for (let branch = 0; branch < counts.length; branch++)
    paint(owner[fanout[fanoutStart[stem] + branch]], branch);
  for (let visited = 0; alive > 1 && frontier.size > 0; visited++) {
    const node = frontier.pop();
    if (node >= meeting) break;
    if (visited >= most) return meeting < Infinity ? meeting : UNDECIDED;
    const colour = colours.get(node)!;
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) paint(owner[fanout[at]], colour);
    if (--counts[colour] === 0) alive--;
  }
  return meeting < Infinity ? meeting : APART;
}

/** Marks the stems that reconverge, and those that `most` gates do not decide. */
export function reconvergentStems(graph: Graph, most = Infinity): Uint8Array {
  return graph.type.map((_, stem) => Number(meetingPoint(graph, stem, most) !== APART));
}
