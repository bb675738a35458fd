/** What the server and the client say to each other about shards and the compute farm. */
import type { ShardedJob } from "../jobs/farm/api";

export interface FarmChoice {
  job: ShardedJob;
  /** By default, true. Otherwise the shards are computed on this machine, and still outlast a crash. */
  slurm?: boolean;
  shards?: number;
  sbatch?: string[];
  /** URIs: the patterns to grade, the fail logs' folder, and the file to write. */
  patterns?: string;
  logs?: string;
  output?: string;
  multiplicity?: number;
}

/** Each returns its report as text. */
export interface FarmCommands {
  "faultlens.runOnFarm": (uri: string, choice: FarmChoice) => string;
  "faultlens.mergeShards": (uri: string, shardUris: string[], outputUri?: string | null) => string;
}
