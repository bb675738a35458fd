/** The reports of fault emulation, for people. */
import { dirname } from "node:path";
import { capFindings, formatFinding } from "../../findings/finding";
import { counted, listed, numeral, percent } from "../../formats/wording";
import { formatReport, type TextOptions } from "../text-report";
import type { EmulateReport, EmulationMode, EmulationResultsReport, EmulationTime } from "./api";

const MAX_FINDINGS = 20;
const MODE_WORDS: Record<EmulationMode, string> = {
  fes1: "FES/1, with fault dropping",
  fes2: "FES/2, without fault dropping",
};
const START_WORDS = {
  unknown: "unknown",
  reset: "the reset state",
  zero: "all zeros",
  file: "as the pattern file says",
};

type Row = [label: string, value: string] | false | undefined;

const table = (rows: Row[]) =>
  rows.flatMap((row) => (row ? `  ${row[0].padEnd(21)}${row[1]}\n` : [])).join("");

function timeRows({ cycles, megahertz, modelledSeconds }: EmulationTime, bound = ""): Row[] {
  const [value, unit] = modelledSeconds < 1 ? [1000 * modelledSeconds, "ms"] : [modelledSeconds, "s"];
  return [
    ["cycles", bound + numeral(cycles)],
    ["modelled time", `${bound}${Number(value.toPrecision(3))} ${unit} at ${megahertz} MHz`],
  ];
}

export function formatEmulate(report: EmulateReport): string {
  const { circuit, grid, wireLength, memoryBits, start, otherVerilog } = report;
  const length = (kind: "squared" | "linear") => {
    const saved = wireLength.saved[kind];
    const against = `${percent(Math.abs(saved))} ${saved < 0 ? "more" : "less"} than random`;
    return `${numeral(wireLength[kind])}, ${against} (${numeral(wireLength.random[kind])})`;
  };
  const shown = report.findings.filter(({ severity }) => severity !== "hint");
  const findings = capFindings(shown, MAX_FINDINGS, "Use --json.").map(formatFinding);
  const folder = dirname(report.files[0]);
  return [
    findings.length > 0 ? `${findings.join("\n")}\n\n` : "",
    `${circuit.top}: an emulator of ${counted(report.faults.collapsed, "fault")}, written to ${folder}\n`,
    table([
      ["mode", MODE_WORDS[report.mode]],
      ["patterns", `${numeral(report.patterns)}, ${memoryBits.patterns > 0 ? "stored" : "from an LFSR"}`],
      report.mismatches > 0 && ["mismatches", numeral(report.mismatches)],
      start && ["start state", START_WORDS[start.from]],
      [
        "activator",
        report.activator === "shift"
          ? "a shift register"
          : `${counted(grid.rows, "row")} by ${counted(grid.columns, "column")}`,
      ],
      ["assignment", wireLength.assignment + (wireLength.stopped ? ", stopped by the time limit" : "")],
      ["wire length", length("linear")],
      ["  squared", length("squared")],
      report.unknownNets > 0 && ["nets that can be X", `${numeral(report.unknownNets)}, with two wires each`],
      ["memory", counted(memoryBits.patterns + memoryBits.responses + memoryBits.results, "bit")],
      ...timeRows(report.time, report.mode === "fes1" ? "at most " : ""),
    ]),
    "\nIn that folder, `iverilog -o run *.v && vvp run` runs it, and README.md takes it to a board.\n",
    "`faultlens emulation-results` reads the results.\n",
    otherVerilog.length > 0 ? `Note that *.v there also takes in ${listed(otherVerilog)}.\n` : "",
  ].join("");
}

export function formatResults(report: EmulationResultsReport, options: TextOptions): string {
  return formatReport(report, options) + table([["mode", MODE_WORDS[report.mode]], ...timeRows(report.time)]);
}
