/** From the user's options to a network and what to apply to it. */
import type { Network, NetworkOptions, Short } from "../../asynchronous/network";
import type { Value } from "../../asynchronous/signals";
import { presetsFor } from "../../asynchronous/vectors";
import { netFinder } from "../../circuit/net-names";
import type { Observation } from "../../findings/finding";
import { bitsBelow, type Patterns } from "../../formats/patterns";
import { readDelay } from "../../formats/verilog/delay";
import { matches } from "../../formats/wildcard";
import { quote } from "../../formats/wording";
import { Random } from "../../simulation/random";
import { holdInputs } from "../../simulation/stimulus";
import type { SimulateOptions } from "../api";
import type { Design } from "../design";
import { InputError } from "../errors";
import type { Files } from "../files";
import { readNeighbors } from "../neighbor-files";
import { readPatterns, type PatternFile } from "../pattern-files";

const MAX_RANDOM_BITS = 2 ** 31;

export function delayOptions({ delay: text, ignoreDelays }: SimulateOptions): NetworkOptions {
  const delay = readDelay(text ?? "1");
  if (delay) return { delay, ignoreWritten: ignoreDelays };
  throw new InputError(
    `error: ${quote(text!)} is not a delay. Give RISE[,FALL], each a time or MIN:MAX, as in 2 or 1:3,2:4.`,
  );
}

export function readVectors(
  design: Design,
  { random }: SimulateOptions,
  files: Files,
): { vectors: Patterns; file?: PatternFile } {
  const { circuit, settings } = design;
  if (random !== undefined) {
    if (random * (circuit.inputCount + circuit.outputs.length) > MAX_RANDOM_BITS)
      throw new InputError("error: That is too many vectors to simulate event by event.");
    const vectors = new Random(settings.seed).patterns(circuit.inputCount, random);
    return { vectors: holdInputs(vectors, [...circuit.clocks.map((clock) => 2 * clock), ...circuit.held]) };
  }
  if (settings.patterns === undefined)
    throw new InputError("error: There is nothing to simulate. Give --patterns FILE or --random N.");
  const file = readPatterns(settings.patterns, design, files);
  return { vectors: file.patterns, file };
}

/** Those that no vector raises and no constraint holds are left to us to pulse. */
export function restingClocks({ circuit, settings }: Design, { ones, width, count }: Patterns): number[] {
  const rises = (clock: number) => {
    for (let row = 0; 32 * row < count; row++)
      if (ones[row * width + clock] & bitsBelow(count, row)) return true;
    return false;
  };
  return circuit.clocks.filter(
    (clock) => !rises(clock) && !Object.hasOwn(settings.constraints ?? {}, circuit.names[clock]),
  );
}

export function readShorts(
  design: Design,
  { shorts: path, dominant = 0 }: SimulateOptions,
  files: Files,
): { shorts?: Short[]; observations: Observation[] } {
  if (path === undefined) return { observations: [] };
  // Diagnosis leaves out the clocks, which here have waveforms like any other net.
  const circuit = { ...design.circuit, clocks: [], standIns: new Map() };
  const { neighbors, observations } = readNeighbors(path, { ...design, circuit }, files);
  const shorts = circuit.names.flatMap((_, net) =>
    neighbors.of(net).flatMap((other): Short[] => (net < other ? [{ nets: [net, other], dominant }] : [])),
  );
  return { shorts, observations };
}

export function initialState(network: Network, initial: Record<string, 0 | 1> = {}): Map<number, Value> {
  const { names, timing } = network.circuit;
  const find = netFinder(network.circuit);
  const stored = [...timing!.flops, ...timing!.latches].map(({ state }) => state);
  const presets = Object.entries(initial).flatMap(([name, bit]) => {
    const net = find(name);
    const nets = net === undefined ? stored.filter((node) => matches(name.split("*"), names[node])) : [net];
    const own = nets.flatMap((node) => presetsFor(network, node, bit));
    if (own.length > 0) return own;
    const why = net === undefined ? "names no net or flop" : "is not on a loop, a latch or a flop";
    throw new InputError(`error: ${quote(name)} cannot have an initial value: it ${why}.`);
  });
  return new Map(presets);
}
