/** Fits named, scanned tests to the columns of a circuit. */
import type { Circuit } from "../circuit/circuit";
import type { Observation } from "../findings/finding";
import { flip, packPatterns } from "../formats/patterns";
import { MAX_PROBLEMS, problem, type Problem } from "../formats/problem";
import {
  spanOfValue,
  type Named,
  type PlainTest,
  type ScanChain,
  type ScanTest,
  type ScanTestSet,
} from "../formats/scan-tests";
import type { Span } from "../formats/source";
import { counted, numeral, quote } from "../formats/wording";
import type { Expectation, PatternFile } from "./pattern-files";

/** The flops of one of the file's chains, and the inversions as in the circuit's own chains. */
interface Mapping {
  flops: number[];
  inverted: boolean[];
}

/** A file's own tests, and where its outputs and chains lie in the circuit. */
export interface ScanLayout {
  set: ScanTestSet;
  /** The column of each of the file's outputs, or -1. */
  outputs: number[];
  chains: Mapping[];
}

export function fitScanTests(
  set: ScanTestSet,
  circuit: Circuit,
  problems: Problem[],
  twoCycles = false,
): PatternFile | undefined {
  const fit = new ScanFit(set, circuit, problems);
  const isChainTest = ({ launch, pulses, unload }: ScanTest) =>
    set.shift !== undefined && !launch && pulses.length === 0 && unload.some(Boolean);
  const unmeasured = (test: ScanTest) => ({ bits: "x".repeat(circuit.outputs.length), spanOf: () => test });
  if (twoCycles && set.tests.length > 0 && !set.tests.some((test) => fit.launches(test))) {
    const message =
      "A delay test needs two cycles, the first with a pulse of every clock. No test here has them.";
    if (set.tests.some((test) => !isChainTest(test)))
      problems.push(problem("invalid-pattern", set.tests[0], message));
  }
  if (problems.length > 0) return undefined;
  const observations = twoCycles ? [] : fit.maskPlaceholders();
  const held = Array.from(set.fixed, (bit, at) => (bit === "x" ? -1 : 2 * fit.inputs[at] + Number(bit)));
  return {
    patterns: packPatterns(
      circuit.inputCount + (twoCycles ? circuit.primaryInputs : 0),
      set.tests.map((test) => (twoCycles ? fit.twoCycleStimulus(test) : fit.stimulus(test))),
    ),
    starts: set.tests.map(({ start }) => start),
    expected: set.tests.map((test) =>
      twoCycles && !fit.launches(test) ? unmeasured(test) : fit.expectation(test),
    ),
    hasChainTest: set.tests.some(isChainTest),
    observations,
    held: held.filter((literal) => literal >= 0),
    layout: { set, outputs: fit.outputs, chains: fit.chains },
  };
}

class ScanFit {
  /** The circuit's column for each of the file's signals. */
  readonly inputs: number[];
  readonly outputs: number[];
  readonly chains: Mapping[];
  private flopsByName?: Map<string, number>;
  private readonly ignoredOutputs = new Set<number>();

  constructor(
    private readonly set: ScanTestSet,
    private readonly circuit: Circuit,
    private readonly problems: Problem[],
  ) {
    const { names, primaryInputs, primaryOutputs, outputs, ports } = circuit;
    const inouts = new Set(ports.flatMap(({ name, direction }) => (direction === "inout" ? [name] : [])));
    const columns = (signals: Named[], known: string[], noun: string) => {
      const byName = new Map(known.map((name, column) => [name, column]));
      return signals.map((signal) => {
        const column = byName.get(signal.name) ?? byName.get(signal.name.replace(/^\\|\s+$/g, ""));
        // A bidirectional port that the design only reads, or only drives, has one column.
        if (column === undefined && !inouts.has(signal.name.replace(/\[\d+\]$/, "")))
          this.fail(signal, `The netlist has no ${noun} ${quote(signal.name)}.`);
        return column ?? -1;
      });
    };
    this.inputs = columns(set.inputs, names.slice(0, primaryInputs), "input");
    this.outputs = columns(
      set.outputs,
      Array.from(outputs.subarray(0, primaryOutputs), (node) => names[node]),
      "output",
    );
    this.chains = set.chains.map((chain) => this.map(chain));
  }

  /** Inputs that the file does not name are unknown, but for those that must be at rest in any capture. */
  stimulus({ inputs, load }: Pick<PlainTest, "inputs" | "load">): string {
    const { inputCount, primaryInputs, held, shift, scanEnables } = this.circuit;
    const row = new Array<string>(inputCount).fill("x");
    for (const literal of shift)
      if (scanEnables.includes(literal >> 1)) row[literal >> 1] = String(~literal & 1);
    for (const literal of held) row[literal >> 1] = String(literal & 1);
    this.inputs.forEach((column, at) => column >= 0 && (row[column] = inputs.bits[at]));
    this.chains.forEach(({ flops, inverted }, chain) => {
      flops.forEach(
        (flop, at) => (row[primaryInputs + flop] = flip(load[chain]?.bits[at] ?? "x", inverted[at])),
      );
    });
    return row.join("");
  }

  twoCycleStimulus(test: ScanTest): string {
    const second = this.stimulus(test).slice(0, this.circuit.primaryInputs);
    return this.stimulus({ inputs: (test.launch ?? test).inputs, load: test.load }) + second;
  }

