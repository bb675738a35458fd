/** The patterns that an emulator is to apply: just those that `simulate` would grade, measured as it would. */
import type { Emulator, Program } from "../../emulation/emulator";
import type { Observation } from "../../findings/finding";
import { createPatterns, packPatterns, patternRows, type Patterns } from "../../formats/patterns";
import { GoodMachine } from "../../sequential/good-machine";
import { shiftCycles } from "../../simulation/chain-test";
import { responses } from "../../simulation/stimulus";
import { Team } from "../../simulation/team";
import { errorIn, InputError } from "../errors";
import { compareExpected } from "../expected-values";
import type { JobContext } from "../job";
import { readPatterns } from "../pattern-files";
import { startOf, type MachineDesign } from "../sequential/machine";
import { runOf } from "../sequential/simulate";
import { readSequence } from "../sequential/stimulus";
import type { EmulateOptions, EmulateReport } from "./api";

interface Checked {
  mismatches: number;
  observations: Observation[];
}

export interface CheckedProgram extends Checked {
  /** Its faults are by class. */
  graded: Pick<Emulator, "machine" | "start" | "faults" | "program">;
  start: EmulateReport["start"];
}

const NO_DUMP = "error: --scope and --clock go only with a VCD dump.";

export function readProgram(
  options: EmulateOptions,
  design: MachineDesign,
  context: JobContext<never>,
): CheckedProgram {
  const { machine, faultList, settings } = design;
  const { state, ...start } = startOf(design, options);
  const plain = (program: Program, { mismatches, observations }: Checked) => {
    return {
      graded: { machine, start: state, faults: faultList.targets, program },
      start,
      mismatches,
      observations,
    };
  };
  const namesDump = (options.scope ?? options.clock) !== undefined;
  if (options.lfsr !== undefined) {
    if (namesDump) throw new InputError(NO_DUMP);
    return plain({ count: options.lfsr, seed: settings.seed }, { mismatches: 0, observations: [] });
  }
  const path = settings.patterns;
  if (path === undefined)
    throw new InputError("error: There is nothing to emulate. Give --patterns FILE or --lfsr N.");
  const empty = errorIn(path, "This file holds no patterns.");
  if (!options.sequential) {
    const { program, ...checked } = readScanProgram(path, design, context);
    if (program.patterns.count === program.shiftCycles) throw empty;
    return plain(program, checked);
  }

  const sequence = readSequence(path, design, context.files, options);
  if (namesDump && !sequence.dump) throw new InputError(NO_DUMP);
  if (sequence.vectors.count === 0) throw empty;
  const initial = options.start || options.reset ? undefined : sequence.initial;
  const { vectors: patterns, masked, ...run } = runOf(design, sequence, initial ?? state, faultList.targets);
  const graded = { ...run, program: { patterns, masked, shiftCycles: 0, restarts: sequence.restarts } };
  const ours = createPatterns(machine.outputs.length, patterns.count);
  if (sequence.expected.some(Boolean)) {
    const good = new GoodMachine(run.machine, run.start);
    const restarts = new Set(sequence.restarts);
    for (let cycle = 0; cycle < patterns.count; cycle++) {
      context.cancellation.check();
      context.progress({ phase: "checking expected values", done: cycle, total: patterns.count });
      if (restarts.has(cycle)) good.state.set(run.start);
      good.apply(patterns, cycle, ours);
    }
  }
  const { mismatches, observations } = compareExpected(sequence, ours, design.circuit);
  return { graded, start: initial ? { from: "file" } : start, mismatches, observations };
}

const joined = (first: Patterns, second: Patterns) =>
  packPatterns(first.width, [...patternRows(first), ...patternRows(second)]);

function readScanProgram(path: string, design: MachineDesign, context: JobContext<never>) {
  const { circuit } = design;
  const file = readPatterns(path, design, context.files);
  const { patterns } = file;
  const compared = file.expected.some(Boolean)
    ? compareExpected(file, responses(new Team(circuit, [], context.cancellation).leader, patterns), circuit)
    : { mismatches: 0, observations: file.observations, unmeasured: undefined };
  const { mismatches, observations, unmeasured: masked } = compared;
  const program = { patterns, masked, shiftCycles: 0, restarts: [] };
  if (file.hasChainTest && circuit.chains.length > 0) {
    const shift = shiftCycles(circuit);
    program.patterns = joined(patterns, shift);
    program.masked = joined(masked ?? createPatterns(circuit.outputs.length, patterns.count), shift.masked);
    program.shiftCycles = shift.count;
  }
  return { program, mismatches, observations };
}
