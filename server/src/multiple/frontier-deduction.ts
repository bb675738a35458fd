/**
 * What follows, in every test at once, from a chip's passing them all: values go forward from the inputs, what the
 * outputs allow goes back, and a frontier fault that would put a forbidden value on its pin is ruled out.
 *
 * All that is deduced of a node holds *if it has a fault-free path to an output*. A frontier fault on one of its pins
 * gives it one. Faults that could mask each other in a loop hold each other open, so a probe supposes a fault, and
 * rules it out if that leads to a contradiction.
 */
import { controllingValue, inversion, isParity, reaching, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultPin, pinFault } from "../faults/fault-list";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import { ParametricSimulation } from "./parametric-simulation";
import { maskOf, type Tests } from "./test-responses";

/** A probe that has come to nothing after visiting this many nodes is given up. */
const PROBE_VISITS = 1000;
/** Probing ends with a pass that leaves more than this share of the faults open. */
const PROGRESS = 0.75;

/** The flags of a pin, the first two shifted by the value. */
const RULED_OUT = 1;
const STUCK = 4;
const SOUND = 3 * RULED_OUT;

export class FrontierDeduction {
  /** All facts, so that one trail can take any back. Bits are only ever added. The offsets below are into it. */
  private readonly facts: Int32Array;
  private readonly rows: number;
  /** At `(2 * node + value) * rows`, the tests in which it surely has the value; at `not`, in which it has the other or X. */
  private readonly not: number;
  /** As `not`, of what a pin reads. */
  private readonly lacks: number;
  private readonly pinFlags: number;
  private readonly hasPath: number;
  /** By `node * rows`: no X can reach it, so not to have one value is to have the other. */
  private readonly binary: Int32Array;
  private readonly observed: Uint8Array;
  private readonly trail: number[] = [];
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;
  private ruledOut: number[] = [];
  private isSupposing = false;
  private hasContradiction = false;

  constructor(
    private readonly graph: Graph,
    private readonly frontier: readonly number[],
    tests: Tests,
  ) {
    const { type, faninStart, fanin, outputs } = graph;
    const good = new ParametricSimulation(graph);
    good.load(tests);
    const rows = (this.rows = good.rows);
    this.not = 2 * type.length * rows;
    this.lacks = 2 * this.not;
    this.pinFlags = this.lacks + 2 * fanin.length * rows;
    this.hasPath = this.pinFlags + fanin.length;
    const facts = (this.facts = new Int32Array(this.hasPath + type.length));
    facts.fill(SOUND, this.pinFlags, this.hasPath);
    for (const fault of frontier) facts[this.pinFlags + this.pinOf(fault)] &= ~(RULED_OUT << (fault & 1));
    this.observed = reaching(graph, Gate.Output);
    this.isQueued = new Uint8Array(type.length);

    const binary = (this.binary = new Int32Array(type.length * rows).fill(-1));
    for (let node = 0; node < type.length; node++) {
      for (let row = 0, at = 2 * node * rows; row < rows; row++, at++) {
        if (faninStart[node] === faninStart[node + 1]) {
          facts[at] = good.sure[at] & good.testsOf(row);
          facts[at + rows] = good.sure[at + rows] & good.testsOf(row);
          binary[node * rows + row] = facts[at] | facts[at + rows];
        }
        for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
          binary[node * rows + row] &= binary[fanin[pin] * rows + row];
      }
      this.wake(node);
    }
    outputs.forEach((node, column) => {
      facts[this.hasPath + node] = 1;
      for (let row = 0, at = 2 * node * rows; row < rows; row++, at++) {
        const measured = good.testsOf(row) & ~maskOf(tests.masked, row, column);
        facts[this.not + at] = good.sure[at + rows] & measured;
        facts[this.not + at + rows] = good.sure[at] & measured;
      }
    });
    this.settle(Infinity);
  }

  /** Probes while that pays, and returns the faults that a chip which passes may still have. */
  filter(
    { cancellation, deadline }: { cancellation?: Cancellation; deadline?: Deadline } = {},
    probed = this.frontier,
  ): number[] {
    let open = probed.filter((fault) => this.isOpen(fault));
    for (let before = Infinity; open.length < PROGRESS * before;) {
      before = open.length;
      for (const fault of open) {
        cancellation?.check();
        if (this.isOpen(fault) && !deadline?.passed) this.probe(fault);
      }
      open = open.filter((fault) => this.isOpen(fault));
    }
    return this.frontier.filter((fault) => this.isOpen(fault));
  }

  private isOpen(fault: number): boolean {
    return (this.facts[this.pinFlags + this.pinOf(fault)] & (RULED_OUT << (fault & 1))) === 0;
  }

