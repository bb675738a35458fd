/** The lines that a sequential run adds to a report's summary. */
import { counted, listed, numeral, quote } from "../../formats/wording";
import type { SimulateReport } from "../api";
import type { SequentialSummary } from "./api";

function startText(start: SequentialSummary["start"]): string {
  if (start.from !== "reset")
    return { unknown: "unknown", zero: "all zeros", file: "as the file states" }[start.from];
  return `reset by ${listed(Object.entries(start.reset ?? {}).map(([name, value]) => `${quote(name)} = ${value}`))}`;
}

export function sequentialLines({ sequential, faults, mismatches }: Partial<SimulateReport>): string[] {
  if (!sequential || !faults) return [];
  const { start, stateBits, knownAtEnd, blockInitialisation, dump } = sequential;
  const rows = [
    ["start", startText(start)],
    ["known at the end", `${numeral(knownAtEnd)} of ${counted(stateBits, "bit")} of state`],
  ];
  if (blockInitialisation > 0) rows.push(["block initialisation", counted(blockInitialisation, "fault")]);
  if (dump) {
    const when = dump.clocks.length > 0 ? listed(dump.clocks.map(quote)) : "every change";
    rows.push(["sampled", `${quote(dump.scope)} at ${when}`]);
  }
  const notes = [];
  if (start.from === "unknown" && (knownAtEnd < stateBits / 2 || (mismatches && dump)))
    notes.push("If the design starts in a known state, give --start reset or --start zero.");
  if (faults.aborted > 0) notes.push("The time ran out before the aborted faults were simulated.");
  if (faults.undetected + faults.possiblyDetected > 0)
    notes.push("Undetected is not untestable: other vectors may detect these faults.");
  return [...rows.map(([label, value]) => `  ${label.padEnd(21)}${value}`), ...notes];
}
