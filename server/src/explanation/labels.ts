/** The designer's words for the nodes of the graph that proofs are about, and their places in the text. */
import { controllingValue, inversion, isSink, spanAt, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Span } from "../formats/source";
import { pinsOf } from "./conditions";

/** A subexpression with more nodes than this goes by its name. */
const LARGEST_EXPRESSION = 16;

export class Labels {
  /** `graph` is the circuit, or what `cutReadBacks` makes of it. */
  constructor(
    private readonly circuit: Circuit,
    readonly graph: Graph = circuit,
  ) {}

  /** Whether the node is a net that the designer named, rather than part of a cell or of an expression. */
  isNamed(node: number): boolean {
    const { stemSite, names, type } = this.circuit;
    const own = this.original(node);
    if (/#\d+$/.test(names[own])) return false;
    return stemSite[own] === 1 || isSink(type[own]) || pinsOf(this.graph, node).length === 0;
  }

  /** A net's name. A node without one is spelled out from the nets that it reads, as in `(a & ~b)`. */
  net(node: number): string {
    let room = LARGEST_EXPRESSION;
    const spell = (each: number): string => {
      const gate: Gate = this.graph.type[each];
      const pins = pinsOf(this.graph, each);
      if (this.isReadBack(each)) return `${this.name(each)} as read back`;
      if (!this.isNamed(each) && (gate === Gate.Zero || gate === Gate.One))
        return `1'b${Number(gate === Gate.One)}`;
      if (this.isNamed(each) || pins.length === 0 || --room < 0) return this.name(each);
      const inputs = pins.map((pin) => spell(this.graph.fanin[pin]));
      const operator = [" ^ ", " & ", " | "][controllingValue(gate) + 1];
      return `${inversion(gate) ? "~" : ""}${inputs.length > 1 ? `(${inputs.join(operator)})` : inputs[0]}`;
    };
    const text = spell(node);
    return room < 0 ? `a node inside ${this.gate(node)}` : text;
  }

  /** The net that a gate drives or helps to compute, or the cell that it is part of. */
  gate(node: number): string {
    return this.name(node).replace(/#\d+$/, "");
  }

  nodeSpan(node: number): Span {
    return spanAt(this.circuit.nodeSpans, this.original(node));
  }

  pinSpan(pin: number): Span {
    return spanAt(this.circuit.pinSpans, pin);
  }

  private name(node: number): string {
    return this.circuit.names[this.original(node)];
  }

  private get added(): number {
    return this.graph.type.length - this.circuit.type.length;
  }

  private isReadBack(node: number): boolean {
    return node >= this.graph.inputCount && node < this.graph.inputCount + this.added;
  }

  private original(node: number): number {
    const { fanout, fanoutStart, inputCount } = this.graph;
    if (this.isReadBack(node)) return this.circuit.fanin[fanout[fanoutStart[node]]];
    return node < inputCount ? node : node - this.added;
  }
}
