/** A user's pattern file, in any format that we read, as the columns of the circuit. */
import { dirname, isAbsolute, join } from "node:path";
import type { Circuit } from "../circuit/circuit";
import type { Observation } from "../findings/finding";
import { parseFanPatterns } from "../formats/fan-pat";
import { packPatterns, patternRows, type Patterns } from "../formats/patterns";
import { MAX_PROBLEMS, problem, type Problem } from "../formats/problem";
import type { SourceFile, Span } from "../formats/source";
import { parseStil } from "../formats/stil/reader";
import { parseTestFile, type Bits } from "../formats/test-file";
import { counted } from "../formats/wording";
import { rejectErrors, type Design } from "./design";
import type { Files } from "./files";
import { fitScanTests, type ScanLayout } from "./scan-patterns";

const ONE_CYCLE =
  "This pattern has one cycle, and a delay test needs two. Write the second cycle's inputs after a '>'.";
const TWO_CYCLES = "This pattern has two cycles. It goes with a delay model, such as --model transition.";

/** What one pattern expects of each output; `x` is not measured. */
export interface Expectation {
  bits: string;
  spanOf(column: number): Span;
}

export interface PatternFile {
  patterns: Patterns;
  /** Where each begins in the text. */
  starts: number[];
  /** Absent for a pattern that does not say. All its outputs are then taken as measured. */
  expected: (Expectation | undefined)[];
  hasChainTest: boolean;
  observations: Observation[];
  /** The pin constraints that the file states, as in `Graph.held`. */
  held?: number[];
  /** Absent for a `.test` file, whose columns are the circuit's own. */
  layout?: ScanLayout;
}

/** The stimuli that a top-up keeps. A scan pattern that measures nothing is a chain test, and the writer adds its own. */
export function stimuliOf({ patterns, expected, layout }: PatternFile): string[] {
  return patternRows(patterns).filter((_, at) => !layout || /[01]/.test(expected[at]?.bits ?? "0"));
}

/**
 * The file's own pin constraints join the circuit's, so that both are judged by the same rules. With `twoCycles`
 * the file must hold two-cycle tests, and the patterns have the columns of `delay/two-frames.ts`.
 */
export function readPatterns(path: string, design: Design, files: Files, twoCycles = false): PatternFile {
  const { circuit, sources } = design;
  const file = sources.add(path, files.read(path));
  const include = (name: string, from: SourceFile) => {
    const included = isAbsolute(name) ? name : join(dirname(from.path), name);
    const known = sources.files.find((each) => each.path === included);
    return known ?? (files.exists(included) ? sources.add(included, files.read(included)) : undefined);
  };
  const isStil = /\.(stil|spf)(\.gz)?$/i.test(path) || /^\s*STIL\s+\d/m.test(file.text.slice(0, 10_000));
  const isFan = /\.pat(\.gz)?$/i.test(path) && file.text.includes("|");
  const named = isStil ? parseStil(file, { include, twoCycles }) : isFan ? parseFanPatterns(file) : undefined;
  const problems = named?.problems ?? [];
  const fitted = named
    ? named.set && fitScanTests(named.set, circuit, problems, twoCycles)
    : fitTestFile(file, circuit, problems, twoCycles);
  rejectErrors({ ...design, observations: problems.map((each) => ({ ...each, rule: "invalid-pattern" })) });
  const held = new Map([...(fitted!.held ?? []), ...circuit.held].map((literal) => [literal >> 1, literal]));
  circuit.held = Int32Array.from(held.values());
  return fitted!;
}

function fitTestFile(
  file: SourceFile,
  circuit: Circuit,
  problems: Problem[],
  twoCycles: boolean,
): PatternFile {
  const { lines, problems: unread } = parseTestFile(file);
  problems.push(...unread);
  const flops = circuit.inputCount - circuit.primaryInputs;
  const misfit = (bits: Bits, width: number, ports: string, hasFlops = flops > 0) => {
    const columns = hasFlops ? `${ports}, then ${counted(flops, "flop")}` : ports;
    const message = `Expected ${counted(width, "bit")} here (${columns}), found ${bits.bits.length}.`;
    if (problems.length < MAX_PROBLEMS) problems.push(problem("invalid-pattern", bits, message));
  };
  const stray = lines.find(({ second }) => !!second !== twoCycles);
  if (stray) problems.push(problem("invalid-pattern", stray.inputs, twoCycles ? ONE_CYCLE : TWO_CYCLES));
  const rows = lines.map(({ inputs, second, outputs }) => {
    const row = withClocks(inputs.bits, circuit.clocks, circuit.inputCount);
    if (row.length !== circuit.inputCount)
      misfit(inputs, circuit.inputCount, counted(circuit.primaryInputs, "input"));
    if (outputs && outputs.bits.length !== circuit.outputs.length) {
      misfit(outputs, circuit.outputs.length, counted(circuit.primaryOutputs, "output"));
    }
    if (!second || circuit.primaryInputs === 0) return row;
    const then = withClocks(second.bits, circuit.clocks, circuit.primaryInputs);
    if (then.length !== circuit.primaryInputs)
      misfit(second, circuit.primaryInputs, "the primary inputs", false);
    return row + then;
  });
  const expected = lines.map(
    ({ outputs }) =>
      outputs && {
        bits: outputs.bits,
        spanOf: (column: number) => ({ start: outputs.start + column, end: outputs.start + column + 1 }),
      },
  );
  return {
    patterns: packPatterns(circuit.inputCount + (twoCycles ? circuit.primaryInputs : 0), rows),
    starts: lines.map(({ inputs }) => inputs.start),
    expected,
    hasChainTest: false,
    observations: [],
  };
}

/** Patterns written for the BENCH form of a circuit have no column for its clock. */
function withClocks(bits: string, clocks: number[], width: number): string {
  if (bits.length !== width - clocks.length) return bits;
  return clocks.reduce((row, column) => `${row.slice(0, column)}0${row.slice(column)}`, bits);
}
