/** The host of `kernel/sequential.ts`: one instance, holding one machine, on one thread. */
import { createPatterns, type Patterns } from "../formats/patterns";
import type { Cancellation } from "../runtime/cancellation";
import { blockSize, instantiateKernel } from "../simulation/kernel";
import { AndGraph } from "./and-graph";
import type { SequenceRun } from "./engine";
import { Excitation } from "./excitation";
import { X, type Machine } from "./machine";

interface Exports {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  loadMachine(
    inputs: number,
    bits: number,
    outputs: number,
    nodes: number,
    literals: number,
    loadStart: number,
    loads: number,
    row: number,
  ): void;
  goodState(): number;
  surveyCycles(cycles: number, seen: number, sinks: number): void;
  simulateCycles(first: number, cycles: number, groups: number, count: number, firstCycles: number): void;
}

/** What the good machine does over a whole sequence. */
export interface Survey {
  responses: Patterns;
  finalState: Uint8Array;
  /** For each literal of the AND graph, not 0 if it was ever 1. */
  wasOne: Uint8Array;
  /** Whether a fault ever changes a known output or next state, in the good machine's states. */
  shows(fault: number): boolean;
}

/** The kernel takes the vectors a row of words at a time. */
export const ROW_CYCLES = 32;

const kernels = new WeakMap<Machine, MachineKernel>();

export class MachineKernel {
  readonly logic: AndGraph;
  /** All of the kernel's memory. Addresses are indexes into it. */
  words = new Int32Array(0);
  private readonly wasm = instantiateKernel() as Exports;
  private readonly row: number;
  private readonly regions = new Map<string, { address: number; length: number }>();

  static of(machine: Machine): MachineKernel {
    if (!kernels.has(machine)) kernels.set(machine, new MachineKernel(machine));
    return kernels.get(machine)!;
  }

  private constructor(readonly machine: Machine) {
    const { inputs, state, outputs } = machine;
    const { literals, nodeCount, firstGate } = (this.logic = new AndGraph(machine));
    const loadStart = new Int32Array(nodeCount + 1);
    const loads = new Int32Array(literals.length);
    for (let pin = 2 * firstGate; pin < literals.length; pin++) loadStart[literals[pin] >> 1]++;
    for (let node = 0; node < nodeCount; node++) loadStart[node + 1] += loadStart[node];
    for (let pin = literals.length - 1; pin >= 2 * firstGate; pin--)
      loads[--loadStart[literals[pin] >> 1]] = pin >> 1;
    this.row = this.region("row", 2 * inputs.length + outputs.length);
    const [a, b, c] = Object.entries({ literals, loadStart, loads }).map(([name, list]) => {
      const address = this.region(name, list.length);
      this.words.set(list, address);
      return 4 * address;
    });
    this.wasm.loadMachine(inputs.length, state.length, outputs.length, nodeCount, a, b, c, 4 * this.row);
    this.words = new Int32Array(this.wasm.memory.buffer);
  }

  /** Memory of at least this many words, with any contents. The kernel frees nothing, so it is kept by name. */
  region(name: string, length: number): number {
    let region = this.regions.get(name);
    if (!region || region.length < length) {
      const room = Math.max(length, 2 * (region?.length ?? 0));
      this.regions.set(name, (region = { address: this.wasm.allocate(4 * room) >>> 2, length: room }));
      this.words = new Int32Array(this.wasm.memory.buffer);
    }
    return region.address;
  }

  restart(start: Uint8Array): void {
    const address = this.wasm.goodState() >>> 2;
    start.forEach((value, bit) => {
      this.words[address + 2 * bit] = value === 1 ? -1 : 0;
      this.words[address + 2 * bit + 1] = value === 0 ? -1 : 0;
    });
  }

  goodState(): Uint8Array {
    const address = this.wasm.goodState() >>> 2;
    return new Uint8Array(this.machine.state.length).map((_, bit) =>
      this.words[address + 2 * bit] ? 1 : this.words[address + 2 * bit + 1] ? 0 : X,
    );
  }

  survey(run: SequenceRun, cancellation: Cancellation): Survey {
    const { inputs, outputs, state } = this.machine;
    const { nodeCount } = this.logic;
    const sinks = outputs.length + state.length;
    const row = this.region("sinks", 2 * sinks);
    const seen = this.region("seen", (nodeCount >> 1) + 1);
    const wasOne = new Uint8Array(this.words.buffer, 4 * seen, 2 * nodeCount).fill(0);
    const threeValued = (width: number, count: number) => {
      const table = createPatterns(width, count);
      return { ...table, unknown: new Int32Array(table.ones.length) };
    };
    const responses = threeValued(outputs.length, run.vectors.count);
    const excitation = new Excitation(this.machine, run.faults);
    this.restart(run.start);
    for (let first = 0; first < responses.count; first += blockSize(true)) {
      const block = threeValued(
        inputs.length + state.length,
        Math.min(blockSize(true), responses.count - first),
      );
      for (let cycle = 0; cycle < block.count; cycle += ROW_CYCLES) {
        cancellation.check();
        this.wasm.surveyCycles(this.loadRow(run, first + cycle), 4 * seen, 4 * row);
        (["ones", "unknown"] as const).forEach((part, half) => {
          const from = (address: number, length: number) => this.words.subarray(address, address + length);
          const to = (cycle / ROW_CYCLES) * block.width;
          responses[part].set(
            from(row + half * sinks, outputs.length),
            ((first + cycle) / ROW_CYCLES) * outputs.length,
          );
          block[part].set(from(this.row + half * inputs.length, inputs.length), to);
          block[part].set(from(row + half * sinks + outputs.length, state.length), to + inputs.length);
        });
      }
      excitation.observe(block);
    }
    const { unknown, ...known } = responses;
    return {
      responses: unknown.some((word) => word !== 0) ? responses : known,
      finalState: this.goodState(),
      wasOne: wasOne.slice(),
      shows: excitation.result(),
    };
  }

  /** Takes the groups through the row of vectors that begins with `first`. */
  simulateRow(run: SequenceRun, first: number, groups: number, count: number, firstCycles: number): void {
    this.wasm.simulateCycles(first, this.loadRow(run, first), 4 * groups, count, 4 * firstCycles);
  }

  /** Returns how many cycles it holds. */
  private loadRow({ vectors, masked }: SequenceRun, first: number): number {
    const { width } = vectors;
    const load = (to: number, columns: number, table?: Int32Array) => {
      const from = (first / ROW_CYCLES) * columns;
      if (table) this.words.set(table.subarray(from, from + columns), to);
      else this.words.fill(0, to, to + columns);
    };
    load(this.row, width, vectors.ones);
    load(this.row + width, width, vectors.unknown);
    load(this.row + 2 * width, this.machine.outputs.length, masked?.ones);
    return Math.min(ROW_CYCLES, vectors.count - first);
  }
}
