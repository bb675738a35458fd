/**
 * Min-cut assignment (Sedaghat, section 5.4.1.2): slice one row after another off the injectors, each with as few
 * wires to the rest as Kernighan and Lin's exchanges can find, and then fix the columns by vertical bisection. Unlike
 * the thesis we count the wires to what is already placed, whose neglect it names as the method's limit.
 */
import type { OnStep } from "./annealing";
import { alignColumns, gridFor, inOrder, placesOf, type Assignment } from "./grid";
import type { InjectorGraph } from "./injector-graph";

/** A pass ends after this many exchanges that bring no new best. */
const PATIENCE = 16;
const MAX_PASSES = 8;

/** Injectors that may change sides with each other, as two views of the assignment. */
type Group = readonly [before: Int32Array, after: Int32Array];

class Cut {
  /** 0 before the cut and 1 after it, for every injector. */
  readonly side: Uint8Array;
  /** The wires that are no longer cut if an injector alone changes sides. */
  private readonly gain: Int32Array;
  private readonly isLocked: Uint8Array;

  constructor(private readonly graph: InjectorGraph) {
    this.side = new Uint8Array(graph.size);
    this.gain = new Int32Array(graph.size);
    this.isLocked = new Uint8Array(graph.size);
  }

  /** Needed for the injectors that may move, after `side` was written from outside. */
  measure(nodes: Int32Array): void {
    const { start, items } = this.graph.neighbors;
    for (const node of nodes) {
      this.gain[node] = 0;
      for (let at = start[node]; at < start[node + 1]; at++)
        this.gain[node] += this.side[items[at]] === this.side[node] ? -1 : 1;
    }
  }

  move(node: number): void {
    const { start, items } = this.graph.neighbors;
    this.side[node] ^= 1;
    this.gain[node] *= -1;
    for (let at = start[node]; at < start[node + 1]; at++)
      this.gain[items[at]] += this.side[items[at]] === this.side[node] ? -2 : 2;
  }

  /** The place of the first unlocked injector of greatest gain, or -1. */
  best(nodes: Int32Array): number {
    const { gain, isLocked } = this;
    let best = -1;
    for (let at = 0, most = -Infinity; at < nodes.length; at++)
      if (gain[nodes[at]] > most && !isLocked[nodes[at]]) most = gain[nodes[(best = at)]];
    return best;
  }

  improve(groups: readonly Group[]): void {
    for (let pass = 0; pass < MAX_PASSES && this.pass(groups); pass++);
  }

  /** Exchanges the best pairs even at a loss, then goes back to the best cut on the way. */
  private pass(groups: readonly Group[]): boolean {
    const { gain, isLocked } = this;
    const done: { group: Group; left: number; right: number }[] = [];
    const exchange = ([before, after]: Group, left: number, right: number) =>
      ([before[left], after[right]] = [after[right], before[left]]);
    let [total, most, kept] = [0, 0, 0];
    for (let turn = 0; done.length - kept < PATIENCE && turn < done.length + groups.length; turn++) {
      const group = groups[turn % groups.length];
      const [before, after] = group;
      const left = this.best(before);
      if (left < 0 || this.best(after) < 0) continue;
      total += gain[before[left]];
      this.move(before[left]);
      const right = this.best(after);
      total += gain[after[right]];
      this.move(after[right]);
      isLocked[before[left]] = isLocked[after[right]] = 1;
      exchange(group, left, right);
      done.push({ group, left, right });
      if (total > most) [most, kept] = [total, done.length];
    }
    done.forEach(({ group, left, right }, at) => {
      for (const node of [group[0][left], group[1][right]]) {
        isLocked[node] = 0;
        if (at >= kept) this.move(node);
      }
      if (at >= kept) exchange(group, left, right);
    });
    return kept > 0;
  }
}

function sliceRows(graph: InjectorGraph, goOn: (row: number) => boolean): Assignment {
  const { size } = graph;
  const { columns } = gridFor(size);
  const assignment = inOrder(size);
  const cut = new Cut(graph);
  cut.side.fill(1);
  cut.measure(assignment);
  for (let first = 0; first + columns < size && goOn(first / columns); first += columns) {
    for (let at = first; at < first + columns; at++) {
      const best = at + cut.best(assignment.subarray(at));
      const node = assignment[best];
      assignment.copyWithin(at + 1, at, best)[at] = node;
      cut.move(node);
    }
    cut.improve([[assignment.subarray(first, first + columns), assignment.subarray(first + columns)]]);
  }
  return assignment;
}

function bisectColumns(graph: InjectorGraph, assignment: Assignment, goOn: (column: number) => boolean) {
  const { rows, columns } = gridFor(graph.size);
  const cut = new Cut(graph);
  const bisect = (from: number, to: number) => {
    if (to - from < 2 || !goOn(from)) return;
    const middle = (from + to) >> 1;
    cut.side.set(placesOf(assignment).column.map((column) => Number(column >= middle)));
    const groups = Array.from({ length: rows }, (_, row): Group => {
      const members = assignment.subarray(row * columns, (row + 1) * columns);
      return [members.subarray(from, middle), members.subarray(middle, to)];
    });
    for (const nodes of groups.flat()) cut.measure(nodes);
    cut.improve(groups);
    bisect(from, middle);
    bisect(middle, to);
  };
  bisect(0, columns);
  return assignment;
}

export function minCut(graph: InjectorGraph, onStep: OnStep = () => true): Assignment {
  const { rows, columns } = gridFor(graph.size);
  const sliced = sliceRows(graph, (row) => onStep(row, rows + columns));
  return bisectColumns(graph, alignColumns(graph, sliced), (column) => onStep(rows + column, rows + columns));
}
