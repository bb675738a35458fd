import { InvalidArgumentError, Option } from "commander";
import { parseYield } from "../jobs/volume/shares";
import { DEFAULT_POOL_DETECTIONS } from "../jobs/volume/options";
import { formatDppm } from "../jobs/volume/text";
import { dppmJob } from "../jobs/volume/volume";
import { neighborOptions } from "./chip-options";
import { jobCommand, timeLimitOption, wholeNumber } from "./job-command";
import { mixOption } from "./volume";

function yieldShare(text: string): number {
  const share = parseYield(text);
  if (share === undefined) throw new InvalidArgumentError("Expected a share such as 85% or 0.85.");
  return share;
}

export const dppmCommand = jobCommand(
  dppmJob,
  {
    description: "estimate how many bad chips pass the tests, and select as many tests that pass fewer",
    options: [
      new Option("--patterns <file>", "the tests"),
      new Option("--yield <share>", "of chips without a defect, such as 85%")
        .argParser(yieldShare)
        .makeOptionMandatory(),
      new Option("--volume <file>", "take the mix of defects from this result of volume"),
      mixOption("or give it, by supply, bridge, open, cell and unknown"),
      new Option("--virtual-chips <n>", "also count how many of n defective virtual chips pass").argParser(
        wholeNumber,
      ),
      new Option("-o, --output <file>", "select tests, and write them to a .test, .stil or .v file"),
      new Option("--pool <file>", "patterns to select from"),
      new Option(
        "--n-detect <n>",
        `or generate them, n for each fault (default: ${DEFAULT_POOL_DETECTIONS})`,
      ).argParser(wholeNumber),
      new Option("--count <n>", "tests to select (default: as many as there are)").argParser(wholeNumber),
      new Option("--pool-only", "take tests only as they are, and fit no further faults into them"),
      timeLimitOption(),
      ...neighborOptions(),
    ],
    examples: [
      "dppm alu.v --patterns alu.test --yield 85% --mix bridge=50,open=30,cell=20",
      "dppm alu.v --patterns alu.test --yield 85% --volume lot7.json -o better.test",
    ],
  },
  (flags: object, run) => run(flags, formatDppm),
);
