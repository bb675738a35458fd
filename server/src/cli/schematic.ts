import { Option } from "commander";
import { counted, numeral } from "../formats/wording";
import { schematicJob } from "../jobs/schematic";
import type { SchematicReport } from "../jobs/schematic-api";
import { DEFAULT_DEPTH, DEFAULT_LIMIT } from "../schematic/neighbourhood";
import { collect, conflictLimitOption, jobCommand, place, wholeNumber } from "./job-command";

function formatSchematic(report: SchematicReport, output: string): string {
  const { title, summary, parts, totalParts, cases } = report;
  const lines = [
    `${title}.`,
    summary,
    cases.length > 1 ? `This is case ${report.case} of ${cases.length}; --case draws another.` : "",
    `Drew ${numeral(parts.length)} of ${counted(totalParts, "part")} in ${output}.`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

export const schematicCommand = jobCommand(
  schematicJob,
  {
    description: "draw the logic around a net, a fault or a failing chip's suspects, as SVG",
    options: [
      new Option("-o, --output <file>", "the SVG file to write (default: standard output)"),
      new Option("--net <name>", "draw around this net or cell"),
      new Option("--fault <name>", "draw the test of NET/0 or NET->SINK/1, or why it has none"),
      new Option("--at <file:line:column>", "the same for the worst fault at a place").argParser(place),
      new Option("--fail-log <file>", "diagnose this log, and draw its suspects"),
      new Option("--patterns <file>", "for --fail-log: the patterns that the chip was tested with"),
      new Option("--case <n>", "which conflict or candidate to draw (default: 1)").argParser(wholeNumber),
      new Option("--depth <n>", `levels of logic on each side (default: ${DEFAULT_DEPTH})`).argParser(
        wholeNumber,
      ),
      new Option("--limit <n>", `parts to draw (default: ${DEFAULT_LIMIT})`).argParser(wholeNumber),
      new Option("--fan-in <name>", "also draw the drivers of this gate or cell; repeatable").argParser(
        collect,
      ),
      new Option("--fan-out <name>", "also draw its loads; repeatable").argParser(collect),
      conflictLimitOption(),
    ],
    examples: [
      "schematic alu.v --fault t3/0 -o t3.svg",
      "schematic alu.v --net carry --depth 4 -o carry.svg",
      "schematic alu.v --patterns alu.test --fail-log chip.fail -o suspects.svg",
    ],
  },
  (flags: { output?: string }, run) =>
    run(flags, (report) => (flags.output === undefined ? report.svg : formatSchematic(report, flags.output))),
);
