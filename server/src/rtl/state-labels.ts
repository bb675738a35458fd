/** The states that RTL names, as values of its registers, with the statements that lead into each. */
import { bitsOf, FIRST_WIRE_BIT, type Bit, type Switch } from "../formats/rtl/rtlil";
import { walk, type Syntax } from "../formats/rtl/syntax-tree";
import type { Choice } from "../formats/rtl/text";
import type { Sources, Span } from "../formats/source";
import type { Cancellation } from "../runtime/cancellation";
import { Drivers } from "./drivers";
import type { RtlSource } from "./front-end";
import { indexOf, isVector } from "./hardware";
import { itemsOf } from "./lint/copies";
import { Judge } from "./lint/judge";
import { Model } from "./lint/model";
import { isIf, isItem, labelsOf, Written } from "./lint/written";
import { Op, Unsupported, type Edge } from "./logic";
import { ASSIGNMENT } from "./outline";

/** Bits of a module's registers, as `state[2]`, and their values. */
export type Code = Map<string, 0 | 1>;

/** A label of a case, or a comparison with a named constant. */
export interface StateLabel extends Span {
  module: string;
  name: string;
  register: string;
  /** For each copy of its text and each set of parameters. */
  codes: Code[];
  isArm: boolean;
  /** The register is only ever given constants, so its codes are a list of states. */
  isEnumerated: boolean;
  /** For each statement that names it and can run, the labels of the arms around it, by their starts. */
  entries: number[][][];
  /** Code that is left out names it, as under an `` `ifdef``. */
  isUnseen: boolean;
}

const moduleOf = ({ text }: RtlSource) => text.writtenName?.name ?? text.name;

function nameOfBit({ wireOf }: RtlSource["variants"][number], bit: Bit): string {
  const wire = wireOf[bit];
  return isVector(wire) ? `${wire.name}[${indexOf(wire, bit - wire.first)}]` : wire.name;
}

/** By module, the bits of registers that have the same initial value whatever the parameters. */
export function initialValues(sources: readonly RtlSource[]): Map<string, Code> {
  const all = new Map<string, Code>();
  for (const source of sources) {
    for (const variant of source.variants) {
      const earlier = all.get(moduleOf(source));
      const own: Code = new Map();
      try {
        const drivers = new Drivers(variant);
        for (const [bit, given] of drivers.initial) {
          const [name, value] = [nameOfBit(variant, bit), constantOf(drivers, given)];
          if (value !== undefined && (!earlier || earlier.get(name) === value)) own.set(name, value);
        }
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
      }
      all.set(moduleOf(source), own);
    }
  }
  return all;
}

function constantOf(drivers: Drivers, bit: Bit): 0 | 1 | undefined {
  if (bit === 0 || bit === 1) return bit;
  const driver = drivers.of(bit).at(0);
  const last = driver?.kind === "decision" ? driver.assignments.at(-1) : undefined;
  return last?.path.length === 0 ? constantOf(drivers, last.value) : undefined;
}

export function stateLabels(source: RtlSource, sources: Sources, cancellation: Cancellation): StateLabel[] {
  try {
    return new Finder(source, sources, cancellation).find();
  } catch (error) {
    if (error instanceof Unsupported) return [];
    throw error;
  }
}

class Finder {
  private readonly written: Written;
  private readonly judge: Judge;
  /** Each with the bit of a register that a variable of it stands for. */
  private readonly models: { model: Model; bitOf: Map<Edge, Bit> }[];

  constructor(
    private readonly source: RtlSource,
    sources: Sources,
    cancellation: Cancellation,
  ) {
    const written = (this.written = new Written(source, sources));
    const judge = (this.judge = new Judge(written, source.variants, cancellation));
    this.models = judge.copies.map((copies) => {
      const model = new Model(copies, written, judge.provenance, "exact");
      const bits = [...copies.module.wires.values()]
        .flatMap((wire) => bitsOf(wire))
        .filter(
          (bit) => copies.drivers.of(bit).length === 1 && copies.drivers.of(bit)[0].kind === "register",
        );
      return { model, bitOf: new Map(bits.map((bit) => [model.value(bit), bit])) };
    });
  }

  find(): StateLabel[] {
    const { written, judge } = this;
    return written.nodes.flatMap((node) => {
      if (!/^(EQ|CASE)$/.test(node.type) || !written.isOwn(node)) return [];
      if (node.type === "EQ") {
        const constant = node.children.find((side) => judge.provenance.isStatic(side));
        const edgesIn = (model: Model) =>
          model.copies.of(node).map((cell) => ("ports" in cell ? model.output(cell)[0] : undefined));
        return constant ? this.label(constant, edgesIn, false) : [];
      }
      if (isIf(node)) return [];
      return itemsOf(node).flatMap((item, position) =>
        labelsOf(item).flatMap((label, at) => {
          const choice = label.at && this.source.text.choices?.get(written.spanOf(label).start);
          const edgesIn = (model: Model) =>
            choice
              ? [signalEquals(model, choice)]
              : model.copies.of(node).map((copy) => model.labelsMatching(copy as Switch, position)?.[at]);
          return this.label(label, edgesIn, true).map((each) =>
            choice ? { ...each, register: choice.subject } : each,
          );
        }),
      );
    });
  }

