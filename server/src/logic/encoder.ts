/**
 * The one SAT encoder: "this fault has a test", as the good and the faulty cone with a chain of differences
 * from the fault to a sink (Larrabee, "Test Pattern Generation Using Boolean Satisfiability", IEEE TCAD, 1992).
 *
 * Each value is two literals, "surely 1" and "surely 0", which are complements unless an X can reach it.
 */
import { controllingValue, inversion, isParity, reaching, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { Cnf, FALSE, TRUE, type Literal } from "./cnf";

/**
 * `tester`: pin constraints hold, unknown values stay X and only outputs are seen, so a solution is a test.
 * `chip`: unknown values may be anything and hidden sinks count too, so no solution means that the fault can
 * make no difference to the chip.
 */
export type View = "tester" | "chip";

export interface Encoding {
  cnf: Cnf;
  /** The inputs in the formula, and their literals. */
  inputs: number[];
  inputLiterals: Literal[];
}

/** The two literals of node `n`: "surely 0" at `2 * n` and "surely 1" at `2 * n + 1`. */
export type Rails = Int32Array;

/** The good and the faulty circuit side by side. Its literals by node hold until the encoder's next use. */
export interface Miter extends Encoding {
  /** A test makes all of these true. */
  goal: Literal[];
  /** In order: all nodes in the formula, and those that the fault may change. */
  nodes: Int32Array;
  cone: Int32Array;
  good: Rails;
  /** Only for the cone, as is `differs`. */
  faulty: Rails;
  /** "The chain of differences passes this node." */
  differs: Int32Array;
}

enum Role {
  Outside,
  Support,
  /** May differ between the good and the faulty circuit. */
  Cone,
}

export class Encoder {
  private readonly observed: Record<View, Uint8Array>;
  private readonly held: Map<number, number>;
  private readonly role: Uint8Array;
  private readonly good: Rails;
  private readonly faulty: Rails;
  private readonly differs: Int32Array;

  constructor(private readonly graph: Graph) {
    const nodes = graph.type.length;
    this.observed = { tester: reaching(graph, Gate.Output), chip: reaching(graph, Gate.Output, Gate.Hidden) };
    this.held = new Map(Array.from(graph.held, (literal) => [literal >> 1, literal & 1]));
    this.role = new Uint8Array(nodes);
    this.good = new Int32Array(2 * nodes);
    this.faulty = new Int32Array(2 * nodes);
    this.differs = new Int32Array(nodes);
  }

  encode(fault: number, view: View): Encoding {
    const miter = this.miter(fault, view);
    for (const literal of miter.goal) miter.cnf.clause([literal]);
    return miter;
  }

  /** As `encode`, but the goal is left for the caller to assert, and the formula may be one that is under way. */
  miter(fault: number, view: View, cnf = new Cnf()): Miter {
    const { graph, good, faulty, differs } = this;
    const encoding: Encoding = { cnf, inputs: [], inputLiterals: [] };
    const origin = faultOrigin(graph, fault);
    const found = this.collectCone(origin, view);
    const cone = Int32Array.from(found).sort();
    const launch = graph.launch?.[faultNet(graph, fault)];
    if (launch !== undefined) this.role[found[found.push(launch) - 1]] = Role.Support;
    this.collectSupport(found);
    const nodes = Int32Array.from(found).sort();
    for (const node of nodes) this.encodeGood(node, view, encoding);
    for (const node of cone) this.encodeFaulty(node, fault, cnf);
    this.chainDifferences(cone, cnf);
    for (const node of nodes) this.role[node] = Role.Outside;
    const activated = good[2 * faultNet(graph, fault) + 1 - stuckValue(fault)];
    const goal = [this.observed[view][origin] ? differs[origin] : FALSE, activated];
    if (launch !== undefined) goal.push(good[2 * launch + stuckValue(fault)]);
    return { ...encoding, goal, nodes, cone, good, faulty, differs };
  }

  private collectCone(origin: number, view: View): number[] {
    const { fanout, fanoutStart, owner } = this.graph;
    const observed = this.observed[view];
    const cone = [origin];
    this.role[origin] = Role.Cone;
    for (const node of cone) {
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) {
        const load = owner[fanout[at]];
        if (!observed[load] || this.roleOf(load) === Role.Cone) continue;
        this.role[load] = Role.Cone;
        cone.push(load);
      }
    }
    return cone;
  }

  private collectSupport(nodes: number[]): void {
    const { fanin, faninStart } = this.graph;
    for (const node of nodes) {
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        if (this.roleOf(fanin[pin]) !== Role.Outside) continue;
        this.role[fanin[pin]] = Role.Support;
        nodes.push(fanin[pin]);
      }
    }
  }

  private roleOf(node: number): Role {
    return this.role[node];
  }

  private encodeGood(node: number, view: View, encoding: Encoding): void {
    const { good } = this;
    const type: Gate = this.graph.type[node];
    if (type === Gate.Unknown && view === "tester") good[2 * node] = good[2 * node + 1] = FALSE;
    else if (type === Gate.Zero || type === Gate.One) setKnown(good, node, type === Gate.One ? TRUE : FALSE);
    else if (type === Gate.Input || type === Gate.Unknown) setKnown(good, node, encoding.cnf.variable());
    else
      encodeGate(
        this.graph,
        node,
        good,
        encoding.cnf,
        (pin, value) => good[2 * this.graph.fanin[pin] + value],
      );
    if (type === Gate.Input) {
      const held = view === "tester" ? this.held.get(node) : undefined;
      if (held !== undefined) encoding.cnf.clause([good[2 * node + held]]);
      encoding.inputs.push(node);
      encoding.inputLiterals.push(good[2 * node + 1]);
    }
  }

  private encodeFaulty(node: number, fault: number, cnf: Cnf): void {
    const { graph, good, faulty } = this;
    const stuck = stuckValue(fault);
    const faultyPin = faultPin(graph, fault);
    if (faultyPin < 0 && node === faultOrigin(graph, fault))
      return setKnown(faulty, node, stuck ? TRUE : FALSE);
    encodeGate(graph, node, faulty, cnf, (pin, value) => {
      if (pin === faultyPin) return value === stuck ? TRUE : FALSE;
      const input = graph.fanin[pin];
      return (this.roleOf(input) === Role.Cone ? faulty : good)[2 * input + value];
    });
  }

  private chainDifferences(cone: Int32Array, cnf: Cnf): void {
    const { fanout, fanoutStart, owner } = this.graph;
    const { good, faulty, differs } = this;
    for (let at = cone.length - 1; at >= 0; at--) {
      const node = cone[at];
      const differ = (differs[node] = cnf.variable());
      for (let value = 0; value < 2; value++)
        cnf.clause([-differ, good[2 * node + value], faulty[2 * node + value]]);
      for (const rails of [good, faulty]) {
        if (rails[2 * node] !== -rails[2 * node + 1])
          cnf.clause([-differ, rails[2 * node], rails[2 * node + 1]]);
      }
      const onward = [-differ];
      for (let branch = fanoutStart[node]; branch < fanoutStart[node + 1]; branch++) {
        const load = owner[fanout[branch]];
        if (this.roleOf(load) === Role.Cone) onward.push(differs[load]);
      }
      if (onward.length > 1) cnf.clause(onward);
    }
  }
}

