/** What the jobs of diagnosis load once for a design, and then for each chip. */
import * as z from "zod/mini";
import type { FailingChip } from "../diagnosis/chip";
import { joinDatalogs } from "../diagnosis/join-datalogs";
import type { Observation } from "../findings/finding";
import { createPatterns } from "../formats/patterns";
import { Member } from "../simulation/team";
import { readDesign, requireCircuit, type Design } from "./design";
import type { ChipOptions, LogOptions } from "./diagnosis-api";
import { InputError } from "./errors";
import { readFailLog } from "./fail-logs";
import type { Files } from "./files";
import type { JobContext } from "./job";
import { readNeighbors } from "./neighbor-files";
import { flag, netlistShape, path } from "./options";
import { readTestProgram, type ProgramFile } from "./test-program";

export const chipShape = {
  ...netlistShape,
  patterns: z.optional(path),
  neighbors: z.optional(path),
  radius: z.optional(z.number().check(z.gt(0), z.lte(1000))),
};

export const logShape = {
  ...chipShape,
  failLog: path,
  truncated: flag,
  retests: z.optional(z.array(z.strictObject({ patterns: path, failLog: path }))),
};

export interface TestFloor extends Omit<FailingChip, "log"> {
  design: Design;
  program: ProgramFile;
  /** About the patterns and the neighbours. What the netlist itself deserves, `analyze` says. */
  observations: Observation[];
}

export interface LoggedChip extends FailingChip {
  observations: Observation[];
  /** The first pattern that a log, being cut short, says nothing sure of. */
  truncatedAt?: number;
}

/** One chip is too little work to share, and helpers take time to start. */
const readAlone = async (options: ChipOptions, context: JobContext<never>) =>
  requireCircuit(await readDesign({ ...options, threads: 1 }, context));

export async function openTestFloor(options: ChipOptions, context: JobContext<never>): Promise<TestFloor> {
  return testFloorOf(await readAlone(options, context), options, context);
}

export function testFloorOf(design: Design, options: ChipOptions, context: JobContext<never>): TestFloor {
  return openFloor(design, options, context, (member) => {
    const { patterns } = design.settings;
    if (patterns === undefined)
      throw new InputError("error: Name the patterns that the chip is tested with: --patterns FILE.");
    context.progress({ phase: "reading patterns", done: 0, total: 1 });
    return readTestProgram(patterns, design, context.files, member);
  });
}

/** With a program of no patterns, for work that needs no chip. */
export async function openBareFloor(options: ChipOptions, context: JobContext<never>): Promise<TestFloor> {
  const design = await readAlone(options, context);
  const { circuit } = design;
  return openFloor(design, options, context, () => ({
    path: "",
    stimulus: createPatterns(circuit.inputCount, 0),
    good: createPatterns(circuit.outputs.length, 0),
    chains: [],
    flushes: [],
    chainTests: 0,
    compares: () => false,
    captures: () => false,
    observations: [],
  }));
}

function openFloor(
  design: Design,
  options: ChipOptions,
  context: JobContext<never>,
  readProgram: (member: Member) => ProgramFile,
): TestFloor {
  const { files, cancellation } = context;
  const { circuit, faultList } = design;
  const member = new Member(circuit, cancellation);
  const program = readProgram(member);
  const { neighbors, observations } = readNeighbors(options.neighbors, design, files, options);
  return {
    design,
    circuit,
    faultList,
    member,
    program,
    neighbors,
    observations: [...program.observations, ...observations],
  };
}

export function readChip(floor: TestFloor, options: Omit<LogOptions, "netlist">, files: Files): LoggedChip {
  const { design, circuit, faultList, member, neighbors } = floor;
  const observations = [...floor.observations];
  const logs = [readFailLog(options.failLog, floor.program, design, files, options)];
  for (const { patterns, failLog } of options.retests ?? []) {
    const program = readTestProgram(patterns, design, files, member);
    observations.push(...program.observations);
    logs.push(readFailLog(failLog, program, design, files));
  }
  return {
    circuit,
    faultList,
    member,
    neighbors,
    log: logs.length > 1 ? joinDatalogs(logs) : logs[0],
    observations: observations.concat(logs.flatMap((log) => log.observations)),
    truncatedAt: logs[0].truncatedAt,
  };
}
