/**
 * Delta-Path (Sedaghat, section 5.4.1.3): layer the injectors breadth first into a forest, cut that into paths as
 * long as a row, and anneal the order of the rows.
 *
 * We depart from it twice. At a dead end the thesis takes any injector of the same layer, and names that as its
 * drawback; we first go back along the path to the nearest unused neighbour. And where it leaves each row in path
 * order, we then align the columns.
 */
import type { Random } from "../simulation/random";
import { Draws } from "./annealing";
import { alignColumns, gridFor, inOrder, type Assignment } from "./grid";
import { degreeOf, listOf, NONE, type InjectorGraph } from "./injector-graph";

const ROW_STEPS = 40;
const SWAPS_PER_ROW = 8;

export interface Forest {
  layers: number[][];
  /** `NONE` in the first layer. */
  parent: Int32Array;
}

/** Each injector keeps the parent in the layer before that has fewest successors. A tie goes to the later one. */
export function layerForest({ size, successors }: InjectorGraph): Forest {
  const isFed = new Uint8Array(size);
  for (const node of successors.items) isFed[node] = 1;
  const parent = new Int32Array(size).fill(NONE);
  const depth = new Int32Array(size);
  const layers: number[][] = [];
  for (let layer = [...inOrder(size)].filter((node) => !isFed[node]); layer.length > 0;) {
    layers.push(layer);
    const next: number[] = [];
    for (const node of layer) {
      for (const child of listOf(successors, node)) {
        if (parent[child] === NONE) {
          next.push(child);
          depth[child] = layers.length;
        } else if (depth[child] < layers.length) continue;
        else if (degreeOf(successors, node) > degreeOf(successors, parent[child])) continue;
        parent[child] = node;
      }
    }
    layer = next;
  }
  return { layers, parent };
}

/** The paths, one after the other. */
export function cutPaths({ size, successors, neighbors }: InjectorGraph, forest: Forest): Int32Array {
  const { columns } = gridFor(size);
  const byLayer = forest.layers.flat();
  const isUsed = new Uint8Array(size);
  const paths = new Int32Array(size);
  const unscanned = neighbors.start.slice();
  const trail: number[] = [];
  let earliest = 0;

  const childOf = (node: number) => {
    let best = NONE;
    for (let at = successors.start[node]; at < successors.start[node + 1]; at++) {
      const child = successors.items[at];
      if (isUsed[child] || forest.parent[child] !== node) continue;
      if (best === NONE || degreeOf(successors, child) > degreeOf(successors, best)) best = child;
    }
    return best;
  };
  const nearestUnused = () => {
    for (; trail.length > 0; trail.pop()) {
      const node = trail[trail.length - 1];
      for (; unscanned[node] < neighbors.start[node + 1]; unscanned[node]++)
        if (!isUsed[neighbors.items[unscanned[node]]]) return neighbors.items[unscanned[node]];
    }
    return NONE;
  };

  for (let at = 0; at < size; at++) {
    if (at % columns === 0) trail.length = 0;
    let node = trail.length > 0 ? childOf(paths[at - 1]) : NONE;
    if (node === NONE) node = nearestUnused();
    while (node === NONE || isUsed[node]) node = byLayer[earliest++];
    isUsed[node] = 1;
    trail.push((paths[at] = node));
  }
  return paths;
}

/** A short path has to stay last. */
function orderRows({ size, neighbors }: InjectorGraph, paths: Int32Array, random: Random): Assignment {
  const { rows, columns } = gridFor(size);
  const pathOf = new Int32Array(size);
  paths.forEach((node, at) => (pathOf[node] = at / columns));
  const wires = new Int32Array(rows * rows);
  // For each path, its wires to other paths, and the sum of the rows that those lead to.
  const weight = new Float64Array(rows);
  const moment = new Float64Array(rows);
  for (let node = 0; node < size; node++) {
    for (let at = neighbors.start[node]; at < neighbors.start[node + 1]; at++) {
      const [own, other] = [pathOf[node], pathOf[neighbors.items[at]]];
      if (own === other) continue;
      wires[own * rows + other]++;
      weight[own]++;
      moment[own] += other;
    }
  }

  const movable = Math.floor(size / columns);
  const rowOf = inOrder(rows);
  const pathAt = inOrder(rows);
  const draws = new Draws(random);
  const trySwap = (from: number, to: number, temperature: number) => {
    const [a, b, shift] = [pathAt[from], pathAt[to], to - from];
    // The change in the squared distances between rows. The last term takes out the wires between the two.
    const pull =
      (from + to) * (weight[a] - weight[b]) - 2 * (moment[a] - moment[b]) + 2 * shift * wires[a * rows + b];
    if (!draws.accepts(shift * pull, temperature)) return;
    [pathAt[from], pathAt[to], rowOf[a], rowOf[b]] = [b, a, to, from];
    for (let other = 0; other < rows; other++)
      moment[other] += shift * (wires[a * rows + other] - wires[b * rows + other]);
  };
  for (let step = 0; step <= ROW_STEPS; step++) {
    const temperature = step === ROW_STEPS ? 0 : size ** (1.25 * (1 - step / ROW_STEPS));
    const reach = Math.ceil(rows ** (1 - step / (ROW_STEPS + 1)));
    for (let swap = 0; swap < SWAPS_PER_ROW * movable; swap++)
      trySwap(swap % movable, draws.near(swap % movable, reach, movable), temperature);
  }
  const assignment = new Int32Array(size);
  paths.forEach((node, at) => (assignment[rowOf[pathOf[node]] * columns + (at % columns)] = node));
  return assignment;
}

export function deltaPath(graph: InjectorGraph, random: Random): Assignment {
  return alignColumns(graph, orderRows(graph, cutPaths(graph, layerForest(graph)), random));
}
