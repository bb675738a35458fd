import { Option } from "commander";
import { simulateJob } from "../jobs/simulate";
import { asynchronousOptions } from "./asynchronous";
import { coverageCommand } from "./coverage-command";
import { farmLauncher } from "./farm";
import { wholeNumber } from "./job-command";
import { modelOptions } from "./model-options";
import { sequentialOptions } from "./sequential";

export const sourceOptions = () => [
  new Option("--patterns <file>", "the patterns to grade: .test, .stil or FAN's .pat").conflicts([
    "random",
    "arithmetic",
  ]),
  new Option("--random <n>", "grade this many random patterns")
    .argParser(wholeNumber)
    .conflicts("arithmetic"),
  new Option(
    "--arithmetic <layers>",
    "grade Arithmetic Transform vectors: all with at most this many zeros",
  ).argParser(wholeNumber),
  new Option("--lfsr <n>", "grade the patterns that 'emulate --lfsr' makes").argParser(wholeNumber),
];

export const simulateCommand = coverageCommand(simulateJob, {
  description: "grade patterns: which faults they detect, and which pattern detects which",
  options: [
    ...sourceOptions(),
    new Option("--dictionary", "list every pattern that detects each fault"),
    ...modelOptions(),
    ...asynchronousOptions(),
    ...sequentialOptions(),
  ],
  launcher: farmLauncher(),
  examples: [
    "simulate alu.v --patterns alu.test --min-coverage 95",
    "simulate alu.bench --random 100000",
    "simulate cpu.v --sequential --patterns boot.vcd --findings",
    "simulate alu.v --patterns alu.test --multiplicity all",
  ],
});
