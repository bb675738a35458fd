/**
 * Event-driven simulation of a few stuck-at faults at once, in three values, on one row of 32 patterns at a time.
 *
 * It also finds what could mask them, by path tracing (Venkataraman and Fuchs, "A Deductive Technique for Diagnosis of
 * Bridging Faults", ICCAD 1997). A failing output is justified by one controlling input of each gate on the way back,
 * or else by all its inputs. Further faults leave it failing unless one of them flips a line of that trace.
 */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin } from "../faults/fault-list";
import { bitsBelow } from "../formats/patterns";
import { rowsOf } from "../simulation/pattern-set";
import { NodeQueue } from "./node-queue";
import { maskOf, type Tests } from "./test-responses";
import type { Tuple } from "./tuple";

/** A line's state has two bits for the values that it may be stuck at, and two for the one that it is stuck at. */
const MAY_BE = 1;
const STUCK = 4;
const ANY_STUCK = 3 * STUCK;
const PARITY = 2;
/** More traces would shorten a list of maskers by less than they cost. */
const MOST_TRACES = 4;

interface Row {
  /** "Surely 0" at `2 * node` and "surely 1" at `2 * node + 1`, without the injected faults. */
  values: Int32Array;
  /** The same for each column of the good response, where it is measured. */
  expected: Int32Array;
}

export class TupleSimulator {
  readonly rows: number;
  private readonly table: Row[] = [];
  private readonly state: Uint8Array;
  /** For each gate its controlling value, or `PARITY`; and whether it inverts. */
  private readonly control: Uint8Array;
  private readonly inverts: Uint8Array;
  private readonly columnOf: Int32Array;
  private readonly queue: NodeQueue;
  private readonly needed: Int32Array;
  /** What `inject` changed: a node and its two old words each. */
  private readonly undo: Int32Array;
  private changes = 0;
  private readonly failing: number[] = [];
  private readonly result = new Int32Array(2);

  constructor(
    readonly graph: Graph,
    readonly tests: Tests,
  ) {
    const { type, fanin, outputs } = graph;
    this.rows = rowsOf(tests.count);
    this.state = new Uint8Array(type.length + fanin.length);
    this.control = type.map((gate) => (isParity(gate) ? PARITY : Math.max(controllingValue(gate), 0)));
    this.inverts = type.map(inversion);
    this.columnOf = new Int32Array(type.length).fill(-1);
    outputs.forEach((node, column) => (this.columnOf[node] = column));
    this.queue = new NodeQueue(type.length);
    this.needed = new Int32Array(type.length);
    this.undo = new Int32Array(3 * type.length);
    for (let row = 0; row < this.rows; row++) {
      const values = this.settle(row, new Int32Array(2 * type.length));
      const expected = new Int32Array(2 * outputs.length);
      outputs.forEach((node, column) => {
        const measured = bitsBelow(tests.count, row) & ~maskOf(tests.masked, row, column);
        for (const value of [0, 1]) expected[2 * column + value] = values[2 * node + value] & measured;
      });
      this.table.push({ values, expected });
    }
  }

  /**
   * From now on any of these faults may be there too, so a value that one could change is X. A detection then holds
   * whichever of them are.
   */
  suspect(faults: Iterable<number>): void {
    this.state.fill(0);
    for (const fault of faults) this.state[fault >> 1] |= MAY_BE << (fault & 1);
    this.table.forEach(({ values }, row) => this.settle(row, values));
  }

  /** `sound` lines are known to be free of the suspects. Only those that the tuple changes are looked at again. */
  detects(tuple: Tuple, sound: readonly number[] = []): boolean {
    const saved = sound.map((line) => this.state[line]);
    for (const line of sound) this.state[line] = 0;
    this.mark(tuple);
    let isDetected = false;
    for (let row = 0; row < this.rows && !isDetected; row++) {
      isDetected = this.inject(row, tuple, true) !== 0;
      this.restore(row);
    }
    this.mark(tuple);
    sound.forEach((line, at) => (this.state[line] = saved[at]));
    return isDetected;
  }

  /**
   * Nothing if the tuple is not detected. Else wanted faults, of which every larger tuple that is not detected holds
   * one. With `alone` that need only be true of tuples that are larger by one, and the list is far shorter.
   */
  maskers(tuple: Tuple, isWanted: (fault: number) => boolean, alone: boolean): number[] | undefined {
    this.mark(tuple);
    let best: number[] | undefined;
    for (let row = 0, traces = 0; row < this.rows && best?.length !== 0 && traces < MOST_TRACES; row++) {
      const patterns = this.inject(row, tuple, false);
      if (patterns !== 0) {
        traces++;
        const found = this.trace(row, alone ? patterns : patterns & -patterns, isWanted);
        if (best && alone) best = best.filter((fault) => found.includes(fault));
        else if (!best || found.length < best.length) best = found;
      }
      this.restore(row);
    }
    this.mark(tuple);
    return best;
  }

  /** A second call takes the faults out again. */
  private mark(tuple: Tuple): void {
    for (const fault of tuple) this.state[fault >> 1] ^= STUCK << (fault & 1);
  }

  private settle(row: number, values: Int32Array): Int32Array {
    for (let node = 0; node < this.graph.type.length; node++) {
      this.evaluate(row, values, node);
      values[2 * node] = this.result[0];
      values[2 * node + 1] = this.result[1];
    }
    return values;
  }

