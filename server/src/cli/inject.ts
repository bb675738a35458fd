import { Option } from "commander";
import { DEFECT_KINDS } from "../diagnosis/defect-parser";
import { formatInjection } from "../jobs/diagnosis-text";
import { FAIL_LOG_FORMATS } from "../jobs/fail-logs";
import { injectJob } from "../jobs/inject";
import { DEFAULT_MIX, DEFAULT_SYSTEMATIC_SHARE } from "../jobs/volume/options";
import { formatPopulation } from "../jobs/volume/text";
import { neighborOptions } from "./chip-options";
import { collect, jobCommand, numberUpTo, wholeNumber } from "./job-command";
import { mixOption } from "./volume";

const defaultMix = Object.entries(DEFAULT_MIX).map((entry) => entry.join("="));

export const injectCommand = jobCommand(
  injectJob,
  {
    description: "test a virtual chip that has defects, and write its fail log",
    options: [
      new Option("--patterns <file>", "the patterns to test it with"),
      new Option(
        "--defect <defect>",
        `NET/0, NET->SINK/1 or KIND:NETS; repeatable. A kind alone is placed by the seed: random, ${DEFECT_KINDS.join(", ")}`,
      ).argParser(collect),
      new Option(
        "-o, --output <file>",
        "the fail log to write, or with --chips a new folder",
      ).makeOptionMandatory(),
      new Option("--format <form>", "the form of the log (default: fail)").choices(FAIL_LOG_FORMATS),
      new Option("--limit <n>", "cut the log after this many fails").argParser(wholeNumber),
      new Option("--chips <n>", "write the logs of this many failing chips").argParser(wholeNumber),
      mixOption(`for --chips: the types or kinds of their defects (default: ${defaultMix.join(",")})`),
      new Option("--systematic <defect>", "for --chips: a defect that many of them share, or cell:TYPE"),
      new Option(
        "--systematic-share <percent>",
        `how many do (default: ${DEFAULT_SYSTEMATIC_SHARE})`,
      ).argParser(numberUpTo(100)),
      ...neighborOptions(),
    ],
    examples: [
      "inject alu.v --patterns alu.test --defect n3/1 -o chip.fail",
      "inject alu.v --patterns alu.test --defect wired-and:n3,n7 --defect open --seed 7 -o chip.fail",
      "inject alu.v --patterns alu.test --chips 1000 --mix bridge=60,open=40 --systematic n3/1 -o lot7",
    ],
  },
  ({ defect, ...others }: { defect?: string[] }, run) =>
    run({ ...others, defects: defect }, (report) =>
      report.population ? formatPopulation(report, report.population) : formatInjection(report),
    ),
);
