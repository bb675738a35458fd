/** A user's sequence, from `.test`, STIL or a VCD dump, as the columns of the machine. */
import type { Circuit } from "../../circuit/circuit";
import { ProblemError } from "../../formats/problem";
import type { ScanTestSet } from "../../formats/scan-tests";
import type { SourceFile } from "../../formats/source";
import { counted } from "../../formats/wording";
import { edgesOf } from "../../sequential/clock-enables";
import { rejectErrors } from "../design";
import { errorIn } from "../errors";
import type { Files } from "../files";
import { readPatterns, type PatternFile } from "../pattern-files";
import type { SequentialOptions } from "./api";
import { commonEdge, edgeBetween, type Sequence } from "./cycles";
import { readDump } from "./dump";
import type { MachineDesign } from "./machine";

export function isDump(path: string, files: Files): boolean {
  if (/\.(test|stil|spf|pat)(\.gz)?$/i.test(path)) return false;
  return (
    /\.vcd(\.gz)?$/i.test(path) || /^\s*\$(date|version|timescale|scope|comment)\b/.test(files.read(path))
  );
}

export function readSequence(
  path: string,
  design: MachineDesign,
  files: Files,
  options: SequentialOptions = {},
): Sequence {
  try {
    if (isDump(path, files)) {
      if (options.partialScan)
        throw errorIn(path, "A dump has every cycle, the shifts too, so it does not go with --partial-scan.");
      return readDump(design.sources.add(path, files.read(path)), design, options);
    }
    return readVectors(path, design, files, options);
  } catch (error) {
    if (error instanceof ProblemError) rejectErrors({ ...design, observations: [error.problem] });
    throw error;
  }
}

function readVectors(
  path: string,
  design: MachineDesign,
  files: Files,
  { partialScan }: SequentialOptions,
): Sequence {
  const { circuit, machine, sources } = design;
  const ports: Circuit = { ...circuit, inputCount: machine.inputs.length, outputs: machine.outputs };
  const first = sources.files.length;
  if (!partialScan && /\.(stil|spf)(\.gz)?$/i.test(path) && /^\s*ScanChain\s/m.test(files.read(path)))
    throw errorIn(path, "This file has scan chains. Add --partial-scan, or leave out --sequential.");
  const file = readPatterns(
    path,
    { ...design, circuit: partialScan ? ports : { ...ports, flops: [], chains: [] } },
    files,
  );
  const sequence = {
    vectors: file.patterns,
    expected: file.expected,
    restarts: [],
    observations: file.observations,
  };
  if (!file.layout) return { ...sequence, ...readComments(sources.files[first], file, design) };
  return { ...sequence, edges: edgesIn(file.layout.set, design) };
}

/** `* reset` starts another sequence, and `* initial: 01x` gives the state that each starts in. */
function readComments({ text, base }: SourceFile, { starts }: PatternFile, { elements }: MachineDesign) {
  const restarts: number[] = [];
  let initial: Uint8Array | undefined;
  let vector = 0;
  for (const { 0: line, 1: bits, index } of text.matchAll(
    /^[ \t]*\*[ \t]*(?:reset|initial:[ \t]*([01xX]+))[ \t]*$/gm,
  )) {
    while (starts[vector] < base + index) vector++;
    if (!bits && vector > (restarts.at(-1) ?? 0) && vector < starts.length) restarts.push(vector);
    if (!bits) continue;
    const refuse = (message: string) =>
      new ProblemError("invalid-pattern", { start: base + index, end: base + index + line.length }, message);
    if (initial || vector > 0) throw refuse("The initial state is given once, before the first vector.");
    if (bits.length !== elements.length)
      throw refuse(
        `Expected ${counted(elements.length, "bit")} here, one for each flop, found ${bits.length}.`,
      );
    initial = Uint8Array.from(bits.toLowerCase(), (bit) => "01x".indexOf(bit));
  }
  return { restarts, initial };
}

/** A clock pulses within a vector, or is driven to its other level by the next. */
function edgesIn({ inputs, tests }: ScanTestSet, { circuit, elements }: MachineDesign): string[] | undefined {
  const own = edgesOf(elements);
  const signalOf = (clock: number) =>
    inputs.findIndex(({ name }) => name.replace(/^\\|\s+$/g, "") === circuit.names[clock]);
  const signals = own.map(({ clock }) => (clock < 0 ? circuit.clocks : [clock]).map(signalOf));
  // A file without the clocks, as for BENCH, has a vector for each cycle.
  if (signals.flat().every((signal) => signal < 0)) return undefined;
  const hasBothEdges = new Set(own.map(({ isFalling }) => isFalling)).size > 1;
  return tests.map((test, at) => {
    const edgeOf = (signal: number, isFalling: boolean) => {
      const pulse = test.pulses.find(({ input }) => input === signal);
      // A cycle takes the rising edge to come first.
      if (pulse) return pulse.idle === 1 && hasBothEdges ? "x" : "1";
      if (signal < 0) return "x";
      return edgeBetween(test.inputs.bits[signal], (tests[at + 1] ?? test).inputs.bits[signal], isFalling);
    };
    return own
      .map(({ isFalling }, edge) => commonEdge(signals[edge].map((signal) => edgeOf(signal, isFalling))))
      .join("");
  });
}
