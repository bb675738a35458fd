/**
 * Concurrent fault simulation (Ulrich and Baker, 1973). Each gate keeps a list of its faulty copies whose output
 * differs from the good one's. The lists last from vector to vector, and a copy is evaluated only when it has an event:
 * its own, or one of the good machine. So the work follows the circuit's activity.
 */
import { controllingValue } from "../circuit/circuit";
import { faultOrigin } from "../faults/fault-list";
import type { Engine, SequenceRun } from "./engine";
import { GoodMachine, valueAt } from "./good-machine";
import { X } from "./machine";
import { faultsBy, gateValue, Scoreboard, type CycleSimulator } from "./scoreboard";

/** From a fault to its copy's output. */
type Copies = Map<number, number>;

export const concurrent: Engine = (run, controls) => {
  const board = new Scoreboard(run);
  return board.grade(new Concurrent(run, board), controls);
};

class Concurrent implements CycleSimulator {
  readonly values: Uint8Array;
  private readonly good: GoodMachine;
  private readonly before: Uint8Array;
  private readonly copies: Copies[];
  /** For each node, the faults whose copy changed in this cycle. */
  private readonly events: number[][];
  private readonly local: (number[] | undefined)[];
  /** By source, what its flop stored at the last clock. `isNew` is false if the clock before stored the same. */
  private readonly stored = new Map<number, { copies: Copies; isNew: boolean }>();
  /** For each fault, the `visit` in which it was last evaluated. */
  private readonly visited: Float64Array;
  private visit = 0;
  private readonly inputs: number[] = [];

  constructor(
    private readonly run: SequenceRun,
    private readonly board: Scoreboard,
  ) {
    const { machine, faults, start } = run;
    const { graph } = machine;
    this.good = new GoodMachine(machine, start);
    this.values = this.good.values;
    // No value at all, so that the first vector is an event everywhere.
    this.before = this.values.map(() => X + 1);
    this.copies = Array.from(graph.type, (): Copies => new Map());
    this.events = Array.from(graph.type, (): number[] => []);
    this.local = faultsBy(faults, graph.type.length, (fault) => faultOrigin(graph, fault));
    this.visited = new Float64Array(faults.length);
  }

  cycle(index: number): void {
    const { machine, vectors } = this.run;
    const { values, before, copies, events, board } = this;
    this.good.step((column) => valueAt(vectors, index, column));
    for (let node = 0; node < values.length; node++) this.update(node);
    machine.outputs.forEach((node, column) => {
      if (board.isMeasured(column, values[node]))
        copies[node].forEach((value, fault) => board.see(fault, value !== X));
    });
    machine.next.forEach((node, bit) => {
      const isNew = values[node] !== before[node] || events[node].length > 0;
      if (isNew) this.stored.set(machine.state[bit], { copies: new Map(copies[node]), isNew });
      else this.stored.get(machine.state[bit])!.isNew = false;
    });
    before.set(values);
  }

  forEachStored(visit: (fault: number, value: number) => void): void {
    for (const { copies } of this.stored.values()) copies.forEach((value, fault) => visit(fault, value));
  }

  private update(node: number): void {
    const { type, faninStart, fanin } = this.run.machine.graph;
    const { values, before, copies, events } = this;
    const [first, end] = [faninStart[node], faninStart[node + 1]];
    if (events[node].length > 0) events[node].length = 0;
    this.visit++;
    const stored = first === end ? this.stored.get(node) : undefined;
    let hasGoodEvent = values[node] !== before[node] || stored?.isNew;
    for (let pin = first; pin < end; pin++) hasGoodEvent ||= values[fanin[pin]] !== before[fanin[pin]];
    if (!hasGoodEvent) {
      for (let pin = first; pin < end; pin++)
        for (const fault of events[fanin[pin]]) this.evaluate(node, fault);
      return;
    }

    const evaluateAll = (list?: Copies) => {
      if (list?.size) for (const fault of list.keys()) this.evaluate(node, fault);
    };
    evaluateAll(copies[node]);
    evaluateAll(stored?.copies);
    for (const fault of this.local[node] ?? []) this.evaluate(node, fault);
    // A copy can only diverge if it has lost every controlling value.
    const controlling = controllingValue(type[node]);
    for (let pin = first; pin < end; pin++)
      if (values[fanin[pin]] === controlling) return evaluateAll(copies[fanin[pin]]);
    for (let pin = first; pin < end; pin++) evaluateAll(copies[fanin[pin]]);
  }

  private evaluate(node: number, fault: number): void {
    if (this.visited[fault] === this.visit) return;
    this.visited[fault] = this.visit;
    const own = this.copies[node];
    if (this.board.dropped[fault]) return void own.delete(fault);
    const value = this.faultyValue(node, fault);
    const good = this.values[node];
    if (own.get(fault) === (value === good ? undefined : value)) return;
    if (value === good) own.delete(fault);
    else own.set(fault, value);
    this.events[node].push(fault);
  }

  private faultyValue(node: number, fault: number): number {
    const { type, faninStart, fanin } = this.run.machine.graph;
    const { values, copies, inputs } = this;
    const [line, stuck] = [this.run.faults[fault] >> 1, this.run.faults[fault] & 1];
    const [first, end] = [faninStart[node], faninStart[node + 1]];
    if (line === node) return stuck;
    if (first === end) return this.stored.get(node)?.copies.get(fault) ?? values[node];
    for (let pin = first; pin < end; pin++)
      inputs[pin - first] =
        line === type.length + pin ? stuck : (copies[fanin[pin]].get(fault) ?? values[fanin[pin]]);
    return gateValue(type[node], inputs, end - first);
  }
}
