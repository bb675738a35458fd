/**
 * Deductive fault simulation (Armstrong, 1972) with Ghosh's self-scheduling functional blocks. Each net carries its
 * good value and a list of the faults that change it. A block fires when all its inputs have both, and deduces its
 * outputs' lists: for each fault in any of them, it changes just the inputs that list it and looks up the result.
 * Flops keep their lists from one vector to the next.
 *
 * An entry is `4 * fault + value`. With the faulty value in it, the lists are exact in three values.
 */
import { modelOf, type BlockModel } from "./block-models";
import { findBlocks, type Hierarchy } from "./blocks";
import type { Engine, SequenceRun } from "./engine";
import { valueAt } from "./good-machine";
import { X } from "./machine";
import { faultsBy, gateValue, Scoreboard, type CycleSimulator } from "./scoreboard";

interface Component {
  inputs: number[];
  outputs: number[];
  model: BlockModel;
  /** The faults inside it, each followed by its number in the model. */
  local: number[];
  /** The inputs that have yet to arrive in this cycle. */
  waiting: number;
}

/** Without a hierarchy, it deduces gate by gate. */
export function deductive(hierarchy?: Hierarchy): Engine {
  return (run, controls) => {
    const board = new Scoreboard(run);
    return board.grade(new Deductive(run, board, hierarchy), controls);
  };
}

export class Deductive implements CycleSimulator {
  /** Of the nets between blocks alone. */
  readonly values: Uint8Array;
  private readonly readers: Component[][];
  private readonly ready: Component[] = [];
  private readonly sources: { net: number; local: number[] }[] = [];
  private readonly state: Uint8Array;
  /** For each source, what its flop stored. */
  private readonly stored: (Int32Array | undefined)[];
  /** This cycle's lists, one after another, and where each net's starts and ends. */
  private entries = new Int32Array(1024);
  private used = 0;
  private readonly bounds: Int32Array;
  /** By fault, how far its row in the firing block's table is from the good one. */
  private readonly offsets: Int32Array;
  /** The faults that reach the firing block, and what it gives for each. */
  private readonly reached: Int32Array;
  private readonly results: Int32Array;
  private readonly own: number[] = [];

  constructor(
    private readonly run: SequenceRun,
    private readonly board: Scoreboard,
    hierarchy?: Hierarchy,
  ) {
    const { machine, faults, start } = run;
    const { type, faninStart, fanin } = machine.graph;
    const { blocks, nets } = findBlocks(machine.graph, [...machine.outputs, ...machine.next], hierarchy);
    const onLine = faultsBy(faults, type.length + fanin.length, (fault) => fault >> 1);
    const models = new Map<string, BlockModel>();
    this.values = new Uint8Array(nets);
    this.readers = Array.from(this.values, (): Component[] => []);
    for (const block of blocks) {
      const { inputs, outputs, parts } = block;
      const local = parts
        .flatMap(({ lines }) => lines)
        .flatMap((line, own) =>
          (line < 0 ? [] : (onLine[line] ?? [])).flatMap((at) => [at, 2 * own + (faults[at] & 1)]),
        );
      const component = { inputs, outputs, model: modelOf(block, models), local, waiting: inputs.length };
      if (outputs.length > 0) for (const net of inputs) this.readers[net].push(component);
    }
    type.forEach((gate, net) => {
      if (faninStart[net] < faninStart[net + 1]) return;
      this.values[net] = gateValue(gate, [], 0);
      this.sources.push({ net, local: onLine[net] ?? [] });
    });
    this.state = start.slice();
    this.stored = new Array<undefined>(type.length).fill(undefined);
    this.bounds = new Int32Array(2 * nets);
    [this.offsets, this.reached, this.results] = [0, 0, 0].map(() => new Int32Array(faults.length));
  }

  cycle(index: number): void {
    const { machine, vectors } = this.run;
    const { values, board, ready } = this;
    machine.inputs.forEach((net, column) => (values[net] = valueAt(vectors, index, column)));
    machine.state.forEach((net, bit) => (values[net] = this.state[bit]));
    this.used = 0;
    for (const { net, local } of this.sources) this.emit(net, local);
    while (ready.length > 0) this.fire(ready.pop()!);
    machine.outputs.forEach((net, column) => {
      if (!board.isMeasured(column, values[net])) return;
      for (let at = this.bounds[2 * net]; at < this.bounds[2 * net + 1]; at++)
        board.see(this.entries[at] >> 2, (this.entries[at] & 3) !== X);
    });
    machine.next.forEach((net, bit) => {
      this.state[bit] = values[net];
      this.stored[machine.state[bit]] =
        this.bounds[2 * net] < this.bounds[2 * net + 1] ? this.listOf(net) : undefined;
    });
  }

