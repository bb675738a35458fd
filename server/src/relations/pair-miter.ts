/**
 * Two faulty circuits as one, with a selector that switches the first fault off and the second on. A test for the
 * selector stuck at 1 tells the two apart, so the engines for stuck-at faults serve. The graph holds only what
 * the two faults can reach and what that reads.
 *
 * A window is a part of that around the faults. What enters it is free and what leaves it is observed, so two faults
 * that are equal there are equal in the circuit, while a difference there proves nothing.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Replacement } from "../faults/replacement";
import type { Formula } from "../formats/formula";
import { FORMULA_GATES } from "../simulation/replacements";
import type { GuidedGraph } from "../simulation/searcher";
import { scoap, type Scoap } from "../testability/scoap";

export interface Miter {
  graph: GuidedGraph;
  /** The selector stuck at 1. */
  fault: number;
  /** For each input, the circuit's. */
  inputs: number[];
}

export interface Bounds {
  /** A node that every path from the faults passes, which is observed in place of the outputs. */
  until?: number;
  /** For a window, about how many nodes the faults may reach. */
  window?: number;
}

/** A window holds this many times as many nodes as the faults reach in it. */
const SUPPORT_RATIO = 4;

enum Role {
  Outside,
  /** May differ between the two circuits. */
  Cone,
  Support,
  /** An input of the miter that is no input of the circuit. */
  Cut,
}

export class PairMiter {
  private readonly guidance: Scoap;
  /** For each node of the circuit, its part in the miter and its number there. */
  private readonly roles: Uint8Array;
  private readonly copyOf: Int32Array;
  private readonly members: Int32Array;
  private size = 0;
  private nodes = 0;
  private pins = 0;
  private room = allocate(0);

  constructor(private readonly graph: Graph) {
    this.guidance = scoap(graph);
    this.roles = new Uint8Array(graph.type.length);
    [this.copyOf, this.members] = [0, 0].map(() => new Int32Array(graph.type.length));
  }

  /** Without `first`, the second fault is compared with the fault-free circuit. Valid until the next call. */
  build(first: Replacement | undefined, second: Replacement, bounds: Bounds = {}): Miter {
    for (;;) {
      const miter = this.write(first, second, bounds);
      // A typed array ignores writes past its end.
      if (Math.max(this.nodes, this.pins) < this.room.type.length) return miter;
      this.room = allocate(2 * Math.max(this.nodes, this.pins));
    }
  }

  private write(first: Replacement | undefined, second: Replacement, bounds: Bounds): Miter {
    const { copyOf, members, room } = this;
    const coneSize = this.collect(first ? [first, second] : [second], bounds);
    const cone = members.subarray(0, coneSize).sort();
    const support = members.subarray(coneSize, this.size).sort();
    const { inputCount } = this.graph;
    const isFree = (node: number) => node < inputCount || this.roleOf(node) === Role.Cut;

    this.nodes = this.pins = 0;
    const inputs: number[] = [];
    for (let at = 0; at < this.size; at++) {
      if (!isFree(members[at])) continue;
      inputs.push(members[at]);
      copyOf[members[at]] = this.close(Gate.Input, members[at]);
    }
    // A wrong wire may come from later in the order, but never from the cone.
    for (let at = 0; at < support.length; at++) if (!isFree(support[at])) this.copy(support[at]);
    const selector = this.add(Gate.Zero, [], second.node);
    const unselected = first ? this.add(Gate.Not, [selector], first.node) : -1;
    for (let at = 0; at < coneSize; at++) {
      const node = cone[at];
      if (node >= inputCount) this.copy(node);
      if (node === second.node || node === first?.node) {
        const terms = [copyOf[node]];
        if (node === first?.node) terms.push(this.flipOf(first, unselected));
        if (node === second.node) terms.push(this.flipOf(second, selector));
        copyOf[node] = this.add(Gate.Xor, terms, node);
      }
      if ((this.graph.type[node] as Gate) === Gate.Output || this.leavesCone(node))
        this.add(Gate.Output, [copyOf[node]], node);
    }

    const { nodes, pins } = this;
    const graph = {
      type: room.type.subarray(0, nodes),
      faninStart: room.faninStart.subarray(0, nodes + 1),
      fanin: room.fanin.subarray(0, pins),
      owner: room.owner.subarray(0, pins),
      controllability: room.controllability.subarray(0, 2 * nodes),
      observability: room.observability.subarray(0, nodes),
      inputCount: inputs.length,
    };
    return { graph, fault: 2 * selector + 1, inputs };
  }

