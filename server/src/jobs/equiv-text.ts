import { counted, quote } from "../formats/wording";
import type { ComparePoint, EquivReport } from "./equiv-api";

const MAX_DIFFERENCES = 10;
const KINDS: Record<ComparePoint["kind"], string> = {
  output: "Output",
  flop: "The next state of",
  clock: "The clock of",
  pin: "The input at",
};

const assignments = (values: Record<string, number>) =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");

export function formatEquiv(report: EquivReport): string {
  const { verdict, netlists, points, counterexample, constraints, doubts = [] } = report;
  const both = `${netlists.join(" and ")}${constraints ? `, with ${assignments(constraints)},` : ""}`;
  if (verdict === "equivalent") return `${both} are equivalent at ${counted(points, "compare point")}.\n`;
  if (!counterexample) return [`Whether ${both} are equivalent is undecided.`, ...doubts, ""].join("\n");
  const { inputs, flops, differences } = counterexample;
  const lines = [`${both} are different.`, `  Inputs: ${assignments(inputs)}`];
  if (Object.keys(flops).length > 0) lines.push(`  Flops: ${assignments(flops)}`);
  for (const { kind, name, values } of differences.slice(0, MAX_DIFFERENCES))
    lines.push(
      `  ${KINDS[kind]} ${quote(name)} is ${values[0]} in the first and ${values[1]} in the second.`,
    );
  if (differences.length > MAX_DIFFERENCES)
    lines.push(`  --json lists all ${differences.length} differences.`);
  return `${lines.join("\n")}\n`;
}
