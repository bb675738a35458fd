/**
 * The activator's grid. Addresses run along its rows, and only the last row can be short, so a counter meets no
 * unused address. An assignment lists the injector at each address.
 */
import type { Adjacency, InjectorGraph } from "./injector-graph";

export type Assignment = Int32Array;

export interface Grid {
  rows: number;
  columns: number;
}

export function gridFor(injectors: number): Grid {
  const columns = Math.ceil(Math.sqrt(injectors));
  return { rows: Math.ceil(injectors / columns), columns };
}

export const inOrder = (size: number): Assignment => new Int32Array(size).map((_, at) => at);

/** For each injector, its row and its column. */
export function placesOf(assignment: Assignment): { row: Int32Array; column: Int32Array } {
  const { columns } = gridFor(assignment.length);
  const row = new Int32Array(assignment.length);
  const column = new Int32Array(assignment.length);
  assignment.forEach((injector, address) => {
    row[injector] = address / columns;
    column[injector] = address % columns;
  });
  return { row, column };
}

/** Sums over the pairs of neighbours, each pair once. */
export interface WireLength {
  /** Of the squared Manhattan distance: Sedaghat's equation 5.13, which the methods minimise. */
  squared: number;
  /** Of the distance itself. */
  linear: number;
}

export function wireLength({ size, neighbors }: InjectorGraph, assignment: Assignment): WireLength {
  const { row, column } = placesOf(assignment);
  const total = { squared: 0, linear: 0 };
  for (let node = 0; node < size; node++) {
    for (let at = neighbors.start[node]; at < neighbors.start[node + 1]; at++) {
      const other = neighbors.items[at];
      if (other < node) continue;
      const distance = Math.abs(row[node] - row[other]) + Math.abs(column[node] - column[other]);
      total.squared += distance * distance;
      total.linear += distance;
    }
  }
  return total;
}

const ALIGNING_SWEEPS = 12;

/** Sorts each row by where its injectors' neighbours are, over and over. Rows keep their members. */
export function alignColumns(graph: InjectorGraph, start: Assignment): Assignment {
  const { columns } = gridFor(graph.size);
  const assignment = start.slice();
  const { column } = placesOf(assignment);
  const keys = new Int32Array(columns);
  for (let sweep = 0; sweep < ALIGNING_SWEEPS; sweep++) {
    for (let first = 0; first < graph.size; first += columns)
      sortRow(graph.neighbors, assignment.subarray(first, first + columns), column, keys);
  }
  return wireLength(graph, assignment).squared < wireLength(graph, start).squared ? assignment : start;
}

/** A pull and a place make one key, since sorting by a callback is several times slower. */
function sortRow({ start, items }: Adjacency, row: Int32Array, column: Int32Array, keys: Int32Array): void {
  const members = row.slice();
  for (let place = 0; place < row.length; place++) {
    const node = row[place];
    let sum = place;
    for (let at = start[node]; at < start[node + 1]; at++) sum += column[items[at]];
    keys[place] = Math.round((16 * sum) / (1 + start[node + 1] - start[node])) * row.length + place;
  }
  keys.subarray(0, row.length).sort();
  for (let place = 0; place < row.length; place++)
    column[(row[place] = members[keys[place] % row.length])] = place;
}
