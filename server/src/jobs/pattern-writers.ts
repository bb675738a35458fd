/** Our patterns and their responses, in the format that a file's extension asks for. */
import type { Circuit, Probe } from "../circuit/circuit";
import { flip, packPatterns, patternRows, type Patterns } from "../formats/patterns";
import type { PlainTest } from "../formats/scan-tests";
import { formatStil } from "../formats/stil/writer";
import { formatTestBench, type BenchTestSet } from "../formats/test-bench";
import { formatTestFile } from "../formats/test-file";
import { chainTestBit } from "../simulation/chain-test";
import { responses } from "../simulation/stimulus";
import type { Member } from "../simulation/team";
import { errorIn } from "./errors";

export interface PatternWriter {
  /** Whether the format can shift, and so starts with a chain test if there are chains. */
  hasChainTest: boolean;
  /** `member` has the circuit itself, even for patterns of two cycles. */
  format(circuit: Circuit, member: Member, patterns: Patterns, style?: PatternStyle): string;
}

export interface PatternStyle {
  /** For the title. Default `Stuck-at`. */
  kind?: string;
  /** The patterns have the columns of `delay/two-frames.ts`. */
  twoCycles?: boolean;
}

const topOf = ({ scopes }: Circuit) => scopes[0].module;
const outputNames = ({ outputs, names }: Circuit) => Array.from(outputs, (node) => names[node]);

const TEST_FILE: PatternWriter = {
  hasChainTest: false,
  format(circuit, member, patterns, { kind, twoCycles } = {}) {
    const [first, second] = cyclesOf(circuit, member, patterns, twoCycles);
    return formatTestFile({
      circuit: topOf(circuit),
      kind,
      inputNames: circuit.names.slice(0, circuit.inputCount),
      outputNames: outputNames(circuit),
      inputs: patternRows(first),
      second: second && patternRows(second).map((row) => row.slice(0, circuit.primaryInputs)),
      outputs: patternRows(responses(member, second ?? first)),
    });
  },
};

const STIL: PatternWriter = {
  hasChainTest: true,
  format(circuit, member, patterns, { kind = "Stuck-at", twoCycles } = {}) {
    const sets = cyclesOf(circuit, member, patterns, twoCycles).map((cycle) =>
      toTestSet(circuit, member, cycle!),
    );
    return formatStil(joinCycles(sets), `${kind} tests for ${topOf(circuit)}`);
  },
};

const TEST_BENCH: PatternWriter = {
  hasChainTest: true,
  format(circuit, member, patterns, { twoCycles } = {}) {
    const sets = cyclesOf(circuit, member, patterns, twoCycles).map((cycle) => {
      const set = toTestSet(circuit, member, cycle!);
      if (circuit.chains.length === 0 && circuit.flops.length > 0) probeFlops(set, circuit, member, cycle!);
      return set;
    });
    return formatTestBench(joinCycles(sets), { top: topOf(circuit), ports: circuit.ports });
  },
};

export function writerFor(path: string): PatternWriter {
  if (/\.(bench|gz|pat|flt|lib|json)$/i.test(path))
    throw errorIn(path, "Tests are written as .test, .stil or a .v test bench.");
  return /\.stil$/i.test(path) ? STIL : /\.s?v$/i.test(path) ? TEST_BENCH : TEST_FILE;
}

/** Each cycle as an ordinary pattern. The second starts from what the first captures. */
function cyclesOf(
  circuit: Circuit,
  member: Member,
  patterns: Patterns,
  twoCycles = false,
): [Patterns, Patterns?] {
  const { inputCount, primaryOutputs } = circuit;
  if (!twoCycles) return [patterns];
  const rows = patternRows(patterns);
  const first = packPatterns(inputCount, rows);
  const captured = patternRows(responses(member, first));
  const second = rows.map((row, index) => row.slice(inputCount) + captured[index].slice(primaryOutputs));
  return [first, packPatterns(inputCount, second)];
}

/** The chain test stays as it is. */
function joinCycles(sets: BenchTestSet[]): BenchTestSet {
  if (sets.length === 1) return sets[0];
  const [first, second] = sets;
  const tests = second.tests.map((test, index) => {
    if (index === 0 && second.shift) return test;
    const { load, inputs, pulses, unload } = first.tests[index];
    return { ...test, load, launch: { inputs, pulses, unload, load: test.load } };
  });
  return { ...second, tests };
}

