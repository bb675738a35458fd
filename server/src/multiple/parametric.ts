/**
 * A fault model as one circuit with parameters (Fujita, Taguchi, Iwata and Mishchenko, "Incremental ATPG Methods
 * for Multiple Faults under Multiple Fault Models"). With every parameter 0 it is the good circuit, and any other
 * setting is a multiple fault, so no fault is ever listed.
 *
 * It is an ordinary graph in which a parameter is a node tied to 0. A parameter set alone is then that node stuck
 * at 1, which the engines for single faults simulate and find tests for.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import type { Tests } from "./test-responses";

export interface Parametric {
  graph: Graph;
  /** The node of each parameter. */
  parameters: Int32Array;
  /** For each parameter, its site. The multiplicity of a fault is the number of sites with a parameter at 1. */
  siteOf: Int32Array;
  /** The sites that cannot be faulty together with this one. */
  rivalsOf?: (site: number) => readonly number[];
  /** Hears of parameters that are cleared, and gives others that the model's own reasoning then clears. */
  onCleared?: (parameters: readonly number[]) => number[];
  /** Hears of more tests, and gives those of the suspects that its reasoning then clears. It tries hardest on `wanted`. */
  onTests?: (tests: Tests, suspects: readonly number[], wanted: readonly number[]) => number[];
}

/** What a model puts in place of the values of the good circuit. Arguments and results are nodes of the new graph. */
export interface Alteration {
  /** The nodes of the good circuit, the inputs first, in an order in which they can be made. By default, their own. */
  order?: Iterable<number>;
  pin?(pin: number, value: number): number;
  stem?(node: number, value: number): number;
}

export class ParametricBuilder {
  /** For each node of the good circuit, what its gate puts out. */
  readonly driven: Int32Array;
  private readonly wires: Int32Array;
  private readonly types: Gate[] = [];
  private readonly faninStart = [0];
  private readonly fanin: number[] = [];
  private readonly owner: number[] = [];
  private readonly parameters: number[] = [];
  private readonly sites: number[] = [];
  private readonly inverses = new Map<number, number>();

  constructor(private readonly good: Graph) {
    this.driven = new Int32Array(good.type.length).fill(-1);
    this.wires = this.driven.slice();
    for (let input = 0; input < good.inputCount; input++) this.driven[input] = this.gate(Gate.Input);
  }

  /** Buffers and pairs of inverters, which are most of some netlists, make no node. */
  gate(type: Gate, ...inputs: number[]): number {
    if (type === Gate.Buf) return inputs[0];
    if (type === Gate.Not && this.inverses.has(inputs[0])) return this.inverses.get(inputs[0])!;
    const node = this.types.push(type) - 1;
    if (type === Gate.Not) this.inverses.set(inputs[0], node).set(node, inputs[0]);
    for (const input of inputs) {
      this.fanin.push(input);
      this.owner.push(node);
    }
    this.faninStart.push(this.fanin.length);
    return node;
  }

  /** Parameters are numbered as they are made. */
  parameter(site: number): number {
    this.sites.push(site);
    return this.parameters[this.parameters.push(this.gate(Gate.Zero)) - 1];
  }

  /** `to` where `when` is 1. */
  force(value: number, to: number, when: number): number {
    return to ? this.gate(Gate.Or, value, when) : this.gate(Gate.And, value, this.gate(Gate.Not, when));
  }

  /** A multiplexer with its consensus term, so that it is known where both sides agree, whatever `test` is. */
  choose(test: number, whenOne: number, whenZero: number): number {
    const otherwise = this.gate(Gate.And, whenZero, this.gate(Gate.Or, this.gate(Gate.Not, test), whenOne));
    return this.gate(Gate.Or, otherwise, this.gate(Gate.And, test, whenOne));
  }

  /** What the gate of a node puts out. It is made on first use, and its inputs must have had their turn. */
  drive(node: number, alteration: Alteration): number {
    if (this.driven[node] >= 0) return this.driven[node];
    const { type, faninStart, fanin } = this.good;
    const inputs: number[] = [];
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      const value = this.wires[fanin[pin]];
      inputs.push(alteration.pin?.(pin, value) ?? value);
    }
    return (this.driven[node] = this.gate(type[node], ...inputs));
  }

  /** The value on the net of a node that has had its turn. */
  wire(node: number): number {
    return this.wires[node];
  }

  build(alteration: Alteration): Parametric {
    const { good } = this;
    for (const node of alteration.order ?? good.type.keys()) {
      const driven = this.drive(node, alteration);
      this.wires[node] = alteration.stem?.(node, driven) ?? driven;
    }
    const graph: Graph = {
      type: Uint8Array.from(this.types),
      faninStart: Int32Array.from(this.faninStart),
      fanin: Int32Array.from(this.fanin),
      owner: Int32Array.from(this.owner),
      fanoutStart: new Int32Array(this.types.length + 1),
      fanout: new Int32Array(this.fanin.length),
      inputCount: good.inputCount,
      outputs: good.outputs.map((node) => this.driven[node]),
      held: good.held,
    };
    linkFanout(graph);
    return { graph, parameters: Int32Array.from(this.parameters), siteOf: Int32Array.from(this.sites) };
  }
}
