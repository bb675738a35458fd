import { Option } from "commander";
import { classesJob, FAULT_MODELS } from "../jobs/classes";
import { formatClassesReport } from "../jobs/relations-text";
import { conflictLimitOption, jobCommand } from "./job-command";
import { wordsFrom } from "./word-list";

export const classesCommand = jobCommand(
  classesJob,
  {
    description: "sort faults into exact equivalence classes",
    options: [
      new Option("--models <list>", `which of ${FAULT_MODELS.join(", ")} (default: stuck-at)`)
        .argParser(wordsFrom(FAULT_MODELS))
        .conflicts("faults"),
      new Option("--faults <file>", "work on the faults of a .flt file, or of a list for ABC's faultclasses"),
      conflictLimitOption(),
    ],
    examples: [
      "classes alu.v",
      "classes alu.v --models stuck-at,negation,replacement --json",
      "classes alu.v --faults alu_faults.txt",
    ],
  },
  (flags: object, run) => run(flags, formatClassesReport),
);
