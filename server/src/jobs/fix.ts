import { basename, join } from "node:path";
import * as z from "zod/mini";
import { countFaults } from "../faults/verdicts";
import type { Observation } from "../findings/finding";
import type { Statement } from "../formats/netlist";
import type { Sources } from "../formats/source";
import { locateEdits, type TextEdit } from "../formats/text-edits";
import { quote } from "../formats/wording";
import { ALL_SCANNED, compareSides } from "./equiv";
import { errorIn, InputError } from "./errors";
import { identityOf, type Files } from "./files";
import type { FixOptions, FixReport, LeftFinding } from "./fix-api";
import { Draft, type Survey } from "./fix-draft";
import { explainLeft } from "./fix-left";
import type { Job, JobContext } from "./job";
import { flag, netlistShape, path } from "./options";

const position = z.int().check(z.gte(1));
/** Past this many, what has been proved is the result. */
const MAX_FAILED_PROOFS = 40;

/** Removes redundancy from the user's text. */
export const fixJob: Job<FixOptions, FixReport> = {
  name: "fix",
  options: z.strictObject({
    ...netlistShape,
    output: z.optional(path),
    dryRun: flag,
    at: z.optional(z.strictObject({ file: z.optional(path), line: position, column: z.optional(position) })),
  }),
  async run({ output, dryRun, at, ...options }, context) {
    if (output === undefined && !dryRun)
      throw new InputError("error: Name a file for the result with -o, or ask for a --dry-run.");
    const { files } = context;
    const original = new Draft({ ...options, ...ALL_SCANNED }, context);
    const { sources } = original.design;
    const targets = output === undefined ? undefined : targetsOf(original, output, files);
    if (!dryRun) for (const target of targets!.values()) files.checkOutput(target);

    const choose = at && ((findings: Observation[]) => findingsAt(findings, sources, at));
    const repair = new Repair(original, context, (file) => targets?.has(file) ?? true, choose);
    const result = await repair.run();
    const count = async (draft: Draft) => countFaults((await draft.verdicts()).status, 0);
    const [before, after] = [await count(original), await count(result)];
    const gates = { before: original.design.circuit.gateCount, after: result.design.circuit.gateCount };
    const left = await repair.left(result);

    const written = dryRun ? [] : sources.files.filter((file) => targets!.has(file.path));
    for (const file of written)
      files.writeLike(
        file.path,
        targets!.get(file.path)!,
        result.revisions.get(file.path)?.text ?? file.text,
      );
    return {
      schema: 1,
      removedGates: gates.before - gates.after,
      gates,
      untestable: { before: before.untestable, after: after.untestable },
      aborted: after.aborted,
      edits: sources.files.flatMap(({ path: file, base }) => {
        const edits = result.revisions.get(file)?.edits() ?? [];
        const placed = edits.map(({ start, end, text }) => ({ start: base + start, end: base + end, text }));
        return edits.length > 0 ? { file, edits: locateEdits(sources, placed) } : [];
      }),
      left,
      written: written.map((file) => targets!.get(file.path)!),
    };
  },
};

/** Where each file that may be edited is written. */
function targetsOf({ syntax: { plan, own } }: Draft, output: string, files: Files): Map<string, string> {
  if (!files.isFolder(output)) return new Map([[plan.main, output]]);
  const names = own.map((file) => basename(file.path));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice)
    throw errorIn(
      output,
      `Two files of the design are named ${quote(twice)}, so one folder cannot hold both.`,
    );
  return new Map(own.map((file, at) => [file.path, join(output, names[at])]));
}

/** Of findings that nest, the innermost. */
function findingsAt(
  findings: Observation[],
  sources: Sources,
  at: NonNullable<FixOptions["at"]>,
): Observation[] {
  const { file = sources.files[0].path, line, column } = at;
  const source = sources.files.find((each) => identityOf(each.path) === identityOf(file));
  if (!source) throw errorIn(file, "This file is no part of the design.");
  let found = findings.filter((finding) => {
    const place = sources.locate(finding);
    if (place.file !== source.path || column === undefined)
      return place.file === source.path && place.line === line;
    return (
      (place.line - line || place.column - column) <= 0 &&
      (place.endLine - line || place.endColumn - column) >= 0
    );
  });
  if (column !== undefined) {
    const [inner] = found.sort((a, b) => b.start - a.start || a.end - b.end);
    found = found.filter(({ start, end }) => start === inner.start && end === inner.end);
  }
  if (found.length === 0)
    throw errorIn([file, line, column].filter(Boolean).join(":"), "There is no untestable logic here.");
  return found;
}

/**
 * Edits go in rounds, each on the verdicts of the text that the last one left. As a rule one equivalence proof at
 * the end covers them all. If it fails, the work is done again with a proof for each round, and a round that fails
 * is halved until the statement to blame is found.
 */
class Repair {
  private readonly surveys = new WeakMap<Draft, Survey>();
  /** The statements that are not to be edited, by where they first stood. */
  private readonly refused = new Set<number>();
  private failures = 0;

  constructor(
    private readonly original: Draft,
    private readonly context: JobContext<never>,
    private readonly isWritable: (file: string) => boolean,
    private readonly choose?: (findings: Observation[]) => Observation[],
  ) {}

  async run(): Promise<Draft> {
    const { original } = this;
    let draft: Draft | undefined = original;
    while (draft && !this.isDone(draft)) {
      const { edits } = (await this.survey(draft)).round.plan(() => true);
      if (edits.length === 0) break;
      draft = this.apply(draft, edits);
    }
    return draft === original || (await this.isProved(draft)) ? draft! : this.runCarefully();
  }

  async left(result: Draft): Promise<LeftFinding[]> {
    if (this.isDone(result)) return [];
    const survey = await this.survey(result);
    const reasonFor = explainLeft(survey);
    return (this.choose?.(survey.findings) ?? survey.findings)
      .toSorted((a, b) => a.start - b.start)
      .map((finding) => ({
        rule: finding.rule,
        ...this.original.design.sources.locate(result.originOf(finding)),
        message: finding.message,
        reason: reasonFor(finding),
      }));
  }

  private isDone(draft: Draft): boolean {
    return this.choose !== undefined && draft !== this.original;
  }

  private async runCarefully(): Promise<Draft> {
    let draft = this.original;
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
    if (!this.surveys.has(draft)) this.surveys.set(draft, await draft.survey(this.isWritable, this.choose));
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
