import { InvalidArgumentError, Option } from "commander";
import { parseMix } from "../jobs/volume/shares";
import { formatVolume } from "../jobs/volume/text";
import { volumeJob } from "../jobs/volume/volume";
import { neighborOptions } from "./chip-options";
import { farmLauncher } from "./farm";
import { jobCommand } from "./job-command";

export const mixOption = (description: string) =>
  new Option("--mix <type=weight,...>", description).argParser((text) => {
    const mix = parseMix(text);
    if (!mix)
      throw new InvalidArgumentError("Expected each type once with its weight, as in supply=30,bridge=70.");
    return mix;
  });

export const volumeCommand = jobCommand(
  volumeJob,
  {
    description: "diagnose a folder of fail logs: the mix of defects, and what fails more than its share",
    options: [
      new Option("--patterns <file>", "the patterns that the chips were tested with"),
      new Option("--logs <folder>", "one fail log for each chip").makeOptionMandatory(),
      new Option("--truncated", "the tester cut the logs short, though they do not say so"),
      new Option("-o, --output <file>", "save the result as JSON, for dppm"),
      new Option("--html <file>", "write the result as a page"),
      ...neighborOptions(),
    ],
    launcher: farmLauncher(true),
    examples: [
      "volume alu.v --patterns alu.test --logs lot7",
      "volume chip.v --patterns chip.stil --logs lot7 --neighbors chip.def -o lot7.json --html lot7.html",
    ],
  },
  (flags: object, run) => run(flags, formatVolume),
);