  /** Rules a fault out if it leads to a contradiction. */
  private probe(fault: number): void {
    const { facts, trail } = this;
    this.isSupposing = true;
    this.stick(this.pinOf(fault), fault & 1);
    this.settle(PROBE_VISITS);
    const isImpossible = this.hasContradiction;
    while (trail.length > 0) facts[trail.pop()!] = trail.pop()!;
    this.isSupposing = this.hasContradiction = false;
    if (isImpossible) this.ruleOut([fault]);
  }

  /** Returns all the faults that are ruled out by this. */
  ruleOut(faults: Iterable<number>): number[] {
    this.ruledOut = [];
    for (const fault of faults) this.flag(this.pinOf(fault), RULED_OUT << (fault & 1));
    this.settle(Infinity);
    return this.ruledOut;
  }

  private pinOf(fault: number): number {
    return faultPin(this.graph, fault);
  }

  /** Whether any of the bits is new. */
  private learn(at: number, bits: number): boolean {
    const known = this.facts[at];
    if ((bits & ~known) === 0) return false;
    if (this.isSupposing) this.trail.push(known, at);
    this.facts[at] = known | bits;
    return true;
  }

  private wake(node: number): void {
    if (this.isQueued[node] || !this.observed[node]) return;
    this.isQueued[node] = 1;
    this.queue.push(node);
  }

  private flag(pin: number, flags: number): void {
    const added = flags & ~this.facts[this.pinFlags + pin];
    if (!this.learn(this.pinFlags + pin, flags)) return;
    for (let value = 0; value < 2 && !this.isSupposing; value++)
      if (added & (RULED_OUT << value)) this.ruledOut.push(pinFault(this.graph, pin, value));
    const all = this.facts[this.pinFlags + pin];
    if (all & (all / STUCK) & SOUND) this.hasContradiction = true;
    this.wake(this.graph.owner[pin]);
    this.wake(this.graph.fanin[pin]);
  }

  private stick(pin: number, value: number): void {
    const { faninStart, owner, fanoutStart, fanout } = this.graph;
    if (this.facts[this.pinFlags + pin] & (STUCK << value)) return;
    this.flag(pin, (STUCK << value) | (RULED_OUT << (1 - value)));
    // Not all pins of a gate are stuck.
    const free: number[] = [];
    for (let other = faninStart[owner[pin]]; other < faninStart[owner[pin] + 1]; other++)
      if (this.facts[this.pinFlags + other] < STUCK) free.push(other);
    if (free.length === 1) this.flag(free[0], SOUND);
    // As far as the next stem, there is only one path that can be the fault-free one.
    for (let node = owner[pin]; this.learn(this.hasPath + node, 1); node = owner[fanout[fanoutStart[node]]]) {
      this.wake(node);
      if (fanoutStart[node + 1] - fanoutStart[node] !== 1) break;
      this.flag(fanout[fanoutStart[node]], SOUND);
    }
  }

  private settle(visits: number): void {
    const { queue, isQueued } = this;
    for (let at = 0; at < queue.length; at++) {
      const node = queue[at];
      isQueued[node] = 0;
      if (at >= visits || this.hasContradiction) continue;
      this.fromLoads(node);
      this.fromInputs(node);
      this.toInputs(node);
    }
    queue.length = 0;
    if (this.hasContradiction && !this.isSupposing) throw new Error("The good circuit fails its own tests.");
  }

  /** The path may be through any load, or is known to be through one whose own is proved. */
  private fromLoads(node: number): void {
    const { facts, rows, observed } = this;
    const { fanoutStart, fanout, owner } = this.graph;
    const [first, end] = [fanoutStart[node], fanoutStart[node + 1]];
    if (first === end) return;
    const own = this.not + 2 * node * rows;
    for (let at = first; at < end; at++) {
      const pin = fanout[at];
      if (facts[this.pinFlags + pin] !== SOUND || !facts[this.hasPath + owner[pin]]) continue;
      this.learn(this.hasPath + node, 1);
      for (let word = 0; word < 2 * rows; word++)
        this.learn(own + word, facts[this.lacks + 2 * pin * rows + word]);
    }
    if (facts[this.hasPath + node] && end - first === 1) return;
    for (let word = 0; word < 2 * rows; word++) {
      let byAll = ~facts[own + word];
      for (let at = first; at < end && byAll !== 0; at++) {
        const pin = fanout[at];
        if (observed[owner[pin]] && facts[this.pinFlags + pin] < STUCK)
          byAll &= facts[this.lacks + 2 * pin * rows + word];
      }
      this.learn(own + word, byAll);
    }
  }

