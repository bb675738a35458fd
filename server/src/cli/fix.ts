import { InvalidArgumentError, Option } from "commander";
import { fixJob } from "../jobs/fix";
import type { FixOptions } from "../jobs/fix-api";
import { formatFix } from "../jobs/fix-text";
import { conflictLimitOption, jobCommand } from "./job-command";

function place(text: string): FixOptions["at"] {
  const match = /^(?:(.*?\D.*?):)??([1-9]\d*)(?::([1-9]\d*))?$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected [FILE:]LINE[:COLUMN].");
  return { file: match[1], line: Number(match[2]), column: match[3] ? Number(match[3]) : undefined };
}

export const fixCommand = jobCommand(
  fixJob,
  {
    description: "remove untestable logic from the text, and prove the result equivalent",
    options: [
      new Option(
        "-o, --output <file>",
        "the edited netlist; or an existing folder, for all the design's files",
      ),
      new Option("--at <[file:]line[:column]>", "remove only the finding at this place").argParser(place),
      new Option("--dry-run", "write nothing; --json has the edits"),
      conflictLimitOption(),
    ],
    examples: ["fix alu.v -o alu_fixed.v", "fix alu.v --at 12:7 --dry-run --json", "fix -f chip.f -o fixed/"],
  },
  (flags: object, run) => run(flags, formatFix),
);
