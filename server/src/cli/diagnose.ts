import { Option } from "commander";
import { DEFAULT_CANDIDATES, diagnoseJob } from "../jobs/diagnose";
import { formatDiagnosis } from "../jobs/diagnosis-text";
import { BLOCK_LEVELS, METHODS, MOST_MERIT } from "../jobs/methods";
import { logOptions, withRetests, type LogFlags } from "./chip-options";
import { kindOptions } from "./dictionary";
import { jobCommand, numberUpTo, timeLimitOption, wholeNumber } from "./job-command";
import { modelOptions } from "./model-options";

const meritOption = (flags: string, description: string) =>
  new Option(flags, `for merit: ${description}`).argParser(numberUpTo(MOST_MERIT));

export const diagnoseCommand = jobCommand(
  diagnoseJob,
  {
    description: "rank the defects that could have caused a failing chip's log",
    options: [
      ...logOptions(),
      new Option("--candidates <n>", `candidates to report (default: ${DEFAULT_CANDIDATES})`).argParser(
        wholeNumber,
      ),
      new Option("--cover-forest", "list every fault that explains a failing pattern"),
      new Option("--method <method>", "how to diagnose (default: pipeline)").choices(METHODS),
      new Option("--multiplicity <k|all>", "judge every line, with so many stuck at once").argParser(
        modelOptions().find(({ long }) => long === "--multiplicity")!.parseArg!,
      ),
      new Option("--list", "with those: list the cleared lines too"),
      timeLimitOption(),
      new Option("--model <name>", "report only stuck-at, bridge, wired-and or wired-or suspects"),
      meritOption("--threshold <merit>", "the highest merit to report (default: 0)"),
      new Option("--max-faults <k>", "for merit: the threshold that keeps one of k faults").argParser(
        wholeNumber,
      ),
      meritOption("--c1 <weight>", "of a fail that a fault does not explain (default: 1)"),
      meritOption("--c2 <weight>", "of a pattern that it should have failed (default: the number of fails)"),
      new Option("--dictionary <file>", "look the log up in this fault dictionary"),
      ...kindOptions(),
      new Option("--blocks <level>", "for suspension: what a block is (default: modules)").choices(
        BLOCK_LEVELS,
      ),
      new Option("--knowledge <file>", "if-then rules that accuse or clear suspects"),
    ],
    examples: [
      "diagnose alu.v --patterns alu.test --fail-log chip.fail",
      "diagnose chip.v --patterns chip.stil --fail-log die7.fail --neighbors chip.def --json",
      "diagnose alu.v --patterns alu.test --fail-log chip.fail --method merit --max-faults 2",
      "diagnose alu.v --patterns alu.test --fail-log chip.fail --multiplicity all",
    ],
  },
  (flags: LogFlags & { list?: boolean }, run) =>
    run(withRetests(flags), (report) => formatDiagnosis(report, flags.list)),
);