  /** The tests in which a pin surely reads a value. */
  private reads(pin: number, value: number, row: number): number {
    const flags = this.facts[this.pinFlags + pin];
    if (flags & (STUCK << value)) return -1;
    const { facts, rows } = this;
    const driver = this.graph.fanin[pin];
    const byLack = facts[this.lacks + (2 * pin + 1 - value) * rows + row] & this.binary[driver * rows + row];
    return flags & (RULED_OUT << (1 - value)) ? facts[(2 * driver + value) * rows + row] | byLack : byLack;
  }

  private fromInputs(node: number): void {
    const { facts, rows, not } = this;
    const { faninStart, fanin, fanoutStart, fanout, owner } = this.graph;
    const type: Gate = this.graph.type[node];
    const [first, end] = [faninStart[node], faninStart[node + 1]];
    const controlling = controllingValue(type) === 1 ? 1 : 0;
    const parity = isParity(type);
    const whenForced = (2 * node + (controlling ^ inversion(type))) * rows;
    const whenPassed = (2 * node + (controlling ^ inversion(type) ^ 1)) * rows;
    let isChanged = false;
    let clash = 0;
    for (let row = 0; row < rows; row++) {
      if (first < end) {
        // For a parity gate, "surely even" and "surely odd".
        let forced = parity ? -1 : 0;
        let passed = parity ? 0 : -1;
        // Not all pins are stuck, so one of them reads its driver.
        let allForce = parity || type === Gate.Output ? 0 : -1;
        for (let pin = first; pin < end; pin++) {
          const forcing = this.reads(pin, controlling, row);
          const passing = this.reads(pin, 1 - controlling, row);
          const even = (forced & forcing) | (passed & passing);
          passed = parity ? (forced & passing) | (passed & forcing) : passed & passing;
          forced = parity ? even : forced | forcing;
          if (facts[this.pinFlags + pin] < STUCK)
            allForce &= facts[(2 * fanin[pin] + controlling) * rows + row];
        }
        const binary = this.binary[node * rows + row];
        if (this.learn(whenForced + row, forced | allForce | (facts[not + whenPassed + row] & binary)))
          isChanged = true;
        if (this.learn(whenPassed + row, passed | (facts[not + whenForced + row] & binary))) isChanged = true;
      }
      clash |= facts[whenForced + row] & (facts[not + whenForced + row] | facts[whenPassed + row]);
      clash |= facts[whenPassed + row] & facts[not + whenPassed + row];
    }
    if (clash !== 0) {
      if (facts[this.hasPath + node]) this.hasContradiction = true;
      for (let pin = first; pin < end; pin++) this.flag(pin, SOUND);
    }
    if (isChanged)
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) this.wake(owner[fanout[at]]);
  }

  private toInputs(node: number): void {
    const { facts, rows } = this;
    const { faninStart, fanin } = this.graph;
    const type: Gate = this.graph.type[node];
    const [first, end] = [faninStart[node], faninStart[node + 1]];
    const controlling = controllingValue(type) === 1 ? 1 : 0;
    const parity = isParity(type);
    const hasPath = facts[this.hasPath + node] !== 0;
    const notForced = this.not + (2 * node + (controlling ^ inversion(type))) * rows;
    const notPassed = this.not + (2 * node + (controlling ^ inversion(type) ^ 1)) * rows;
    for (let pin = first; pin < end; pin++) {
      for (let row = 0; row < rows; row++) {
        // Where the other pins surely let this one through, as it is and inverted.
        let straight = parity ? facts[notForced + row] | facts[notPassed + row] : facts[notPassed + row];
        let inverted = 0;
        for (let other = first; other < end && (straight | inverted) !== 0; other++) {
          if (other === pin) continue;
          const keeps = this.reads(other, 1 - controlling - Number(parity), row);
          const flips = parity ? this.reads(other, 1, row) : 0;
          const even = (straight & keeps) | (inverted & flips);
          inverted = (straight & flips) | (inverted & keeps);
          straight = even;
        }
        const forced = facts[notForced + row];
        const passed = facts[notPassed + row];
        this.forbid(
          pin,
          controlling,
          row,
          parity ? (forced & straight) | (passed & inverted) : forced,
          hasPath,
        );
        this.forbid(pin, 1 - controlling, row, (passed & straight) | (forced & inverted), hasPath);
      }
      if (hasPath && facts[this.pinFlags + pin] === SOUND && !facts[this.hasPath + fanin[pin]])
        this.wake(fanin[pin]);
    }
  }

  /** A pin does not read the value in these tests. */
  private forbid(pin: number, value: number, row: number, tests: number, hasPath: boolean): void {
    if (tests === 0) return;
    const driver = this.graph.fanin[pin];
    if (this.learn(this.lacks + (2 * pin + value) * this.rows + row, tests)) {
      this.flag(pin, RULED_OUT << value);
      this.wake(driver);
    }
    if (hasPath && tests & this.facts[(2 * driver + value) * this.rows + row]) this.stick(pin, 1 - value);
  }
}
