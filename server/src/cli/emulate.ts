import { Option } from "commander";
import { ACTIVATORS, ASSIGNMENTS, DEFAULT_MEGAHERTZ, EMULATION_MODES } from "../jobs/emulation/api";
import { emulateJob, emulateShape, emulationResultsJob } from "../jobs/emulation/jobs";
import { formatEmulate, formatResults } from "../jobs/emulation/text";
import type { TextOptions } from "../jobs/text-report";
import { applyGates, verdictOptions } from "./coverage-command";
import type { Gates } from "./gates";
import { jobCommand, numberUpTo, timeLimitOption, wholeNumber } from "./job-command";
import { sequentialOptions } from "./sequential";

const megahertzOption = () =>
  new Option(
    "--megahertz <n>",
    `the clock that times are modelled at (default: ${DEFAULT_MEGAHERTZ})`,
  ).argParser(numberUpTo(100_000));

export const emulateCommand = jobCommand(
  emulateJob,
  {
    description: "write Verilog that grades the design's faults on an FPGA",
    options: [
      new Option("-o, --output <folder>", "the folder to write").makeOptionMandatory(),
      new Option("--patterns <file>", "the patterns to store in it"),
      new Option("--lfsr <n>", "make this many patterns with an LFSR instead").argParser(wholeNumber),
      new Option(
        "--mode <mode>",
        "fes1, the default, drops detected faults; fes2 counts every detection",
      ).choices(EMULATION_MODES),
      new Option("--activator <kind>", "row and column decoders (the default), or a shift register").choices(
        ACTIVATORS,
      ),
      new Option(
        "--assignment <method>",
        "how injectors are placed in the grid; delta-path is the default",
      ).choices(ASSIGNMENTS),
      new Option("--faults <file>", "inject only the faults of this .flt file"),
      megahertzOption(),
      timeLimitOption(),
      ...sequentialOptions().filter((option) => option.attributeName() in emulateShape),
    ],
    examples: [
      "emulate alu.v --patterns alu.test -o alu_emulator",
      "emulate s298.bench --sequential --start zero --lfsr 100000 --mode fes2 -o s298_emulator",
    ],
  },
  (flags: object, run) => run(flags, formatEmulate),
);

export const emulationResultsCommand = jobCommand(
  emulationResultsJob,
  {
    description: "read the results of an emulator's run as coverage and findings",
    options: [
      new Option("--results <path>", "the results, or the folder with its results.txt").makeOptionMandatory(),
      new Option("--map <file>", "the export's map.json (default: beside the results)"),
      new Option("--faults <file>", "report on only the faults of this .flt file"),
      megahertzOption(),
      ...verdictOptions(),
    ],
    examples: ["emulation-results alu.v --results alu_emulator --min-coverage 95"],
  },
  async ({ failOn, minCoverage, hints, maxFindings, ...others }: Gates & TextOptions, run) => {
    const report = await run(others, (result) => formatResults(result, { hints, maxFindings }));
    applyGates(report, { failOn, minCoverage });
  },
);
