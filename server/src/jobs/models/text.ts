import { counted, numeral } from "../../formats/wording";
import { maskingRows } from "../multiple/text";
import type { MultipleReport } from "./api";

/** The last lines of a report's summary. */
export function multipleLines(report: MultipleReport): string[] {
  const { model, multiplicity, verdict, escapes, moreEscapes, sites, leftOut, given, added, unproved } =
    report;
  const atOnce =
    multiplicity === "all"
      ? "any number at once"
      : multiplicity === 1
        ? "one at a time"
        : `up to ${multiplicity} at once`;
  const verdicts = {
    complete: "complete: proved to detect every such fault that has a test",
    incomplete: `incomplete: ${moreEscapes ? "at least " : ""}${counted(escapes.length, "escape")}`,
    unproved: `not proved. ${unproved ?? ""}`.trimEnd(),
  };
  const rows: [string, string | undefined][] = [
    ["sites", sites === undefined ? undefined : numeral(sites)],
    ["left out", leftOut],
    ...maskingRows(report.masking),
    [
      "patterns",
      given === undefined ? undefined : `${numeral(given)} to start with, ${numeral(added ?? 0)} added`,
    ],
    ["verdict", verdicts[verdict]],
  ];
  return [
    `${model} faults, ${atOnce}`,
    ...rows.flatMap(([label, value]) => (value === undefined ? [] : `  ${label.padEnd(21)}${value}`)),
  ];
}
