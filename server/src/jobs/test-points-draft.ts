/** A design's text with test points in it, read again so that what is measured and proved is what gets written. */
import { classify } from "../atpg/classify";
import { checkEquivalence } from "../equivalence/check";
import type { Side } from "../equivalence/cut-points";
import { matchCircuits } from "../equivalence/matching";
import { describeSide } from "../equivalence/sides";
import { countFaults, coverageOf, Status } from "../faults/verdicts";
import { applyEdits, type TextEdit } from "../formats/text-edits";
import { loadSolver } from "../logic/solver";
import { grade } from "../simulation/grading";
import { Random } from "../simulation/random";
import type { NetlistOptions } from "./api";
import { readDesign, requireCircuit, teamFor, type Design } from "./design";
import { ALL_SCANNED } from "./equiv";
import { errorIn } from "./errors";
import type { JobContext } from "./job";
import { readSyntax } from "./syntax";
import type { RandomCoverage } from "./test-points-api";

export interface Version {
  design: Design;
  options: NetlistOptions;
  context: JobContext<never>;
}

export async function readVersion(options: NetlistOptions, context: JobContext<never>): Promise<Version> {
  return { design: requireCircuit(await readDesign(options, context)), options, context };
}

export function editedVersion(
  { design, options, context }: Version,
  edits: readonly TextEdit[],
): Promise<Version> {
  const { sources, circuit } = design;
  const files = new Set(edits.map(({ start }) => sources.fileAt(start)));
  const texts = new Map(Array.from(files, (file) => [file.path, applyEdits(file, edits)]));
  // The largest module is the top by default, and that may now be another.
  const top = design.otherTops ? circuit.scopes[0].module : options.top;
  return readVersion(
    { ...options, top, text: texts.get(options.netlist) ?? options.text },
    { ...context, files: context.files.edited(texts) },
  );
}

export async function randomCoverage(
  { design, context }: Version,
  count: number,
): Promise<RandomCoverage & { status: Uint8Array }> {
  const { circuit, faultList, settings } = design;
  const { targets, representatives } = faultList;
  const team = teamFor(design, context, count * circuit.type.length);
  const { status } = await grade(team, { seed: settings.seed, count }, targets, (done) =>
    context.progress({ phase: "simulating", done, total: count }),
  );
  // What is proved of a clock line's stand-in is not proved of the line.
  const open = Int32Array.from(status.keys()).filter(
    (at) => (status[at] as Status) !== Status.Detected && targets[at] === representatives[at],
  );
  const verdicts = await classify(
    team,
    open.map((at) => targets[at]),
    {
      ...settings,
      verdictsOnly: true,
      onRound: (phase, left) => context.progress({ phase, done: open.length - left, total: open.length }),
    },
  );
  verdicts.status.forEach((verdict: Status, at) => {
    if (verdict !== Status.Detected) status[open[at]] = verdict;
  });
  const faults = countFaults(status, faultList.faults.length);
  return { status, faults, coverage: coverageOf(faults) };
}

/** Throws unless the old outputs and every flop behave as before while the new inputs are 0. */
export async function proveSameFunction(
  old: Version,
  edited: Version,
  newPorts: ReadonlySet<string>,
): Promise<void> {
  const { design, context } = old;
  const sides: [Side, Side] = [await sideOf(old), await sideOf(edited)];
  const [{ circuit: first }, { circuit: second }] = sides;
  const matching = matchCircuits(sides, "name", (input) => newPorts.has(input));
  const isPaired =
    matching.mismatches.every(({ side }) => side === 1) &&
    first.flops.length === second.flops.length &&
    second.primaryInputs + second.primaryOutputs ===
      first.primaryInputs + first.primaryOutputs + newPorts.size;
  const outcome =
    isPaired &&
    checkEquivalence(sides, matching, {
      solver: await loadSolver(context.cancellation),
      random: new Random(design.settings.seed),
      conflictLimit: design.settings.conflictLimit,
      heldAt: (input) => (newPorts.has(input) && !first.names.includes(input) ? 0 : undefined),
      onProgress(done, total) {
        context.cancellation.check();
        context.progress({ phase: "proving", done, total });
      },
    });
  if (outcome && outcome.verdict === "equivalent") return;
  const doubts = (outcome && outcome.doubts) || [];
  const cause = "The test points could not be proved to keep the function, so none is offered.";
  throw errorIn(design.sources.files[0].path, [cause, ...doubts].join(" "));
}

async function sideOf({ design, options, context }: Version): Promise<Side> {
  const isScanned = design.circuit.unscannedFlops === 0;
  const subject = isScanned ? design : (await readVersion({ ...options, ...ALL_SCANNED }, context)).design;
  return describeSide(subject, () => readSyntax(options, context).modules);
}
