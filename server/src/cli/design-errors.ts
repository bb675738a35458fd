import { Option } from "commander";
import { percent } from "../formats/wording";
import { DEFAULT_WIRES, designErrorsJob } from "../jobs/design-errors";
import { InputError } from "../jobs/errors";
import { formatDesignErrorsReport } from "../jobs/relations-text";
import { ERROR_METHODS } from "../relations/design-errors";
import { ERROR_KINDS } from "../relations/error-list";
import { conflictLimitOption, EXIT, jobCommand, numberUpTo, wholeNumber } from "./job-command";
import { sourceOptions } from "./simulate";
import { wordsFrom } from "./word-list";

interface Flags {
  list?: boolean;
  maxErrors: number;
  minCoverage?: number;
}

export const designErrorsCommand = jobCommand(
  designErrorsJob,
  {
    description: "find the wrong gates and wires that no input can reveal, or that your patterns miss",
    options: [
      ...sourceOptions(),
      new Option("--method <method>", "how errors are proved redundant (default: exact)").choices(
        ERROR_METHODS,
      ),
      new Option("--kinds <list>", `which of ${ERROR_KINDS.join(", ")} (default: all)`).argParser(
        wordsFrom(ERROR_KINDS),
      ),
      new Option("--wires <n>", `wrong wires to try on each input (default: ${DEFAULT_WIRES})`).argParser(
        wholeNumber,
      ),
      new Option("--list", "list every error with its status"),
      new Option("--max-errors <n>", "errors of one status to print").argParser(wholeNumber).default(50),
      new Option("--min-coverage <percent>", "exit with 1 if the patterns' coverage is lower").argParser(
        numberUpTo(100),
      ),
      conflictLimitOption(),
    ],
    examples: [
      "design-errors alu.v",
      "design-errors alu.v --patterns alu.test --min-coverage 99",
      "design-errors alu.v --arithmetic 3",
    ],
  },
  async ({ maxErrors, minCoverage, ...options }: Flags, run) => {
    const { coverage } = await run(options, (report) =>
      formatDesignErrorsReport(report, maxErrors, options.list),
    );
    if (minCoverage === undefined) return;
    if (coverage === undefined)
      throw new InputError("error: --min-coverage needs --patterns, --random or --arithmetic.");
    if (coverage >= minCoverage) return;
    process.stderr.write(`Failed --min-coverage ${minCoverage}: coverage is ${percent(coverage)}.\n`);
    process.exitCode = EXIT.gateFailed;
  },
);
