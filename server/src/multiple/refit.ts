/**
 * Fits tuples into the inputs that a compact set does not need, so that they cost no further tests. Each pattern
 * keeps the faults that no other detects, as in `atpg/reduction.ts`, and changes as little as it can.
 */
import { fitFaults } from "../atpg/dynamic-compaction";
import { packCubes, TestSet } from "../atpg/test-set";
import { patternRows } from "../formats/patterns";
import { Member } from "../simulation/team";
import { selectorGraph } from "./selector-graph";
import type { Tuple } from "./tuple";

const CONFLICTS = 50;

/**
 * `rows` and `extra` have no X, and together detect the tuples. Returns `rows` changed to detect all that they did and
 * more, with the tuples that they still miss.
 */
export function refit(
  { graph: circuit, cancellation }: Member,
  tuples: readonly Tuple[],
  rows: readonly string[],
  extra: readonly string[],
): { rows: string[]; missed: Tuple[] } {
  const { graph, faults } = selectorGraph(circuit, tuples);
  const member = new Member(graph, cancellation);
  const { kernel } = member;
  const cubes = [...rows, ...extra].map((row) =>
    Int32Array.from(row, (bit, input) => 2 * input + Number(bit)),
  );
  const set = new TestSet(member, faults, cubes, 1);
  for (const slot of set.slots.slice(rows.length)) set.remove(slot);
  // The last patterns of a compact set have the most room.
  for (const slot of set.slots.toReversed()) {
    cancellation.check();
    const missing = faults.filter((_, index) => set.surplus[index] < 0);
    if (missing.length === 0) break;
    kernel.openPattern(set.at(slot));
    for (const index of set.essentialFaults(slot)) kernel.keepFault(faults[index]);
    fitFaults(member, missing, CONFLICTS);
    const pattern = kernel.readPattern();
    if (!set.has(pattern)) set.replace(slot, pattern);
  }
  return {
    rows: patternRows(packCubes(graph.inputCount, set.patterns())),
    missed: tuples.filter((_, index) => set.surplus[index] < 0),
  };
}
