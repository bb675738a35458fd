/**
 * A machine's logic as two-input ANDs with inversions on their pins, so that the kernel has one kind of gate and
 * no buffers. Nothing is shared or simplified: three-valued results stay the same, and each line of the circuit
 * is a set of pins, where its faults are injected.
 *
 * Node 0 is 1 and node 1 is X; then come the inputs, the state, the gates, the outputs and the next state. A literal
 * is `2 * node + inverted`, and pin `2 * node` or `2 * node + 1` reads one.
 */
import { controllingValue, inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Machine } from "./machine";

const [ONE, UNKNOWN] = [0, 2];
const NO_LINE = -1;

export class AndGraph {
  readonly firstState: number;
  readonly firstGate: number;
  readonly firstOutput: number;
  readonly firstNext: number;
  readonly nodeCount: number;
  /** For each pin. */
  readonly literals: Int32Array;
  /** For each line of the circuit, a linked list of the pins that read it, each as `2 * pin + inverted`. */
  private readonly firstReader: Int32Array;
  private readonly nextReader: Int32Array;
  private pins: number;

  constructor(private readonly machine: Machine) {
    const { graph, inputs, state, outputs, next } = machine;
    const { type, faninStart, fanin } = graph;
    this.firstState = 2 + inputs.length;
    this.firstGate = this.firstState + state.length;
    this.pins = 2 * this.firstGate;
    const mostNodes = this.firstGate + 3 * fanin.length + outputs.length + next.length;
    this.literals = new Int32Array(2 * mostNodes);
    this.nextReader = new Int32Array(2 * mostNodes);
    this.firstReader = new Int32Array(type.length + fanin.length);

    const sinks = [...outputs, ...next];
    const isNeeded = new Uint8Array(type.length);
    for (const node of sinks) isNeeded[node] = 1;
    for (let pin = fanin.length - 1; pin >= 0; pin--) isNeeded[fanin[pin]] |= isNeeded[graph.owner[pin]];
    const literalOf = new Int32Array(type.length).fill(UNKNOWN);
    [...inputs, ...state].forEach((node, at) => (literalOf[node] = 2 * (2 + at)));
    for (let node = 0; node < type.length; node++) {
      const gate: Gate = type[node];
      if (gate === Gate.Zero || gate === Gate.One) literalOf[node] = gate === Gate.One ? ONE : ONE ^ 1;
      else if (isNeeded[node] && faninStart[node + 1] > faninStart[node])
        literalOf[node] = this.addGate(node, literalOf);
    }
    this.firstOutput = this.pins / 2;
    for (const node of sinks) {
      this.addPin(literalOf[node], node, 0);
      this.addPin(ONE, NO_LINE, 0);
    }
    this.nodeCount = this.pins / 2;
    this.firstNext = this.nodeCount - next.length;
    this.literals = this.literals.subarray(0, this.pins);
  }

  /** Visits the pins that a fault holds, each with the value at which its literal is stuck. */
  forEachStuckPin(fault: number, visit: (pin: number, value: number) => void): void {
    const { type, owner, faninStart, fanoutStart, fanout } = this.machine.graph;
    const open: number[] = [];
    for (let each: number | undefined = fault; each !== undefined; each = open.pop()) {
      const line = each >> 1;
      const value = each & 1;
      for (let reader = this.firstReader[line]; reader !== 0; reader = this.nextReader[reader >> 1])
        visit(reader >> 1, value ^ (reader & 1));
      if (line < type.length) {
        for (let at = fanoutStart[line]; at < fanoutStart[line + 1]; at++)
          open.push(2 * (type.length + fanout[at]) + value);
      } else {
        const node = owner[line - type.length];
        if (faninStart[node + 1] - faninStart[node] === 1)
          open.push(2 * node + (value ^ inversion(type[node])));
      }
    }
  }

  private addGate(node: number, literalOf: Int32Array): number {
    const { type, faninStart, fanin } = this.machine.graph;
    const isOr = controllingValue(type[node]) === 1 ? 1 : 0;
    let literal = literalOf[fanin[faninStart[node]]];
    let line = type.length + faninStart[node];
    for (let pin = faninStart[node] + 1; pin < faninStart[node + 1]; pin++, line = NO_LINE) {
      const first = this.pins;
      const other = literalOf[fanin[pin]];
      if (isParity(type[node])) {
        for (let inverted = 0; inverted < 2; inverted++) {
          this.addPin(literal, line, inverted);
          this.addPin(other, type.length + pin, inverted);
        }
        this.addPin(first, NO_LINE, 1);
        this.addPin(first + 2, NO_LINE, 1);
        literal = first + 4;
      } else {
        this.addPin(literal, line, isOr);
        this.addPin(other, type.length + pin, isOr);
        literal = first ^ isOr;
      }
    }
    return literal ^ inversion(type[node]);
  }

  private addPin(literal: number, line: number, inverted: number): void {
    const pin = this.pins++;
    this.literals[pin] = literal ^ inverted;
    if (line === NO_LINE) return;
    this.nextReader[pin] = this.firstReader[line];
    this.firstReader[line] = 2 * pin + inverted;
  }
}
