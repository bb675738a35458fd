import * as z from "zod/mini";
import { isExact } from "../diagnosis/chip";
import type { Vertex } from "../diagnosis/cover-forest";
import { countFails } from "../diagnosis/evidence";
import { applyRules } from "../diagnosis/expert-system";
import { diagnose } from "../diagnosis/pipeline";
import { nameFault } from "../faults/names";
import { listed, quote } from "../formats/wording";
import { patternsOf } from "../simulation/pattern-set";
import type { DiagnoseOptions, DiagnoseReport, VertexEntry } from "./diagnosis-api";
import { candidateEntries, chipReport } from "./diagnosis-report";
import { Files } from "./files";
import type { Job } from "./job";
import { readKnowledge } from "./knowledge-files";
import {
  checkMethodOptions,
  judgesLines,
  keepModel,
  methodOf,
  methodShape,
  OTHER_METHODS,
  type MethodResult,
} from "./methods";
import { flag, integer } from "./options";
import { logShape, openTestFloor, readChip, type LoggedChip, type TestFloor } from "./test-floor";

export const DEFAULT_CANDIDATES = 10;
/** Rules, or a choice of model, may raise or uncover candidates from this far down. */
const CANDIDATES_FOR_RULES = 100;

/** Ranks the defects that could have caused a fail log. */
export const diagnoseJob: Job<DiagnoseOptions, DiagnoseReport> = {
  name: "diagnose",
  options: z.strictObject({ ...logShape, ...methodShape, candidates: integer(1, 10_000), coverForest: flag }),
  async run(options, context) {
    checkMethodOptions(options);
    const floor = await openTestFloor(options, context);
    const chip = readChip(floor, options, context.files);
    context.progress({ phase: "diagnosing", done: 0, total: 1 });
    const lines =
      judgesLines(methodOf(options)) && !hasBrokenChain(chip)
        ? await (await import("./stuck-lines/diagnose")).diagnoseLines(floor, chip, options, context)
        : undefined;
    return diagnoseChip(floor, chip, options, context.files, lines);
  },
};

export function diagnoseChip(
  floor: TestFloor,
  chip: LoggedChip,
  options: Partial<DiagnoseOptions>,
  files = new Files(),
  lines?: MethodResult,
): DiagnoseReport {
  const { candidates = DEFAULT_CANDIDATES, knowledge } = options;
  const rules = knowledge === undefined ? undefined : readKnowledge(knowledge, floor.design, files);
  const model = methodOf(options) === "pipeline" && !hasBrokenChain(chip) ? options.model : undefined;
  const wanted = (rules ?? model) ? Math.max(candidates, CANDIDATES_FOR_RULES) : candidates;
  const all: ReturnType<typeof runMethod> =
    lines ?? runMethod(floor, chip, { ...options, candidates: wanted }, files);
  const found = model ? keepModel(all, model, rules ? wanted : candidates) : all;
  const diagnosis = rules ? applyRules(chip, found, rules, candidates) : found;
  const method = methodOf(options);
  const report: DiagnoseReport = {
    ...chipReport(floor, chip.log, chip.observations),
    method,
    neighbors: chip.neighbors.source,
    candidates: candidateEntries(floor, diagnosis.candidates),
    notes: [...notesOn(chip, found, method === "pipeline"), ...(rules ? diagnosis.notes : [])],
  };
  if (found.stuckLines) report.stuckLines = found.stuckLines;
  if (found.undecided) report.undecided = found.undecided;
  if (diagnosis.multiplet) {
    const { candidates: indexes, ...evidence } = diagnosis.multiplet;
    report.multiplet = { ranks: indexes.map((index) => index + 1), ...evidence };
  }
  if (found.forest) report.coverForest = found.forest.map((vertex) => vertexEntry(floor, vertex));
  return report;
}

const hasBrokenChain = ({ log }: LoggedChip) => log.flushFails.some((fails) => fails.length > 0);

function runMethod(
  floor: TestFloor,
  chip: LoggedChip,
  options: Partial<DiagnoseOptions> & { candidates: number },
  files: Files,
): MethodResult & { forest?: Vertex[] } {
  const method = methodOf(options);
  // A broken chain spoils every pattern, and only the pipeline diagnoses it.
  if (method === "pipeline" || judgesLines(method) || hasBrokenChain(chip))
    return { ...diagnose(chip, { candidates: options.candidates, forest: options.coverForest }), notes: [] };
  if (countFails(chip.log) === 0) return { candidates: [], notes: [] };
  return OTHER_METHODS[method](floor, chip, options, files);
}

function vertexEntry({ circuit }: TestFloor, { patterns, parent, faults }: Vertex): VertexEntry {
  return {
    patterns: patternsOf(patterns),
    parent,
    faults: faults.map(({ fault, refuted }) => ({ ...nameFault(circuit, fault), refuted })),
  };
}

function notesOn(
  { log, neighbors, truncatedAt }: LoggedChip,
  { candidates, multiplet, notes: own, stuckLines }: MethodResult,
  usesNeighbors: boolean,
): string[] {
  if (countFails(log) === 0)
    return stuckLines ? own : ["The log has no fails, so there is nothing to diagnose."];
  const notes = [...own];
  const failed = log.flushes.filter((_, at) => log.flushFails[at].length > 0);
  const broken = [...new Set(failed.map(({ chain }) => quote(log.chains[chain].name)))];
  const best = multiplet ?? candidates.at(0);
  if (broken.length > 0) {
    const cause = best ? "" : " No stuck cell fails it in this way; it may be a timing fault.";
    notes.push(`The chain test fails on ${listed(broken)}, so the logic is not diagnosed.${cause}`);
  } else if (!best && own.length === 0) notes.push("No suspect explains any of the fails.");
  if (best && !isExact(best)) notes.push("Nothing explains the log exactly, so the ranking is less sure.");
  if (truncatedAt !== undefined)
    notes.push(`The log is cut short in pattern ${truncatedAt}, so later patterns do not count as passes.`);
  if (usesNeighbors && neighbors.source === "structure" && broken.length === 0)
    notes.push(
      "Neighbours are guessed from the netlist's structure. A layout or a list of pairs gives surer bridges.",
    );
  return notes;
}
