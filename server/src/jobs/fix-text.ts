import { counted, numeral } from "../formats/wording";
import { LEFT_BECAUSE, type FixReport, type LeftReason } from "./fix-api";

const MAX_SHOWN = 10;

export function formatFix({
  removedGates,
  gates,
  untestable,
  aborted,
  edits,
  left,
  written,
}: FixReport): string {
  const lines: string[] = [];
  for (const [reason, because] of Object.entries(LEFT_BECAUSE) as [LeftReason, string][]) {
    const findings = left.filter((finding) => finding.reason === reason);
    if (findings.length > 0) lines.push(`Left ${counted(findings.length, "finding")}. ${because}`);
    for (const { file, line, column, message } of findings.slice(0, MAX_SHOWN))
      lines.push(`  ${file}:${line}:${column}: ${message}`);
    if (findings.length > MAX_SHOWN)
      lines.push(`  --json lists the other ${numeral(findings.length - MAX_SHOWN)}.`);
  }
  if (aborted > 0)
    lines.push(`The conflict limit ran out on ${counted(aborted, "fault")}, which may be untestable too.`);
  const count = edits.reduce((sum, file) => sum + file.edits.length, 0);
  if (count === 0) lines.push("Nothing was removed.");
  else {
    lines.push(
      `${counted(count, "edit")} remove${count === 1 ? "s" : ""} ${numeral(removedGates)} of ${counted(gates.before, "gate")}. ` +
        `Untestable faults: ${numeral(untestable.before)} before, ${numeral(untestable.after)} after.`,
      "The result is proved equivalent to the original.",
    );
  }
  lines.push(...(written.length > 0 ? written.map((file) => `Wrote ${file}`) : ["Nothing was written."]));
  return `${lines.join("\n")}\n`;
}
