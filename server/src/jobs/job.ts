/** A job is one thing that a user can ask for. The command line, the editor and the library all run the same. */
import { availableParallelism } from "node:os";
import type * as z from "zod/mini";
import type { Cancellation } from "../runtime/cancellation";
import { Thread } from "../runtime/thread";
import type { Progress, Settings } from "./api";
import { InputError } from "./errors";
import type { Files } from "./files";
import { describeIssue } from "./options";
import type { Shares } from "./shares";

export interface JobContext<Interim = never> {
  files: Files;
  cancellation: Cancellation;
  /** The editor's own settings, which `faultlens.json` overrides. */
  defaults?: Settings;
  /** Present if the job is run in shards. */
  shares?: Shares;
  progress(progress: Progress): void;
  /** Results so far. Each replaces the one before. */
  interim?(result: Interim): void;
}

export interface Job<Options, Result, Interim = never> {
  name: string;
  options: z.ZodMiniType<Options>;
  run(options: Options, context: JobContext<Interim>): Promise<Result>;
  /** The memory that only the result refers to, which can change threads without a copy. */
  buffersOf?(result: Result): ArrayBuffer[];
}

/** Runs a job on this thread. */
export function runJob<Options, Result, Interim>(
  job: Job<Options, Result, Interim>,
  options: unknown,
  context: JobContext<Interim>,
): Promise<Result> {
  const parsed = job.options.safeParse(options);
  if (parsed.success) return job.run(parsed.data, context);
  return Promise.reject(
    new InputError(parsed.error.issues.map((issue) => `error: ${describeIssue(issue)}`).join("\n")),
  );
}

const MAX_DEFAULT_THREADS = 8;
const pool: Thread[] = [];

/** Starts the helpers of this thread, which stay for its later jobs. Small work is quicker without any. */
export function startHelpers(threads: number | undefined, isLarge: boolean): Thread[] {
  const wanted = (threads ?? (isLarge ? Math.min(availableParallelism(), MAX_DEFAULT_THREADS) : 1)) - 1;
  while (pool.length < wanted) pool.push(new Thread());
  const helpers = pool.slice(0, wanted);
  for (const helper of helpers) helper.start();
  return helpers;
}
