/**
 * Named, possibly scanned tests, whatever file they came from. A test loads the chains, sets the inputs,
 * measures the outputs, pulses each clock at most once, and unloads the chains. A two-cycle test has a launch
 * cycle after the load.
 *
 * Values are strings of `0`, `1` and `x`, a byte each. Writers take the `Plain` types; readers return their
 * subtypes, which also know where everything stands in the file.
 */
import type { Span } from "./source";

export interface Values {
  /** Of `0`, `1` and `x`. An undriven input, and an output that is expected to float, are `x` too. */
  bits: string;
}

/** An input that leaves its idle level and comes back. Writers pulse all those of a cycle together. */
export interface Pulse {
  /** An index into `inputs`. */
  input: number;
  idle: 0 | 1;
}

/** The inputs during one shift cycle. */
export interface Shift {
  /** For each input. A pulsed one has its idle level; a scan input is `x`. */
  inputs: string;
  /** In the order of their leading edges. */
  pulses: readonly Pulse[];
}

export interface PlainChain {
  name: string;
  /** Names among `inputs` and `outputs`. A parallel chain has neither. */
  scanIn?: string;
  scanOut?: string;
  length: number;
  /** From scan-in to scan-out, as the file spells them. Either `length` of them, or none. */
  cells: { name: string }[];
  /** Nothing is shifted: the values are the states of the named flops themselves. */
  parallel?: boolean;
}

/** The first cycle of a two-cycle test. It measures nothing, and parallel chains capture in it. */
export interface Launch {
  inputs: Values;
  pulses: readonly Pulse[];
}

export interface PlainTest {
  launch?: Launch;
  /**
   * For each chain, the values as they enter its scan input, but with index 0 for the cell nearest to that
   * input. Inversions along the chain are not applied. Absent if the test does not load the chain.
   */
  load: (Values | undefined)[];
  /** For each input, while the outputs are measured. A pulsed one has its idle level. */
  inputs: Values;
  /** Expected of each output, before the pulses; `x` is not measured. */
  outputs: Values;
  /**
   * In the order of their leading edges. With none, shifted chains unload what was loaded. Parallel chains
   * always capture, whether or not a clock is named.
   */
  pulses: readonly Pulse[];
  /** For each chain, the values expected at its scan output, indexed like `load`. Absent if not observed. */
  unload: (Values | undefined)[];
}

export interface PlainTestSet {
  /** Bus bits are named like `a[3]`. A bidirectional signal is both an input and an output. */
  inputs: { name: string }[];
  outputs: { name: string }[];
  chains: PlainChain[];
  /** Absent if nothing is shifted. */
  shift?: Shift;
  /** For each input, the level at which every capture holds it (a pin constraint), or `x`. */
  fixed?: string;
  tests: PlainTest[];
}

export interface Named extends Span {
  name: string;
}

/** The span holds the data, or the statement that it came from. */
export interface SourceValues extends Values, Span {
  /** Where one value is written. Call `spanOfValue`, which also covers the plain case. */
  locate?: (index: number) => Span;
}

/** The span is the chain's name, or its list of cells. */
export interface ScanChain extends PlainChain, Span {
  cells: Named[];
}

/** Strobes in evenly spaced tester cycles. Cycles count from 0, one for each vector that is applied. */
export interface Strobes {
  first: number;
  step: number;
  count: number;
}

export interface TestCycles {
  /** The cycles that measure the outputs. */
  measures: number[];
  /** For each chain, the strobes of its scan output, from the cell nearest to it. Padding may follow. */
  unloads: (Strobes[] | undefined)[];
}

/** The span is the start of the test: the keyword of its first statement, or its number. */
export interface ScanTest extends PlainTest, Span {
  load: (SourceValues | undefined)[];
  inputs: SourceValues;
  outputs: SourceValues;
  unload: (SourceValues | undefined)[];
  /** Absent, like `cycleCount`, if the format has no cycles. */
  cycles?: TestCycles;
}

export interface ScanTestSet extends PlainTestSet {
  inputs: Named[];
  outputs: Named[];
  chains: ScanChain[];
  fixed: string;
  tests: ScanTest[];
  cycleCount?: number;
}

/** The character that gave a value, or else the data around it. */
export function spanOfValue(values: SourceValues, index: number): Span {
  if (values.locate) return values.locate(index);
  const { start, end, bits } = values;
  return end - start === bits.length ? { start: start + index, end: start + index + 1 } : { start, end };
}
