/** The patterns that an emulator is to apply: just those that `simulate` would grade, measured as it would. */
import type { Program } from "../../emulation/emulator";
import type { Observation } from "../../findings/finding";
import { createPatterns, packPatterns, patternRows, type Patterns } from "../../formats/patterns";
import { shiftCycles } from "../../simulation/chain-test";
import { responses } from "../../simulation/stimulus";
import { Team } from "../../simulation/team";
import { errorIn, InputError } from "../errors";
import { compareExpected } from "../expected-values";
import type { JobContext } from "../job";
import { readPatterns } from "../pattern-files";
import type { MachineDesign } from "../sequential/machine";
import type { EmulateOptions } from "./api";

export interface CheckedProgram {
  program: Program;
  mismatches: number;
  observations: Observation[];
}

const joined = (first: Patterns, second: Patterns) =>
  packPatterns(first.width, [...patternRows(first), ...patternRows(second)]);

export function readProgram(
  { lfsr, sequential }: EmulateOptions,
  design: MachineDesign,
  context: JobContext<never>,
): CheckedProgram {
  const { circuit, settings } = design;
  if (lfsr !== undefined)
    return { program: { count: lfsr, seed: settings.seed }, mismatches: 0, observations: [] };
  if (settings.patterns === undefined)
    throw new InputError("error: There is nothing to emulate. Give --patterns FILE or --lfsr N.");
  if (sequential) throw new InputError("error: --sequential takes --lfsr N.");
  const file = readPatterns(settings.patterns, design, context.files);
  const { patterns } = file;
  if (patterns.count === 0) throw errorIn(settings.patterns, "This file holds no patterns.");
  const compared = file.expected.some(Boolean)
    ? compareExpected(file, responses(new Team(circuit, [], context.cancellation).leader, patterns), circuit)
    : { mismatches: 0, observations: file.observations, unmeasured: undefined };
  const { mismatches, observations, unmeasured: masked } = compared;
  if (!file.hasChainTest || circuit.chains.length === 0)
    return { program: { patterns, masked, shiftCycles: 0 }, mismatches, observations };

  const shift = shiftCycles(circuit);
  const program = {
    patterns: joined(patterns, shift),
    masked: joined(masked ?? createPatterns(circuit.outputs.length, patterns.count), shift.masked),
    shiftCycles: shift.count,
  };
  return { program, mismatches, observations };
}