/** Flops that are only taken to be scanned make one parallel chain. */
function toTestSet(circuit: Circuit, member: Member, patterns: Patterns): BenchTestSet {
  const { names, primaryInputs, primaryOutputs, clocks, flops } = circuit;
  const observed = outputNames(circuit);
  const isSerial = circuit.chains.length > 0;
  const parallel = {
    scanIn: -1,
    scanOut: -1,
    flops: flops.map((_, flop) => flop),
    inverted: new Array<boolean>(flops.length + 1).fill(false),
  };
  const chains = isSerial ? circuit.chains : flops.length > 0 ? [parallel] : [];
  const levels = (literals: Iterable<number>) => {
    const row = new Array<string>(primaryInputs).fill("x");
    for (const literal of literals) row[literal >> 1] = String(literal & 1);
    return row;
  };
  const pulses = isSerial ? clocks.map((input) => ({ input, idle: 0 as const })) : [];
  const outputs = patternRows(responses(member, patterns));
  const tests = patternRows(patterns).map((row, index): PlainTest => ({
    inputs: { bits: row.slice(0, primaryInputs) },
    outputs: { bits: outputs[index].slice(0, primaryOutputs) },
    pulses,
    load: chains.map(({ flops: cells, inverted }) => ({
      bits: cells.map((flop, at) => flip(row[primaryInputs + flop], inverted[at])).join(""),
    })),
    unload: chains.map(({ flops: cells, inverted }) => ({
      bits: cells
        .map((flop, at) =>
          flip(outputs[index][primaryOutputs + flop], inverted[at] !== inverted[cells.length]),
        )
        .join(""),
    })),
  }));

  // The chain test's credit assumes that free inputs are 0.
  const shifting = levels(circuit.shift).map((bit, input) =>
    bit === "x" && !chains.some(({ scanIn }) => scanIn === input) ? "0" : bit,
  );
  const capturing = levels([...circuit.shift, ...circuit.held]).join("");
  const flush = (inverts: boolean, length: number) => ({
    bits: Array.from({ length }, (_, at) => flip(String(chainTestBit(at)), inverts)).join(""),
  });
  const chainTest: PlainTest = {
    inputs: { bits: capturing },
    outputs: { bits: "x".repeat(primaryOutputs) },
    pulses: [],
    load: chains.map(({ flops: cells }) => flush(false, cells.length)),
    unload: chains.map(({ flops: cells, inverted }) => flush(inverted[cells.length], cells.length)),
  };
  return {
    inputs: names.slice(0, primaryInputs).map((name) => ({ name })),
    outputs: observed.slice(0, primaryOutputs).map((name) => ({ name })),
    chains: chains.map(({ scanIn, scanOut, flops: cells }, index) => ({
      ...(isSerial
        ? { name: `chain${index}`, scanIn: names[scanIn], scanOut: observed[scanOut] }
        : { name: "flops", parallel: true }),
      length: cells.length,
      cells: cells.map((flop) => ({ name: observed[primaryOutputs + flop] })),
    })),
    shift: isSerial ? { inputs: shifting.join(""), pulses } : undefined,
    fixed: levels(circuit.held.filter((literal) => !clocks.includes(literal >> 1))).join(""),
    tests: isSerial ? [chainTest, ...tests] : tests,
  };
}

/** RTL's names hold their blocks and indexes, as in `lane[2].ram[3]`. */
const partsOf = (part: string | number) =>
  typeof part === "number"
    ? part
    : (part.match(/\[-?\d+\]|[^.[]+/g) ?? []).map((each) =>
        each[0] === "[" ? Number(each.slice(1, -1)) : each,
      );

/** Without a chain, a bench can only force what the flops drive and look at their data inputs. */
function probeFlops(set: BenchTestSet, circuit: Circuit, member: Member, patterns: Patterns): void {
  const { flops, primaryInputs } = circuit;
  const values = (probes: (Probe | undefined)[]) =>
    patternRows(
      responses(
        member,
        patterns,
        probes.map((probe, flop) => probe?.node ?? primaryInputs + flop),
      ),
    );
  const [q, qn, d] = [
    values(flops.map((flop) => flop.q)),
    values(flops.map((flop) => flop.qn)),
    values(flops.map((flop) => flop.d)),
  ];
  const next = patternRows(responses(member, patterns)).map((row) => row.slice(circuit.primaryOutputs));
  const isClocked = flops.map(({ q: own, clock }) => !!own?.isVariable && clock >= 0);
  set.chains[0].cells.forEach((cell, at) => {
    const { q: own, qn: inverse, d: data, clock } = flops[at];
    if (own?.isVariable)
      Object.assign(cell, {
        variable: own.path.flatMap(partsOf),
        isBit: typeof own.path.at(-1) === "number",
        clock: isClocked[at] ? clock : undefined,
      });
    else Object.assign(cell, { q: own?.path, qn: inverse?.path, d: data?.path });
  });
  set.tests.forEach((test, index) => {
    test.load = [
      {
        bits: flops
          .map((flop, at) => (flop.q || !flop.qn ? q[index][at] : flip(qn[index][at], true)))
          .join(""),
      },
    ];
    test.unload = [{ bits: isClocked.map((is, at) => (is ? next : d)[index][at]).join("") }];
  });
}
