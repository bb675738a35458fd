/** The `if` and `case` statements of a process as multiplexers, one bit at a time. */
import type { Bit, Case, Process, Switch } from "../formats/rtl/rtlil";
import { FALSE, isConstant, not, type Edge, type Logic } from "./logic";
import type { Word } from "./operators";

/** In place of an edge: any value will do. In a label, a bit that is not compared. */
export const DONT_CARE = -1;

export interface Choice {
  /** For each case, when each of its labels matches, and when any does. */
  labels: Edge[][];
  matches: Edge[];
  /** No two cases match at once. */
  isParallel: boolean;
  /** Some label always matches, so the default is dead and makes no latch. */
  isFull: boolean;
}

export interface Assignment {
  /** The cases around it, outermost first. */
  path: Case[];
  value: Bit;
}

/** For each bit that a process sets, its assignments in the order that they act. */
export function assignmentsOf({ root }: Process): Map<Bit, Assignment[]> {
  const all = new Map<Bit, Assignment[]>();
  const visit = ({ actions, switches }: Case, path: Case[]) => {
    for (const { target, value } of actions) {
      target.forEach((bit, at) => {
        const assignment = { path, value: value[at] };
        if (!all.get(bit)?.push(assignment)) all.set(bit, [assignment]);
      });
    }
    for (const { cases } of switches) for (const each of cases) visit(each, [...path, each]);
  };
  visit(root, []);
  return all;
}

export function choiceOf(logic: Logic, subject: Word, cases: Word[][]): Choice {
  const match = (label: Word) =>
    logic.and(label.flatMap((bit, at) => (bit === DONT_CARE ? [] : not(logic.xor(bit, subject[at])))));
  const labels = cases.map((each) => each.map(match));
  const matches = labels.map((each) => logic.or(each));
  const live = cases.flatMap((each, at) => each.filter((_, label) => labels[at][label] !== FALSE));
  if (!live.every((label) => label.every(isConstant)))
    return { labels, matches, isParallel: false, isFull: false };
  const cubes = live.map((label) =>
    label.map((bit, at) => (isConstant(subject[at]) ? "" : bit === DONT_CARE ? "-" : bit)).join(""),
  );
  return { labels, matches, isParallel: areDisjoint(cubes), isFull: coverAll(cubes, 0) };
}

function areDisjoint(cubes: string[]): boolean {
  if (!cubes.some((cube) => cube.includes("-"))) return new Set(cubes).size === cubes.length;
  const meet = (a: string, b: string) =>
    [...a].every((bit, at) => bit === b[at] || bit === "-" || b[at] === "-");
  return cubes.every((cube, at) => !cubes.slice(0, at).some((other) => meet(cube, other)));
}

function coverAll(cubes: string[], from: number): boolean {
  const shares = cubes.map((cube) => 2 ** -cube.slice(from).replaceAll("-", "").length);
  if (shares.includes(1)) return true;
  if (shares.reduce((sum, share) => sum + share, 0) < 1) return false;
  const values = cubes.every((cube) => cube[from] === "-") ? ["0"] : ["0", "1"];
  return values.every((other) =>
    coverAll(
      cubes.filter((cube) => cube[from] !== other),
      from + 1,
    ),
  );
}

/** What a list of assignments leaves in their bit. `read` gives the value of a right-hand side. */
export function decide(
  logic: Logic,
  assignments: readonly Assignment[],
  choice: (decision: Switch) => Choice,
  read: (bit: Bit) => Edge,
): Edge {
  let next = 0;
  const caseAt = (depth: number) => assignments.at(next)?.path.at(depth);

  function inCase(own: Case | undefined, depth: number, value: Edge): Edge {
    while (next < assignments.length && (depth === 0 || caseAt(depth - 1) === own)) {
      const inner = caseAt(depth);
      value = inner ? inSwitch(inner.parent!, depth, value) : read(assignments[next++].value);
    }
    return value;
  }

  function inSwitch(decision: Switch, depth: number, before: Edge): Edge {
    const values = new Map<Case, Edge>();
    for (let each = caseAt(depth); each?.parent === decision; each = caseAt(depth))
      values.set(each, inCase(each, depth + 1, before));
    const { cases } = decision;
    const { matches, isParallel, isFull } = choice(decision);
    const last = cases[cases.length - 1];
    let otherwise = isFull ? DONT_CARE : last.labels.length === 0 ? (values.get(last) ?? before) : before;
    let result = otherwise;
    for (let at = cases.length - 1; at >= 0; at--) {
      const value = values.get(cases[at]) ?? before;
      if (matches[at] === FALSE || value === DONT_CARE || (isParallel && value === otherwise)) continue;
      logic.place = cases[at].at ?? decision.at;
      result = result === DONT_CARE ? (otherwise = value) : logic.mux(matches[at], value, result);
    }
    return result;
  }

  return inCase(undefined, 0, DONT_CARE);
}
