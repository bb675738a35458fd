import { InvalidArgumentError, Option } from "commander";
import { ENGINE_NAMES, START_STATES } from "../jobs/sequential/api";

function collectReset(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const match = /^(.+)=([01])$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected INPUT=0 or INPUT=1.");
  return { ...earlier, [match[1]]: Number(match[2]) };
}

export const startOptions = (usual = "unknown") => [
  new Option("--start <state>", `what the flops hold at first (default: ${usual})`).choices(START_STATES),
  new Option("--reset <input=value>", "start in the state that this input resets to; repeatable").argParser(
    collectReset,
  ),
];

export const sequentialOptions = () =>
  [
    new Option(
      "--sequential",
      "take the patterns as clock cycles in which the flops keep their state; reads VCD too",
    ),
    ...startOptions(),
    new Option("--partial-scan", "load and observe the scanned flops in every cycle; see --unscanned"),
    new Option("--scope <path>", "the design's instance in a VCD dump (default: found by its ports)"),
    new Option("--clock <signal>", "the signal to sample a VCD dump at (default: the design's clocks)"),
    new Option("--findings", "print where the undetected faults are"),
    new Option(
      "--engine <name>",
      "how to simulate, with or without --sequential (default: parallel)",
    ).choices(ENGINE_NAMES),
  ].map((option) => option.helpGroup("Circuits without scan:"));
