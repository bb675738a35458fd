/**
 * Simulated annealing of an assignment (Sedaghat, section 5.4.1.1): swap two cells, and keep a swap that costs more
 * with the chance exp(-cost / T). The thesis gives no schedule. Ours cools geometrically, and narrows the reach of a
 * swap so that a steady share of them is kept, as placers for FPGAs do.
 */
import type { Random } from "../simulation/random";
import { gridFor, inOrder, placesOf, type Assignment } from "./grid";
import type { InjectorGraph } from "./injector-graph";

const STEPS = 120;
const SWAPS_PER_INJECTOR = 16;
const LEAST_SWAPS = 2000;
const LAST_TEMPERATURE = 1;
const KEPT_SHARE = 0.4;

/** Hears of each step, and returns false to stop. */
export type OnStep = (done: number, total: number) => boolean;

/** Random words, drawn many at a time. */
export class Draws {
  private readonly words = new Int32Array(1024);
  private used = this.words.length;

  constructor(private readonly random: Random) {}

  /** From 0 up to 1. */
  fraction(): number {
    if (this.used === this.words.length) {
      this.random.fill(this.words);
      this.used = 0;
    }
    return (Math.imul(this.words[this.used++], 0x9e3779b1) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** Metropolis's rule. */
  accepts(cost: number, temperature: number): boolean {
    return cost <= 0 || (cost < 20 * temperature && this.fraction() < Math.exp(-cost / temperature));
  }

  /** From 0 up to a limit, and within reach of a place. */
  near(place: number, reach: number, limit: number): number {
    const least = Math.max(0, place - reach);
    return least + this.below(Math.min(limit, place + reach + 1) - least);
  }
}

export function anneal(graph: InjectorGraph, random: Random, onStep?: OnStep): Assignment {
  const { size } = graph;
  const { start, items } = graph.neighbors;
  const { rows, columns } = gridFor(size);
  const assignment = random.shuffle(inOrder(size));
  const { row, column } = placesOf(assignment);
  const draws = new Draws(random);

  /** What it costs to move one injector to the other's cell. Their own distance stays as it is. */
  const costOfMove = (node: number, partner: number) => {
    let cost = 0;
    for (let at = start[node]; at < start[node + 1]; at++) {
      const other = items[at];
      if (other === partner) continue;
      const before = Math.abs(row[node] - row[other]) + Math.abs(column[node] - column[other]);
      const after = Math.abs(row[partner] - row[other]) + Math.abs(column[partner] - column[other]);
      cost += after * after - before * before;
    }
    return cost;
  };

  // About where order first sets in: a wire across the grid is then rare.
  const firstTemperature = Math.max(size, 4 * LAST_TEMPERATURE);
  const swaps = Math.max(SWAPS_PER_INJECTOR * size, LEAST_SWAPS);
  let reach = columns;
  for (let step = 0; step <= STEPS && onStep?.(step, STEPS) !== false; step++) {
    const cooled = firstTemperature * (LAST_TEMPERATURE / firstTemperature) ** (step / (STEPS - 1));
    const temperature = step === STEPS ? 0 : cooled;
    const cells = Math.round(reach);
    let kept = 0;
    for (let swap = 0; swap < swaps; swap++) {
      const from = swap % size;
      const a = assignment[from];
      const to = draws.near(row[a], cells, rows) * columns + draws.near(column[a], cells, columns);
      if (to >= size || to === from) continue;
      const b = assignment[to];
      if (!draws.accepts(costOfMove(a, b) + costOfMove(b, a), temperature)) continue;
      [assignment[from], assignment[to]] = [b, a];
      [row[a], row[b], column[a], column[b]] = [row[b], row[a], column[b], column[a]];
      kept++;
    }
    reach = Math.min(columns, Math.max(2, reach * (1 - KEPT_SHARE + kept / swaps)));
  }
  return assignment;
}
