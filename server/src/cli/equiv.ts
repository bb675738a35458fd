import { Option, type Command } from "commander";
import { equivJob, MATCH_BY } from "../jobs/equiv";
import { formatEquiv } from "../jobs/equiv-text";
import { InputError } from "../jobs/errors";
import { DEFAULTS } from "../jobs/options";
import { EXIT, jobCommand, timeLimitOption, wholeNumber } from "./job-command";
import { machineOptions } from "./states";

export const equivCommand: Command = jobCommand(
  equivJob,
  {
    description: "prove two netlists equivalent, or find an input that tells them apart",
    options: [
      new Option("--match <by>", "how ports and flops are paired (default: name)").choices(MATCH_BY),
      new Option("--other-top <module>", "the second netlist's top module, if it is not that of --top"),
      new Option(
        "--conflict-limit <n>",
        `SAT conflicts to spend on one output (default: ${DEFAULTS.conflictLimit})`,
      ).argParser(wholeNumber),
      new Option("--sequential", "compare the outputs in every cycle from reset, whatever the flops"),
      ...machineOptions(),
      timeLimitOption(),
    ],
    examples: [
      "equiv alu.v alu_fixed.v",
      "equiv c432.bench c432.v --match order",
      "equiv binary.v one_hot.vhd --sequential",
      "equiv old.f new.f --json",
    ],
  },
  async (flags: object, run) => {
    if (equivCommand.args.length !== 2)
      throw new InputError("error: Name two netlists. For a design of several files, name a .f file list.");
    const { verdict } = await run({ ...flags, other: equivCommand.args[1], files: [] }, formatEquiv);
    if (verdict !== "equivalent") process.exitCode = EXIT.gateFailed;
  },
).usage("[options] <netlist> <other>");
