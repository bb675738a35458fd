/** DPPM of a test set, and the selection of a better one. */
import { compactTests } from "../../atpg/compaction";
import { packCubes } from "../../atpg/test-set";
import { Status } from "../../faults/verdicts";
import { toFindings } from "../../findings/finding";
import { patternAt, type Patterns } from "../../formats/patterns";
import { counted } from "../../formats/wording";
import { Deadline } from "../../runtime/deadline";
import type { Cube } from "../../simulation/kernel";
import { Random } from "../../simulation/random";
import type { Stimulus } from "../../simulation/stimulus";
import { DefectLevel, dppmOf, shipChance } from "../../volume/defect-level";
import { countEscapes } from "../../volume/escapes";
import { selectTests } from "../../volume/selection";
import { Sites } from "../../volume/sites";
import { tracesOf } from "../../volume/traces";
import { byType, DEFECT_TYPES, type Mix } from "../../volume/types";
import { analyzeDesign, type Analysis } from "../analysis";
import { readDesign, requireCircuit, teamFor } from "../design";
import { InputError } from "../errors";
import { hashOfCircuit } from "../input-hash";
import type { JobContext } from "../job";
import { writerFor } from "../pattern-writers";
import { summarize } from "../report";
import { testFloorOf, type TestFloor } from "../test-floor";
import { readTestProgram, type ProgramFile } from "../test-program";
import type { DppmOptions, DppmReport, Quality } from "./api";
import { readMeasuredMix, sharesOf } from "./mix";
import { DEFAULT_POOL_DETECTIONS } from "./options";

export async function runDppm(options: DppmOptions, context: JobContext): Promise<DppmReport> {
  const { files } = context;
  const { output, virtualChips } = options;
  const deadline = new Deadline(options.timeLimit);
  checkOptions(options);
  const measured = options.volume === undefined ? undefined : readMeasuredMix(options.volume, files);
  const mix = measured?.mix ?? sharesOf(options.mix!);
  const design = requireCircuit(await readDesign(options, context));
  const floor = testFloorOf(design, options, context);
  const { circuit, faultList, member, program } = floor;
  const { seed, conflictLimit } = design.settings;
  const notes =
    measured && measured.circuit !== hashOfCircuit(circuit)
      ? [`The mix in ${options.volume} was measured on another circuit, or on this one before an edit.`]
      : [];
  const poolFile =
    options.pool === undefined ? undefined : readTestProgram(options.pool, design, files, member);
  const writer = output === undefined ? undefined : writerFor(output);
  if (output !== undefined) files.checkOutput(output);

  const chainTest = program.flushes.length > 0;
  if (chainTest && writer && !writer.hasChainTest)
    throw new InputError(
      "error: The patterns have a chain test, which a .test file cannot hold. Write a .stil file.",
    );
  const analysis = await analyzeDesign(design, teamFor(design, context), context, { chainTest });
  const sites = new Sites(floor);
  const level = new DefectLevel(sites, faultList, analysis, mix);
  const grade = (stimulus: Stimulus) =>
    qualityOf(level.reset(tracesOf(floor, stimulus)), stimulus.count, analysis, mix, options);
  context.progress({ phase: "counting states", done: 0, total: 1 });
  const report: DppmReport = {
    schema: 1,
    circuit: summarize(circuit),
    yield: options.yield,
    mix: byType((type) => 100 * mix[type]),
    original: grade(program.stimulus),
    notes,
    findings: toFindings(
      [...floor.observations, ...(poolFile?.observations ?? [])],
      design.sources,
      design.settings.rules,
    ),
  };

  const sets: Stimulus[] = [program.stimulus];
  let pool: Patterns | undefined = poolFile?.stimulus;
  if (output !== undefined && writer) {
    const random = new Random(seed);
    // Where there is a chain test, it is pattern 0 of the file.
    const before = writer.hasChainTest && circuit.chains.length > 0 ? 1 : 0;
    const count = options.count ?? program.stimulus.count + (chainTest ? 0 : before);
    const { tests, poolSize, isFinished } = await selectTests(
      floor,
      sites,
      level,
      cubesOf(floor, program, random),
      {
        count: count - before,
        async pool() {
          if (poolFile) return cubesOf(floor, poolFile, random);
          const { nDetect = DEFAULT_POOL_DETECTIONS } = options;
          const onProgress = (_: string, done: number, total: number) =>
            context.progress({ phase: "generating the pool", done, total });
          pool = (
            await compactTests(member, faultList.targets, analysis, {
              seed,
              conflictLimit,
              nDetect,
              onProgress,
            })
          ).patterns;
          return cubesOf(floor, { stimulus: pool, chainTests: 0 }, random);
        },
        usesPool: Boolean(options.pool ?? options.nDetect ?? options.poolOnly),
        refills: !options.poolOnly,
        deadline,
        onProgress: (pass, done, total) =>
          context.progress({ phase: `selecting, pass ${pass}`, done, total }),
      },
    );
    const written = tests.length + before;
    if (written > count)
      throw new InputError(
        `error: It takes ${counted(written, "pattern")} of these to keep their stuck-at coverage. Raise --count.`,
      );
    if (!isFinished) notes.push("The time ran out, so these are the best tests so far.");
    else if (written < count)
      notes.push(`No further test of the pool gains anything, so there are only ${written}.`);
    const patterns = packCubes(
      circuit.inputCount,
      tests.map(({ cube }) => cube),
    );
    files.write(output, writer.format(circuit, member, patterns));
    const origins = { original: 0, pool: 0, refilled: 0 };
    for (const { origin } of tests) origins[origin]++;
    report.selected = { ...grade(patterns), patterns: written, output, poolSize, origins };
    sets.push(patterns);
  }

  if (virtualChips !== undefined) {
    context.progress({ phase: "testing virtual chips", done: 0, total: 1 });
    const isShifted = (line: number) =>
      [0, 1].some((stuck) => analysis.chainTested[faultList.classOf[2 * line + stuck]]);
    const { passing, hidden } = countEscapes(
      floor,
      sites,
      { count: virtualChips, mix, seed },
      sets,
      pool,
      isShifted,
    );
    report.original.escapes = passing[0];
    if (report.selected) report.selected.escapes = passing[1];
    report.virtualChips = { count: virtualChips, hidden };
  }
  return report;
}

