import { Option } from "commander";
import { testPointsJob } from "../jobs/test-points";
import { TEST_POINT_DEFAULTS as DEFAULTS } from "../jobs/test-points-api";
import { formatTestPoints } from "../jobs/test-points-text";
import { conflictLimitOption, jobCommand, numberUpTo, place, wholeNumber } from "./job-command";

export const testPointsCommand = jobCommand(
  testPointsJob,
  {
    description: "suggest control and observe points for logic that random patterns miss, and insert them",
    options: [
      new Option(
        "-o, --output <file>",
        "the edited netlist; or an existing folder, for all the design's files",
      ),
      new Option("--in-place", "replace the design's own files"),
      new Option("--random <n>", `the number of random patterns (default: ${DEFAULTS.random})`).argParser(
        wholeNumber,
      ),
      new Option(
        "--target <percent>",
        `the test coverage to stop at (default: ${DEFAULTS.target})`,
      ).argParser(numberUpTo(100)),
      new Option("--max-points <n>", `the most points to add (default: ${DEFAULTS.maxPoints})`).argParser(
        wholeNumber,
      ),
      new Option("--only <kind>", "use only one kind of point").choices(["observe", "control"]),
      new Option(
        "--at <[file:]line[:column]>",
        "only the best point for the finding at this place",
      ).argParser(place),
      new Option("--fault <name>", "only the best point for NET, NET/0 or NET->SINK/1"),
      conflictLimitOption(),
    ],
    examples: [
      "test-points alu.v",
      "test-points alu.v --target 99.5 -o alu_tp.v",
      "test-points alu.v --at 12:7 --json",
    ],
  },
  (flags: object, run) => run(flags, formatTestPoints),
);
