import { Option } from "commander";
import { analyzeJob } from "../jobs/analyze";
import { DEFAULTS } from "../jobs/options";
import { coverageCommand } from "./coverage-command";
import { farmLauncher } from "./farm";
import { conflictLimitOption, numberUpTo } from "./job-command";

export const analyzeCommand = coverageCommand(analyzeJob, {
  description: "find a test for every fault, or prove that it has none",
  options: [
    new Option(
      "--patterns <file>",
      "also report the testable faults that these patterns miss (.test, .stil or FAN's .pat)",
    ),
    new Option("--testability", "list SCOAP and COP for every net"),
    new Option(
      "--hard-to-test-below <chance>",
      `chance of random detection below which a fault is hard to test (default: ${DEFAULTS.hardToTestBelow})`,
    ).argParser(numberUpTo(1)),
    conflictLimitOption(),
  ],
  launcher: farmLauncher(),
  examples: [
    "analyze alu.v --fail-on warning",
    "analyze alu.bench --patterns alu.test --list --json",
    "analyze -f chip.f --liberty cells.lib --top core",
  ],
});
