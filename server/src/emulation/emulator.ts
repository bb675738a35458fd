/**
 * A fault emulator (Sedaghat, "Fault Emulation: Reconfigurable Hardware Based Fault Simulation Using Logic Emulation
 * Systems with Optimized Mapping", 1999, section 4.2): the circuit with an injector for each fault, an activator that
 * turns on one at a time, and a controller that compares its responses with those of the good circuit.
 *
 * The thesis has two values, and so no verdict where something is unknown. We give a second wire to just the nets that
 * can be X, so that every verdict is the simulator's and a design without unknowns pays nothing.
 */
import { Gate } from "../circuit/gate";
import type { Patterns } from "../formats/patterns";
import { X, type Machine } from "../sequential/machine";
import type { Lfsr } from "../simulation/lfsr";

export interface StoredProgram {
  patterns: Patterns;
  /** A 1 for each output that a pattern does not measure. */
  masked?: Patterns;
  /** How many of the last patterns are the chain test's shift cycles, which only ever prove a detection. */
  shiftCycles: number;
  /** The patterns before which the state goes back to the start, as another sequence begins. */
  restarts: number[];
}

export type Program = StoredProgram | Lfsr;

export interface Emulator {
  machine: Machine;
  /** For each bit of the machine's state 0, 1 or X. */
  start: Uint8Array;
  /** The fault at each address. */
  faults: Int32Array;
  program: Program;
  /** FES/1 if so, else FES/2. */
  drops: boolean;
  activator: "grid" | "shift";
}

export const lengthOf = (program: Program) => ("patterns" in program ? program.patterns : program).count;

/**
 * FES/2 tries every fault on one pattern before the next. That would hand one fault's state to another, so a machine
 * with state takes one fault at a time in both modes, which costs not a cycle more.
 */
export const goesByPattern = ({ drops, machine }: Emulator) => !drops && machine.state.length === 0;

/** The bits that hold the numbers below a count. */
export const bitsFor = (count: number) => Math.max(1, 32 - Math.clz32(count - 1));

/** What can be X, and the widths that follow from it. A word with unknowns has its X flags above its values. */
export interface Layout {
  mayBeX: Uint8Array;
  inputs: Word;
  outputs: Word;
  state: Word;
  isMasked: boolean;
  hasRestarts: boolean;
  addressBits: number;
  patternBits: number;
  /** Of the count of a fault's detections; none where faults are dropped. */
  countBits: number;
}

export interface Word {
  /** At least one, since Verilog has no empty vector; but none for the state of a machine that has none. */
  values: number;
  hasX: boolean;
  bits: number;
}

function wordOf(nodes: Int32Array, mayBeX: Uint8Array, least: number): Word {
  const values = Math.max(nodes.length, least);
  const hasX = nodes.some((node) => mayBeX[node] === 1);
  return { values, hasX, bits: hasX ? 2 * values : values };
}

export function layoutOf(emulator: Emulator): Layout {
  const { machine, program, faults, drops } = emulator;
  const mayBeX = unknownNodes(emulator);
  return {
    mayBeX,
    inputs: wordOf(machine.inputs, mayBeX, 1),
    outputs: wordOf(machine.outputs, mayBeX, 1),
    state: wordOf(machine.state, mayBeX, 0),
    isMasked: "patterns" in program && program.masked !== undefined,
    hasRestarts: "patterns" in program && program.restarts.length > 0 && machine.state.length > 0,
    addressBits: bitsFor(faults.length),
    patternBits: bitsFor(lengthOf(program)),
    countBits: drops ? 0 : bitsFor(lengthOf(program) + 1),
  };
}

/** All that an X can reach, in any number of cycles and with any fault. */
function unknownNodes({ machine, start, program }: Emulator): Uint8Array {
  const { type, fanoutStart, fanout, owner } = machine.graph;
  const mayBeX = type.map((gate: Gate) => Number(gate === Gate.Input || gate === Gate.Unknown));
  for (const node of machine.inputs) mayBeX[node] = 0;
  const unknown = "patterns" in program ? program.patterns.unknown : undefined;
  unknown?.forEach((word, at) => word && (mayBeX[machine.inputs[at % machine.inputs.length]] = 1));
  const stores = new Map<number, number[]>();
  machine.state.forEach((node, bit) => {
    mayBeX[node] = Number(start[bit] === X);
    if (!stores.get(machine.next[bit])?.push(node)) stores.set(machine.next[bit], [node]);
  });

  const reached = [...mayBeX.keys()].filter((node) => mayBeX[node]);
  const reach = (node: number) => mayBeX[node] || (mayBeX[reached[reached.push(node) - 1]] = 1);
  for (const node of reached) {
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) reach(owner[fanout[at]]);
    stores.get(node)?.forEach(reach);
  }
  return mayBeX;
}

export interface MemoryBits {
  patterns: number;
  responses: number;
  results: number;
}

export function memoryBits(emulator: Emulator, layout: Layout): MemoryBits {
  const { program, faults } = emulator;
  const { inputs, outputs, isMasked, hasRestarts, patternBits, countBits } = layout;
  const length = lengthOf(program);
  return {
    patterns:
      "patterns" in program
        ? length * (inputs.bits + (isMasked ? outputs.values : 0) + Number(hasRestarts))
        : 0,
    responses: (goesByPattern(emulator) ? 1 : length) * outputs.bits,
    results: faults.length * (2 + patternBits + countBits),
  };
}
