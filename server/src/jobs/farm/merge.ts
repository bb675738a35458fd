/** Joins the shards of one run. The job runs once more, with the saved parts in place of its heavy work. */
import { dirname, isAbsolute, relative, resolve } from "node:path";
import * as z from "zod/mini";
import { counted, listed } from "../../formats/wording";
import { errorIn, InputError } from "../errors";
import type { Files } from "../files";
import { runJob, type Job } from "../job";
import { ghdl, listShape, path } from "../options";
import type { Shares } from "../shares";
import type { MergedReport, MergeOptions, ShardedJob } from "./api";
import { parseShard, type Shard } from "./shard-file";
import {
  hashOfWork,
  jobFor,
  OUTPUTS,
  pathOptions,
  SHARDED,
  SHARDED_JOBS,
  without,
  type Options,
} from "./sharded-jobs";

type Named = Shard & { file: string };
const MOST_NAMED = 20;

export const mergeJob: Job<MergeOptions, MergedReport> = {
  name: "merge",
  options: z.strictObject({
    shards: z.array(path).check(z.minLength(1)),
    output: z.optional(path),
    html: z.optional(path),
    ghdl,
    list: listShape.list,
    collapse: listShape.collapse,
    writeFaults: listShape.writeFaults,
  }),
  async run({ shards: paths, ...own }, context) {
    const shards = completeSet(readShards(paths, context.files));
    const [first] = shards;
    const job = first.job as ShardedJob;
    if (!SHARDED_JOBS.includes(job)) throw errorIn(first.file, "This shard is of a job that we do not know.");
    checkOwnOptions(job, own);
    const options = { ...relocated(first, context.files), ...without(own, []) };
    const request = { job, options };
    const shares: Shares = (work) => {
      if (hashOfWork(request, work) === first.inputs)
        return Promise.resolve(shards.map(({ part }) => part as never));
      const changed = `${String(options.netlist)}, or another input, has changed since the shards were computed.`;
      throw errorIn(first.file, `${changed} Restore it, or run the shards again.`);
    };
    const defaults = { ...without(first.defaults ?? {}, ["ghdl"]), ghdl: context.defaults?.ghdl };
    const report = await runJob(jobFor(request), options, { ...context, defaults, shares });
    return { ...(report as MergedReport), job };
  },
};

function checkOwnOptions(job: ShardedJob, own: Omit<MergeOptions, "shards">): void {
  if (SHARDED[job].writes && own.output === undefined)
    throw new InputError(`error: These are shards of ${job}. Name the file to write with -o.`);
  const { shape } = SHARDED[job].job.options as z.ZodMiniObject;
  const foreign = Object.keys(without(own, [])).find((key) => !(key in shape));
  const flag = foreign?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (flag) throw new InputError(`error: These are shards of ${job}, which takes no --${flag}.`);
}

/** Every bad file is named, so that one more round on the farm mends them all. */
function readShards(paths: string[], files: Files): Named[] {
  const errors: string[] = [];
  const shards = paths.flatMap((file) => {
    try {
      return { ...parseShard(file, files.read(file)), file };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error.message);
      return [];
    }
  });
  if (errors.length > 0) throw new InputError(errors.join("\n"));
  return shards;
}

/** In order. The run is that of most files, so that it is the stranger that gets named. */
function completeSet(shards: Named[]): Named[] {
  const runOf = ({ job, count, inputs }: Shard) => `${job} ${count} ${inputs}`;
  const votes = new Map<string, number>();
  for (const shard of shards) votes.set(runOf(shard), (votes.get(runOf(shard)) ?? 0) + 1);
  const model = shards.reduce((a, b) => (votes.get(runOf(b))! > votes.get(runOf(a))! ? b : a));
  const byIndex = new Map<number, Named>();
  const errors = shards.flatMap((shard) => {
    const cause = misfit(shard, model, byIndex.get(shard.index));
    if (!cause) byIndex.set(shard.index, shard);
    return cause ? errorIn(shard.file, cause).message : [];
  });
  const all = Array.from({ length: model.count }, (_, at) => at + 1);
  const missing = all.filter((index) => !byIndex.has(index)).map((index) => `${index}/${model.count}`);
  if (missing.length > 0) {
    const [noun, verb] = missing.length === 1 ? ["Shard", "is"] : ["Shards", "are"];
    errors.push(`error: ${noun} ${listed(missing, MOST_NAMED)} ${verb} missing.`);
  }
  if (errors.length > 0) throw new InputError(errors.join("\n"));
  return all.map((index) => byIndex.get(index)!);
}

function misfit(shard: Named, model: Named, twin?: Named): string | undefined {
  const mismatch = `This shard does not match ${model.file}`;
  if (shard.job !== model.job) return `${mismatch}: it is of ${shard.job}, not of ${model.job}.`;
  if (shard.count !== model.count)
    return `${mismatch}: it is one of ${counted(shard.count, "shard")}, not of ${model.count}.`;
  if (shard.inputs !== model.inputs)
    return `${mismatch}: it has another design, other patterns or other options.`;
  return twin && `Shard ${shard.index}/${shard.count} is repeated: ${twin.file} holds it too.`;
}

/** The job's options, with their paths as seen from here. The project may have moved, with or without its shards. */
function relocated(shard: Named, files: Files): Options {
  const options = without(shard.options, [...OUTPUTS, "ghdl"]);
  const netlist = String(options.netlist);
  const folders = [resolve(dirname(shard.file), shard.relativeFolder), shard.folder, resolve()];
  const folder = folders.find((each) => files.untracked().exists(resolve(each, netlist)));
  if (folder === undefined && options.text === undefined)
    throw errorIn(
      shard.file,
      `Merging needs the design, and ${resolve(shard.folder, netlist)} is not there.`,
    );
  if (folder === undefined || folder === resolve()) return options;
  const moved = (given: unknown): unknown => {
    if (Array.isArray(given)) return given.map(moved);
    if (typeof given !== "string" || isAbsolute(given)) return given;
    const path = relative(".", resolve(folder, given)) || ".";
    return path.startsWith("..") ? resolve(path) : path;
  };
  for (const key of pathOptions(shard.job as ShardedJob))
    if (key in options) options[key] = moved(options[key]);
  return options;
}
