/** The faults that `classes` works on: those of some models, or those of the user's list. */
import { isSink, type Circuit } from "../circuit/circuit";
import { stemFault } from "../faults/fault-list";
import { nameFault } from "../faults/names";
import { negation } from "../faults/replacement";
import type { Cell } from "../formats/cells/cell";
import { pinUses } from "../formats/cells/truth-table";
import type { Formula } from "../formats/formula";
import { isNumberedList, parseNumberedFaults, wordAt, type NumberedFault } from "../formats/numbered-faults";
import { MAX_PROBLEMS, problem } from "../formats/problem";
import type { SourceFile } from "../formats/source";
import { counted, quote } from "../formats/wording";
import type { AnyFault } from "../relations/fault-classes";
import {
  Gates,
  isConstant,
  memoized,
  PRIMITIVES,
  type Primitive,
  type WrittenGate,
} from "../relations/gates";
import { rejectErrors, type Design } from "./design";
import { readFaultFile } from "./fault-files";
import type { ClassMember, FaultModel } from "./relations-api";

const SYNONYMS: Partial<Record<string, Primitive>> = { buff: "buf", inv: "not", nxor: "xnor" };

/** Why a line of a list is wrong, and which of its words. */
type Complaint = [word: number, message: string];

export class ClassFaults {
  readonly faults: AnyFault[] = [];
  readonly names: ClassMember[] = [];
  private readonly gates: Gates;
  private readonly gateAt = memoized((node: number) => this.gates.at(node));

  constructor(private readonly design: Design) {
    this.gates = new Gates(design.circuit);
  }

  addModels(models: readonly FaultModel[]): void {
    const { circuit, faultList } = this.design;
    if (models.includes("stuck-at")) for (const fault of faultList.faults) this.addStuck(fault);
    circuit.names.forEach((net, node) => {
      if (models.includes("negation") && circuit.stemSite[node])
        this.addNegation(node, { net, negated: true });
      const gate = models.includes("replacement") && this.gates.at(node);
      if (!gate) return;
      for (const replacement of this.gates.substitutes(gate))
        this.addReplacement(gate, this.gates.primitive(PRIMITIVES[replacement], gate.pins.length), {
          net,
          replacement,
        });
    });
  }

  /** `cells` gives the library's cells of a name. */
  addFile(file: SourceFile, cells: (name: string) => Cell[]): void {
    const { design } = this;
    if (!isNumberedList(file)) return readFaultFile(design, file).forEach((fault) => this.addStuck(fault));
    const functions = memoized((name: string) =>
      memoized((width: number) => this.functionOf(name, width, cells)),
    );
    const { entries, problems } = parseNumberedFaults(file);
    const nodes = nodesByName(design.circuit, entries);
    for (const entry of entries) {
      const node = nodes.get(entry.net) ?? nodes.get(entry.net.replace(/^\\/, ""));
      const complaint: Complaint | void =
        node === undefined
          ? [1, `The netlist has no net ${quote(entry.net)}.`]
          : this.addNumbered(entry, node, functions);
      if (complaint && problems.length < MAX_PROBLEMS)
        problems.push(problem("invalid-pattern", wordAt(file, entry.start, complaint[0]), complaint[1]));
    }
    rejectErrors({ ...design, observations: problems });
  }

  private addNumbered(
    { id, type }: NumberedFault,
    node: number,
    functions: (name: string) => (width: number) => Formula | string,
  ): Complaint | void {
    const net = this.design.circuit.names[node];
    const kind = type.toUpperCase();
    if (kind === "NEG") return this.addNegation(node, { id, net, negated: true });
    if (kind === "SA0" || kind === "SA1") {
      const stuck = kind === "SA0" ? 0 : 1;
      return this.addStuck(stemFault(node, stuck), { id, net, stuck });
    }
    const gate = this.gateAt(node);
    const to = functions(type)(gate?.pins.length ?? 0);
    if (!gate)
      return [1, `No gate drives ${quote(net)}, so its faults are SA0, SA1 and NEG, not ${quote(type)}.`];
    if (typeof to === "string") return [2, to];
    this.addReplacement(gate, to, { id, net, replacement: type });
  }

  /** What a type stands for on a gate of some width, or why it cannot. */
  private functionOf(type: string, width: number, cells: (name: string) => Cell[]): Formula | string {
    const misfit = `${quote(type)} cannot replace a gate of ${counted(width, "input")}.`;
    const known = cells(type);
    const cell = known.find(({ inputs, outputs, storage, opaque }) => {
      const isGate = outputs.length === 1 && !outputs[0].enable && !storage && !opaque;
      return isGate && inputs.length === width && pinUses(outputs[0].value).every((used) => used < width);
    });
    if (cell) return cell.outputs[0].value;
    const [, word = "", digits] = /^(?:rdob_)?([a-z]+)(\d*)$/.exec(type.toLowerCase()) ?? [];
    const name = Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word]! : word;
    if (!Object.hasOwn(PRIMITIVES, name))
      return known.length > 0
        ? misfit
        : `Expected SA0, SA1, NEG, a gate such as RDOB_AND, or a cell, found ${quote(type)}.`;
    const fits =
      width > 0 &&
      (name === "buf" || name === "not") === (width === 1) &&
      (!digits || Number(digits) === width);
    return fits ? this.gates.primitive(PRIMITIVES[name as Primitive], width) : misfit;
  }

  private addStuck(fault: number, name: ClassMember = nameFault(this.design.circuit, fault)): void {
    this.faults.push(fault);
    this.names.push(name);
  }

  private addNegation(node: number, name: ClassMember): void {
    this.faults.push(({ nodeOf }) => negation(nodeOf[node]));
    this.names.push(name);
  }

  private addReplacement(gate: WrittenGate, to: Formula, name: ClassMember): void {
    this.faults.push((view) => this.gates.replace(view, gate, to));
    this.names.push(name);
  }
}

function nodesByName(
  { names, type, stemSite, outputs, fanin, faninStart }: Circuit,
  entries: NumberedFault[],
): Map<string, number> {
  // The nodes inside a gate borrow its name, and come before its output.
  const nodes = new Map<string, number>();
  names.forEach((name, node) => {
    if (!isSink(type[node]) && (stemSite[node] || !stemSite[nodes.get(name) ?? node])) nodes.set(name, node);
  });
  // ABC drops the names of the constants that drive outputs, and numbers them in the order of those.
  const listed = new Set(entries.map(({ net }) => net));
  const serials = [...listed]
    .filter((net) => !nodes.has(net) && /^n\d+$/.test(net))
    .sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)));
  const ties = outputs
    .map((output) => fanin[faninStart[output]])
    .filter((node) => isConstant(type[node]) && !listed.has(names[node]));
  if (serials.length === ties.length) serials.forEach((net, at) => nodes.set(net, ties[at]));
  return nodes;
}
