/** The host of the WebAssembly kernel: one instance, holding one circuit, on one thread. */
import type { Graph } from "../circuit/circuit";
import type { Patterns } from "../formats/patterns";
import { readAsset } from "../runtime/assets";
import { scoap } from "../testability/scoap";
import type { Search } from "./search-result";

interface Exports {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  loadGraph(
    nodes: number,
    inputs: number,
    type: number,
    faninStart: number,
    fanin: number,
    owner: number,
  ): void;
  setLaunch(launch: number): void;
  simulate(ones: number, unknown: number, count: number, threeValued: number): void;
  valueOf(node: number): number;
  detect(faults: number, count: number, firstPatterns: number): void;
  detectingPatterns(fault: number): number;
  createReplacements(code: number, depth: number, outputs: number): void;
  detectReplacements(offsets: number, count: number, signatures: number): void;
  replacementGateway(offset: number): number;
  replacementPatterns(offset: number): number;
  replacementResponse(offset: number): number;
  screenNext(count: number): void;
  firstPossibleDetection(fault: number): number;
  listEffects(node: number, mask: number, nodes: number, patterns: number): number;
  listPossibleEffects(fault: number, nodes: number, patterns: number): number;
  lastDominator(node: number): number;
  prepareSearch(controllability: number, observability: number): number;
  podem(fault: number, backtracks: number): number;
  searchTest(fault: number, conflicts: number): number;
  neverHas(node: number, value: number, conflicts: number): number;
  takeEffort(): number;
  holdInput(literal: number): void;
  fixInput(literal: number): void;
  openPattern(): void;
  keepFault(fault: number): number;
  fitFault(fault: number, conflicts: number): number;
  readWitness(): number;
  relaxWitness(): number;
}

/** Some of a pattern's inputs, each as `2 * input + value`. The others do not matter. */
export type Cube = Int32Array;

/** The most patterns in a block. Three-valued blocks hold half as many. */
export const BLOCK_SIZE = 512;
const BLOCK_WORDS = BLOCK_SIZE / 32;

export const blockSize = (threeValued: boolean) => (threeValued ? BLOCK_SIZE / 2 : BLOCK_SIZE);

let compiled: WebAssembly.Module | undefined;

export function instantiateKernel(): unknown {
  compiled ??= new WebAssembly.Module(readAsset("kernel.wasm"));
  return new WebAssembly.Instance(compiled).exports;
}

export class Kernel {
  private readonly wasm: Exports;
  /** All of the kernel's memory. Addresses below are indexes into it. */
  private words = new Int32Array(0);
  private readonly ones: number;
  private readonly unknown: number;
  private readonly faults: number;
  private readonly firstPatterns: number;
  private cube?: number;
  private effects?: { mask: number; nodes: number; patterns: number; columnOf: Int32Array };
  private replacements = { offsets: 0, signatures: 0 };
  private threeValued = false;

  constructor(private readonly graph: Graph) {
    this.wasm = instantiateKernel() as Exports;
    const { type, inputCount, faninStart, fanin, owner } = graph;
    const faultNumbers = 2 * (type.length + fanin.length);
    this.wasm.loadGraph(
      type.length,
      inputCount,
      this.copy(type),
      this.copy(faninStart),
      this.copy(fanin),
      this.copy(owner),
    );
    if (graph.launch) this.wasm.setLaunch(this.copy(graph.launch));
    this.ones = this.allocate(BLOCK_WORDS * inputCount);
    this.unknown = this.allocate(BLOCK_WORDS * inputCount);
    this.faults = this.allocate(faultNumbers);
    this.firstPatterns = this.allocate(faultNumbers);
  }

  /** Simulates the fault-free circuit on one block. The methods that follow all refer to that block. */
  simulate({ ones, unknown, count }: Patterns, threeValued: boolean): void {
    this.words.set(ones, this.ones);
    if (unknown) this.words.set(unknown, this.unknown);
    else if (threeValued) this.words.fill(0, this.unknown, this.unknown + ones.length);
    this.threeValued = threeValued;
    this.wasm.simulate(4 * this.ones, 4 * this.unknown, count, Number(threeValued));
  }

