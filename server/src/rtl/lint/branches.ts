/** Branches that are never taken, and conditions that are always true, each with the lines that make it so. */
import { problem, remark, type Problem } from "../../formats/problem";
import type { Switch } from "../../formats/rtl/rtlil";
import type { Syntax } from "../../formats/rtl/syntax-tree";
import { listed } from "../../formats/wording";
import { TRUE, type Edge } from "../logic";
import { ASSIGNMENT, has, namesRead } from "../outline";
import { itemsOf, type Copy } from "./copies";
import type { Claim, Judge } from "./judge";
import type { Guard, Model } from "./model";
import { armsOf, conditionOf, isChoice, labelsOf, statementsIn } from "./written";

/** Something that the designer expects to happen. */
interface Outcome {
  kind: "true" | "false" | "label" | "else";
  decision: Syntax;
  /** The condition or the label. */
  node: Syntax;
  /** In one copy of the decision. */
  when: (model: Model, copy: Copy) => { edge: Edge; guards: Guard[] };
}

/** With more guards than this, only a single one is looked for to blame. */
const MAX_MINIMIZED = 24;

const impossible =
  ({ decision, when }: Outcome, keeps: (guard: Guard) => boolean = () => true): Claim =>
  (model) =>
    model.copies.of(decision).map((copy) => {
      const { edge, guards } = when(model, copy);
      return model.logic.and([edge, ...guards.filter(keeps).map((guard) => guard.edge)]);
    });

/** `explained` gets the conditions that need no other finding. */
export function deadBranches(judge: Judge, explained: Set<Syntax>): Problem<"dead-branch">[] {
  const { written } = judge;
  const outcomes = written.nodes.flatMap((node) =>
    isChoice(node) ? ofChoice(judge, node, explained) : node.type === "CASE" ? ofCase(node) : [],
  );
  const dead = judge.upheld(
    outcomes.filter(({ node }) => written.isOwn(node)),
    impossible,
  );
  for (const { kind, node } of dead) if (kind !== "label") explained.add(node);
  // What is inside a dead branch is dead for that reason.
  const inDeadBranch = judge.proved(
    dead,
    ({ decision }) =>
      (model) =>
        model.copies
          .of(chainOf(judge, decision)[0])
          .map((copy) => model.logic.and(model.guardsOf(copy).map(({ edge }) => edge))),
    "exact",
  );
  const said = new Set<Syntax>();
  return dead.flatMap((outcome) => {
    const isNew = !inDeadBranch.includes(outcome) && said.size < said.add(outcome.node).size;
    return isNew && !isOnlyForSimulation(outcome) ? describe(judge, outcome) : [];
  });
}

function ofChoice(judge: Judge, decision: Syntax, settled: Set<Syntax>): Outcome[] {
  const chain = chainOf(judge, decision);
  const outcome = (kind: Outcome["kind"], keeps: (guard: Guard) => boolean): Outcome => ({
    kind,
    decision,
    node: conditionOf(decision),
    when: (model, copy) => ({
      edge: model.condition(copy) ^ Number(kind !== "true"),
      guards: model.guardsOf(copy).filter(keeps),
    }),
  });
  // To spell out the last case of a chain is a matter of style, unless a real `else` follows.
  const isLastRange =
    chain.length > 1 &&
    chain.slice(-2).every((each) => /^[LG][TE]$/.test(conditionOf(each).type)) &&
    isSameSubject(judge, chain.slice(-2)) &&
    !hasRealElse(judge, chain) &&
    !isContinued(decision);
  if (isLastRange) settled.add(conditionOf(decision));
  return [
    outcome("true", () => true),
    ...(isLastRange ? [] : [outcome("false", (guard) => !chain.includes(guard.decision))]),
    ...(chain.length > 1 && hasRealElse(judge, chain) ? [outcome("else", () => true)] : []),
  ];
}

function ofCase(decision: Syntax): Outcome[] {
  return itemsOf(decision).flatMap((item, position) =>
    labelsOf(item).map((node, at): Outcome => ({
      kind: "label",
      decision,
      node,
      when(model, copy) {
        const edge = model.labelsMatching(copy as Switch, position)?.[at];
        const guards = model.guardsIn((copy as Switch).cases[position]).slice(0, -1);
        return edge === undefined ? { edge: TRUE, guards: [] } : { edge, guards };
      },
    })),
  );
}

/** From the first `if` to this one. */
function chainOf(judge: Judge, decision: Syntax): Syntax[] {
  const previous = judge.written.previousInChain(decision);
  return previous ? [...chainOf(judge, previous), decision] : [decision];
}

function isSameSubject(judge: Judge, [one, other]: Syntax[]): boolean {
  const [first, second] = [one, other].map((each) =>
    namesRead(conditionOf(each))
      .filter((name) => !judge.provenance.isConstant(name))
      .join(),
  );
  return first === second;
}

