/** Compares what a pattern file expects with what the netlist gives. */
import type { Circuit } from "../circuit/circuit";
import type { Observation } from "../findings/finding";
import { createPatterns, hasBit, packPatterns, patternAt, type Patterns } from "../formats/patterns";
import { MAX_PROBLEMS, problem } from "../formats/problem";
import { listed, quote } from "../formats/wording";
import type { PatternFile } from "./pattern-files";

export interface Comparison {
  /** A 1 for each `x` of the file. Absent if none of them hides a value that we know. */
  unmeasured?: Patterns;
  /** A 1 for each expected value that we do not get, an X of ours included. */
  wrong: Patterns;
  mismatches: number;
  /** The file's own, then one for each pattern with a mismatch. */
  observations: Observation[];
}

export function compareExpected(
  file: Pick<PatternFile, "expected" | "observations">,
  ours: Patterns,
  circuit: Circuit,
): Comparison {
  const { width, count } = ours;
  const filler = "0".repeat(width);
  const theirs = file.expected.some(Boolean)
    ? packPatterns(
        width,
        file.expected.map((each) => each?.bits ?? filler),
      )
    : createPatterns(width, count);
  const stated = new Int32Array(Math.ceil(count / 32));
  file.expected.forEach((each, pattern) => each && (stated[pattern >> 5] |= 1 << pattern));

  const wrong = createPatterns(width, count);
  const disagreeing = new Int32Array(stated.length);
  let hidden = 0;
  for (let row = 0, at = 0; row < stated.length; row++) {
    for (let column = 0; column < width; column++, at++) {
      const unmeasured = theirs.unknown?.[at] ?? 0;
      const unknown = ours.unknown?.[at] ?? 0;
      hidden |= unmeasured & ~unknown;
      wrong.ones[at] = ((theirs.ones[at] ^ ours.ones[at]) | unknown) & ~unmeasured & stated[row];
      disagreeing[row] |= wrong.ones[at];
    }
  }

  const observations = [...file.observations];
  let mismatches = 0;
  file.expected.forEach((expected, pattern) => {
    if (!expected || !(disagreeing[pattern >> 5] & (1 << pattern))) return;
    const columns: number[] = [];
    for (let column = 0; column < width; column++) if (hasBit(wrong, pattern, column)) columns.push(column);
    mismatches += columns.length;
    if (observations.length >= MAX_PROBLEMS) return;
    const row = patternAt(ours, pattern);
    const values = columns.map(
      (column) => `${quote(circuit.names[circuit.outputs[column]])} = ${row[column]}`,
    );
    const message = `The netlist gives ${listed(values)}, not what this pattern expects.`;
    observations.push(problem("pattern-mismatch", expected.spanOf(columns[0]), message));
  });
  const unmeasured = hidden ? { width, count, ones: theirs.unknown! } : undefined;
  return { unmeasured, wrong, mismatches, observations };
}