  /** Fills `members` with the cone, then what it reads. Returns the size of the cone. */
  private collect(faults: Replacement[], { until, window = Infinity }: Bounds): number {
    const { faninStart, fanin, fanoutStart, fanout, owner } = this.graph;
    const { members, roles } = this;
    while (this.size > 0) roles[members[--this.size]] = Role.Outside;
    for (const { node } of faults) this.enlist(node, Role.Cone);
    for (let at = 0; at < this.size && this.size < window; at++) {
      const node = members[at];
      if (node === until) continue;
      for (let branch = fanoutStart[node]; branch < fanoutStart[node + 1]; branch++)
        this.enlist(owner[fanout[branch]], Role.Cone);
    }
    const coneSize = this.size;
    for (const { nets } of faults) for (const net of nets) this.enlist(net, Role.Support);
    const isWindow = window < Infinity;
    for (let at = 0; at < this.size; at++) {
      const node = members[at];
      const [start, end] = [faninStart[node], faninStart[node + 1]];
      const mayBeCut = isWindow && at >= coneSize && end > start;
      if (mayBeCut && (this.size >= coneSize + SUPPORT_RATIO * window || this.readsCone(node)))
        roles[node] = Role.Cut;
      else for (let pin = start; pin < end; pin++) this.enlist(fanin[pin], Role.Support);
    }
    return coneSize;
  }

  private enlist(node: number, role: Role): void {
    if (this.roleOf(node) !== Role.Outside) return;
    this.roles[node] = role;
    this.members[this.size++] = node;
  }

  private roleOf(node: number): Role {
    return this.roles[node];
  }

  private readsCone(node: number): boolean {
    const { faninStart, fanin } = this.graph;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
      if (this.roleOf(fanin[pin]) === Role.Cone) return true;
    return false;
  }

  private leavesCone(node: number): boolean {
    const { fanoutStart, fanout, owner } = this.graph;
    for (let branch = fanoutStart[node]; branch < fanoutStart[node + 1]; branch++)
      if (this.roleOf(owner[fanout[branch]]) !== Role.Cone) return true;
    return false;
  }

  private flipOf({ node, flips, nets }: Replacement, enable: number): number {
    const express = (formula: Formula): number => {
      if (formula.op === "pin") return this.copyOf[nets[formula.pin]];
      if (formula.op === "constant") return this.add(formula.value ? Gate.One : Gate.Zero, [], node);
      if (formula.op === "not") return this.add(Gate.Not, [express(formula.operand)], node);
      return this.add(FORMULA_GATES[formula.op], formula.operands.map(express), node);
    };
    return this.add(Gate.And, [enable, express(flips)], node);
  }

  private copy(node: number): void {
    const { type, faninStart, fanin } = this.graph;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) this.connect(this.copyOf[fanin[pin]]);
    const gate: Gate = type[node];
    this.copyOf[node] = this.close(gate === Gate.Output ? Gate.Buf : gate, node);
  }

  /** The new node takes the SCOAP measures of the circuit's node `like`. */
  private add(gate: Gate, inputs: number[], like: number): number {
    for (const input of inputs) this.connect(input);
    return this.close(gate, like);
  }

  private connect(input: number): void {
    this.room.fanin[this.pins] = input;
    this.room.owner[this.pins++] = this.nodes;
  }

  private close(gate: Gate, like: number): number {
    const { room, guidance, nodes } = this;
    room.type[nodes] = gate;
    room.faninStart[nodes + 1] = this.pins;
    room.controllability[2 * nodes] = guidance.controllability[2 * like];
    room.controllability[2 * nodes + 1] = guidance.controllability[2 * like + 1];
    room.observability[nodes] = guidance.observability[like];
    return this.nodes++;
  }
}

/** Room for fewer than `size` nodes, and as many pins. */
function allocate(size: number) {
  return {
    type: new Uint8Array(size),
    faninStart: new Int32Array(size),
    fanin: new Int32Array(size),
    owner: new Int32Array(size),
    controllability: new Int32Array(2 * size),
    observability: new Int32Array(size),
  };
}
