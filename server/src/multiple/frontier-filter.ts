/**
 * Rules out most multiple stuck-at faults by simulation alone, given that a chip passes its tests (Karkouri and
 * Aboulhamid's frontier faults, with good responses).
 *
 * Push the constants of any multiple fault forward, and drop what no output can see. What is left is on pins: the
 * non-controlling value on an AND or OR, either value on an XOR or an output, never all pins of a gate, and each with a
 * fault-free path to an output. All that is deduced here of a node holds *if it has such a path*. A fault on one of
 * its pins gives it one, so the deductions can rule that fault out.
 */
import { controllingValue, inversion, isParity, reaching, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { pinFault, stemFault } from "../faults/fault-list";
import { bitsBelow } from "../formats/patterns";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import { ParametricSimulation } from "./parametric-simulation";
import { maskOf, type Tests } from "./test-responses";

/** Whether a constant on a pin stops there, unless the gate's other pins are constant too. */
function stopsAt({ type, faninStart, owner }: Graph, pin: number, value: number): boolean {
  const node = owner[pin];
  const gate: Gate = type[node];
  return (
    gate === Gate.Output || (faninStart[node + 1] - faninStart[node] > 1 && value !== controllingValue(gate))
  );
}

/** The values that a constant on a pin may give the gate's output. */
function pushed({ type, owner }: Graph, pin: number, value: number): number[] {
  return isParity(type[owner[pin]]) ? [0, 1] : [value ^ inversion(type[owner[pin]])];
}

/** The frontier faults that some combination of these faults may come to. */
export function frontierOf(graph: Graph, faults: Int32Array): number[] {
  const { fanin, owner } = graph;
  const observed = reaching(graph, Gate.Output);
  const canBe = new Uint8Array(2 * (graph.type.length + fanin.length));
  for (const fault of faults) canBe[fault] = 1;
  const frontier: number[] = [];
  for (let pin = 0; pin < fanin.length; pin++) {
    for (let value = 0; value < 2 && observed[owner[pin]]; value++) {
      if (!canBe[pinFault(graph, pin, value)] && !canBe[stemFault(fanin[pin], value)]) continue;
      if (stopsAt(graph, pin, value)) frontier.push(pinFault(graph, pin, value));
      for (const output of pushed(graph, pin, value)) canBe[stemFault(owner[pin], output)] = 1;
    }
  }
  return frontier;
}

/** Those of the faults that can help to bring about one of the frontier faults. */
export function causesOf(graph: Graph, frontier: readonly number[], faults: Int32Array): Int32Array {
  const { fanin, owner } = graph;
  const helps = new Uint8Array(2 * (graph.type.length + fanin.length));
  for (const fault of frontier) helps[fault] = 1;
  for (let pin = fanin.length - 1; pin >= 0; pin--) {
    for (let value = 0; value < 2; value++) {
      const fault = pinFault(graph, pin, value);
      if (pushed(graph, pin, value).some((output) => helps[stemFault(owner[pin], output)])) helps[fault] = 1;
      helps[stemFault(fanin[pin], value)] |= helps[fault];
    }
  }
  return faults.filter((fault) => helps[fault]);
}

/** Those of the frontier faults that a chip which passes may still have. */
export function filterFrontier(
  graph: Graph,
  frontier: readonly number[],
  tests: Tests,
  { cancellation, deadline }: { cancellation?: Cancellation; deadline?: Deadline } = {},
): number[] {
  const filter = new Filter(graph, frontier, tests);
  for (let before = -1; filter.dropped > before;) {
    before = filter.dropped;
    for (let row = 0; 32 * row < tests.count && !deadline?.passed; row++) {
      cancellation?.check();
      filter.deduce(row);
    }
  }
  return frontier.filter((fault) => filter.isOpen[fault - 2 * graph.type.length]);
}

/** Words are for one row of tests, and go by `2 * node + value`. */
class Filter {
  /** By `2 * pin + value`. */
  readonly isOpen: Uint8Array;
  dropped = 0;
  private readonly observed: Uint8Array;
  private readonly good: ParametricSimulation;
  private readonly sure: Int32Array;
  /** It does not surely have the value. It may be X. */
  private readonly not: Int32Array;
  /** By node: no X can reach it, so not to have one value is to have the other. */
  private readonly binary: Int32Array;
  /** What the loads so far say of a stem: all of them, and any with a path that is proved fault-free. */
  private readonly byAll: Int32Array;
  private readonly byProved: Int32Array;
  private readonly hasPath: Uint8Array;

  constructor(
    private readonly graph: Graph,
    frontier: readonly number[],
    private readonly tests: Tests,
  ) {
    const nodes = graph.type.length;
    this.isOpen = new Uint8Array(2 * graph.fanin.length);
    for (const fault of frontier) this.isOpen[fault - 2 * nodes] = 1;
    this.observed = reaching(graph, Gate.Output);
    this.good = new ParametricSimulation(graph);
    this.good.load(tests);
    [this.sure, this.not, this.byAll, this.byProved] = [0, 1, 2, 3].map(() => new Int32Array(2 * nodes));
    this.binary = new Int32Array(nodes);
    this.hasPath = new Uint8Array(nodes);
  }

  /** The second trip forward knows what the first trip back found. */
  deduce(row: number): void {
    this.not.fill(0);
    for (let trip = 0; trip < 2; trip++) {
      this.forward(row);
      this.backward(row);
    }
  }

  private pinSure(pin: number, value: number): number {
    return this.isOpen[2 * pin + 1 - value] ? 0 : this.sure[2 * this.graph.fanin[pin] + value];
  }

  private forward(row: number): void {
    const { sure, not, binary, good } = this;
    const { type, faninStart, fanin } = this.graph;
    for (let node = 0; node < type.length; node++) {
      const [first, end] = [faninStart[node], faninStart[node + 1]];
      if (first === end) {
        for (let value = 0; value < 2; value++)
          sure[2 * node + value] = good.sure[(2 * node + value) * good.rows + row];
        binary[node] = sure[2 * node] | sure[2 * node + 1];
        continue;
      }
      const controlling = Math.max(controllingValue(type[node]), 0);
      const parity = isParity(type[node]);
      // For a parity gate, "surely even" and "surely odd".
      let forced = parity ? -1 : 0;
      let passed = parity ? 0 : -1;
      let allForce = parity ? 0 : -1;
      binary[node] = -1;
      for (let pin = first; pin < end; pin++) {
        const forcing = this.pinSure(pin, controlling);
        const passing = this.pinSure(pin, 1 - controlling);
        const even = (forced & forcing) | (passed & passing);
        passed = parity ? (forced & passing) | (passed & forcing) : passed & passing;
        forced = parity ? even : forced | forcing;
        // Not all pins are stuck.
        allForce &= sure[2 * fanin[pin] + controlling];
        binary[node] &= binary[fanin[pin]];
      }
      const at = 2 * node + (controlling ^ inversion(type[node]));
      sure[at] = forced | allForce | (not[at ^ 1] & binary[node]);
      sure[at ^ 1] = passed | (not[at] & binary[node]);
    }
  }

  private backward(row: number): void {
    const { not, byAll, byProved, hasPath, good, observed, tests } = this;
    const { type, faninStart, outputs } = this.graph;
    const isTest = bitsBelow(tests.count, row);
    byAll.fill(isTest);
    byProved.fill(0);
    hasPath.fill(0);
    outputs.forEach((node, column) => {
      hasPath[node] = 1;
      for (let value = 0; value < 2; value++) {
        const expected = good.sure[(2 * node + 1 - value) * good.rows + row];
        byAll[2 * node + value] &= expected & ~maskOf(tests.masked, row, column);
      }
    });
    for (let node = type.length - 1; node >= 0; node--) {
      if (!observed[node]) continue;
      for (let at = 2 * node; at < 2 * node + 2; at++) not[at] |= byAll[at] | byProved[at];
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) this.deducePin(node, pin);
    }
  }

  private deducePin(node: number, pin: number): void {
    const { not, isOpen } = this;
    const { faninStart, fanin } = this.graph;
    const type: Gate = this.graph.type[node];
    const controlling = Math.max(controllingValue(type), 0);
    const parity = isParity(type);
    /** Where the other pins surely let this one through, as it is and inverted. */
    let straight = -1;
    let inverted = 0;
    for (let other = faninStart[node]; other < faninStart[node + 1] && (straight | inverted) !== 0; other++) {
      if (other === pin) continue;
      const keeps = this.pinSure(other, parity ? 0 : 1 - controlling);
      const flips = parity ? this.pinSure(other, 1) : 0;
      const even = (straight & keeps) | (inverted & flips);
      inverted = (straight & flips) | (inverted & keeps);
      straight = even;
    }
    const lacks = (value: number) => {
      const at = 2 * node + (value ^ inversion(type));
      return !parity && value === controlling ? not[at] : (not[at] & straight) | (not[at ^ 1] & inverted);
    };
    const lacking = [lacks(0), lacks(1)];
    for (let value = 0; value < 2; value++) {
      if (lacking[value] === 0 || !isOpen[2 * pin + value]) continue;
      isOpen[2 * pin + value] = 0;
      this.dropped++;
    }
    const isProved = this.hasPath[node] && !isOpen[2 * pin] && !isOpen[2 * pin + 1];
    if (isProved) this.hasPath[fanin[pin]] = 1;
    for (let value = 0; value < 2; value++) {
      this.byAll[2 * fanin[pin] + value] &= lacking[value];
      if (isProved) this.byProved[2 * fanin[pin] + value] |= lacking[value];
    }
  }
}
