/** What keeps the tester from a fault that may well matter to the chip. */
import type { Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin } from "../faults/fault-list";
import { remark } from "../formats/problem";
import { listed } from "../formats/wording";
import { minimalCore } from "../logic/core";
import { Encoder } from "../logic/encoder";
import type { Solver } from "../logic/solver";
import type { Account } from "./account";
import { Labels } from "./labels";
import { MOST_NOTES } from "./untestable";

const CAUTION = "The chip may still need this logic.";

export const CLOCK_LINE: Account = {
  summary: `This is a clock line, and no test shows a flop missing or gaining a pulse by it. ${CAUTION}`,
  notes: [],
};

export function explainConstrained(circuit: Circuit, fault: number, solver: Solver, limit: number): Account {
  const labels = new Labels(circuit);
  const { cnf, goal, nodes, cone, good } = new Encoder(circuit).miter(fault, "chip");
  for (const literal of goal) cnf.clause([literal]);
  const held = [...circuit.held].filter((literal) => nodes.includes(literal >> 1));
  const core = solver.incrementally(cnf, (formula) =>
    minimalCore(formula, held, (literal) => good[literal], limit),
  );
  if (core?.length) {
    const equations = core.map((literal) => `${labels.net(literal >> 1)} = ${literal & 1}`);
    return {
      summary: `There is no test while the tester holds ${listed(equations)}. ${CAUTION}`,
      notes: core.map((literal, at) =>
        remark(labels.nodeSpan(literal >> 1), `Every pattern has ${equations[at]}.`),
      ),
    };
  }
  // With no core at all the formula has no solution, yet it takes the design's word for what a pad reads back.
  if (core) {
    const summary = `The fault shows only if something outside overpowers a bidirectional port. ${CAUTION}`;
    return { summary, notes: [] };
  }

  const ofType = (among: Int32Array, gate: Gate) =>
    [...among].filter((node) => (circuit.type[node] as Gate) === gate);
  const isSeen = ofType(cone, Gate.Output).length > 0;
  const hidden = ofType(cone, Gate.Hidden);
  const origin = faultOrigin(circuit, fault);
  const unknown = (isSeen ? ofType(nodes, Gate.Unknown) : []).sort(
    (a, b) => Math.abs(a - origin) - Math.abs(b - origin),
  );
  const names = (some: number[]) => listed([...new Set(some.map((node) => labels.gate(node)))]);
  const causes = [
    ...(unknown.length > 0 ? [`depends on values that no pattern sets (${names(unknown)})`] : []),
    ...(hidden.length > 0 ? [`goes where the tester cannot look (${names(hidden)})`] : []),
  ];
  const notesOn = (some: number[], text: string) =>
    some.slice(0, MOST_NOTES).map((node) => remark(labels.nodeSpan(node), `${text} ${labels.gate(node)}.`));
  return {
    summary: `No test is sure to show the fault${causes.length > 0 ? `: its effect ${causes.join(", or ")}` : ""}. ${CAUTION}`,
    notes: [
      ...notesOn(unknown, "No pattern sets the value of"),
      ...notesOn(hidden, "The tester cannot see into"),
    ],
  };
}
