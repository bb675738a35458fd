import { Option } from "commander";
import { InputError } from "../jobs/errors";
import { parsePosition } from "../jobs/fault-choice";
import { whyJob } from "../jobs/why";
import { formatWhy } from "../jobs/why-text";
import { conflictLimitOption, jobCommand } from "./job-command";

let subject: string | undefined;

/** A net may be named by a number alone, and a branch may end in the number of a pin. */
const placeIn = (text: string) =>
  text.includes(":") && !text.includes("->") ? parsePosition(text) : undefined;

export const whyCommand = jobCommand(
  whyJob,
  {
    description: "explain why a fault has no test, or show its test",
    options: [
      new Option("--dimacs <file>", "write the formula behind the verdict, for any SAT solver to check"),
      conflictLimitOption(),
    ],
    examples: ["why alu.v t3/0", "why alu.v 'a->n7/1' --dimacs proof.cnf", "why alu.v alu.v:12:7"],
  },
  (flags: object, run) => {
    if (subject === undefined)
      throw new InputError("error: Name a netlist and a fault, as in: faultlens why alu.v t3/0");
    const at = placeIn(subject);
    return run({ ...flags, ...(at ? { at } : { fault: subject }) }, formatWhy);
  },
)
  .usage("[options] [netlist...] <NET/0 | NET->SINK/1 | FILE:LINE:COLUMN>")
  // Commander allows nothing after a list, so the fault comes as the last of the netlists.
  .hook("preAction", ({ processedArgs: [paths] }) => {
    subject = (paths as string[]).pop();
  });
