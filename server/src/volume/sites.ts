/**
 * Where a defect of each type can be, how likely each place is, and which nets decide when it acts there: its
 * relevant neighbourhood (Yu, Lin, Tam, Poku and Blanton, "Controlling DPPM through Volume Diagnosis", 2009).
 *
 * There is no layout to give areas. So every line is as likely as another, which weighs a net by its loads, and
 * a cell is weighed by its inputs.
 */
import { isSink, type Circuit } from "../circuit/circuit";
import type { FailingChip } from "../diagnosis/chip";
import { GATE_NAMES } from "../diagnosis/defect-names";
import { driverInputs } from "../diagnosis/gate-inputs";
import { isClockNet } from "../diagnosis/neighbor-table";
import type { Neighbors } from "../diagnosis/neighbors";
import { lineNet } from "../faults/defects";
import type { DefectType } from "./types";

/** An open line is coupled to this many of its nearest neighbours, and of the side inputs of its loads. */
const COUPLED = { neighbors: 8, sideInputs: 4 };

export class Sites {
  readonly circuit: Circuit;
  readonly neighbors: Neighbors;
  /** The stems and branches that carry data. */
  readonly lines: Int32Array;
  /** The output of a cell or gate, once for each of its inputs. */
  readonly cellPins: Int32Array;
  /** For each node, how many of `lines` carry its value. */
  readonly linesOn: Int32Array;
  private readonly isLine: Uint8Array;
  private readonly inputs: (number[] | undefined)[];

  constructor({ circuit, faultList, neighbors }: Pick<FailingChip, "circuit" | "faultList" | "neighbors">) {
    const nodes = circuit.type.length;
    this.circuit = circuit;
    this.neighbors = neighbors;
    this.lines = faultList.faults
      .filter((fault) => (fault & 1) === 0 && !isClockNet(circuit, lineNet(circuit, fault >> 1)))
      .map((fault) => fault >> 1);
    this.linesOn = new Int32Array(nodes);
    this.isLine = new Uint8Array(nodes + circuit.fanin.length);
    this.inputs = new Array<undefined>(nodes).fill(undefined);
    const cellPins: number[] = [];
    for (const line of this.lines) {
      this.isLine[line] = 1;
      this.linesOn[lineNet(circuit, line)]++;
      if (line < nodes) for (let left = this.inputsOf(line).length; left > 0; left--) cellPins.push(line);
    }
    this.cellPins = Int32Array.from(cellPins);
  }

  has(line: number): boolean {
    return this.isLine[line] === 1;
  }

  isStem(line: number): boolean {
    return line < this.linesOn.length;
  }

  netOf(line: number): number {
    return lineNet(this.circuit, line);
  }

  /** Of the cell that drives a net. A port and a flop have none. */
  inputsOf(net: number): number[] {
    return (this.inputs[net] ??= isSink(this.circuit.type[net]) ? [] : driverInputs(this.circuit, net));
  }

  /** The nets that it could be shorted to. */
  neighborsOf(net: number): number[] {
    return this.neighbors.of(net).filter((other) => this.has(other));
  }

  /** The nets that it would follow if it were open. */
  coupledTo(line: number): number[] {
    const { fanin, faninStart, fanout, fanoutStart, owner } = this.circuit;
    const net = this.netOf(line);
    const coupled = new Set(this.neighborsOf(net).slice(0, COUPLED.neighbors));
    const most = coupled.size + COUPLED.sideInputs;
    const loads = this.isStem(line)
      ? fanout.subarray(fanoutStart[net], fanoutStart[net + 1])
      : [line - this.linesOn.length];
    for (const load of loads) {
      for (let pin = faninStart[owner[load]]; pin < faninStart[owner[load] + 1] && coupled.size < most; pin++)
        if (fanin[pin] !== net && this.has(fanin[pin])) coupled.add(fanin[pin]);
    }
    return [...coupled];
  }

  /** Its neighbours, and the inputs of their drivers and its own. */
  aroundBridge(net: number): number[] {
    const neighbors = this.neighborsOf(net);
    return [...new Set([...neighbors, ...[net, ...neighbors].flatMap((each) => this.inputsOf(each))])];
  }

  /** The chance that a bridge is drawn from this net to any one neighbour. */
  bridgeChance(net: number): number {
    return this.linesOn[net] / this.lines.length / Math.max(this.neighborsOf(net).length, 1);
  }

  /** The chance that a defect of a type involves a net. */
  chanceOf(type: DefectType, net: number): number {
    if (type === "cell") return this.inputsOf(net).length / Math.max(this.cellPins.length, 1);
    const own = this.linesOn[net] / this.lines.length;
    if (type !== "bridge") return own;
    const neighbors = this.neighborsOf(net);
    return neighbors.reduce((sum, other) => sum + this.bridgeChance(other), neighbors.length > 0 ? own : 0);
  }

  /** The library's name for the cell that drives a net, or one such as `nand2` for a primitive. */
  cellTypeOf(net: number): string {
    const { cells, nodeCell, type } = this.circuit;
    if (nodeCell[net] >= 0) return cells[nodeCell[net]].type;
    const [name, { length }] = [GATE_NAMES.get(type[net]) ?? "gate", this.inputsOf(net)];
    return length > 1 ? `${name}${length}` : name;
  }

  /** `cellPins`, by the type of the cell. */
  cellTypes(): Map<string, number[]> {
    const types = new Map<string, number[]>();
    for (const net of this.cellPins) {
      const name = this.cellTypeOf(net);
      if (!types.get(name)?.push(net)) types.set(name, [net]);
    }
    return types;
  }
}