  /** Makes the outputs X where a table of them has a 1, so that nothing is detected there. Needs three values. */
  mask({ ones, width }: Patterns): void {
    this.graph.outputs.forEach((node, column) => {
      const at = this.wasm.valueOf(node) >>> 2;
      for (let row = 0; row * width < ones.length; row++) {
        this.words[at + row] &= ~ones[row * width + column];
        this.words[at + row + BLOCK_WORDS / 2] |= ones[row * width + column];
      }
    });
  }

  /** Writes the values of some nodes into their columns of a table, from pattern `first` on. */
  readValues(nodes: ArrayLike<number>, into: Patterns, first: number): void {
    const { words, threeValued } = this;
    const rows = Math.ceil(Math.min(blockSize(threeValued), into.count - first) / 32);
    for (let column = 0; column < nodes.length; column++) {
      const from = this.wasm.valueOf(nodes[column]) >>> 2;
      for (let row = 0; row < rows; row++) {
        const to = ((first >> 5) + row) * into.width + column;
        into.ones[to] = words[from + row];
        if (into.unknown && threeValued)
          into.unknown[to] = words[from + row] ^ words[from + row + BLOCK_WORDS / 2];
      }
    }
  }

  /** For each fault, the first pattern that detects it, or -1. Valid until the next call. */
  detect(faults: Int32Array): Int32Array {
    this.words.set(faults, this.faults);
    this.wasm.detect(4 * this.faults, faults.length, 4 * this.firstPatterns);
    return this.words.subarray(this.firstPatterns, this.firstPatterns + faults.length);
  }

  /** Screens the flips of the next calls of `detect`, which else decides that by their cost. No result changes. */
  screenNext(count: number): void {
    this.wasm.screenNext(count);
  }

  /** The patterns that detect one of the faults last given to `detect`, if any. Valid until the next call. */
  detectingPatterns(fault: number): Int32Array | undefined {
    const mask = this.wasm.detectingPatterns(fault) >>> 2;
    return mask === 0 ? undefined : this.words.subarray(mask, mask + blockSize(this.threeValued) / 32);
  }

  /** Takes `count` other functions for nodes, laid out as in `kernel/replacement.ts`. Each is known by its offset. */
  loadReplacements(code: Int32Array, count: number, depth: number): void {
    this.wasm.createReplacements(this.copy(code), depth, this.graph.outputs.length);
    this.replacements = { offsets: this.allocate(count), signatures: this.allocate(2 * count) };
  }

  /** For each replacement, a hash of the patterns that detect it, or 0 for none. Valid until the next call. */
  detectReplacements(offsets: Int32Array): Float64Array {
    const { offsets: address, signatures } = this.replacements;
    this.words.set(offsets, address);
    this.wasm.detectReplacements(4 * address, offsets.length, 4 * signatures);
    return new Float64Array(this.words.buffer, 4 * signatures, offsets.length);
  }

  /** As `lastDominator`, of a replacement's node. */
  replacementGateway(offset: number): number {
    return this.wasm.replacementGateway(offset);
  }

  /** As `detectingPatterns`, after `detectReplacements`. */
  replacementPatterns(offset: number): Int32Array | undefined {
    const mask = this.wasm.replacementPatterns(offset) >>> 2;
    return mask === 0 ? undefined : this.words.subarray(mask, mask + blockSize(this.threeValued) / 32);
  }

  /** After `detectReplacements`, a hash of which outputs fail in which patterns. Needs two values. */
  replacementResponse(offset: number): number {
    return this.wasm.replacementResponse(offset);
  }

  /** Flips a node in some patterns, and visits each word of patterns in which an output surely flips too. */
  forEachEffect(
    node: number,
    patterns: Int32Array,
    visit: (row: number, column: number, bits: number) => void,
  ): void {
    const effects = (this.effects ??= this.prepareEffects());
    const { words } = this;
    words.fill(0, effects.mask, effects.mask + BLOCK_WORDS).set(patterns, effects.mask);
    if (this.threeValued) words.set(patterns, effects.mask + BLOCK_WORDS / 2);
    const count = this.wasm.listEffects(node, 4 * effects.mask, 4 * effects.nodes, 4 * effects.patterns);
    this.visitEffects(count, patterns.length, visit);
  }

  /** Visits each word of patterns in which a fault changes a known output at all, if only to X. */
  forEachPossibleEffect(fault: number, visit: (row: number, column: number, bits: number) => void): void {
    const effects = (this.effects ??= this.prepareEffects());
    const count = this.wasm.listPossibleEffects(fault, 4 * effects.nodes, 4 * effects.patterns);
    this.visitEffects(count, blockSize(this.threeValued) / 32, visit);
  }