  private label(node: Syntax, edgesIn: (model: Model) => (Edge | undefined)[], isArm: boolean): StateLabel[] {
    const { written, judge, source } = this;
    if (!node.at) return [];
    const codes: Code[] = [];
    let [register, isEnumerated] = ["", true];
    for (const { model, bitOf } of this.models) {
      const edges = edgesIn(model);
      if (edges.length === 0) return [];
      for (const edge of edges) {
        const literals = edge === undefined ? [] : conjuncts(model, edge);
        const bits = literals.map((literal) => bitOf.get(literal & ~1) ?? -1);
        const wires = new Set(bits.map((bit) => model.module.wireOf[bit]));
        if (bits.includes(-1) || wires.size !== 1) return [];
        register = [...wires][0].name;
        isEnumerated &&= bits.every((bit) => takesOnlyConstants(model, bit));
        codes.push(new Map(bits.map((bit, at) => [nameOfBit(model.module, bit), literals[at] & 1 ? 0 : 1])));
      }
    }
    // A table may list more numbers than a counter reaches, and be none the worse.
    const isNamed = source.text.choices
      ? /^[a-z]\w*$/i.test(written.sourceOf(node))
      : judge.provenance.marksOf(node) !== 0;
    if (!(isArm ? isNamed || isEnumerated : isNamed && isEnumerated)) return [];
    // In a one-hot case the label is `state[IDLE]`.
    const index = judge.provenance.isStatic(node) ? undefined : node.children.at(0)?.children.at(0);
    const name = written.sourceOf(isNamed && index?.at ? index : node);
    const isUnseen = source.text.unseen.includes(name);
    const entries = this.entriesOf(name);
    const module = moduleOf(source);
    return [
      { ...written.spanOf(node), module, name, register, codes, isArm, isEnumerated, entries, isUnseen },
    ];
  }

  private entriesOf(name: string): number[][][] {
    const { written, judge } = this;
    const names = (statement: Syntax) => {
      let isNamed = false;
      walk(statement, (node) => {
        const isLeaf = /^(IDENTIFIER|CONSTANT)$/.test(node.type) && node.at !== undefined;
        isNamed ||= isLeaf && written.sourceOf(node).toLowerCase() === name.toLowerCase();
        return !/^(EQ|NE)X?$/.test(node.type);
      });
      return isNamed;
    };
    const entries = written.nodes
      .filter((node) => ASSIGNMENT.test(node.type) && written.isOwn(node) && names(node))
      .map((statement) => [...written.ancestors(statement)].filter(isItem));
    const dead = judge.upheld(entries, ([item]) => (model) => {
      const decision = (item as Syntax | undefined) && written.parentOf(item)!;
      return (decision ? model.copies.of(decision) : []).map((copy) => {
        const guards = model.guardsIn((copy as Switch).cases[itemsOf(decision!).indexOf(item)]);
        return model.logic.and(guards.map(({ edge }) => edge));
      });
    });
    const startsOf = (item: Syntax) =>
      labelsOf(item).map((label) => (label.at ? written.spanOf(label).start : -1));
    return entries.filter((items) => !dead.includes(items)).map((items) => items.map(startsOf));
  }
}

/** In VHDL, where a variable's wire is named after its process too. */
function signalEquals(model: Model, { signal, offset, digits }: Choice): Edge | undefined {
  const wires = [...model.module.wires.values()].filter(({ name }) =>
    `.${name.toLowerCase()}`.endsWith(`.${signal}`),
  );
  if (wires.length !== 1 || wires[0].width < offset + digits.length) return undefined;
  const bits = bitsOf(wires[0]).slice(offset, offset + digits.length);
  return model.logic.and(bits.map((bit, at) => model.value(bit) ^ Number(digits.at(-1 - at) === "0")));
}

function conjuncts(model: Model, edge: Edge): Edge[] {
  const { ops, inputs } = model.logic;
  return edge & 1 || ops[edge >> 1] !== Op.And
    ? [edge]
    : inputs[edge >> 1].flatMap((each) => conjuncts(model, each));
}

/** Whether only multiplexers lie between a bit of a register and constants or itself. */
function takesOnlyConstants({ drivers }: Model, first: Bit): boolean {
  const seen = new Set([first]);
  for (const bit of seen) {
    if (bit < FIRST_WIRE_BIT) continue;
    const [driver, other] = [drivers.of(bit).at(0), drivers.of(bit).at(1)];
    if (!driver || other) return false;
    if (driver.kind === "register") seen.add(driver.next);
    else if (driver.kind === "decision") for (const { value } of driver.assignments) seen.add(value);
    else if (driver.kind !== "cell") seen.add(driver.value);
    else if (driver.cell.type !== "$mux") return false;
    else for (const port of "AB") seen.add(driver.cell.ports.get(port)![driver.position]);
  }
  return true;
}
