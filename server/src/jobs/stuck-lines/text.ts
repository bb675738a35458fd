/** Verdicts on lines, in the words that the command line and the editor share. */
import { formatFaultSite } from "../../formats/fault-file";
import { counted, numeral, percent } from "../../formats/wording";
import type { LineEntry, StuckLinesReport } from "./api";

const MOST_POSSIBLE = 20;

export const lineName = ({ net, sink, pin }: LineEntry) =>
  formatFaultSite({ net, sink, pin: typeof pin === "string" ? pin : undefined });

/** A possible line that is not only behind another. */
export const isOpen = ({ status, stuck }: LineEntry) => status === "possible" && stuck.length > 0;

export function describeLine(entry: LineEntry): string {
  const [name, values] = [lineName(entry), entry.stuck.join(" or ")];
  if (entry.status === "cleared") return `${name} is not stuck`;
  if (entry.status === "located")
    return `${name} acts as stuck at ${values}${entry.mayBeHidden ? ", unless possible lines ahead of it hide it" : ""}`;
  return isOpen(entry)
    ? `${name} may be stuck at ${values}`
    : `${name} is out of sight, or behind another line`;
}

export function summarizeLines({ located, possible, cleared, coverage }: StuckLinesReport): string {
  const counts = `${numeral(located)} located, ${numeral(possible)} still possible, ${numeral(cleared)} cleared`;
  return `Of ${counted(located + possible + cleared, "line")}: ${counts} (${percent(coverage)} of their faults are settled).`;
}

/** Sections of the text report. With `listsAll`, or where the cleared are listed, so is every other line. */
export function formatStuckLines(report: StuckLinesReport | undefined, listsAll = false): string[][] {
  if (!report || report.verdict === "not-stuck-at") return [];
  const having = (wanted: LineEntry["status"]) => report.lines.filter(({ status }) => status === wanted);
  const [cleared, all] = [having("cleared"), having("possible")];
  const possible = listsAll || cleared.length > 0 ? all : all.filter(isOpen).slice(0, MOST_POSSIBLE);
  const rest = all.length - possible.length;
  const hidden =
    rest > 0 && possible.length === all.filter(isOpen).length
      ? ", out of sight or behind the lines above"
      : "";
  const more =
    rest > 0 ? [`${counted(rest, possible.length > 0 ? "more line" : "line")}${hidden}; see --list`] : [];
  const section = (title: string, entries: LineEntry[], after: string[] = []) => {
    const rows = [
      ...entries.map((each) => `${each.file}:${each.line}:${each.column}: ${describeLine(each)}`),
      ...after,
    ];
    return rows.length > 0 ? [title, ...rows.map((row) => `   ${row}`)] : [];
  };
  return [
    [summarizeLines(report)],
    section("Located:", having("located")),
    section("Still possible:", possible, more),
    section("Cleared:", cleared),
  ];
}
