/** `simulate --asynchronous`. */
import { gradeAsynchronous, type AsynchronousGrades } from "../../asynchronous/grading";
import { findLatches } from "../../asynchronous/latches";
import { Network } from "../../asynchronous/network";
import { nameFault } from "../../faults/names";
import { Status, STATUS_NAMES } from "../../faults/verdicts";
import { packPatterns } from "../../formats/patterns";
import { Deadline } from "../../runtime/deadline";
import { NEVER } from "../../simulation/fault-simulation";
import type { SimulateOptions, SimulateReport } from "../api";
import { readDesign, requireCircuit, type Design } from "../design";
import { InputError } from "../errors";
import { compareExpected } from "../expected-values";
import { withListedFaults, writeFaults } from "../fault-files";
import type { JobContext } from "../job";
import { baseReport, listReport } from "../report";
import type { AsynchronousSummary, ShortEntry, StarFault } from "./api";
import { designFindings, gatesOf, hazardFindings } from "./findings";
import { delayOptions, initialState, readShorts, readVectors, restingClocks } from "./setup";
import { formatWaveforms, shownFaults } from "./waveforms";

export async function simulateAsynchronous(
  options: SimulateOptions & { timeLimit?: number },
  context: JobContext,
): Promise<SimulateReport> {
  const { files, cancellation } = context;
  const deadline = new Deadline(options.timeLimit);
  if (options.waveformFaults && !options.waveforms)
    throw new InputError("error: --waveform-fault needs --waveforms FILE.");
  if (options.dominant !== undefined && !options.shorts)
    throw new InputError("error: --dominant needs --shorts FILE.");
  // Which faults are hyperactive depends on the others, so shards would not add up to the whole.
  if (context.shares) throw new InputError("error: --asynchronous cannot be run in shards.");
  const delays = delayOptions(options);
  const whole = requireCircuit(await readDesign({ ...options, scan: "none" }, context, { timing: true }));
  const design = withListedFaults(whole, options, files);
  const { vectors, file } = readVectors(design, options, files);
  const { shorts, observations } = readShorts(design, options, files);
  const shown = shownFaults(whole, options.waveformFaults ?? []);
  if (options.waveforms) files.checkOutput(options.waveforms);

  const network = new Network(design.circuit, { ...delays, shorts });
  const latches = findLatches(network);
  const settleLimit = options.settleLimit
    ? Math.ceil(options.settleLimit * network.ticksPerUnit)
    : network.settleLimit;
  const state = initialState(network, options.initial);
  const trial = { vectors, clocks: restingClocks(design, vectors), state, settleLimit, cancellation };
  const faults = design.faultList.representatives;
  const grades = gradeAsynchronous(
    network,
    faults,
    { ...trial, latches },
    {
      hyperactive: options.hyperactive,
      deadline,
      onVector: (done) => context.progress({ phase: "simulating", done, total: vectors.count }),
      isMeasured: (vector, column) => file?.expected[vector]?.bits[column] !== "x",
    },
  );

  const simulated = grades.responses.length;
  const status = grades.status.subarray(0, faults.length);
  const ours = packPatterns(design.circuit.outputs.length, grades.responses);
  const compared =
    file && compareExpected({ ...file, expected: file.expected.slice(0, simulated) }, ours, design.circuit);
  writeFaults(design, options, status, files);
  if (options.waveforms) {
    const done = { ...trial, vectors: { ...vectors, count: simulated } };
    files.write(options.waveforms, formatWaveforms(design, delays, done, shown));
  }
  return {
    ...baseReport(design, status, [
      ...designFindings(design, options.ignoreDelays),
      ...observations,
      ...(compared?.observations ?? []),
      ...grades.hazards.flatMap((hazard) => hazardFindings(design, hazard, vectors, file)),
    ]),
    patterns: vectors.count,
    mismatches: compared?.mismatches ?? 0,
    ...listReport(design, options, { status, first: grades.vector }),
    asynchronous: {
      latches: latches.length,
      settleLimit: settleLimit / network.ticksPerUnit,
      simulated,
      ...summarize(design, grades),
      ...(shorts && { shorts: shortEntries(network, grades, faults.length) }),
      ...(options.waveforms && { waveforms: options.waveforms }),
    },
  };
}

function summarize(
  { circuit, faultList }: Design,
  { status, vector, upsets, hazards, hyperactive }: AsynchronousGrades,
): Pick<AsynchronousSummary, "hazards" | "stars" | "hyperactive"> {
  const faults = Array.from(faultList.representatives);
  const stars = faults.flatMap((fault, machine): StarFault[] => {
    const [upset, verdict] = [upsets.get(machine), status[machine] as Status];
    if (verdict !== Status.PossiblyDetected && !(upset && verdict === Status.Undetected)) return [];
    return [
      {
        ...nameFault(circuit, fault),
        cause: upset?.kind ?? "unknown",
        vector: upset?.vector ?? vector[machine],
      },
    ];
  });
  return {
    hazards: hazards.map((hazard) => ({
      kind: hazard.kind,
      nets: gatesOf(circuit, hazard).map((node) => circuit.names[node]),
      vectors: hazard.vectors,
    })),
    stars,
    hyperactive: hyperactive.flatMap((machine) =>
      machine < faults.length ? nameFault(circuit, faults[machine]) : [],
    ),
  };
}

function shortEntries(
  { circuit, options }: Network,
  { status, vector }: AsynchronousGrades,
  first: number,
): ShortEntry[] {
  return options.shorts!.map(({ nets: [a, b], dominant }, at) => ({
    nets: [circuit.names[a], circuit.names[b]],
    dominant,
    status: STATUS_NAMES[status[first + at]],
    ...(vector[first + at] !== NEVER && { pattern: vector[first + at] }),
  }));
}