  /** Returns the patterns that detect the tuple, or with `anyWillDo` some of them. */
  private inject(row: number, tuple: Tuple, anyWillDo: boolean): number {
    const { graph, queue, undo, result, columnOf } = this;
    const { fanoutStart, fanout, owner } = graph;
    const { values } = this.table[row];
    let detecting = 0;
    for (const fault of tuple) queue.push(faultOrigin(graph, fault));
    while (queue.size > 0) {
      const node = queue.pop();
      this.evaluate(row, values, node);
      if (result[0] === values[2 * node] && result[1] === values[2 * node + 1]) continue;
      undo[this.changes++] = node;
      undo[this.changes++] = values[2 * node];
      undo[this.changes++] = values[2 * node + 1];
      values[2 * node] = result[0];
      values[2 * node + 1] = result[1];
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) queue.push(owner[fanout[at]]);
      const fails = columnOf[node] < 0 ? 0 : this.failsAt(row, node);
      if (fails === 0) continue;
      detecting |= fails;
      this.failing.push(node);
      if (anyWillDo) queue.clear();
    }
    return detecting;
  }

  private failsAt(row: number, node: number): number {
    const { values, expected } = this.table[row];
    const column = this.columnOf[node];
    return (values[2 * node] & expected[2 * column + 1]) | (values[2 * node + 1] & expected[2 * column]);
  }

  private restore(row: number): void {
    const { undo } = this;
    const { values } = this.table[row];
    for (let at = 0; at < this.changes; at += 3) {
      values[2 * undo[at]] = undo[at + 1];
      values[2 * undo[at] + 1] = undo[at + 2];
    }
    this.changes = this.failing.length = 0;
  }

  /** Leaves the node's two words in `result`. */
  private evaluate(row: number, values: Int32Array, node: number): void {
    const { state, result } = this;
    const { type, faninStart, fanin } = this.graph;
    const first = faninStart[node];
    const end = faninStart[node + 1];
    const control = this.control[node];
    let zero = control === 0 ? 0 : -1;
    let one = ~zero;
    if (first === end) {
      const gate: Gate = type[node];
      const at = row * this.tests.width + node;
      one = gate === Gate.Input ? this.tests.ones[at] : -Number(gate === Gate.One);
      zero = gate === Gate.Input ? ~(one | (this.tests.unknown?.[at] ?? 0)) : -Number(gate === Gate.Zero);
    }
    for (let pin = first; pin < end; pin++) {
      const line = state[type.length + pin];
      const isZero = rail(values[2 * fanin[pin]], line, 0);
      const isOne = rail(values[2 * fanin[pin] + 1], line, 1);
      if (control === 0) {
        zero |= isZero;
        one &= isOne;
      } else if (control === 1) {
        zero &= isZero;
        one |= isOne;
      } else {
        const odd = (zero & isOne) | (one & isZero);
        zero = (zero & isZero) | (one & isOne);
        one = odd;
      }
    }
    const inverts = this.inverts[node];
    result[0] = rail(inverts ? one : zero, state[node], 0);
    result[1] = rail(inverts ? zero : one, state[node], 1);
  }

  /** The wanted faults that flip a line of the trace in every one of the patterns. */
  private trace(row: number, patterns: number, isWanted: (fault: number) => boolean): number[] {
    const { queue, needed, state } = this;
    const { type, faninStart, fanin } = this.graph;
    const { values } = this.table[row];
    // The trace goes backwards, so the queue holds the nodes' numbers from the end.
    const last = type.length - 1;
    const found: number[] = [];
    const visit = (line: number, net: number) => {
      const stuck = values[2 * net] & patterns ? 1 : 0;
      if ((values[2 * net + stuck] & patterns) === 0 && isWanted(2 * line + stuck))
        found.push(2 * line + stuck);
    };
    let left = patterns;
    for (const node of this.failing) {
      needed[node] = left & this.failsAt(row, node);
      left &= ~needed[node];
      if (needed[node] !== 0) queue.push(last - node);
    }
    while (queue.size > 0) {
      const node = last - queue.pop();
      const need = needed[node];
      needed[node] = 0;
      if (state[node] & ANY_STUCK) continue;
      if (need === patterns) visit(node, node);
      const control = this.control[node];
      const allNeeded =
        control === PARITY ? need : need & values[2 * node + (1 ^ control ^ this.inverts[node])];
      let open = need & ~allNeeded;
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        const line = state[type.length + pin];
        const chosen = open && open & rail(values[2 * fanin[pin] + control], line, control);
        open &= ~chosen;
        if (line & ANY_STUCK || (chosen | allNeeded) === 0) continue;
        if ((chosen | allNeeded) === patterns) visit(type.length + pin, fanin[pin]);
        needed[fanin[pin]] |= chosen | allNeeded;
        queue.push(last - fanin[pin]);
      }
    }
    return found;
  }
}

/** Where a line surely has a value, given where its driver does. */
function rail(driven: number, state: number, value: number): number {
  if (state === 0) return driven;
  if (state & ANY_STUCK) return state & (STUCK << value) ? -1 : 0;
  return state & (MAY_BE << (1 - value)) ? 0 : driven;
}
