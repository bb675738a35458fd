/** Runs in shards, and their merge, as editor commands. */
import { dirname, join, resolve } from "node:path";
import { InputError } from "../jobs/errors";
import type { FarmOptions, MergedReport } from "../jobs/farm/api";
import { FARM_DEFAULTS, farmJob } from "../jobs/farm/farm";
import { mergeJob } from "../jobs/farm/merge";
import { without } from "../jobs/farm/sharded-jobs";
import { formatMerged } from "../jobs/farm/text";
import { JobRunner } from "../jobs/runner";
import { DEFAULT_MAX_FINDINGS, type Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { FarmCommands } from "./farm-protocol";

const pathIf = (uri?: string | null) => (uri ? pathOf(uri) : undefined);

export function farmHandlers(analyses: Analyses): Handlers<FarmCommands> {
  // A run may wait in the queue for hours, and must not hold up other commands.
  const [farm, merging] = [new JobRunner(), new JobRunner()];
  function finish(report: MergedReport, output?: string): string {
    if (output) analyses.fileChanged(output);
    const findings = report.findings.map((finding) => ({ ...finding, file: resolve(finding.file) }));
    return formatMerged({ ...report, findings }, { maxFindings: DEFAULT_MAX_FINDINGS });
  }
  return {
    async "faultlens.runOnFarm"(given, uri, { job, slurm = true, shards, sbatch, multiplicity, ...uris }) {
      if (!isOnDisk(uri)) throw new InputError("Save the netlist first.");
      const { options, controls } = await analyses.jobInput(uri);
      const [patterns, logs, output] = [uris.patterns, uris.logs, uris.output].map(pathIf);
      const run = {
        job,
        options: without({ ...options, patterns, logs, output, multiplicity }, []),
        checkpoint: join(dirname(options.netlist), FARM_DEFAULTS.checkpoint),
        tidy: true,
        shards,
        ...(slurm && { slurm, sbatch }),
      };
      return finish(
        await farm.run(farmJob, run as unknown as FarmOptions, { ...controls, ...given }),
        output,
      );
    },

    async "faultlens.mergeShards"(given, uri, shardUris, outputUri) {
      const { controls } = await analyses.jobInput(uri);
      const options = { shards: shardUris.map(pathOf), output: pathIf(outputUri) };
      return finish(await merging.run(mergeJob, options, { ...controls, ...given }), options.output);
    },
  };
}
