import * as z from "zod/mini";
import { countFaults } from "../faults/verdicts";
import type { Observation } from "../findings/finding";
import type { Sources } from "../formats/source";
import { locateEdits } from "../formats/text-edits";
import { ALL_SCANNED } from "./equiv";
import { errorIn, InputError } from "./errors";
import { position } from "./fault-choice";
import { identityOf } from "./files";
import type { FixOptions, FixReport } from "./fix-api";
import { Draft } from "./fix-draft";
import { copiedOutput, inPlaceOutput } from "./fix-output";
import { Repair } from "./fix-rounds";
import type { Job } from "./job";
import { flag, integer, netlistShape, path } from "./options";

/** As many as the search for masking loops goes to. */
const MOST_TOGETHER = 6;

/** Removes redundancy from the user's text. */
export const fixJob: Job<FixOptions, FixReport> = {
  name: "fix",
  options: z.strictObject({
    ...netlistShape,
    output: z.optional(path),
    inPlace: flag,
    dryRun: flag,
    thisConfiguration: flag,
    multiplicity: integer(1, MOST_TOGETHER),
    at: z.optional(z.extend(position, { endLine: position.shape.column, endColumn: position.shape.column })),
  }),
  async run(
    { output, inPlace, dryRun, thisConfiguration = false, multiplicity = 1, at, ...options },
    context,
  ) {
    if (output === undefined && !inPlace && !dryRun)
      throw new InputError(
        "error: Name a file for the result with -o, or ask for --in-place or a --dry-run.",
      );
    if (output !== undefined && inPlace) throw new InputError("error: Give either -o or --in-place.");
    const { files } = context;
    const original = new Draft({ ...options, ...ALL_SCANNED }, context);
    const { sources } = original.design;
    const target =
      output === undefined ? inPlaceOutput(original, files) : copiedOutput(original, output, files);

    const choose = at && ((findings: Observation[]) => findingsAt(findings, sources, at));
    const repair = new Repair(original, context, {
      isWritable: target.takes,
      thisConfiguration,
      multiplicity,
      choose,
    });
    const result = await repair.run();
    const count = async (draft: Draft) => countFaults((await draft.verdicts()).status, 0);
    const [before, after] = [await count(original), await count(result)];
    const gates = { before: original.design.circuit.gateCount, after: result.design.circuit.gateCount };
    const left = await repair.left(result);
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
      written: dryRun ? [] : target.write(result),
    };
  },
};

/** Of findings that nest, the innermost. */
function findingsAt(
  findings: Observation[],
  sources: Sources,
  at: NonNullable<FixOptions["at"]>,
): Observation[] {
  const { file = sources.files[0].path, line, column, endLine = line, endColumn } = at;
  const source = sources.files.find((each) => identityOf(each.path) === identityOf(file));
  if (!source) throw errorIn(file, "This file is not part of the design.");
  let found = findings.filter((finding) => {
    const place = sources.locate(finding);
    if (endColumn !== undefined && (place.endLine !== endLine || place.endColumn !== endColumn)) return false;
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
