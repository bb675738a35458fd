import { Command } from "commander";
import { InputError } from "../jobs/errors";
import { mergeJob } from "../jobs/farm/merge";
import { formatMerged } from "../jobs/farm/text";
import { runJob } from "../jobs/job";
import type { TextOptions } from "../jobs/text-report";
import { applyGates, verdictOptions } from "./coverage-command";
import type { Gates } from "./gates";
import { examplesText, printResult } from "./job-command";

export const mergeCommand = new Command("merge")
  .description("join the shards of a run into the report of the whole job")
  .argument("<shards...>", "every file that --shard wrote, in any order")
  .option("-o, --output <file>", "the file that the job writes, such as the tests of atpg");
for (const option of verdictOptions()) mergeCommand.addOption(option);
mergeCommand
  .option("--html <file>", "for volume: write the result as a page")
  .option("--ghdl <program>", "the GHDL that reads VHDL (default: ghdl)")
  .option("--json", "print the whole report as JSON")
  .addHelpText(
    "after",
    examplesText(["merge shards/*.json --min-coverage 99", "merge atpg-*.json -o chip.stil"]),
  )
  .action(async (shards: string[], flags: Gates & TextOptions & { json?: boolean }) => {
    const { json, failOn, minCoverage, hints, maxFindings, ...options } = flags;
    const report = await printResult(json, async (context) => {
      const result = await runJob(mergeJob, { shards, ...options }, context);
      return { result, format: (merged: typeof result) => formatMerged(merged, { hints, maxFindings }) };
    });
    if ("faults" in report) applyGates(report, { failOn, minCoverage });
    else if (failOn || minCoverage !== undefined)
      throw new InputError("error: These shards hold no coverage to gate on.");
  });
