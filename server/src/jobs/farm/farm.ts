/** A whole job in shards, here or on Slurm. Each finished shard is saved, so a run that is killed goes on from them. */
import { mkdirSync, rmdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import * as z from "zod/mini";
import { errorIn, InputError } from "../errors";
import { Files } from "../files";
import { runJob, type Job, type JobContext } from "../job";
import { flag, integer, path } from "../options";
import type { Work } from "../shares";
import type { FarmOptions, MergedReport } from "./api";
import { computeShard, requestShape, savedPart, shardNumber, type Slot } from "./shard";
import { hashOfWork, jobFor, type Request } from "./sharded-jobs";

export const FARM_DEFAULTS = { shards: 16, retries: 2, checkpoint: "faultlens-shards" };

export const farmJob: Job<FarmOptions, MergedReport> = {
  name: "farm",
  options: z.strictObject({
    ...requestShape,
    shards: z.optional(shardNumber),
    checkpoint: z.optional(path),
    tidy: flag,
    slurm: flag,
    sbatch: z.optional(
      z.array(z.string().check(z.regex(/^--?[A-Za-z]/, "Expected an option, such as --time=60"))),
    ),
    retries: integer(0, 100),
  }) as z.ZodMiniType as z.ZodMiniType<FarmOptions>,
  async run(given, context) {
    const { job, slurm, sbatch = [] } = given;
    const { shards: count = FARM_DEFAULTS.shards, retries = FARM_DEFAULTS.retries } = given;
    const folder = given.checkpoint ?? FARM_DEFAULTS.checkpoint;
    if (!slurm && (sbatch.length > 0 || given.retries !== undefined))
      throw new InputError("error: --sbatch and --retries go with --slurm.");
    const request: Request = { job, options: { ...given.options }, defaults: context.defaults };
    const { files } = context;
    let slots: Slot[] = [];
    let current: Slot | undefined;

    async function shares<Part>(work: Work<Part>): Promise<Part[]> {
      const inputs = hashOfWork(request, work);
      // With the hash in their names, the shards of other runs are neither used nor replaced.
      const stem = join(folder, `${job}-${inputs.slice(0, 12)}`);
      slots = Array.from({ length: count }, (_, at) => {
        return { index: at + 1, count, inputs, file: `${stem}-${at + 1}-of-${count}.json` };
      });
      if (slurm) checkSaved(files);
      makeFolder(folder);
      const parts = slots.map((slot) => savedPart<Part>(files, slot));
      const isDone = (index: number) =>
        (parts[index - 1] ??= savedPart(files, slots[index - 1])) !== undefined;
      if (slurm) {
        const { runTasks } = await import("./task");
        await runTasks(
          { request, slots, stem: resolve(`${stem}-of-${count}`), sbatch, retries, isDone },
          context,
        );
      }
      for (current of slots) parts[current.index - 1] ??= await computeShard(files, request, work, current);
      current = undefined;
      return parts as Part[];
    }
    const progress: JobContext["progress"] = ({ phase, done, total }) =>
      context.progress(
        current
          ? {
              phase: `shard ${current.index} of ${count}`,
              done: current.index - 1 + done / (total || 1),
              total: count,
            }
          : { phase, done, total },
      );
    const report = await runJob(jobFor(request), request.options, { ...context, progress, shares });
    if ((given.tidy ?? given.checkpoint === undefined) && slots.length > 0) tidy(folder, slots);
    return { ...(report as MergedReport), job };
  },
};

/** The nodes read the disk, not the editor. */
function checkSaved(files: Files): void {
  const disk = new Files();
  const plain = (text: string) => text.replaceAll("\r", "");
  for (const path of files.unsaved().filter((each) => files.touched.has(each))) {
    if (!disk.exists(path) || plain(disk.read(path)) !== plain(files.read(path)))
      throw errorIn(path, "Save this file first: the farm reads it from the disk.");
  }
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw errorIn(
      folder,
      `The folder for the shards cannot be made (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
}

function tidy(folder: string, slots: Slot[]): void {
  for (const { file } of slots) rmSync(file, { force: true });
  try {
    rmdirSync(folder);
  } catch {
    // It holds the shards of another run.
  }
}
