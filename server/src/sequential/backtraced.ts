/**
 * Backtraced deductive-parallel simulation (Hahanov, Krivoulya, Hahanova, Melnikova and Obrizan). Only reconvergent
 * stems are simulated, as columns of words. What a change on any other line does is traced back from those stems and
 * the outputs: a pin does what its gate's change does, and a stem what its branches do.
 *
 * A line has two other values to change to, not one, which makes the tracing exact in three values. It holds within one
 * cycle, so a fault that reaches a flop gets a column of its own for as long as its state differs.
 */
import { faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { reconvergentStems } from "../testability/reconvergence";
import { Columns, WORD } from "./columns";
import type { Engine, SequenceRun } from "./engine";
import { GoodMachine, valueAt } from "./good-machine";
import { X } from "./machine";
import { gateValue, Scoreboard, type CycleSimulator } from "./scoreboard";

/** What a change does, as bits: an output shows a known value or an X, a flop stores it. */
const [SHOWS, BLURS, STORED] = [1, 2, 4];
/** A stem that this many gates do not decide is simulated, which is always right. */
const SEARCH_LIMIT = 2000;

export const backtraced: Engine = (run, controls) => {
  const board = new Scoreboard(run);
  return board.grade(new Backtraced(run, board), controls);
};

/** A change is `4 * node + value`. */
class Backtraced implements CycleSimulator {
  readonly values: Uint8Array;
  private readonly good: GoodMachine;
  private readonly columns: Columns;
  private readonly reconverges: Uint8Array;
  /** By node: the sources that show it a cycle later, and whether it is measured in this cycle. */
  private readonly storedIn: (number[] | undefined)[];
  private readonly isMeasured: Uint8Array;
  /** By node, a bit for each value that some fault changes it to. */
  private readonly wanted: Uint8Array;
  /** By change. */
  private readonly outcomes: Uint8Array;
  private live: number[];
  /** By fault, the changes on the sources in which its state differs. */
  private diverged = new Map<number, number[]>();
  private readonly inputs: number[] = [];

  constructor(
    private readonly run: SequenceRun,
    private readonly board: Scoreboard,
  ) {
    const { machine, faults, start } = run;
    const nodes = machine.graph.type.length;
    this.good = new GoodMachine(machine, start);
    this.values = this.good.values;
    this.columns = new Columns(machine.graph, this.values);
    this.reconverges = reconvergentStems(machine.graph, SEARCH_LIMIT);
    this.storedIn = new Array<undefined>(nodes).fill(undefined);
    machine.next.forEach((node, bit) => (this.storedIn[node] ??= []).push(machine.state[bit]));
    this.isMeasured = new Uint8Array(nodes);
    this.wanted = new Uint8Array(nodes);
    this.outcomes = new Uint8Array(4 * nodes);
    this.live = [...faults.keys()];
  }

  cycle(index: number): void {
    const { machine, vectors, faults } = this.run;
    const { board, values, outcomes } = this;
    this.good.step((column) => valueAt(vectors, index, column));
    for (const node of machine.outputs) this.isMeasured[node] = 0;
    machine.outputs.forEach(
      (node, column) => (this.isMeasured[node] |= Number(board.isMeasured(column, values[node]))),
    );
    this.live = this.live.filter((fault) => !board.dropped[fault]);

    const alone = this.live.filter((fault) => !this.diverged.has(fault));
    const changes = alone.map((fault) => {
      const [pin, stuck] = [faultPin(machine.graph, faults[fault]), stuckValue(faults[fault])];
      return this.want(faultOrigin(machine.graph, faults[fault]), pin < 0 ? stuck : this.through(pin, stuck));
    });
    this.trace();
    const followed = [...this.diverged.keys()].filter((fault) => !board.dropped[fault]);
    alone.forEach((fault, at) => {
      const outcome = changes[at] < 0 ? 0 : outcomes[changes[at]];
      if (outcome & (SHOWS | BLURS)) board.see(fault, (outcome & SHOWS) !== 0);
      if (outcome & STORED && !(outcome & SHOWS)) followed.push(fault);
    });
    // Neighbours disturb the same gates.
    this.follow(Int32Array.from(followed).sort());
  }

  forEachStored(visit: (fault: number, value: number) => void): void {
    for (const [fault, changes] of this.diverged) for (const change of changes) visit(fault, change & 3);
  }

  /** Returns the change, or -1 if it is none. */
  private want(node: number, value: number): number {
    if (value === this.values[node]) return -1;
    this.wanted[node] |= 1 << value;
    return 4 * node + value;
  }

  /** The output of a pin's gate, if that pin alone has another value. */
  private through(pin: number, value: number): number {
    const { type, faninStart, fanin, owner } = this.run.machine.graph;
    const [first, end] = [faninStart[owner[pin]], faninStart[owner[pin] + 1]];
    if (value === this.values[fanin[pin]]) return this.values[owner[pin]];
    for (let each = first; each < end; each++)
      this.inputs[each - first] = each === pin ? value : this.values[fanin[each]];
    return gateValue(type[owner[pin]], this.inputs, end - first);
  }

  /** Gives each wanted change its outcome. */
  private trace(): void {
    const { fanoutStart, fanout, owner } = this.run.machine.graph;
    const { wanted, outcomes } = this;
    const stems: number[] = [];
    /** Pairs of a change and one that it causes. */
    const links: number[] = [];
    for (let node = 0; node < wanted.length; node++) {
      for (let value = 0; wanted[node] >> value !== 0; value++) {
        if (!((wanted[node] >> value) & 1)) continue;
        const change = 4 * node + value;
        outcomes[change] =
          (this.storedIn[node] ? STORED : 0) | (this.isMeasured[node] ? (value === X ? BLURS : SHOWS) : 0);
        if (this.reconverges[node]) stems.push(change);
        for (let at = fanoutStart[node]; !this.reconverges[node] && at < fanoutStart[node + 1]; at++) {
          const caused = this.want(owner[fanout[at]], this.through(fanout[at], value));
          if (caused >= 0) links.push(change, caused);
        }
      }
      wanted[node] = 0;
    }
    for (let first = 0; first < stems.length; first += WORD) {
      const word = stems.slice(first, first + WORD);
      word.forEach((change, column) => this.columns.hold(change >> 2, column, change & 3));
      const outcomeOf = this.simulate();
      word.forEach((change, column) => (outcomes[change] = outcomeOf(column)));
      this.columns.clear();
    }
    for (let at = links.length - 2; at >= 0; at -= 2) outcomes[links[at]] |= outcomes[links[at + 1]];
  }

  /** Simulates faults in full, each from its own state, and keeps what they store. */
  private follow(followed: Int32Array): void {
    const { columns, board } = this;
    const next = new Map<number, number[]>();
    for (let first = 0; first < followed.length; first += WORD) {
      const word = followed.subarray(first, first + WORD);
      word.forEach((fault, column) => {
        for (const change of this.diverged.get(fault) ?? []) columns.hold(change >> 2, column, change & 3);
        columns.hold(this.run.faults[fault] >> 1, column, stuckValue(this.run.faults[fault]));
      });
      const outcomeOf = this.simulate();
      const storing = columns.differing.filter((node) => this.storedIn[node]);
      word.forEach((fault, column) => {
        const outcome = outcomeOf(column);
        if (outcome & (SHOWS | BLURS)) board.see(fault, (outcome & SHOWS) !== 0);
        if (outcome & SHOWS || !(outcome & STORED)) return;
        const changes: number[] = [];
        for (const node of storing)
          if ((columns.changed(node) >> column) & 1)
            for (const source of this.storedIn[node]!)
              changes.push(4 * source + columns.valueIn(node, column));
        next.set(fault, changes);
      });
      columns.clear();
    }
    this.diverged = next;
  }

  private simulate(): (column: number) => number {
    const { columns } = this;
    let [shows, blurs, stored] = [0, 0, 0];
    columns.propagate();
    for (const node of columns.differing) {
      if (this.storedIn[node]) stored |= columns.changed(node);
      if (!this.isMeasured[node]) continue;
      shows |= ~columns.rail(node, this.values[node]);
      blurs |= columns.rail(node, 0) & columns.rail(node, 1);
    }
    return (column) =>
      ((shows >> column) & 1) * SHOWS + ((blurs >> column) & 1) * BLURS + ((stored >> column) & 1) * STORED;
  }
}
