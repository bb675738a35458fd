/** Computes one shard of a job, and saves it for `merge`. */
import { dirname, relative, resolve } from "node:path";
import * as z from "zod/mini";
import { errorIn, InputError } from "../errors";
import type { Files } from "../files";
import { runJob, type Job, type JobContext } from "../job";
import { path, settingsShape } from "../options";
import type { Work } from "../shares";
import type { ShardOptions, ShardReport } from "./api";
import { formatShard, looksLikeShard, MOST_SHARDS, parseShard } from "./shard-file";
import { hashOfWork, jobFor, OUTPUTS, SHARDED, SHARDED_JOBS, without, type Request } from "./sharded-jobs";

/** `index` counts from 1, as the user does. */
export interface Slot {
  index: number;
  count: number;
  inputs: string;
  file: string;
}

export const requestShape = { job: z.enum(SHARDED_JOBS), options: z.record(z.string(), z.any()) };
export const shardNumber = z.int().check(z.gte(1), z.lte(MOST_SHARDS));

/** The part in the slot's file, if that is whole and is this very shard. */
export function savedPart<Part>(files: Files, { index, count, inputs, file }: Slot): Part | undefined {
  try {
    const shard = parseShard(file, files.untracked().read(file));
    const isSame = shard.index === index && shard.count === count && shard.inputs === inputs;
    return isSame ? (shard.part as Part) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export async function computeShard<Part>(
  files: Files,
  { job, options, defaults }: Request,
  work: Work<Part>,
  { index, count, inputs, file }: Slot,
): Promise<Part> {
  files.checkOutput(file);
  const part = await work.compute({ index: index - 1, count });
  const settings = Object.entries(defaults ?? {}).filter(([key]) => key in settingsShape);
  const shard = {
    job,
    index,
    count,
    inputs,
    folder: resolve(),
    relativeFolder: relative(dirname(file), "."),
    options: without(options, [...OUTPUTS, "ghdl", "threads"]),
    defaults: defaults && Object.fromEntries(settings),
    part,
  };
  files.write(file, formatShard(shard));
  return part;
}

/** Ends the job once its share is saved: the rest of it is the merge's. */
class ShardSaved extends Error {
  constructor(readonly report: ShardReport) {
    super();
  }
}

/** `expected` is the hash that the run which asked for this shard has found. */
export async function runShard(
  { job, options, index, count, output: file }: ShardOptions,
  context: JobContext,
  expected?: string,
): Promise<ShardReport> {
  const request = { job, options, defaults: context.defaults };
  const { writes } = SHARDED[job];
  async function shares<Part>(work: Work<Part>): Promise<never> {
    const slot = { index, count, file, inputs: hashOfWork(request, work) };
    if (expected !== undefined && slot.inputs !== expected)
      throw new InputError("error: This machine does not see the files that the run was started with.");
    const saved = savedPart<Part>(context.files, slot);
    const part = saved ?? (await computeShard(context.files, request, work, slot));
    const summary = work.summarize?.(part, { index: index - 1, count });
    throw new ShardSaved({ schema: 1, shard: { job, ...slot, resumed: saved !== undefined }, ...summary });
  }
  try {
    await runJob(
      jobFor(request),
      { ...options, ...(writes && { output: file + writes }) },
      { ...context, shares },
    );
  } catch (error) {
    if (error instanceof ShardSaved) return error.report;
    throw error;
  }
  throw new InputError("error: There is no circuit to cut into shards.");
}

export const shardJob: Job<ShardOptions, ShardReport> = {
  name: "shard",
  options: z.strictObject({
    ...requestShape,
    index: shardNumber,
    count: shardNumber,
    output: path,
  }) as z.ZodMiniType as z.ZodMiniType<ShardOptions>,
  run(options, context) {
    const { index, count, output } = options;
    if (index > count) throw new InputError(`error: There is no shard ${index} of ${count}.`);
    if (OUTPUTS.some((key) => (options.options as Record<string, unknown>)[key] !== undefined))
      throw new InputError("error: A shard writes only its own file. Name the other files when you merge.");
    const files = context.files.untracked();
    // Under atpg, `-o` names the patterns until --shard is added.
    if (/\.(test|stil|v)$/i.test(output) && files.exists(output) && !looksLikeShard(files.read(output)))
      throw errorIn(output, "This is not a shard file, so it is not replaced. Choose another name.");
    return runShard(options, context);
  },
};