  private visitEffects(
    count: number,
    rows: number,
    visit: (row: number, column: number, bits: number) => void,
  ) {
    const { words } = this;
    const effects = this.effects!;
    for (let at = 0; at < count; at++) {
      const column = effects.columnOf[words[effects.nodes + at]];
      for (let row = 0; row < rows; row++) {
        const bits = words[effects.patterns + at * BLOCK_WORDS + row];
        if (bits !== 0) visit(row, column, bits);
      }
    }
  }

  /** The last node that every path from this one to an output passes, which may be itself. */
  lastDominator(node: number): number {
    return this.wasm.lastDominator(node);
  }

  /** The first pattern in which a fault changes a known output, if only to X; or -1. */
  firstPossibleDetection(fault: number): number {
    return this.wasm.firstPossibleDetection(fault);
  }

  /** Searches for a test that agrees with the pin constraints. Its cube leaves them out. */
  podem(fault: number, backtracks: number): Cube | Search {
    return this.readCube(this.prepareSearch(), this.wasm.podem(fault, backtracks));
  }

  /** Conflict-driven search. When it is exhausted, no values of the unknown nets give a test either. */
  searchTest(fault: number, conflicts: number): Cube | Search {
    return this.readCube(this.prepareSearch(), this.wasm.searchTest(fault, conflicts));
  }

  /** True only with a proof. */
  neverHas(node: number, value: number, conflicts: number): boolean {
    this.prepareSearch();
    return this.wasm.neverHas(node, value, conflicts) !== 0;
  }

  /**
   * Starts to fit faults into a pattern, given as a cube of every input in order, which must obey the pin
   * constraints. `searchTest` and `neverHas` end it.
   */
  openPattern(pattern: Cube): void {
    const address = this.prepareSearch();
    this.words.set(pattern, address);
    this.wasm.openPattern();
  }

  /** If the open pattern detects a fault, it will go on doing so. */
  keepFault(fault: number): boolean {
    return this.wasm.keepFault(fault) !== 0;
  }

  /** Changes the open pattern to detect a fault as well as those kept, and keeps it too. False proves nothing. */
  fitFault(fault: number, conflicts: number): boolean {
    return this.wasm.fitFault(fault, conflicts) !== 0;
  }

  readPattern(): Cube {
    return this.readCube(this.prepareSearch(), this.wasm.readWitness()) as Cube;
  }

  /** Those inputs of the open pattern that the kept faults and the pin constraints need. */
  relaxPattern(): Cube {
    return this.readCube(this.prepareSearch(), this.wasm.relaxWitness()) as Cube;
  }

  /** The searches' steps since the last call: a measure of time that is the same on every run. */
  takeEffort(): number {
    return this.wasm.takeEffort();
  }

  private prepareSearch(): number {
    if (this.cube === undefined) {
      const { controllability, observability } = scoap(this.graph);
      this.cube = this.wasm.prepareSearch(this.copy(controllability), this.copy(observability)) >>> 2;
      this.words = new Int32Array(this.wasm.memory.buffer);
      for (const literal of this.graph.held) {
        this.wasm.holdInput(literal);
        this.wasm.fixInput(literal);
      }
    }
    return this.cube;
  }

  private prepareEffects() {
    const { outputs, type } = this.graph;
    const columnOf = new Int32Array(type.length);
    outputs.forEach((node, column) => (columnOf[node] = column));
    return {
      mask: this.allocate(BLOCK_WORDS),
      nodes: this.allocate(outputs.length),
      patterns: this.allocate(BLOCK_WORDS * outputs.length),
      columnOf,
    };
  }

  private readCube(address: number, length: number): Cube | Search {
    return length < 0 ? length : this.words.slice(address, address + length);
  }

  private allocate(words: number): number {
    const address = this.wasm.allocate(4 * words) >>> 2;
    this.words = new Int32Array(this.wasm.memory.buffer);
    return address;
  }

  /** Returns the address of the copy, in bytes. */
  private copy({ buffer, byteOffset, byteLength }: Uint8Array | Int32Array): number {
    const address = 4 * this.allocate(Math.ceil(byteLength / 4));
    new Uint8Array(this.wasm.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }
}
