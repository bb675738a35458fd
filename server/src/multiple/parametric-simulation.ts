/**
 * Three-valued simulation of a parametric graph under all tests at once, 32 to a word. The kernel follows one fault
 * at a time from a fixed good circuit. Here any parameters are 0, 1 or X, and a change is followed only as far as it
 * goes. A value that is known with parameters at X holds for every setting of them.
 */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { bitsBelow, type Patterns } from "../formats/patterns";
import { lowestBit, rowsOf } from "../simulation/pattern-set";

export const X = 2;

export class ParametricSimulation {
  /** The words of a node, for each value. */
  rows = 0;
  /** The tests in which a node surely has a value are at `(2 * node + value) * rows`. */
  sure = new Int32Array(0);
  private count = 0;
  /** What each tied node has: its own value, or that of the parameter. */
  private readonly levels: Uint8Array;
  private readonly pending: Int32Array;
  private readonly changed: number[] = [];
  private saved = new Int32Array(1024);

  constructor(private readonly graph: Graph) {
    this.levels = graph.type.map((type: Gate) => (type === Gate.Zero ? 0 : type === Gate.One ? 1 : X));
    this.pending = new Int32Array(rowsOf(graph.type.length));
  }

  /** Starts again with these tests. */
  load({ width, count, ones, unknown }: Patterns): void {
    const rows = (this.rows = rowsOf(count));
    const nodes = this.graph.type.length;
    this.count = count;
    const sure = (this.sure = new Int32Array(2 * nodes * rows));
    for (let row = 0; row < rows; row++) {
      for (let input = 0; input < width; input++) {
        const at = row * width + input;
        sure[2 * input * rows + row] = ~ones[at] & ~(unknown?.[at] ?? 0);
        sure[(2 * input + 1) * rows + row] = ones[at];
      }
    }
    for (let node = width; node < nodes; node++) this.evaluate(node, 0, rows);
  }

  /** Gives a test, which may be the next new one, values on some inputs that were X, each `2 * input + value`. */
  specify(test: number, cube: Iterable<number>): void {
    const { rows, sure } = this;
    for (const literal of cube) {
      sure[literal * rows + (test >> 5)] |= 1 << test;
      this.wakeLoads(literal >> 1);
    }
    this.count = Math.max(this.count, test + 1);
    this.settleRow(test >> 5);
  }

  /** Makes test 0 the cube, with 0 on other inputs. Only the nodes of a cone, given in order, are then right. */
  replace(cube: Iterable<number>, cone: Int32Array): void {
    const { sure, rows } = this;
    const ones = new Set(cube);
    for (const node of cone) {
      if (node >= this.graph.inputCount) this.evaluate(node, 0, rows);
      else sure[2 * node * rows] = ~(sure[(2 * node + 1) * rows] = Number(ones.has(2 * node + 1)));
    }
  }

  /** 0, 1 or `X`. */
  valueOf(node: number, test: number): number {
    const { sure, rows } = this;
    const at = 2 * node * rows + (test >> 5);
    return (sure[at] >>> test) & 1 ? 0 : (sure[at + rows] >>> test) & 1 ? 1 : X;
  }

  /** The bits of a row that stand for tests. */
  testsOf(row: number): number {
    return bitsBelow(this.count, row);
  }

  set(parameters: Iterable<number>, level: number): void {
    for (const node of parameters) {
      this.levels[node] = level;
      this.pending[node >> 5] |= 1 << node;
    }
    this.settle();
  }

  /** Looks at the circuit with some parameters at 1, and puts it back. `look` gets the nodes that changed. */
  trying<Result>(parameters: readonly number[], look: (changed: readonly number[]) => Result): Result {
    const { levels, changed, sure } = this;
    const before = parameters.map((node) => levels[node]);
    this.set(parameters, 1);
    const result = look(changed);
    const words = 2 * this.rows;
    const { saved } = this;
    for (let at = 0; at < changed.length; at++) {
      for (let word = 0; word < words; word++) sure[changed[at] * words + word] = saved[at * words + word];
    }
    parameters.forEach((node, at) => (levels[node] = before[at]));
    return result;
  }

  private wakeLoads(node: number): void {
    const { fanoutStart, fanout, owner } = this.graph;
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) {
      const load = owner[fanout[at]];
      this.pending[load >> 5] |= 1 << load;
    }
  }

  private settleRow(row: number): void {
    const { pending, sure, rows } = this;
    for (let slot = 0; slot < pending.length; slot++) {
      while (pending[slot] !== 0) {
        const node = 32 * slot + lowestBit(pending[slot]);
        pending[slot] &= pending[slot] - 1;
        const at = 2 * node * rows + row;
        // Values only ever become known.
        const known = sure[at] | sure[at + rows];
        this.evaluate(node, row, row + 1);
        if ((sure[at] | sure[at + rows]) !== known) this.wakeLoads(node);
      }
    }
  }

  private settle(): void {
    const { pending, changed, sure } = this;
    const words = 2 * this.rows;
    changed.length = 0;
    for (let slot = 0; slot < pending.length; slot++) {
      while (pending[slot] !== 0) {
        const node = 32 * slot + lowestBit(pending[slot]);
        pending[slot] &= pending[slot] - 1;
        const [from, to] = [node * words, changed.length * words];
        if (to + words > this.saved.length) {
          const larger = new Int32Array(2 * (to + words));
          larger.set(this.saved);
          this.saved = larger;
        }
        const { saved } = this;
        for (let word = 0; word < words; word++) saved[to + word] = sure[from + word];
        this.evaluate(node, 0, this.rows);
        let word = 0;
        while (word < words && saved[to + word] === sure[from + word]) word++;
        if (word === words) continue;
        changed.push(node);
        this.wakeLoads(node);
      }
    }
  }

  private evaluate(node: number, firstRow: number, endRow: number): void {
    const { sure, rows } = this;
    const { faninStart, fanin } = this.graph;
    const type: Gate = this.graph.type[node];
    const first = faninStart[node];
    const end = faninStart[node + 1];
    if (first === end) {
      for (let row = firstRow; row < endRow; row++) {
        sure[2 * node * rows + row] = this.levels[node] === 0 ? -1 : 0;
        sure[(2 * node + 1) * rows + row] = this.levels[node] === 1 ? -1 : 0;
      }
      return;
    }
    const controlling = controllingValue(type) === 1 ? 1 : 0;
    const forced = (2 * node + (controlling ^ inversion(type))) * rows;
    const passed = (2 * node + (controlling ^ inversion(type) ^ 1)) * rows;
    const parity = isParity(type);
    for (let row = firstRow; row < endRow; row++) {
      // For a parity gate, `any` is "surely even so far" and `all` is "surely odd".
      let any = sure[(2 * fanin[first] + controlling) * rows + row];
      let all = sure[(2 * fanin[first] + 1 - controlling) * rows + row];
      for (let pin = first + 1; pin < end; pin++) {
        const forcing = sure[(2 * fanin[pin] + controlling) * rows + row];
        const passing = sure[(2 * fanin[pin] + 1 - controlling) * rows + row];
        if (parity) {
          const even = (any & forcing) | (all & passing);
          all = (any & passing) | (all & forcing);
          any = even;
        } else {
          any |= forcing;
          all &= passing;
        }
      }
      sure[forced + row] = any;
      sure[passed + row] = all;
    }
  }
}
