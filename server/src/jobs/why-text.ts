/** Explanations for a terminal. Each line starts with its place, as a compiler's does. */
import { formatFault } from "../faults/names";
import type { Location } from "../formats/source";
import { counted } from "../formats/wording";
import type { Explanation, WhyReport } from "./why-api";

export const placeOf = ({ file, line, column }: Location) => `${file}:${line}:${column}`;

const VERDICTS = {
  untestable: "untestable",
  aborted: "unresolved",
  constrained: "constrained",
  detected: "testable",
};

/** "t3 /0 is untestable (redundant)" */
export function headlineOf({ fault, status, reason }: Explanation): string {
  return `${formatFault(fault)} is ${VERDICTS[status]}${reason ? ` (${reason})` : ""}`;
}

export function formatWhy({ explanations, omitted, dimacs }: WhyReport): string {
  const blocks = explanations.map((explanation) =>
    [
      `${placeOf(explanation)}: ${headlineOf(explanation)}.`,
      explanation.summary,
      ...explanation.notes.map((note) => `  ${placeOf(note)}: ${note.message}`),
      ...(explanation.test ? [`Pattern: ${explanation.test.pattern}`] : []),
    ].join("\n"),
  );
  if (omitted > 0)
    blocks.push(`Not shown: ${counted(omitted, "more fault")}. Name one to have it explained.`);
  if (dimacs) {
    const answer = dimacs.expected ? ` A SAT solver will find it ${dimacs.expected}.` : "";
    blocks.push(`Wrote the formula for ${formatFault(explanations[0].fault)} to ${dimacs.file}.${answer}`);
  }
  return `${blocks.join("\n\n")}\n`;
}
