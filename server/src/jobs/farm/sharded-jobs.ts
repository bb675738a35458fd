/** The jobs that can be cut into shards, and what their options mean to a shard. */
import type * as z from "zod/mini";
import { analyzeJob } from "../analyze";
import type { Settings } from "../api";
import { atpgJob } from "../atpg";
import { InputError } from "../errors";
import { hashOfInputs } from "../input-hash";
import type { Job } from "../job";
import { builtInModel } from "../models/names";
import { listShape, netlistShape, path } from "../options";
import type { Work } from "../shares";
import { simulateJob } from "../simulate";
import { volumeJob } from "../volume/volume";
import type { ShardedJob } from "./api";

export type Options = Record<string, unknown>;

/** One job with its options: all that another process needs to do the same work. */
export interface Request {
  job: ShardedJob;
  options: Options;
  defaults?: Settings;
}

interface Sharded {
  job: Job<unknown, unknown>;
  /** Names the option that makes it a run that cannot be cut, if there is one. */
  obstacle?(options: Options): string | undefined;
  /** The extension of the file that the job cannot run without writing. */
  writes?: string;
}

/** These models are one incremental proof, which has no parts. */
function provedModel({ model }: Options): string | undefined {
  if (typeof model !== "string") return undefined;
  return ["stuck-at", "transition"].includes(builtInModel(model) ?? "") ? undefined : `--model ${model}`;
}

export const SHARDED: Record<ShardedJob, Sharded> = {
  analyze: { job: analyzeJob },
  simulate: {
    job: simulateJob,
    obstacle: (options) => (options.asynchronous ? "--asynchronous" : provedModel(options)),
  },
  atpg: {
    job: atpgJob,
    obstacle: (options) => (options.sequential ? "--sequential" : provedModel(options)),
    writes: ".test",
  },
  volume: { job: volumeJob },
};

export const SHARDED_JOBS = Object.keys(SHARDED) as ShardedJob[];

/** The options that name a file to write. They are not kept in a shard, so merging one writes nothing unasked. */
export const OUTPUTS = ["output", "writeFaults", "html", "waveforms"];

export function jobFor({ job, options }: Request): Job<unknown, unknown> {
  const obstacle = SHARDED[job].obstacle?.(options);
  if (obstacle) throw new InputError(`error: ${job} ${obstacle} cannot be cut into shards.`);
  return SHARDED[job].job;
}

export const without = (options: object, keys: string[]): Options =>
  Object.fromEntries(
    Object.entries(options).filter(([key, value]) => value !== undefined && !keys.includes(key)),
  );

function isPath(schema: z.core.$ZodType): boolean {
  const { innerType, element } = schema._zod.def as {
    innerType?: z.core.$ZodType;
    element?: z.core.$ZodType;
  };
  const inner = innerType ?? element;
  return inner ? isPath(inner) : schema === path;
}

/** The options that hold a path, or a list of them. */
export function pathOptions(job: ShardedJob): string[] {
  const { shape } = SHARDED[job].job.options as z.ZodMiniObject;
  return Object.keys(shape).filter((key) => isPath(shape[key]));
}

/** Where the files lie and how the result is shown do not count; what the files hold is among the work's inputs. */
export function hashOfWork({ job, options }: Request, work: Work<unknown>): string {
  const shown = ["testability", "dictionary", "findings"];
  const others = [...Object.keys({ ...netlistShape, ...listShape }), ...pathOptions(job), ...shown];
  return hashOfInputs(job, without(options, others), ...work.inputs());
}
