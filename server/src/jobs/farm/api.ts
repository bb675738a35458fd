/** Shards, their merge, and runs on a compute farm: the library's types. */
import type { FaultCounts } from "../../faults/verdicts";
import type * as api from "../api";
import type { VolumeOptions, VolumeReport } from "../volume/api";

/** The jobs that can be cut into shards, each with its options and its report. */
export interface ShardedJobs {
  analyze: [api.AnalyzeOptions, api.AnalyzeReport];
  simulate: [api.SimulateOptions, api.SimulateReport];
  atpg: [api.AtpgOptions, api.AtpgReport];
  volume: [VolumeOptions, VolumeReport];
}

export type ShardedJob = keyof ShardedJobs;
export type MergedReport<Job extends ShardedJob = ShardedJob> = ShardedJobs[Job][1] & { job: Job };

export interface ShardOptions<Job extends ShardedJob = ShardedJob> {
  job: Job;
  /** The job's own, without the files that it writes: those go to `merge`. */
  options: Omit<ShardedJobs[Job][0], "output" | "writeFaults" | "html">;
  /** From 1 to `count`. */
  index: number;
  count: number;
  /** The shard file to write. If it holds this very shard already, nothing is computed. */
  output: string;
}

export interface ShardReport {
  schema: 1;
  shard: { job: ShardedJob; index: number; count: number; file: string; inputs: string; resumed: boolean };
  /** Of the shard's own faults. */
  faults?: FaultCounts;
  patterns?: number;
  mismatches?: number;
  /** Of a volume diagnosis: how many logs were the shard's. */
  logs?: number;
}

export interface MergeOptions extends Pick<api.ListOptions, "list" | "collapse" | "writeFaults"> {
  /** Every shard file of one run, in any order. */
  shards: string[];
  /** For a job that writes a file, such as `atpg`. */
  output?: string;
  /** For `volume`: the page to write. */
  html?: string;
  /** As the job's own. A shard file cannot name a program. */
  ghdl?: string | false;
}

export interface FarmOptions<Job extends ShardedJob = ShardedJob> {
  job: Job;
  options: ShardedJobs[Job][0];
  /** How many. Default 16. */
  shards?: number;
  /** A folder that keeps the finished shards. A run with the same inputs goes on from them. */
  checkpoint?: string;
  /** Remove the shards once the job is done. By default, only if no `checkpoint` is named. */
  tidy?: boolean;
  /** Compute the shards as a Slurm job array, not on this machine. */
  slurm?: boolean;
  /** Arguments for `sbatch`, such as `--partition=long`. */
  sbatch?: string[];
  /** How often a failed task is submitted again. Default 2. */
  retries?: number;
}
