/**
 * A machine as a system, good or with faults, in either of the encoder's two views. In the chip's, whatever is not
 * known may have any value, each clock runs at its own pace and a reset needs none, so what cannot happen there cannot
 * happen at all. In the tester's it is X, just as in simulation, so a run is a test.
 */
import { inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { ONE, ZERO, type Aig, type Edge } from "../equivalence/aig";
import { faultOrigin, stuckValue } from "../faults/fault-list";
import type { View } from "../logic/encoder";
import { X } from "../sequential/machine";
import { clockDomains, spread, unknownsOf, type Setup } from "./setup";
import type { Latch, Trace, Values } from "./system";

/** "Surely 1" and "may be 1". They are one edge unless the value can be X. */
export type Value = readonly [Edge, Edge];

/** When a fault is there: during the reset, and afterwards. */
export interface Injection {
  fault: number;
  atStart: Edge;
  later: Edge;
}

export interface Copy {
  latches: Latch[];
  /** By bit. `next` is what a pulse of its clock stores, and `kept` what it holds without one. */
  start: Value[];
  state: Value[];
  next: Value[];
  kept: Value[];
  outputs: Value[];
  hidden: Value[];
}

/** Gives the variable of a name, so that two machines can share it. */
export type Variables = (name: string) => Edge;

export function namedVariables(aig: Aig): Variables {
  const known = new Map<string, Edge>();
  return (name) => known.get(name) ?? known.set(name, aig.fresh()).get(name)!;
}

/** The variables that a machine reads from outside. The cycles of the reset are numbered below 0. */
export interface Surroundings {
  input: (column: number, cycle: number) => Edge;
  powerUp: (bit: number) => Edge;
  /** Whether a clock pulses. Absent if all do in every cycle. */
  pulse?: (domain: number) => Edge;
}

const known = (edge: Edge): Value => [edge, edge];
const UNKNOWN: Value = [ZERO, ONE];

/** A variable that nothing decides is left at 0, at which a reset input is to do nothing and a clock is to pulse. */
export function ownSurroundings(aig: Aig, { reset, domains, isAsynchronous }: Setup): Surroundings {
  const variable = namedVariables(aig);
  const mayPause = isAsynchronous || clockDomains(domains).size > 1;
  return {
    input: (column, cycle) => variable(`${column} ${cycle}`) ^ Number(reset.active.includes(2 * column)),
    powerUp: (bit) => variable(`flop ${bit}`),
    pulse: mayPause ? (domain) => (domain < 0 ? ONE : variable(`clock ${domain}`) ^ 1) : undefined,
  };
}

export class SymbolicMachine {
  readonly good: Copy;
  /** By cycle, with the reset's first. */
  private readonly cycles: { sources: Map<number, Value>; pads: Map<number, Value> }[] = [];
  private readonly unknowns: number[];

  constructor(
    readonly aig: Aig,
    private readonly setup: Setup,
    private readonly view: View,
    private readonly surroundings = ownSurroundings(aig, setup),
  ) {
    const { machine, reset, clocks, latches } = setup;
    const { held, readBacks = [], fanin } = machine.graph;
    const isChip = view === "chip";
    const anything = () => (isChip ? known(aig.fresh()) : UNKNOWN);
    this.unknowns = unknownsOf(machine);
    for (let cycle = -reset.cycles; cycle <= 0; cycle++) {
      const sources = new Map(this.unknowns.map((node) => [node, anything()]));
      machine.inputs.forEach((node, column) => sources.set(node, known(surroundings.input(column, cycle))));
      for (const literal of [...held, ...(cycle < 0 ? reset.held : [])])
        if (!isChip || cycle < 0 || !clocks.includes(literal >> 1))
          sources.set(literal >> 1, known(literal & 1));
      for (const bit of isChip ? latches : []) sources.set(machine.state[bit], anything());
      const pads = new Map(Array.from(isChip ? readBacks : [], (pin) => [fanin[pin], anything()]));
      this.cycles.push({ sources, pads });
    }
    this.good = this.copy([]);
  }

  /** With faults, it shares with the good machine the flops that they cannot reach, or else all but `own`. */
  copy(injections: readonly Injection[], own?: ReadonlySet<number>): Copy {
    const { aig, setup, surroundings, view } = this;
    const { machine, reset, domains } = setup;
    let start = Array.from(reset.powerUp, (value, bit) => {
      if (value !== X) return known(value);
      return view === "chip" ? known(surroundings.powerUp(bit)) : UNKNOWN;
    });
    for (let cycle = 0; cycle < reset.cycles; cycle++)
      start = Array.from(machine.next, this.settle(cycle, start, injections, "atStart"));

    const origins = injections.map(({ fault }) => faultOrigin(machine.graph, fault));
    const isOwn = injections.length > 0 && !own ? spread(machine, origins) : undefined;
    const unsure = start.flatMap(([low, high], bit) => (low === high ? [] : machine.state[bit]));
    const mayBeX = view === "tester" ? spread(machine, [...this.unknowns, ...unsure]) : undefined;
    const isShared = (bit: number) =>
      own ? !own.has(bit) : isOwn !== undefined && !isOwn[machine.next[bit]];
    const state = start.map((_, bit): Value => {
      if (isShared(bit)) return this.good.state[bit];
      return mayBeX?.[machine.state[bit]] ? [aig.fresh(), aig.fresh()] : known(aig.fresh());
    });
    const valueOf = this.settle(reset.cycles, state, injections, "later");
    const kept = state.map((now, bit) => (setup.isAsynchronous ? valueOf(setup.kept[bit]) : now));
    const latches = state.flatMap((now, bit) => {
      const rails = isShared(bit) ? [] : now[0] === now[1] ? [0] : [0, 1];
      const pulse = (view === "chip" && surroundings.pulse?.(domains[bit])) || ONE;
      return rails.map((rail): Latch => {
        const next = valueOf(machine.next[bit])[rail];
        const twin = isOwn ? this.good.state[bit][0] : rail === 1 ? now[0] : undefined;
        return { now: now[rail], next: aig.mux(pulse, next, kept[bit][rail]), start: start[bit][rail], twin };
      });
    });
    const hidden = view === "chip" ? setup.hidden.map(valueOf) : [];
    return {
      latches,
      start,
      state,
      next: Array.from(machine.next, valueOf),
      kept,
      outputs: Array.from(machine.outputs, valueOf),
      hidden,
    };
  }

  /** The inputs of a run, from the first cycle of the reset. `fill` chooses those that do not matter. */
  vectorsOf({ start, cycles }: Trace, fill = () => 0): string[] {
    const { machine, clocks, reset } = this.setup;
    const idle = new Set([...clocks, ...reset.active.map((literal) => literal >> 1)]);
    const vector = (values: Values, cycle: number) =>
      Array.from(machine.inputs, (node) => {
        const [edge] = this.cycles[cycle].sources.get(node)!;
        return edge <= ONE ? edge : (values.get(edge >> 1) ?? (idle.has(node) ? 0 : fill())) ^ (edge & 1);
      }).join("");
    const resetting = this.cycles.slice(0, -1).map((_, cycle) => vector(start, cycle));
    return resetting.concat(cycles.map((values) => vector(values, resetting.length)));
  }

  /** One cycle's logic. */
  private settle(cycle: number, state: Value[], injections: readonly Injection[], when: "atStart" | "later") {
    const { aig } = this;
    const { graph, state: stateNodes } = this.setup.machine;
    const { type, faninStart, fanin, readBacks } = graph;
    const { sources, pads } = this.cycles[cycle];
    const readsPad = new Set(pads.size > 0 ? readBacks : []);
    const byLine = new Map<number, Injection[]>();
    for (const each of injections)
      byLine.set(each.fault >> 1, [...(byLine.get(each.fault >> 1) ?? []), each]);
    const faulty = (line: number, value: Value) =>
      byLine.get(line)?.reduce(([low, high], each): Value => {
        const force = (edge: Edge) =>
          stuckValue(each.fault) ? aig.or(edge, each[when]) : aig.and(edge, each[when] ^ 1);
        return [force(low), force(high)];
      }, value) ?? value;

    const values = new Array<Value>(type.length);
    stateNodes.forEach((node, bit) => (values[node] = state[bit]));
    for (const [node, value] of sources) values[node] = value;
    for (let node = 0; node < type.length; node++) {
      const gate: Gate = type[node];
      const inputs: Value[] = [];
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        const read = readsPad.has(pin) ? faulty(fanin[pin], pads.get(fanin[pin])!) : values[fanin[pin]];
        inputs.push(faulty(type.length + pin, read));
      }
      if (inputs.length > 0) values[node] = evaluate(aig, gate, inputs);
      else if (gate === Gate.Zero || gate === Gate.One) values[node] = known(gate === Gate.One ? ONE : ZERO);
      values[node] = faulty(node, values[node]);
    }
    return (node: number) => values[node];
  }
}

function evaluate(aig: Aig, gate: Gate, inputs: Value[]): Value {
  const rail = (at: number) =>
    aig.gate(
      gate,
      inputs.map((value) => value[at]),
    );
  if (inputs.every(([low, high]) => low === high)) return known(rail(0));
  if (!isParity(gate)) return inversion(gate) ? [rail(1), rail(0)] : [rail(0), rail(1)];
  const isX = aig.any(inputs.map(([low, high]) => aig.and(low ^ 1, high)));
  return [aig.and(rail(0), isX ^ 1), aig.or(rail(0), isX)];
}

/** "Both are known, and they differ", for some pair. */
export function differ(aig: Aig, first: readonly Value[], second: readonly Value[]): Edge {
  return aig.any(
    first.map(([low, high], at) => {
      const [otherLow, otherHigh] = second[at];
      if (low === high && otherLow === otherHigh) return aig.xor(low, otherLow);
      return aig.or(aig.and(low, otherHigh ^ 1), aig.and(high ^ 1, otherLow));
    }),
  );
}
