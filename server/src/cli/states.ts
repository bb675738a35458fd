import { Option } from "commander";
import { predictJob, statesJob } from "../jobs/machines/jobs";
import { MACHINE_DEFAULTS } from "../jobs/machines/options";
import { formatPrediction } from "../jobs/machines/text";
import { coverageCommand } from "./coverage-command";
import { conflictLimitOption, jobCommand, timeLimitOption, wholeNumber } from "./job-command";
import { startOptions } from "./sequential";

export const machineOptions = () => [
  ...startOptions("reset"),
  new Option(
    "--node-limit <n>",
    `BDD nodes past which SAT takes over (default: ${MACHINE_DEFAULTS.nodeLimit})`,
  ).argParser(wholeNumber),
  new Option("--depth <cycles>", `how far SAT looks ahead (default: ${MACHINE_DEFAULTS.depth})`).argParser(
    wholeNumber,
  ),
];

export const sequentialAtpgOptions = () => [
  new Option("--sequential", "without scan: write shortest test sequences from reset"),
  ...machineOptions(),
];

export const statesCommand = coverageCommand(statesJob, {
  description: "find the states that reset leads to, and the faults that only scan can test",
  options: [...machineOptions(), conflictLimitOption(), timeLimitOption()],
  examples: [
    "states door.v",
    "states uart.vhd --reset rst_n=0 --fail-on unreachable-state",
    "states s5378.bench --time-limit 60",
  ],
});

export const predictCommand = jobCommand(
  predictJob,
  {
    description: "predict a controller's coverage without scan, before synthesis",
    options: [
      ...machineOptions(),
      new Option("--cluster-bits <f>", "decide 2^f faults in one traversal (default: 4)").argParser(
        wholeNumber,
      ),
      new Option("--plain", "essential primes alone, with none of the refinements"),
      new Option("--every-fault", "traverse for every fault, and settle none by simulation"),
      new Option("--list", "list every fault with its status"),
      conflictLimitOption(),
      timeLimitOption(),
    ],
    examples: ["predict door.v", "predict cpu.vhd --top sequencer --list"],
  },
  (flags: object, run) => run(flags, formatPrediction),
);
