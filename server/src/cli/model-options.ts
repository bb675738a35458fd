/** The flags for fault models and multiple faults, which `simulate` and `atpg` share. */
import { InvalidArgumentError, Option } from "commander";
import { BUILT_IN_MODELS } from "../jobs/models/names";
import { neighborOptions } from "./chip-options";
import { timeLimitOption } from "./job-command";

function multiplicity(text: string): number | "all" {
  if (text === "all") return text;
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Expected a number from 1 up, or all.");
  return Number(text);
}

export const modelOptions = () => [
  new Option("--model <name>", `${Object.keys(BUILT_IN_MODELS).join(", ")}, or one of faultlens.json`),
  new Option("--multiplicity <k|all>", "the most faults that are present at once (default: 1)").argParser(
    multiplicity,
  ),
  ...neighborOptions(),
  timeLimitOption(),
];
