/** FaultLens as a library. Each job runs in a worker thread and resolves to what `--json` prints. */
import { analyzeJob } from "./jobs/analyze";
import type * as api from "./jobs/api";
import { atpgJob } from "./jobs/atpg";
import { classesJob } from "./jobs/classes";
import { designErrorsJob } from "./jobs/design-errors";
import { diagnoseJob } from "./jobs/diagnose";
import type * as diagnosis from "./jobs/diagnosis-api";
import { dictionaryJob } from "./jobs/dictionary";
import { distinguishJob } from "./jobs/distinguish";
import type * as emulation from "./jobs/emulation/api";
import { emulateJob, emulationResultsJob } from "./jobs/emulation/jobs";
import { equivJob } from "./jobs/equiv";
import type { EquivOptions, EquivReport } from "./jobs/equiv-api";
import type * as farming from "./jobs/farm/api";
import { farmJob } from "./jobs/farm/farm";
import { mergeJob } from "./jobs/farm/merge";
import { shardJob } from "./jobs/farm/shard";
import { fixJob } from "./jobs/fix";
import type { FixOptions, FixReport } from "./jobs/fix-api";
import { injectJob } from "./jobs/inject";
import type * as machines from "./jobs/machines/api";
import { predictJob, statesJob } from "./jobs/machines/jobs";
import type * as methods from "./jobs/methods-api";
import type * as narrowing from "./jobs/narrowing-api";
import { probeJob } from "./jobs/probe";
import type * as relations from "./jobs/relations-api";
import { JobRunner } from "./jobs/runner";
import { schematicJob } from "./jobs/schematic";
import type { SchematicOptions, SchematicReport } from "./jobs/schematic-api";
import { simulateJob } from "./jobs/simulate";
import { testPointsJob } from "./jobs/test-points";
import type { TestPointsOptions, TestPointsReport } from "./jobs/test-points-api";
import type * as yields from "./jobs/volume/api";
import { dppmJob, volumeJob } from "./jobs/volume/volume";
import { whyJob } from "./jobs/why";
import type { WhyOptions, WhyReport } from "./jobs/why-api";
import { reportJob } from "./jobs/write-report";
import type { ReportOptions, WrittenReport } from "./jobs/write-report-api";

export type { FaultName } from "./faults/names";
export type { Coverage, FaultCounts, StatusName } from "./faults/verdicts";
export type { Finding } from "./findings/finding";
export type { Reason } from "./findings/reasons";
export type { RuleId, RuleSettings, Severity } from "./findings/rules";
export type * from "./jobs/api";
export type * from "./jobs/asynchronous/api";
export type * from "./jobs/delay/api";
export type * from "./jobs/diagnosis-api";
export type * from "./jobs/emulation/api";
export type * from "./jobs/stuck-lines/api";
export type * from "./jobs/equiv-api";
export type * from "./jobs/farm/api";
export type {
  EngineName,
  SequentialOptions,
  SequentialSummary,
  StartOptions,
  StartState,
  StartSummary,
} from "./jobs/sequential/api";
export type * from "./jobs/fix-api";
export type * from "./jobs/machines/api";
export type * from "./jobs/methods-api";
export type * from "./jobs/models/api";
export type * from "./jobs/multiple/api";
export type * from "./jobs/narrowing-api";
export type * from "./jobs/relations-api";
export type * from "./jobs/schematic-api";
export type * from "./jobs/test-points-api";
export type * from "./jobs/volume/api";
export type * from "./jobs/why-api";
export type * from "./jobs/write-report-api";
export { InputError } from "./jobs/errors";

export interface RunOptions {
  /** Aborting rejects the job with an error named `AbortError`. */
  signal?: AbortSignal;
  onProgress?: (progress: api.Progress) => void;
}

const runner = new JobRunner();

/** Classifies every fault of a netlist. Rejects with an `InputError` on bad input, as all jobs do. */
export function analyze(options: api.AnalyzeOptions, run?: RunOptions): Promise<api.AnalyzeReport> {
  return runner.run(analyzeJob, options, run);
}

/** Grades a pattern file, random patterns or Arithmetic Transform vectors. */
export function simulate(
  options: api.SimulateOptions & relations.PatternSource,
  run?: RunOptions,
): Promise<api.SimulateReport> {
  return runner.run(simulateJob, options, run);
}

/** Writes a small set of tests for every testable fault. */
export function atpg(
  options: machines.SequentialAtpgOptions & api.AtpgOptions,
  run?: RunOptions,
): Promise<{ machine?: machines.MachineSummary } & api.AtpgReport> {
  return runner.run(atpgJob, options, run);
}

/** Computes one share of a job's work, and writes it to a file for `merge`. */
export function shard<Job extends farming.ShardedJob>(
  options: farming.ShardOptions<Job>,
  run?: RunOptions,
): Promise<farming.ShardReport> {
  return runner.run(shardJob, options, run);
}

/** Joins the shards of one run into the report of its job. */
export function merge(options: farming.MergeOptions, run?: RunOptions): Promise<farming.MergedReport> {
  return runner.run(mergeJob, options, run);
}

