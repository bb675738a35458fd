/** A sequence as a file gives it, a row for each cycle. */
import type { Observation } from "../../findings/finding";
import type { Patterns } from "../../formats/patterns";
import type { Expectation } from "../pattern-files";
import type { SequentialSummary } from "./api";

export interface Sequence {
  /** With the columns of `Machine.inputs`. */
  vectors: Patterns;
  /** For each cycle and each of `edgesOf(elements)`, whether it comes: `0`, `1` or `x`. Absent if all always do. */
  edges?: string[];
  /** Absent for a cycle that does not say. All its outputs are then taken as measured. */
  expected: (Expectation | undefined)[];
  /** The vectors before which the machine goes back to its start. */
  restarts: number[];
  /** The start, if the file states it. */
  initial?: Uint8Array;
  observations: Observation[];
  dump?: SequentialSummary["dump"];
}

/** Whether a clock that goes from one level to another makes the edge. */
export function edgeBetween(before: string, after: string, isFalling: boolean): string {
  const [from, to] = isFalling ? "10" : "01";
  if (before === after || before === to || after === from) return "0";
  return before === from && after === to ? "1" : "x";
}

/** For flops that any of several clocks may reach, only all or none of them tell. */
export const commonEdge = (edges: string[]) => (edges.every((edge) => edge === edges[0]) ? edges[0] : "x");
