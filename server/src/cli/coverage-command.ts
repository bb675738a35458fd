/** What the commands that report fault coverage have in common. */
import { InvalidArgumentError, Option, type Command } from "commander";
import type { Report } from "../jobs/api";
import type { Job } from "../jobs/job";
import { FAULT_LIST_KINDS } from "../jobs/options";
import { formatReport, type TextOptions } from "../jobs/text-report";
import { FAIL_ON_CHOICES, failedGates, type Gates } from "./gates";
import { EXIT, jobCommand, numberUpTo, wholeNumber, type About } from "./job-command";

function collectFailOn(text: string, earlier: string[] = []): string[] {
  const words = text.split(",");
  if (words.every((word) => FAIL_ON_CHOICES.includes(word))) return [...earlier, ...words];
  throw new InvalidArgumentError(`Expected one of ${FAIL_ON_CHOICES.join(", ")}.`);
}

/** Those that say what to show of the verdicts, and what to make of them. */
export const verdictOptions = () => [
  new Option("--list", "list every fault with its status"),
  new Option("--collapse <kind>", "list a shorter set of faults").choices(FAULT_LIST_KINDS),
  new Option("--write-faults <file>", "write the faults that are not detected as a .flt file"),
  new Option(
    "--fail-on <what>",
    "exit with 1 on a severity or worse, a rule, or a status such as untestable",
  ).argParser(collectFailOn),
  new Option("--min-coverage <percent>", "exit with 1 if test coverage is lower").argParser(numberUpTo(100)),
  new Option("--hints", "print hints too"),
  new Option("--max-findings <n>", "findings of one rule to print").argParser(wholeNumber).default(50),
];

export function applyGates(report: Report, gates: Gates): void {
  for (const failure of failedGates(report, gates)) {
    process.stderr.write(`Failed ${failure}\n`);
    process.exitCode = EXIT.gateFailed;
  }
}

export function coverageCommand<Options, Result extends Report>(
  job: Job<Options, Result>,
  about: About,
): Command {
  const options = [
    ...about.options,
    new Option("--faults <file>", "work on only the faults of this .flt file"),
    ...verdictOptions(),
  ];
  return jobCommand(job, { ...about, options }, async (flags: Gates & TextOptions, run) => {
    const { failOn, minCoverage, hints, maxFindings, ...others } = flags;
    const report = await run(others, (result) => formatReport(result, { hints, maxFindings }));
    applyGates(report, { failOn, minCoverage });
  });
}
