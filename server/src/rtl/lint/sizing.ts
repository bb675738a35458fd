/** Which signals were meant to be just as wide as their values, and would do the same if they were. */
import type { Wire } from "../../formats/rtl/rtlil";
import { walk, type Syntax } from "../../formats/rtl/syntax-tree";
import { ASSIGNMENT, has, namesRead, targetsOf } from "../outline";
import type { Judge } from "./judge";

/** The width that is given without thought, as `integer` is. */
const WORD = 32;
/** In these, a bit of the result needs no higher bit of an operand. */
const MODULAR = /^(ADD|SUB|MUL|BIT_(AND|OR|XOR))$/;

export class Sizing {
  private readonly assignments = new Map<string, Syntax[]>();

  constructor(private readonly judge: Judge) {
    for (const node of judge.written.nodes)
      for (const { name } of ASSIGNMENT.test(node.type) ? targetsOf(node.children[0]) : [])
        if (!this.assignments.get(name)?.push(node)) this.assignments.set(name, [node]);
  }

  /** Padding to the width of a bus is deliberate. */
  isSizedByHand({ name, width, signed, direction }: Wire): boolean {
    const { provenance } = this.judge;
    const own = this.assignments.get(name) ?? [];
    if (
      signed ||
      width === WORD ||
      own.length === 0 ||
      !provenance.hasFixedWidth(name) ||
      provenance.isOpaque(name)
    )
      return false;
    const { counters } = this.judge.written.text;
    if (counters) return counters.includes(name);
    if (own.some(({ children: [target] }) => target.name !== name || target.children.length > 0))
      return false;
    const values = own.flatMap(({ children }) => this.choicesOf(children[1], name));
    if (values.some((value) => provenance.isStatic(value) && provenance.marksOf(value) !== 0)) return false;
    if (this.holdsMoreOnTheWay(name, own, values)) return false;
    const sums = values.filter((value) => !provenance.isStatic(value) && isSum(value));
    if (sums.some((sum) => namesRead(sum).includes(name))) return true;
    if (values.some((value) => value.type === "CONCAT") || sums.some((sum) => has(sum, /^CONCAT$/)))
      return false;
    if (sums.length > 0) return true;
    const isNarrow = (value: Syntax) =>
      value.type === "CONSTANT" && +/\((\d+)\)/.exec(value.flags)![1] < width;
    const isCopied =
      own.every(({ type }) => type === "ASSIGN_LE") &&
      values.every((value) => /^(CONSTANT|IDENTIFIER)$/.test(value.type)) &&
      values.some(({ type }) => type === "IDENTIFIER");
    return !direction && (isCopied || (values.length > 2 && values.every(isNarrow)));
  }

  /** The arms of a `?:`, and the values of a signal that holds the next state of `name`. */
  private choicesOf(value: Syntax, name: string, follows = true): Syntax[] {
    if (value.type === "TERNARY")
      return value.children.slice(1).flatMap((arm) => this.choicesOf(arm, name, follows));
    const sources =
      follows && value.type === "IDENTIFIER" && value.name !== name
        ? (this.assignments.get(value.name) ?? [])
        : [];
    const isNextState =
      sources.every(({ type }) => type !== "ASSIGN_LE") &&
      sources.some((source) => namesRead(source.children[1]).includes(name));
    return isNextState
      ? sources.flatMap(({ children }) => this.choicesOf(children[1], name, false))
      : [value];
  }

  /** The width also sizes what is assigned, and a process may test a value before it replaces it. */
  private holdsMoreOnTheWay(name: string, own: Syntax[], values: Syntax[]): boolean {
    const { written } = this.judge;
    if (values.some((value) => has(value, /^(SHIFT_S?RIGHT|DIV)$/))) return true;
    const processes = own
      .filter(({ type }) => type === "ASSIGN_EQ")
      .map((each) => [...written.ancestors(each)].find(({ type }) => type === "ALWAYS"));
    let isTested = false;
    for (const process of new Set(processes)) {
      if (!process) return true;
      walk(process, (node) => {
        if (node.type !== "IDENTIFIER" || node.name !== name) return;
        const user = [...written.ancestors(node)].find(({ type }) => !MODULAR.test(type))!;
        isTested ||= !own.includes(user);
      });
    }
    return isTested;
  }
}

const isSum = ({ type, children }: Syntax): boolean =>
  /^(ADD|SUB|MUL)$/.test(type) || (/^(BIT_AND|MOD|CONCAT)$/.test(type) && children.some(isSum));
