/** What `--asynchronous` adds to a report for people. */
import { formatFault } from "../../faults/names";
import { counted, numeral } from "../../formats/wording";
import type { AsynchronousSummary, ShortEntry, StarFault } from "./api";

const MOST = 20;
const CAUSES: Record<StarFault["cause"], string> = {
  race: "races",
  oscillation: "oscillates",
  unknown: "leaves an output unknown",
};
const MISSES: Partial<Record<ShortEntry["status"], string>> = {
  possiblyDetected: "possibly detected",
  aborted: "unresolved",
};

function section(title: string, lines: string[]): string[] {
  const more = lines.length > MOST ? [`and ${numeral(lines.length - MOST)} more; --json lists them all`] : [];
  return lines.length > 0 ? [title, ...[...lines.slice(0, MOST), ...more].map((line) => `  ${line}`)] : [];
}

export function asynchronousLines(summary: AsynchronousSummary | undefined, patterns = 0): string[] {
  if (!summary) return [];
  const { latches, hazards, stars, hyperactive, shorts, simulated, waveforms } = summary;
  const loops = (wanted: string) => counted(hazards.filter(({ kind }) => kind === wanted).length, wanted);
  const missed = shorts?.filter(({ status }) => status !== "detected") ?? [];
  return [
    `Event by event: ${counted(latches, "gate-level latch", "gate-level latches")}, ${loops("race")}, ${loops("oscillation")}.`,
    ...(simulated < patterns
      ? [`The time limit ran out after ${counted(simulated, "vector")}. The faults left count as aborted.`]
      : []),
    ...section(
      `${counted(stars.length, "star fault")}, whose effect cannot be predicted:`,
      stars.map((star) => `${formatFault(star).padEnd(24)} ${CAUSES[star.cause]} in vector ${star.vector}`),
    ),
    ...section(
      `${counted(hyperactive.length, "hyperactive fault")}, unresolved and counted as aborted (--hyperactive 0 keeps them):`,
      hyperactive.map(formatFault),
    ),
    ...(shorts
      ? [`${numeral(shorts.length - missed.length)} of ${counted(shorts.length, "short")} detected.`]
      : []),
    ...section(
      "The others:",
      missed.map(
        ({ nets, dominant, status }) =>
          `${nets.join(dominant ? "|" : "&").padEnd(24)} ${MISSES[status] ?? status}`,
      ),
    ),
    ...(waveforms ? [`Wrote the waveforms to ${waveforms}.`] : []),
  ];
}