function checkOptions({ volume, mix, output, pool, nDetect, count, poolOnly, timeLimit }: DppmOptions): void {
  if ((volume === undefined) === (mix === undefined))
    throw new InputError(
      "error: Give the mix of defects once: either --volume FILE, as 'faultlens volume -o' saved it, or --mix.",
    );
  if (output === undefined && (pool ?? nDetect ?? count ?? poolOnly ?? timeLimit) !== undefined)
    throw new InputError(
      "error: --pool, --n-detect, --count, --pool-only and --time-limit are for selecting tests. Name their file with -o.",
    );
  if (pool !== undefined && nDetect !== undefined)
    throw new InputError("error: --n-detect generates a pool, so it cannot go with --pool.");
}

function qualityOf(
  level: DefectLevel,
  patterns: number,
  { status, chainTested }: Analysis,
  mix: Mix,
  options: DppmOptions,
): Quality {
  const testable = status.filter((verdict: Status) => verdict !== Status.Untestable).length;
  const detected = level.detections.filter((count, each) => count > 0 || chainTested[each]).length;
  const [all, ofType] = [level.escaping(), level.escapingByType()];
  const shipped = shipChance(options.yield, all);
  const present = DEFECT_TYPES.filter((type) => mix[type] > 0).map(
    (type) => [type, 100 * ofType[type]] as const,
  );
  return {
    patterns,
    coverage: testable > 0 ? (100 * detected) / testable : 100,
    dppm: dppmOf(options.yield, shipped),
    shipped: 100 * shipped,
    escaping: { all: 100 * all, ...Object.fromEntries(present) },
  };
}

/** The patterns that capture, with each X filled: by the pin constraints, or else at random. */
function cubesOf(
  { circuit }: TestFloor,
  { stimulus, chainTests }: Pick<ProgramFile, "stimulus" | "chainTests">,
  random: Random,
): Cube[] {
  const held = new Map(Array.from(circuit.held, (literal) => [literal >> 1, literal & 1]));
  return Array.from({ length: stimulus.count - chainTests }, (_, at) =>
    Int32Array.from(
      patternAt(stimulus, chainTests + at),
      (bit, input) => 2 * input + (bit === "x" ? (held.get(input) ?? random.below(2)) : Number(bit)),
    ),
  );
}
