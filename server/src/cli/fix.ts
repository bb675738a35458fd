import { Option } from "commander";
import { fixJob } from "../jobs/fix";
import { formatFix } from "../jobs/fix-text";
import { conflictLimitOption, jobCommand, place, wholeNumber } from "./job-command";

export const fixCommand = jobCommand(
  fixJob,
  {
    description: "remove untestable logic from the text, and prove the result equivalent",
    options: [
      new Option(
        "-o, --output <file>",
        "the edited netlist; or an existing folder, for all the design's files",
      ),
      new Option("--in-place", "replace the design's own files"),
      new Option("--at <[file:]line[:column]>", "remove only the finding at this place").argParser(place),
      new Option(
        "--multiplicity <k>",
        "also remove up to this many lines that are redundant only together",
      ).argParser(wholeNumber),
      new Option("--dry-run", "write nothing; --json has the edits"),
      new Option("--this-configuration", "edit even if other parameters or macros may need the logic"),
      conflictLimitOption(),
    ],
    examples: ["fix alu.v -o alu_fixed.v", "fix alu.v --at 12:7 --dry-run --json", "fix -f chip.f -o fixed/"],
  },
  (flags: object, run) => run(flags, formatFix),
);