  /** Whether the test has a first cycle in which every flop captures, as the two frames take it. */
  launches({ launch }: ScanTest): boolean {
    if (!launch) return false;
    const captures = this.capturing(launch);
    return !this.set.shift || this.circuit.flops.every((_, flop) => captures(flop));
  }

  expectation(test: ScanTest): Expectation {
    const { outputs, primaryOutputs } = this.circuit;
    const row = new Array<string>(outputs.length).fill("x");
    this.outputs.forEach(
      (column, at) => column >= 0 && !this.ignoredOutputs.has(at) && (row[column] = test.outputs.bits[at]),
    );
    const captures = this.capturing(test);
    this.chains.forEach(({ flops, inverted }, chain) => {
      const bits = test.unload[chain]?.bits;
      flops.forEach((flop, at) => {
        if (!bits || !(this.set.chains[chain].parallel || captures(flop))) return;
        row[primaryOutputs + flop] = flip(bits[at], inverted[at] !== inverted[flops.length]);
      });
    });
    const spanOf = (column: number): Span => {
      if (column < primaryOutputs) return spanOfValue(test.outputs, this.outputs.indexOf(column));
      const chain = this.chains.findIndex(({ flops }) => flops.includes(column - primaryOutputs));
      return spanOfValue(test.unload[chain]!, this.chains[chain].flops.indexOf(column - primaryOutputs));
    };
    return { bits: row.join(""), spanOf };
  }

  /**
   * Some tools write one fixed value for a scan output in every capture, whatever was loaded into the flop
   * that drives it. Such a column is reported once and not compared.
   */
  maskPlaceholders(): Observation[] {
    const { set } = this;
    return set.chains.flatMap(({ scanOut, length }, chain) => {
      const at = set.outputs.findIndex(({ name }) => name === scanOut);
      if (at < 0 || set.tests.length < 2) return [];
      const first = set.tests[0].outputs.bits[at];
      if (first === "x" || set.tests.some(({ outputs }) => outputs.bits[at] !== first)) return [];
      const inverts = this.chains[chain].inverted[length];
      const wrong = set.tests.filter(
        ({ load }) => flip(load[chain]?.bits[length - 1] ?? "x", !inverts) === first,
      ).length;
      if (wrong === 0 || !this.circuit.chains.some(({ scanOut: column }) => column === this.outputs[at]))
        return [];
      this.ignoredOutputs.add(at);
      const message =
        `Every capture expects ${first} on the scan output ${quote(scanOut!)}, though ${numeral(wrong)} of ${counted(set.tests.length, "pattern")} ` +
        "load the opposite into its flop. These values are not compared here; a tester must mask them too.";
      return [problem("placeholder-values", spanOfValue(set.tests[0].outputs, at), message)];
    });
  }

  /** We simulate one pulse of every clock. A flop that a test treats otherwise is not compared. */
  private capturing({ pulses }: Pick<PlainTest, "pulses">): (flop: number) => boolean {
    const { clocks, flops } = this.circuit;
    const pulsed = pulses.map(({ input }) => this.inputs[input]);
    if (pulsed.some((column) => !clocks.includes(column)) && clocks.length > 0) return () => false;
    const all = pulsed.length > 0 && clocks.every((clock) => pulsed.includes(clock));
    return (flop) => all || (flops[flop].clock >= 0 && pulsed.includes(flops[flop].clock));
  }

  private map(chain: ScanChain): Mapping {
    const { names, chains } = this.circuit;
    const traced = chain.parallel ? undefined : chains.find(({ scanIn }) => names[scanIn] === chain.scanIn);
    if (traced && traced.flops.length !== chain.length) {
      this.fail(
        chain,
        `This chain has ${counted(chain.length, "cell")}, but the netlist's from ${quote(chain.scanIn!)} has ${numeral(traced.flops.length)}.`,
      );
    }
    if (traced) return traced;
    if (chain.cells.length < chain.length)
      this.fail(
        chain,
        `The netlist has no whole scan chain from ${quote(chain.scanIn ?? chain.name)}, and this one does not name its cells.`,
      );
    return {
      flops: chain.cells.map((cell) => this.findFlop(cell)),
      inverted: new Array<boolean>(chain.length + 1).fill(false),
    };
  }

  /** Tools put the top module before an instance's name and a pin after it, and join with `.` or `/`. */
  private findFlop(cell: Named): number {
    const { flops, names, primaryInputs, primaryOutputs, outputs } = this.circuit;
    const plain = (name: string) =>
      name
        .replace(/[\\\s]/g, "")
        .replaceAll("/", ".")
        .replace(/^\./, "");
    this.flopsByName ??= new Map(
      flops.flatMap(({ q }, flop) => {
        const aliases = [
          q?.path.slice(0, -1).join("."),
          q && names[q.node],
          names[primaryInputs + flop],
          names[outputs[primaryOutputs + flop]],
        ];
        return aliases.flatMap((alias): [string, number][] => (alias ? [[plain(alias), flop]] : []));
      }),
    );
    const parts = plain(cell.name).split(".");
    for (const reading of [parts, parts.slice(1, -1), parts.slice(1), parts.slice(0, -1)]) {
      const flop = this.flopsByName.get(reading.join("."));
      if (flop !== undefined) return flop;
    }
    this.fail(cell, `The netlist has no scanned flop ${quote(cell.name)}.`);
    return -1;
  }

  private fail(span: Span, message: string): void {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(problem("invalid-pattern", span, message));
  }
}
