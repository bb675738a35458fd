/**
 * The terms of an expression that never matter. An expression is a tree, so a term's stuck-at fault is redundant
 * if the term never has the controlling value while all the side inputs on its one path let it through.
 */
import { problem, type Problem } from "../../formats/problem";
import type { RtlCell } from "../../formats/rtl/rtlil";
import { walk, type Syntax } from "../../formats/rtl/syntax-tree";
import { listed, quote } from "../../formats/wording";
import { not, TRUE, type Edge } from "../logic";
import { extend, type Word } from "../operators";
import { namesRead } from "../outline";
import { ownCause } from "./branches";
import type { Claim, Judge } from "./judge";
import type { Model } from "./model";

const isJunction = ({ type }: Syntax) => /^(BIT|LOGIC)_(AND|OR)$/.test(type);
const isRelation = ({ type }: Syntax) => /^[LG][TE]$/.test(type);
const isComparison = (node: Syntax) => isRelation(node) || /^(EQ|NE)$/.test(node.type);
const isInversion = ({ type }: Syntax) => /^(BIT|LOGIC)_NOT$/.test(type);

type Found = Problem<"redundant-fault"> & { unnecessary?: boolean };

/** At most one for each expression, since without it the others may matter. */
export function redundantTerms(judge: Judge, explained: ReadonlySet<Syntax>): Found[] {
  const { written, provenance } = judge;
  const rootOf = (node: Syntax): Syntax => {
    const parent = written.parentOf(node)!;
    return isJunction(parent) || isInversion(parent) ? rootOf(parent) : node;
  };
  const open = written.nodes.filter(
    (node) =>
      (isJunction(node) || isComparison(node)) && !provenance.isStatic(node) && !explained.has(rootOf(node)),
  );
  const tests = open.flatMap((node) => [0, 1].map((value) => ({ node, value })));
  const fixed = judge.upheld(tests, ({ node, value }) => always(node, value));
  // One end of a range is often the end of the type too, as in `x >= 0 && x < 10`.
  const isRangeEnd = (node: Syntax) => {
    let relations = 0;
    walk(rootOf(node), (each) => void (relations += Number(isRelation(each))));
    return isRelation(node) && relations > 1;
  };
  const constants = fixed.filter(({ node }) => !isRangeEnd(node) && written.isOwn(node));
  const done = new Set<Syntax>();
  const isFirst = (node: Syntax) => done.size < done.add(rootOf(node)).size;
  const found: Found[] = constants
    .toReversed()
    .filter(({ node }) => isFirst(node))
    .map(({ node, value }) =>
      problem(
        "redundant-fault",
        written.spanOf(node),
        `${written.quoted(node)} is ${value ? "always" : "never"} true${ownCause(judge, { node })}.`,
      ),
    );

  const terms = open
    .filter((node) => isJunction(node) && !done.has(rootOf(node)))
    .flatMap((node) => [1, 0].map((port) => ({ node, port, term: node.children[port] })))
    .filter(
      ({ term }) =>
        written.isOwn(term) && !provenance.isStatic(term) && !fixed.some(({ node }) => node === term),
    );
  const idle = judge.upheld(terms, ({ node, port }) => neverMatters(node, port));
  const unreached = judge.proved(
    idle,
    ({ node }) =>
      (model) =>
        cellsOf(model, node).map((cell) => model.logic.and(model.guardsOf(cell).map(({ edge }) => edge))),
    "exact",
  );
  for (const each of idle) {
    if (unreached.includes(each) || !isFirst(each.node)) continue;
    const isLocal = judge.holds(neverMatters(each.node, each.port, false));
    const cause = isLocal
      ? "the rest of the expression gives the same result"
      : "the enclosing condition already decides it";
    const message = `${written.quoted(each.term)} never matters: ${cause}.${onlyUses(judge, each.term)}`;
    found.push({ ...problem("redundant-fault", written.spanOf(each.term), message), unnecessary: true });
  }
  return found;
}

function onlyUses({ written: { outline } }: Judge, term: Syntax): string {
  const reads = outline.flows.flatMap((flow) => flow.reads);
  const inTerm = namesRead(term);
  const count = (names: string[], name: string) => names.filter((each) => each === name).length;
  const only = outline.signals.filter(
    ({ name, isObserved }) =>
      !isObserved && inTerm.includes(name) && count(reads, name) === count(inTerm, name),
  );
  const names = [...new Set(only.map(({ name }) => quote(name)))];
  return names.length > 0 ? ` So ${listed(names)} never affect${names.length > 1 ? "" : "s"} an output.` : "";
}

const cellsOf = (model: Model, node: Syntax) => model.copies.of(node) as RtlCell[];

/** Of the test itself, whatever guards it. A word of several bits is left alone. */
const always =
  (node: Syntax, value: number): Claim =>
  (model) =>
    cellsOf(model, node).map((cell) =>
      isComparison(node) || cell.type.startsWith("$logic") || cell.ports.get("Y")!.length === 1
        ? model.output(cell)[0] ^ value
        : TRUE,
    );

/**
 * Only the conditions that hold count. To repeat the opposite of an earlier branch, as in `else if (read && !write)`,
 * is a matter of style.
 */
const neverMatters =
  (node: Syntax, port: number, isGuarded = true): Claim =>
  (model) =>
    cellsOf(model, node).map((cell) => {
      const { logic } = model;
      const controls = controlling(model, cell, port);
      const guards = isGuarded ? model.guardsOf(cell).filter(({ isTaken }) => isTaken) : [];
      const decides = logic.or(
        observed(model, cell, port).map((when, at) => logic.and([when, controls[at]])),
      );
      return logic.and([decides, ...guards.map(({ edge }) => edge)]);
    });

/** For each bit of the result of an AND or an OR, when an operand has the value that decides it. */
function controlling(model: Model, cell: RtlCell, port: number): Word {
  const operand = model.operands(cell)[port];
  const isSigned = cell.parameters.get("A_SIGNED") === "1" && cell.parameters.get("B_SIGNED") === "1";
  const bits = cell.type.startsWith("$logic")
    ? [model.logic.or(operand)]
    : extend(operand, cell.ports.get("Y")!.length, isSigned);
  return cell.type.endsWith("or") ? bits : bits.map(not);
}

/** For each bit of its result, when an operand of an AND or an OR reaches the root of the expression. */
function observed(model: Model, cell: RtlCell, port: number): Word {
  const care = careFor(model, cell);
  return controlling(model, cell, 1 - port).map((blocks, at) => model.logic.and([not(blocks), care[at]]));
}

function careFor(model: Model, cell: RtlCell): Edge[] {
  const result = cell.ports.get("Y")!;
  const user = model.copies.userOf(cell);
  if (!user || !/^\$(logic_)?(and|or|not)$/.test(user.cell.type)) return result.map(() => TRUE);
  const outer = user.cell.type.endsWith("not")
    ? careFor(model, user.cell)
    : observed(model, user.cell, user.port);
  const isBitwise = !user.cell.type.startsWith("$logic") && outer.length === result.length;
  return isBitwise ? outer : result.map(() => model.logic.or(outer));
}
