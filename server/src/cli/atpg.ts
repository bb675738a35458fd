import { Option } from "commander";
import { EFFORTS } from "../atpg/compaction";
import { atpgJob } from "../jobs/atpg";
import { coverageCommand } from "./coverage-command";
import { farmLauncher } from "./farm";
import { conflictLimitOption, wholeNumber } from "./job-command";
import { modelOptions } from "./model-options";
import { sequentialAtpgOptions } from "./states";

export const atpgCommand = coverageCommand(atpgJob, {
  description: "write a small set of tests for every testable fault",
  options: [
    new Option(
      "-o, --output <file>",
      "the file to write: .test, .stil or a .v test bench",
    ).makeOptionMandatory(),
    new Option("--effort <level>", "how long to search for a smaller set (default: normal)").choices(EFFORTS),
    new Option("--n-detect <n>", "detect each fault with this many different patterns").argParser(
      wholeNumber,
    ),
    new Option("--locating", "one test for each prime fault, for diagnosis of several stuck lines"),
    new Option("--dont-cares", "leave the inputs that a test does not need as x"),
    new Option("--patterns <file>", "keep these tests, and add what they lack"),
    ...modelOptions(),
    ...sequentialAtpgOptions(),
    conflictLimitOption(),
  ],
  launcher: farmLauncher(true),
  examples: [
    "atpg alu.v -o alu.test",
    "atpg alu.v --effort high --n-detect 5 -o alu.test",
    "atpg alu.v --patterns alu.test --multiplicity all -o more.test",
    "atpg door.v --sequential -o door.test",
    "atpg chip.v --liberty cells.lib --constrain rst_n=1 -o chip.stil",
  ],
});
