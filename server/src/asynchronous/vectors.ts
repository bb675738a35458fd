/** How vectors reach the circuit: all inputs change at once, and the next change waits until it has settled. */
import { Gate } from "../circuit/gate";
import { patternAt, type Patterns } from "../formats/patterns";
import type { Network } from "./network";
import { known, Value } from "./signals";
import type { Simulator, SimulatorOptions } from "./simulator";

export interface Trial extends SimulatorOptions {
  vectors: Patterns;
  /** Inputs that get a pulse after each vector's outputs are read. */
  clocks?: readonly number[];
  /** By node of the network. */
  state?: ReadonlyMap<number, Value>;
}

/** Calls back whenever the circuit has settled. Outputs are to be read before the clocks move. */
export function applyVector(
  simulator: Simulator,
  { vectors, clocks = [] }: Trial,
  index: number,
  settled: (isStrobe: boolean) => void,
): void {
  const { clock } = simulator.network;
  const implied = clock === undefined ? [] : [clock];
  const at = (inputs: readonly number[], value: Value) => inputs.map((input) => [input, value] as const);
  const levels = Array.from(
    patternAt(vectors, index),
    (bit, input) => [input, bit === "x" ? Value.X : known(Number(bit))] as const,
  );
  simulator.apply([...levels, ...at(implied, Value.Zero)]);
  settled(true);
  const pulsed = [...clocks, ...implied];
  for (const value of pulsed.length > 0 ? [Value.One, Value.Zero] : []) {
    simulator.apply(at(pulsed, value));
    settled(false);
  }
}

/** What to preset so that a net starts at a value: its flop or latch, or else its loop. Empty if it holds nothing. */
export function presetsFor(network: Network, net: number, bit: number): [number, Value][] {
  let onLoop: [number, Value][] | undefined;
  const seen = new Set<number>();
  for (let node = net; !seen.has(node); node = network.inputs[node][0]) {
    seen.add(node);
    const holders = network.holders.get(node);
    if (holders) return holders.map((holder) => [holder, known(bit)]);
    if (network.looped.has(node)) onLoop ??= [[node, known(bit)]];
    if (network.operations[node] === Gate.Not) bit ^= 1;
    else if (network.operations[node] !== Gate.Buf && network.shorted.get(network.origins[node]) !== node)
      break;
  }
  return onLoop ?? [];
}