/** Sets the rails of a gate or a sink. `has` gives the literal for "this pin surely has this value". */
export function encodeGate(
  graph: Graph,
  node: number,
  rails: Rails,
  cnf: Cnf,
  has: (pin: number, value: number) => Literal,
): void {
  const type: Gate = graph.type[node];
  const first = graph.faninStart[node];
  const end = graph.faninStart[node + 1];
  const controlling = Math.max(controllingValue(type), 0);
  const passing: Literal[] = [];
  const forcing: Literal[] = [];
  for (let pin = first; pin < end; pin++) {
    passing.push(has(pin, 1 - controlling));
    forcing.push(has(pin, controlling));
  }
  if (passing.every((literal, at) => literal === -forcing[at]))
    return setKnown(rails, node, gateLiteral(cnf, type, controlling ? forcing : passing));
  // `all`: no input has the controlling value; for parity gates, an odd number of inputs are 1.
  let all = isParity(type) ? passing.reduce((a, b) => cnf.xor(a, b)) : cnf.and(passing);
  let rest = -all;
  if (isParity(type)) {
    const known = cnf.and(passing.map((literal, at) => cnf.or([literal, forcing[at]])));
    [all, rest] = [cnf.and([known, all]), cnf.and([known, rest])];
  } else rest = cnf.or(forcing);
  const forced = controlling ^ inversion(type);
  rails[2 * node + forced] = rest;
  rails[2 * node + 1 - forced] = all;
}

export function setKnown(rails: Rails, node: number, one: Literal): void {
  rails[2 * node] = -one;
  rails[2 * node + 1] = one;
}

/** The output of a gate, or of a sink, whose inputs are never X. */
export function gateLiteral(cnf: Cnf, type: Gate, inputs: readonly Literal[]): Literal {
  let output: Literal;
  if (isParity(type)) output = inputs.reduce((a, b) => cnf.xor(a, b));
  else output = controllingValue(type) === 1 ? cnf.or(inputs) : cnf.and(inputs);
  return inversion(type) ? -output : output;
}
