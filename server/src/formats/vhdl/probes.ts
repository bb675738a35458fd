/**
 * Finds the net of each term of a condition. GHDL makes no gate for `a = '1'`, so a second copy of the design has every
 * term written as `not (not (term))`: that keeps its type and its value, and leaves a gate at a position that we know.
 */
import type { Insertions } from "./copy";
import type { Gate, GhdlModule, Net } from "./ghdl-netlist";
import { allStatements, type Statement, type VhdlFile } from "./syntax";
import { formulaOf, hasEdge, logicOf, termsOf, type Formula } from "./terms";
import type { Token } from "./tokens";

/** GHDL is to keep the gates that nothing reads, and to spend no time on memories. */
export const PROBE_OPTIONS = ["-dc", "-dm", "-de"];

function formulasOf(statement: Statement): Formula[] {
  if (statement.kind === "assignment") return [logicOf(statement.value) ?? []].flat();
  if (statement.kind !== "if") return [];
  return statement.arms.flatMap(({ test }) => (test.length === 0 || hasEdge(test) ? [] : formulaOf(test)));
}

export function probesFor({ units }: VhdlFile): Insertions {
  const insertions: Insertions = { before: new Map(), after: new Map() };
  const terms = units.flatMap(({ body }) => allStatements(body).flatMap(formulasOf).flatMap(termsOf));
  // A literal or an aggregate takes its type from where it stands.
  for (const term of terms.filter((tokens) => tokens.some(({ kind }) => kind === "name"))) {
    if (term.some(({ text }) => text === "others")) continue;
    insertions.before.set(term[0], [{ text: "(not (" }, { text: "not (", isProbe: true }]);
    insertions.after.set(term[term.length - 1], [{ text: ")))" }]);
  }
  return insertions;
}

/** What the second copy of one module shows. Where GHDL unrolled a loop, it is the first round. */
export class Probes {
  private readonly terms = new Map<Token, Net | undefined>();
  private readonly comparisons = new Map<Token, Gate>();

  constructor(module?: GhdlModule) {
    for (const gate of module?.gates.toReversed() ?? []) {
      const { type, origin, inputs } = gate;
      if (origin?.isProbe && type === "$not") this.terms.set(origin.token, inputs[0]);
      else if (origin && type === "$eq") this.comparisons.set(origin.token, gate);
    }
  }

  /** Undefined where GHDL knew the value, or never came by. */
  netOf(term: Token[]): Net | undefined {
    return this.terms.get(term[0]);
  }

  /** The subject of a case and one of its choices, by the `when` or the bar before the choice. */
  choiceAt(token: Token): (Net | undefined)[] {
    return this.comparisons.get(token)?.inputs ?? [];
  }
}
