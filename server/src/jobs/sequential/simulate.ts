/** `simulate --sequential`: grades vectors that follow one another, a clock cycle each. */
import { Status } from "../../faults/verdicts";
import { packPatterns, patternRows, type Patterns } from "../../formats/patterns";
import { Deadline } from "../../runtime/deadline";
import { edgeKey, withClockEnables } from "../../sequential/clock-enables";
import { noGrades, type SequenceGrades, type SequenceRun } from "../../sequential/engine";
import { countKnown } from "../../sequential/reset";
import { gradeWithRestarts } from "../../sequential/restarts";
import { Random } from "../../simulation/random";
import { holdInputs } from "../../simulation/stimulus";
import type { SimulateOptions, SimulateReport } from "../api";
import { InputError } from "../errors";
import { compareExpected } from "../expected-values";
import { withListedFaults, writeFaults } from "../fault-files";
import { gradeInShares } from "../fault-shares";
import type { JobContext } from "../job";
import { openLfsr } from "../pattern-source";
import type { PatternSource } from "../relations-api";
import { baseReport, listReport, selectFaults, summarize } from "../report";
import type { Sequence } from "./cycles";
import { ENGINES } from "./engines";
import { machineFindings, missFindings } from "./findings";
import { readMachine, startOf, type MachineDesign } from "./machine";
import { readSequence } from "./stimulus";

type Options = SimulateOptions & PatternSource;

/** The vectors and the responses are held whole. */
const MAX_VALUES = 2 ** 32;
/** Under a time limit, faults are simulated this many at a time, and the clock is read in between. */
const FAULTS_AT_ONCE = 4096;
const BY_FAULT = ["status", "pattern", "blocksInitialisation"] as const;

function openSequence(design: MachineDesign, options: Options, context: JobContext<never>): Sequence {
  const { machine, circuit, settings } = design;
  const count = options.random ?? options.lfsr;
  if (count !== undefined) {
    if (count * (machine.inputs.length + machine.outputs.length) > MAX_VALUES)
      throw new InputError("error: A sequence this long does not fit in memory. Use fewer vectors.");
    const vectors =
      options.lfsr === undefined
        ? holdInputs(new Random(settings.seed).patterns(machine.inputs.length, count), circuit.held)
        : openLfsr(count, design, machine.inputs.length);
    return { vectors, expected: [], restarts: [], observations: [] };
  }
  if (settings.patterns === undefined)
    throw new InputError("error: There is nothing to simulate. Give --patterns FILE or --random N.");
  return readSequence(settings.patterns, design, context.files, options);
}

/** A 1 for each `x` that the file expects. */
function unmeasured({ expected }: Sequence, width: number): Patterns | undefined {
  if (!expected.some((each) => each?.bits.includes("x"))) return undefined;
  const rows = expected.map((each) => each?.bits ?? "0".repeat(width));
  return { width, count: rows.length, ones: packPatterns(width, rows).unknown! };
}

export function runOf(
  { machine, elements }: MachineDesign,
  sequence: Sequence,
  start: Uint8Array,
  faults: Int32Array,
): SequenceRun {
  const { vectors, edges } = sequence;
  const run = { machine, faults, vectors, start, masked: unmeasured(sequence, machine.outputs.length) };
  if (!edges?.some((row) => /[0x]/.test(row))) return run;
  const enabled = withClockEnables(machine, elements);
  const rows = patternRows(vectors).map((row, cycle) => row + edges[cycle]);
  return {
    ...run,
    machine: enabled.machine,
    faults: faults.map(enabled.imageOf),
    vectors: packPatterns(enabled.machine.inputs.length, rows),
  };
}

/** The faults that the time does not reach are aborted. */
async function gradeUntil(
  deadline: Deadline,
  run: SequenceRun,
  grade: (part: SequenceRun) => Promise<SequenceGrades>,
): Promise<SequenceGrades> {
  const all = noGrades(run.faults.length);
  all.status.fill(Status.Aborted);
  for (let first = 0; ; first += FAULTS_AT_ONCE) {
    const part = await grade({ ...run, faults: run.faults.slice(first, first + FAULTS_AT_ONCE) });
    for (const key of BY_FAULT) all[key].set(part[key], first);
    if (deadline.passed || first + FAULTS_AT_ONCE >= run.faults.length) return { ...part, ...all };
  }
}

function listFaults(design: MachineDesign, options: Options, grades: SequenceGrades) {
  const report = listReport(design, options, { status: grades.status, first: grades.pattern });
  if (!report.faultList) return report;
  selectFaults(design, options.collapse ?? "all").forEach((fault, at) => {
    if (grades.blocksInitialisation[design.faultList.classOf[fault]])
      report.faultList![at].blocksInitialisation = true;
  });
  return report;
}

export async function simulateSequence(
  options: Options,
  context: JobContext<never>,
): Promise<SimulateReport> {
  const { engine: name = "parallel", partialScan, timeLimit } = options;
  const deadline = new Deadline(timeLimit);
  const read = await readMachine(options, context);
  const design = { ...read, ...withListedFaults(read, options, context.files) };
  const { circuit, faultList, elements, unmodelled } = design;
  const sequence = openSequence(design, options, context);
  const { vectors, restarts, initial, dump } = sequence;
  if (!dump && (options.scope ?? options.clock) !== undefined)
    throw new InputError("error: --scope and --clock go only with a VCD dump.");
  const { state, from, reset } =
    initial && !options.start && !options.reset
      ? { from: "file" as const, state: initial, reset: undefined }
      : startOf(design, options);

  const total = vectors.count;
  const engine = await ENGINES[name](design, context, total * circuit.type.length * faultList.targets.length);
  const grade = (run: SequenceRun) =>
    gradeWithRestarts(run, restarts, (part, first) =>
      engine(part, {
        cancellation: context.cancellation,
        onProgress: (done) =>
          context.progress({ phase: "simulating the sequence", done: first + done, total }),
      }),
    );
  const work = {
    faults: faultList.targets,
    inputs: [
      vectors,
      sequence.edges,
      sequence.expected.map((each) => each?.bits),
      restarts,
      state,
      design.machine.next,
      elements.map(edgeKey),
    ],
    summary: { patterns: total },
    compute(faults: Int32Array) {
      const run = runOf(design, sequence, state, faults);
      return timeLimit === undefined ? grade(run) : gradeUntil(deadline, run, grade);
    },
  };
  const grades = await gradeInShares(context, design, work, [...BY_FAULT]);
  const { status, blocksInitialisation } = grades;
  const compared = compareExpected(sequence, grades.responses, circuit);
  writeFaults(design, options, status, context.files);
  const findings = [
    ...machineFindings(design, partialScan),
    ...compared.observations,
    ...(options.findings ? missFindings(design, grades) : []),
  ];
  const unscanned = { flops: 0, scanChains: 0, unscannedFlops: circuit.flops.length };
  return {
    ...baseReport(design, status, findings),
    circuit: { ...summarize(circuit), ...(!partialScan && unscanned) },
    patterns: total,
    mismatches: compared.mismatches,
    sequential: {
      engine: name,
      start: from === "file" ? { from } : { from, ...(reset && { reset }) },
      stateBits: elements.length,
      knownAtEnd: countKnown(grades.finalState),
      unmodelled: unmodelled.length,
      blockInitialisation: blocksInitialisation.reduce((sum, each) => sum + each, 0),
      ...(dump && { dump }),
    },
    ...listFaults(design, options, grades),
  };
}
