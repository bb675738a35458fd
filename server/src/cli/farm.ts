/** `--shard`, `--checkpoint` and `--slurm`, for the commands whose work can be cut. */
import { Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../jobs/errors";
import type { FarmOptions, ShardedJob, ShardReport } from "../jobs/farm/api";
import { FARM_DEFAULTS, farmJob } from "../jobs/farm/farm";
import { shardJob } from "../jobs/farm/shard";
import { formatShardReport } from "../jobs/farm/text";
import { collect, plainContext, wholeNumber, type Launcher } from "./job-command";

type FarmFlags = Omit<FarmOptions, "job" | "options"> & {
  shard?: { index: number; count: number };
  output?: string;
};

function shardOf(text: string): FarmFlags["shard"] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count))
    throw new InvalidArgumentError("Expected I/N, where I runs from 1 to N.");
  return { index, count };
}

/** `hasOutput` is whether the command has an `-o` of its own, which then names the shard file too. */
export function farmLauncher(hasOutput = false): Launcher {
  const options = [
    new Option("--shard <I/N>", "compute only this share of the work, and write it to -o for merge")
      .argParser(shardOf)
      .conflicts(["shards", "checkpoint", "slurm", "sbatch", "retries", "failOn", "minCoverage"]),
    ...(hasOutput ? [] : [new Option("-o, --output <file>", "with --shard, the shard file to write")]),
    new Option("--checkpoint <folder>", "keep finished shards here; a run that was killed goes on from them"),
    new Option("--slurm", "compute the shards as a Slurm job array"),
    new Option(
      "--shards <n>",
      `shards for --slurm or --checkpoint (default: ${FARM_DEFAULTS.shards})`,
    ).argParser(wholeNumber),
    new Option("--sbatch <option>", "pass this on, as in --sbatch=--partition=long; repeatable").argParser(
      collect,
    ),
    new Option(
      "--retries <n>",
      `times to submit a failed task again (default: ${FARM_DEFAULTS.retries})`,
    ).argParser(wholeNumber),
  ];
  return {
    options: options.map((option) => option.helpGroup("Shards and the compute farm:")),
    launch({ name }, given: FarmFlags) {
      const { shard, shards, checkpoint, slurm, sbatch, retries, ...own } = given;
      const job = name as ShardedJob;
      const { output, ...rest } = own;
      if (shard) {
        if (output === undefined) throw new InputError("error: --shard needs -o, the shard file to write.");
        const format = (report: unknown) => formatShardReport(report as ShardReport);
        return {
          job: shardJob,
          options: { job, options: rest, ...shard, output },
          format,
        };
      }
      if (output !== undefined && !hasOutput)
        throw new InputError("error: -o names a shard file, so it needs --shard.");
      const farm = { shards, checkpoint, slurm, sbatch, retries };
      if (Object.values(farm).every((value) => value === undefined)) return undefined;
      return { job: farmJob, options: { job, options: own, ...farm } };
    },
  };
}

/** What `--slurm` runs on each node. */
export const shardTaskCommand = new Command("shard-task")
  .argument("<file>")
  .argument("<index>", "", wholeNumber)
  .action(async (file: string, index: number) => {
    const { runTask } = await import("../jobs/farm/task");
    await runTask(file, index, plainContext());
  });
