/** Test points for a terminal. Each line starts with its place, as a compiler's does. */
import { formatFault } from "../faults/names";
import { counted, listed, numeral, percent, quote } from "../formats/wording";
import type { TestPoint, TestPointsReport } from "./test-points-api";
import { placeOf } from "./why-text";

/** "Observe 'n7'", or "Control 'n7' to 1". */
export function titleOf({ kind, nets }: TestPoint): string {
  const subject = listed(nets.map(quote));
  return kind === "observe" ? `Observe ${subject}` : `Control ${subject} to ${kind.at(-1)}`;
}

export function formatTestPoints(report: TestPointsReport): string {
  const { patterns, points, before, after, target, focus, note, written } = report;
  const lines = points.map((point) => {
    const ports = point.ports[0] === point.nets[0] ? "" : ` with ${listed(point.ports)}`;
    return `${placeOf(point)}: ${titleOf(point)}${ports}: ${point.gain < 0 ? "" : "+"}${point.gain.toFixed(1)} faults.`;
  });
  const change = (old: string, now: string) => (points.length > 0 ? `${old} before, ${now} after` : old);
  const ports = (isObserve: boolean) =>
    points.flatMap(({ kind, ports }) => ((kind === "observe") === isObserve ? ports : [])).length;
  const kinds = [
    ...(ports(false) > 0 ? [counted(ports(false), "control point")] : []),
    ...(ports(true) > 0 ? [counted(ports(true), "observe point")] : []),
  ];
  if (points.length > 0) lines.push("", `${listed(kinds)}.`);
  if (focus) {
    const detections = change(numeral(focus.before), numeral(focus.after));
    lines.push(`Patterns that detect ${formatFault(focus.fault)}: ${detections}.`);
  }
  const coverage = change(percent(before.coverage.test), percent(after.coverage.test));
  lines.push(`Test coverage of ${numeral(patterns)} random patterns: ${coverage}.`);
  if (target && !target.isMet) lines.push(`That is short of the target of ${target.coverage}%.`);
  else if (target && points.length === 0)
    lines.push(`That meets the target of ${target.coverage}% without a point.`);
  if (note) lines.push(note);
  if (points.length > 0)
    lines.push(
      `The function is proved unchanged${ports(false) > 0 ? " while the control inputs are 0" : ""}.`,
    );
  if (points.length > 0 && written.length === 0)
    lines.push("Nothing was written; -o names a file for the result.");
  return `${[...lines, ...written.map((file) => `Wrote ${file}`)].join("\n")}\n`;
}