  forEachStored(visit: (fault: number, value: number) => void): void {
    for (const list of this.stored) list?.forEach((entry) => visit(entry >> 2, entry & 3));
  }

  listOf(net: number): Int32Array {
    return this.entries.slice(this.bounds[2 * net], this.bounds[2 * net + 1]);
  }

  private emit(net: number, local: number[]): void {
    const { faults } = this.run;
    const { dropped } = this.board;
    const stored = this.stored[net];
    const entries = this.reserve(local.length + (stored?.length ?? 0));
    let { used } = this;
    if (stored)
      for (const entry of stored)
        if (!dropped[entry >> 2] && faults[entry >> 2] >> 1 !== net) entries[used++] = entry;
    for (const fault of local)
      if (!dropped[fault] && (faults[fault] & 1) !== this.values[net])
        entries[used++] = 4 * fault + (faults[fault] & 1);
    this.deliver(net, used);
  }

  private fire(component: Component): void {
    const { inputs, outputs, model } = component;
    const { values, bounds, offsets, reached, results } = this;
    component.waiting = inputs.length;
    let [row, count] = [0, 0];
    for (let at = 0, weight = 1; at < inputs.length; at++, weight *= 3) {
      const net = inputs[at];
      const good = values[net];
      row += weight * good;
      for (let { entries } = this, next = bounds[2 * net], end = bounds[2 * net + 1]; next < end; next++) {
        const fault = entries[next] >> 2;
        if (offsets[fault] === 0) reached[count++] = fault;
        offsets[fault] += weight * ((entries[next] & 3) - good);
      }
    }

    const good = model.result(row);
    let effects = 0;
    const own = this.ownEffects(component, row, good);
    for (let at = 0; at < count; at++) {
      const fault = reached[at];
      const result = offsets[fault] === 0 ? good : model.result(row + offsets[fault]);
      offsets[fault] = 0;
      if (result === good) continue;
      reached[effects] = fault;
      results[effects++] = result;
    }
    for (let at = 0; at < own; at += 2) {
      reached[effects] = this.own[at];
      results[effects++] = this.own[at + 1];
    }
    for (let at = 0; at < outputs.length; at++) {
      const value = (values[outputs[at]] = (good >> (2 * at)) & 3);
      const entries = this.reserve(effects);
      let { used } = this;
      for (let effect = 0; effect < effects; effect++) {
        const faulty = (results[effect] >> (2 * at)) & 3;
        if (faulty !== value) entries[used++] = 4 * reached[effect] + faulty;
      }
      this.deliver(outputs[at], used);
    }
  }

  /** Fills `own` with each fault inside the block that changes an output, then its result, and clears their offsets. */
  private ownEffects({ local, model }: Component, row: number, good: number): number {
    const { offsets, own } = this;
    let [kept, length] = [0, 0];
    for (let at = 0; at < local.length; at += 2) {
      const fault = local[at];
      if (this.board.dropped[fault]) continue;
      const result = model.faultyResult(row + offsets[fault], local[at + 1]);
      offsets[fault] = 0;
      local[kept++] = fault;
      local[kept++] = local[at + 1];
      if (result === good) continue;
      own[length++] = fault;
      own[length++] = result;
    }
    if (kept < local.length) local.length = kept;
    return length;
  }

  private reserve(count: number): Int32Array {
    if (this.used + count <= this.entries.length) return this.entries;
    const larger = new Int32Array(2 * (this.used + count));
    larger.set(this.entries);
    return (this.entries = larger);
  }

  /** The entries up to `end` are the net's list. */
  private deliver(net: number, end: number): void {
    this.bounds[2 * net] = this.used;
    this.bounds[2 * net + 1] = this.used = end;
    for (const reader of this.readers[net]) if (--reader.waiting === 0) this.ready.push(reader);
  }
}
