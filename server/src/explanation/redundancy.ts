/** Puts the conflicts behind a redundant fault into words. */
import { isParity } from "../circuit/circuit";
import { faultOrigin, faultPin } from "../faults/fault-list";
import { remark, type Remark } from "../formats/problem";
import type { Span } from "../formats/source";
import { counted, listed } from "../formats/wording";
import { equation, type Account, type ConflictAccount, type NetValue } from "./account";
import { CHANGED, type Assignment, type Condition } from "./conditions";
import type { Conflict, Conflicts } from "./conflicts";
import { ancestry, type Chain, type Fact } from "./implications";
import type { Labels } from "./labels";

const MOST_LISTED = 8;

export function describeConflicts(labels: Labels, fault: number, line: string, found: Conflicts): Account {
  const { omitted } = found;
  const narrator = new Narrator(labels, fault, line);
  const conflicts = found.conflicts.map((conflict) => narrator.describe(conflict));
  const notes = conflicts.flatMap((conflict, at) => {
    const head =
      conflicts.length > 1 ? [remark(labels.nodeSpan(found.conflicts[at].gate!), conflict.message)] : [];
    return [...head, ...conflict.conditions, ...narrator.argument(found.conflicts[at], conflict)];
  });
  const gates = listed([...new Set(conflicts.map(({ gate }) => gate!))], MOST_LISTED + 1);
  const more = omitted > 0 ? `, or ${counted(omitted, "more gate")} not shown` : "";
  return {
    summary:
      conflicts.length === 1
        ? conflicts[0].message
        : `Every path from ${line} is stopped on its way, at one of: ${gates}${more}.`,
    notes: notes.map((note) => remark(note, note.message)),
    conflicts,
    ...(omitted > 0 && { omittedConflicts: omitted }),
  };
}

/** The effect comes by several inputs, so no value on the others stands for its getting through. */
const diesAtGate = ({ gate, conditions }: Conflict) =>
  conditions.some(({ node, value }) => node === gate && value === CHANGED);

class Narrator {
  constructor(
    private readonly labels: Labels,
    private readonly fault: number,
    private readonly line: string,
  ) {}

  describe(conflict: Conflict): ConflictAccount<Span> {
    return {
      ...(conflict.gate !== undefined && { gate: this.labels.gate(conflict.gate) }),
      message: this.sentence(conflict),
      conditions: conflict.conditions.map((condition) => this.condition(condition)),
      chains: conflict.chains.map((chain) => this.chain(chain)),
    };
  }

  argument(conflict: Conflict, account: ConflictAccount<Span>): Remark[] {
    const { labels } = this;
    const { chains, reached = [] } = conflict;
    if (diesAtGate(conflict)) {
      return reached
        .slice(0, MOST_LISTED)
        .map((pin) =>
          remark(labels.pinSpan(pin), `The effect can reach ${labels.net(labels.graph.fanin[pin])}.`),
        );
    }
    return account.chains.flatMap(({ supposing, steps, clash }, at) => [
      ...(supposing
        ? [remark(this.labels.nodeSpan(chains[at].supposing!.node), `Suppose ${equation(supposing)}.`)]
        : []),
      ...steps,
      remark(this.labels.nodeSpan(chains[at].clash), `${clash} cannot be both 0 and 1.`),
    ]);
  }

  private readonly valueOf = ({ node, value }: Assignment): NetValue => ({
    net: this.labels.net(node),
    value: value === CHANGED ? "changed" : (value as 0 | 1),
  });

  private equations(assignments: readonly Assignment[]): string {
    return listed([...new Set(assignments.map(this.valueOf).map(equation))], MOST_LISTED);
  }

