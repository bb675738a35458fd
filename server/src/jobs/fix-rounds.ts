/**
 * Edits go in rounds, each on the verdicts of the text that the last one left. As a rule one equivalence proof at
 * the end covers them all. If it fails, the work is done again with a proof for each round, and a round that fails
 * is halved until the statement to blame is found.
 */
import type { Statement } from "../formats/netlist";
import type { TextEdit } from "../formats/text-edits";
import { compareSides } from "./equiv";
import { InputError } from "./errors";
import type { LeftFinding } from "./fix-api";
import type { Draft, Limits, Survey } from "./fix-draft";
import { explainLeft } from "./fix-left";
import type { JobContext } from "./job";

/** Past this many, what has been proved is the result. */
const MAX_FAILED_PROOFS = 40;

export class Repair {
  private readonly surveys = new WeakMap<Draft, Survey>();
  /** The statements that are not to be edited, by where they first stood. */
  private readonly refused = new Set<number>();
  private failures = 0;

  constructor(
    private readonly original: Draft,
    private readonly context: JobContext<never>,
    private readonly limits: Limits,
  ) {}

  /**
   * Sets of lines go ahead of single ones, as Wang has it, since a single removal makes most sets testable. That can
   * also cost removals, so the other order is tried too and the smaller circuit is kept.
   */
  async run(): Promise<Draft> {
    const { original, context, limits } = this;
    const setsFirst = await this.runFrom(original);
    if (limits.multiplicity === 1 || limits.choose || setsFirst === original) return setsFirst;
    const plain = await new Repair(original, context, { ...limits, multiplicity: 1 }).run();
    const setsLast = plain === original ? setsFirst : await this.runFrom(plain);
    const [a, b] = [setsFirst.design.circuit, setsLast.design.circuit];
    return (a.gateCount - b.gateCount || a.fanin.length - b.fanin.length) < 0 ? setsFirst : setsLast;
  }

  /** `start` is proved equivalent to the original. */
  private async runFrom(start: Draft): Promise<Draft> {
    let draft: Draft | undefined = start;
    while (draft && !this.isDone(draft)) {
      const { edits } = (await this.survey(draft)).round.plan(() => true);
      if (edits.length === 0) break;
      draft = this.apply(draft, edits);
    }
    return draft === start || (await this.isProved(draft)) ? draft! : this.runCarefully(start);
  }

  async left(result: Draft): Promise<LeftFinding[]> {
    if (this.isDone(result)) return [];
    const survey = await this.survey(result);
    const reasonFor = explainLeft(survey);
    return (this.limits.choose?.(survey.findings) ?? survey.findings)
      .toSorted((a, b) => a.start - b.start)
      .map((finding) => ({
        rule: finding.rule,
        ...this.original.design.sources.locate(result.originOf(finding)),
        message: finding.message,
        reason: reasonFor(finding),
      }));
  }

  private isDone(draft: Draft): boolean {
    return this.limits.choose !== undefined && draft !== this.original;
  }

  private async runCarefully(start: Draft): Promise<Draft> {
    let draft = start;
    while (!this.isDone(draft) && this.failures < MAX_FAILED_PROOFS) {
      const next = await this.provedStep(draft);
      if (!next) break;
      draft = next;
    }
    return draft;
  }

  /** Nothing if there is no more to do. The same draft, if all that was learned is a statement to leave alone. */
  private async provedStep(draft: Draft): Promise<Draft | undefined> {
    const { round } = await this.survey(draft);
    const keyOf = (statement: Statement) =>
      draft.originOf("output" in statement ? statement.output : (statement.label ?? statement)).start;
    let plan = round.plan((statement) => !this.refused.has(keyOf(statement)));
    if (plan.edits.length === 0) return undefined;
    for (let suspects = plan.changed; ;) {
      const next = this.apply(draft, plan.edits);
      if (await this.isProved(next)) return next;
      do {
        if (suspects.length === 1) return this.refused.add(keyOf(suspects[0])) && draft;
        const half = new Set(suspects.slice(0, suspects.length >> 1));
        plan = round.plan((statement) => half.has(statement));
        suspects = plan.edits.length > 0 ? plan.changed : suspects.slice(half.size);
      } while (plan.edits.length === 0);
    }
  }

  private async survey(draft: Draft): Promise<Survey> {
    if (!this.surveys.has(draft)) this.surveys.set(draft, await draft.survey(this.limits));
    return this.surveys.get(draft)!;
  }

  /** Nothing if the edited text is no longer a design, as when a module loses its last statement. */
  private apply(draft: Draft, edits: TextEdit[]): Draft | undefined {
    try {
      return draft.edited(edits);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private async isProved(draft: Draft | undefined): Promise<boolean> {
    const { side, design } = this.original;
    const outcome = draft && (await compareSides([side, draft.side], design, this.context));
    if (outcome && "verdict" in outcome && outcome.verdict === "equivalent") return true;
    this.failures++;
    return false;
  }
}
