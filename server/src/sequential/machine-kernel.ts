/** The host of `kernel/sequential.ts`: one instance, holding one machine, on one thread. */
import { createPatterns, type Patterns } from "../formats/patterns";
import type { Cancellation } from "../runtime/cancellation";
import { instantiateKernel } from "../simulation/kernel";
import { AndGraph } from "./and-graph";
import type { SequenceRun } from "./engine";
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
  surveyCycles(cycles: number, seen: number, responses: number): void;
  simulateCycles(first: number, cycles: number, groups: number, count: number, firstCycles: number): void;
}

/** What the good machine does over a whole sequence. */
export interface Survey {
  responses: Patterns;
  finalState: Uint8Array;
  /** For each literal of the AND graph, not 0 if it was ever 1. */
  wasOne: Uint8Array;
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
    const { nodeCount } = this.logic;
    const width = this.machine.outputs.length;
    const responses = createPatterns(width, run.vectors.count);
    const unknown = new Int32Array(responses.ones.length);
    const row = this.region("responses", 2 * width);
    const seen = this.region("seen", (nodeCount >> 1) + 1);
    const wasOne = new Uint8Array(this.words.buffer, 4 * seen, 2 * nodeCount).fill(0);
    this.restart(run.start);
    for (let first = 0; first < run.vectors.count; first += ROW_CYCLES) {
      cancellation.check();
      this.wasm.surveyCycles(this.loadRow(run, first), 4 * seen, 4 * row);
      responses.ones.set(this.words.subarray(row, row + width), (first / ROW_CYCLES) * width);
      unknown.set(this.words.subarray(row + width, row + 2 * width), (first / ROW_CYCLES) * width);
    }
    if (unknown.some((word) => word !== 0)) responses.unknown = unknown;
    return { responses, finalState: this.goodState(), wasOne: wasOne.slice() };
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