function isContinued(decision: Syntax): boolean {
  const [, otherwise] = armsOf(decision);
  const [first, second] = otherwise ? statementsIn(otherwise) : [];
  return !!first && !second && isChoice(first);
}

/**
 * An `else` that only sets constants or holds a value is as harmless as the default of a full case. So is any after
 * tests for each value of a signal.
 */
function hasRealElse({ provenance }: Judge, chain: Syntax[]): boolean {
  const last = chain[chain.length - 1];
  const [, otherwise] = armsOf(last);
  if (!otherwise || isContinued(last)) return false;
  const testsValue = ({ type, children }: Syntax): boolean =>
    /^(EQ|EQX)$/.test(type)
      ? children.some((child) => provenance.isStatic(child))
      : /_AND$/.test(type) && children.every(testsValue);
  const isDefensive = (node: Syntax) => {
    const [target, value] = ASSIGNMENT.test(node.type) ? node.children : [undefined, node];
    return provenance.isStatic(value) || value.name === target?.name;
  };
  return (
    !statementsIn(otherwise).every(isDefensive) &&
    !chain.slice(-2).every((each) => testsValue(conditionOf(each)))
  );
}

/** A branch that only prints or asserts is there to show that it never runs. */
function isOnlyForSimulation({ kind, decision }: Outcome): boolean {
  return kind === "true" && decision.type === "CASE" && !has(armsOf(decision)[0], /^(ASSIGN_(EQ|LE)|TCALL)$/);
}

function describe(judge: Judge, outcome: Outcome): Problem<"dead-branch"> {
  const { written } = judge;
  const { kind, node } = outcome;
  const blamed = blame(judge, outcome);
  const lines = (guards: Guard[]) => {
    const numbers = [...new Set(guards.map((guard) => written.lineOf(placeOf(guard))))].sort((a, b) => a - b);
    const own = numbers.length === 1 && numbers[0] === written.lineOf(node);
    return {
      text: own
        ? listed(guards.map((guard) => written.quoted(placeOf(guard))))
        : `line${numbers.length > 1 ? "s" : ""} ${listed(numbers.map(String))}`,
      s: (own ? guards : numbers).length > 1 ? "" : "s",
    };
  };
  const { text, s } = lines(blamed);
  const isCovered = blamed.every(({ isTaken }) => !isTaken);
  const subject =
    kind === "label"
      ? "This item never matches"
      : `This condition is ${kind === "true" ? "never" : "always"} true`;
  const cause =
    blamed.length === 0
      ? ownCause(judge, outcome)
      : kind === "else" || kind === "false"
        ? `: ${text} leave${s} no other case`
        : isCovered
          ? `: ${text} already cover${s} it`
          : `: ${text} rule${s} it out`;
  const hasElse = (kind === "else" || kind === "false") && armsOf(outcome.decision)[1] !== undefined;
  const related = blamed.map((guard) =>
    remark(
      written.spanOf(placeOf(guard)),
      guard.isTaken ? "This must hold to get there." : "This is taken first.",
    ),
  );
  return problem(
    "dead-branch",
    written.spanOf(node),
    `${subject}${cause}.${hasElse ? " The other branch is never taken." : ""}`,
    related,
  );
}

const placeOf = ({ node }: Guard) => (node.type.startsWith("COND") ? labelsOf(node)[0] : node);

/** For a comparison with a constant that the other side cannot reach. */
export function ownCause(
  { written, provenance }: Judge,
  { node, decision, kind }: Pick<Outcome, "node"> & Partial<Outcome>,
): string {
  const sides =
    kind === "label"
      ? [decision!.children[0], node]
      : /^([LG][TE]|EQ|NE)$/.test(node.type)
        ? node.children
        : [];
  const [signal, constant] = [false, true].map((wanted) =>
    sides.find((side) => provenance.isStatic(side) === wanted),
  );
  if (!signal?.at || !constant?.at) return "";
  if (kind === "label" || /EQ|NE/.test(node.type))
    return `: ${written.quoted(signal)} cannot be ${written.quoted(constant)}`;
  return `, whatever the value of ${written.quoted(signal)}`;
}

/** A smallest set of guards that rules the outcome out. */
function blame(judge: Judge, outcome: Outcome): Guard[] {
  const guards = new Map<Syntax, Guard>();
  const noting = (guard: Guard) => guards.set(guard.node, guard).size < 0;
  if (judge.holds(impossible(outcome, noting))) return [];
  const all = [...guards.values()];
  const by = (some: Guard[]) => impossible(outcome, ({ node }) => some.some((guard) => guard.node === node));
  const single = judge.upheld(all, (guard) => by([guard])).at(0);
  if (single || all.length > MAX_MINIMIZED) return single ? [single] : all;
  return all.reduce((kept, guard) => {
    const others = kept.filter((each) => each !== guard);
    return judge.holds(by(others)) ? others : kept;
  }, all);
}