  private sentence(conflict: Conflict): string {
    const { gate, reached = [], conditions, chains } = conflict;
    const { labels, line } = this;
    const { type, fanin, owner } = labels.graph;
    if (diesAtGate(conflict)) {
      const others = conditions.filter(({ value }) => value !== CHANGED);
      const inputs = listed([...new Set(reached.map((pin) => labels.net(fanin[pin])))], MOST_LISTED);
      const how = isParity(type[gate!]) ? "the changes cancel" : "it never changes the result";
      const given = others.length > 0 ? `, given ${this.equations(others)}, which a test needs` : "";
      return `The effect of ${line} reaches ${labels.gate(gate!)} by ${inputs}, and there ${how}${given}.`;
    }
    const gates = conditions.filter(({ pin }) => pin >= 0).map(({ pin }) => owner[pin]);
    const needs = this.equations(conditions);
    let opening = `${line} is always ${1 - conditions[0].value}: a test needs ${needs}`;
    if (gate !== undefined) opening = `To see ${line} through ${labels.gate(gate)} needs ${needs}`;
    else if (gates.length > 0)
      opening = `To see ${line} at ${labels.gate(Math.max(...gates))} needs ${needs}`;
    if (chains.length === 0)
      return `${opening}; the SAT solver proves that no input gives ${conditions.length > 1 ? "these at once" : "that"}.`;
    const [{ supposing, facts, clash }] = chains;
    if (supposing) return `${opening}; that fails whether ${labels.net(supposing.node)} is 0 or 1.`;
    if (facts.every((fact) => fact.gate < 0)) return `${opening} at once.`;
    const helpers = this.consequencesOfActivation(chains[0], conditions);
    const net = labels.net(clash);
    return `${opening}; ${helpers.length > 0 ? `with ${this.equations(helpers)} ` : ""}that needs ${net} = 0 and ${net} = 1.`;
  }

  /** The values that follow from activating the fault alone, where the other conditions come up against them. */
  private consequencesOfActivation({ facts, clash }: Chain, conditions: Condition[]): Fact[] {
    const activation = conditions.find(({ pin }) => pin < 0);
    const isOwn = (fact: Fact) =>
      ancestry([fact]).every(({ gate, node }) => gate >= 0 || node === activation?.node);
    return facts
      .flatMap((fact) => (isOwn(fact) ? [] : fact.premises.filter(isOwn)))
      .filter(({ gate, node }) => gate >= 0 && node !== clash && this.labels.isNamed(node));
  }

  private condition(condition: Condition) {
    const { labels, fault } = this;
    const { graph } = labels;
    const { node, pin } = condition;
    const value = this.valueOf(condition);
    const at = pin < 0 ? faultPin(graph, fault) : pin;
    const isOnPin = at >= 0 && graph.fanin[at] === node;
    const span = isOnPin ? labels.pinSpan(at) : labels.nodeSpan(pin < 0 ? faultOrigin(graph, fault) : node);
    let purpose = pin < 0 ? "activate the fault" : `get the effect through ${labels.gate(graph.owner[pin])}`;
    if (pin >= 0 && graph.owner[pin] === node) purpose = "carry the effect on";
    return { ...value, ...remark(span, `A test needs ${equation(value)}, to ${purpose}.`) };
  }

  /** Steps inside a cell or an expression are folded into the one that comes out of it. */
  private chain({ supposing, facts, clash }: Chain): ConflictAccount<Span>["chains"][number] {
    const { labels } = this;
    const isShown = ({ gate, node }: Fact) => gate < 0 || node === clash || labels.isNamed(node);
    const grounds = ({ premises }: Fact): Fact[] => [
      ...new Set(premises.flatMap((premise) => (isShown(premise) ? premise : grounds(premise)))),
    ];
    const steps = facts
      .filter((fact) => fact.gate >= 0 && isShown(fact))
      .map((fact) => {
        const value = this.valueOf(fact);
        const because = grounds(fact);
        const verb = fact.gate === fact.node ? "gives" : "needs";
        const [first, ...others] = because;
        const message = first
          ? `${this.equations([first])}${others.length > 0 ? ` with ${this.equations(others)}` : ""} ${verb} ${equation(value)}.`
          : `${value.net} is tied to ${value.value}.`;
        return {
          ...value,
          because: because.map(this.valueOf),
          ...remark(labels.nodeSpan(fact.gate), message),
        };
      })
      .filter((step) => !step.because.some((ground) => equation(ground) === equation(step)));
    return { ...(supposing && { supposing: this.valueOf(supposing) }), steps, clash: labels.net(clash) };
  }
}