/** Runs a job in shards that outlast a crash, on this machine or as a Slurm job array. */
export function farm<Job extends farming.ShardedJob>(
  options: farming.FarmOptions<Job>,
  run?: RunOptions,
): Promise<farming.MergedReport<Job>> {
  const report: Promise<unknown> = runner.run(farmJob, options, run);
  return report as Promise<farming.MergedReport<Job>>;
}

/** Writes coverage and findings as one HTML page, as SARIF or as CSV. */
export function report(options: ReportOptions, run?: RunOptions): Promise<WrittenReport> {
  return runner.run(reportJob, options, run);
}

/** Says why a fault has no test, or shows its test. */
export function why(options: WhyOptions, run?: RunOptions): Promise<WhyReport> {
  return runner.run(whyJob, options, run);
}

/** Draws the logic around a net, a fault or the suspects of a diagnosis, as SVG. */
export function schematic(options: SchematicOptions, run?: RunOptions): Promise<SchematicReport> {
  return runner.run(schematicJob, options, run);
}

/** Suggests control and observe points for logic that random patterns miss, with the edits that insert them. */
export function testPoints(options: TestPointsOptions, run?: RunOptions): Promise<TestPointsReport> {
  return runner.run(testPointsJob, options, run);
}

/** Writes Verilog that grades the design's faults on an FPGA. */
export function emulate(
  options: emulation.EmulateOptions,
  run?: RunOptions,
): Promise<emulation.EmulateReport> {
  return runner.run(emulateJob, options, run);
}

/** Reads the results of an emulator's run as coverage and findings. */
export function emulationResults(
  options: emulation.EmulationResultsOptions,
  run?: RunOptions,
): Promise<emulation.EmulationResultsReport> {
  return runner.run(emulationResultsJob, options, run);
}

/** Writes the fail log of a virtual chip with given or random defects, or the logs of a population. */
export function inject(
  options: diagnosis.InjectOptions & yields.PopulationOptions,
  run?: RunOptions,
): Promise<diagnosis.InjectReport & { population?: yields.Population }> {
  return runner.run(injectJob, options, run);
}

/** Diagnoses a folder of fail logs: the mix of defects, and the nets and cell types that fail more than their share. */
export function volume(options: yields.VolumeOptions, run?: RunOptions): Promise<yields.VolumeReport> {
  return runner.run(volumeJob, options, run);
}

/** Estimates how many bad chips pass a test set, and with `output` selects tests that pass fewer. */
export function dppm(options: yields.DppmOptions, run?: RunOptions): Promise<yields.DppmReport> {
  return runner.run(dppmJob, options, run);
}

/** Ranks the defects that could have caused a fail log. */
export function diagnose(
  options: diagnosis.DiagnoseOptions,
  run?: RunOptions,
): Promise<diagnosis.DiagnoseReport> {
  return runner.run(diagnoseJob, options, run);
}

/** Writes a fault dictionary, and measures how well it tells faults apart. */
export function dictionary(
  options: methods.DictionaryOptions,
  run?: RunOptions,
): Promise<methods.DictionaryReport> {
  return runner.run(dictionaryJob, options, run);
}

/** Writes patterns that tell the remaining suspects apart, or proves that none can. */
export function distinguish(
  options: narrowing.DistinguishOptions,
  run?: RunOptions,
): Promise<narrowing.DistinguishReport> {
  return runner.run(distinguishJob, options, run);
}

/** Given the answers so far, names the next thing to measure on a failing chip, or what has been found. */
export function probe(options: narrowing.ProbeOptions, run?: RunOptions): Promise<narrowing.ProbeReport> {
  return runner.run(probeJob, options, run);
}

/** Sorts faults into classes whose members no input can tell apart. */
export function classes(
  options: relations.ClassesOptions,
  run?: RunOptions,
): Promise<relations.ClassesReport> {
  return runner.run(classesJob, options, run);
}

/** Finds the wrong gates and wires that no input can reveal, or that the given patterns miss. */
export function designErrors(
  options: relations.DesignErrorsOptions,
  run?: RunOptions,
): Promise<relations.DesignErrorsReport> {
  return runner.run(designErrorsJob, options, run);
}

/** Removes untestable logic from a netlist's text, and proves the result equivalent. */
export function fix(options: FixOptions, run?: RunOptions): Promise<FixReport> {
  return runner.run(fixJob, options, run);
}

/** Finds the states that reset leads to, and the faults that only scan can test. */
export function states(options: machines.StatesOptions, run?: RunOptions): Promise<machines.StatesReport> {
  return runner.run(statesJob, options, run);
}

/** Predicts a controller's coverage without scan, before synthesis. */
export function predict(options: machines.PredictOptions, run?: RunOptions): Promise<machines.PredictReport> {
  return runner.run(predictJob, options, run);
}

/** Proves two netlists equivalent, or finds an input that tells them apart. */
export function equiv(options: EquivOptions, run?: RunOptions): Promise<EquivReport> {
  return runner.run(equivJob, options, run);
}
