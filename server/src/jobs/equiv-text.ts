import { counted, quote } from "../formats/wording";
import type { ComparePoint, EquivReport } from "./equiv-api";
import { assignments, formatAssumptions } from "./machines/text";

const MAX_DIFFERENCES = 10;
const KINDS: Record<ComparePoint["kind"], string> = {
  output: "Output",
  flop: "The next state of",
  clock: "The clock of",
  pin: "The input at",
};

export function formatEquiv(report: EquivReport): string {
  const starts = report.sequential?.assumptions.flatMap((each, side) => [
    report.netlists[side],
    ...formatAssumptions(each),
  ]);
  return formatVerdict(report) + (starts ? `\n${starts.join("\n")}\n` : "");
}

export function formatVerdict(report: EquivReport): string {
  const { verdict, netlists, points, counterexample, constraints, doubts = [] } = report;
  const both = `${netlists.join(" and ")}${constraints ? `, with ${assignments(constraints)},` : ""}`;
  const proof = report.sequential?.proof;
  if (proof)
    return `${both} are equivalent from reset at ${counted(points, "output")}, proved by ${proof === "bdd" ? "BDDs" : proof}.\n`;
  if (verdict === "equivalent") return `${both} are equivalent at ${counted(points, "compare point")}.\n`;
  if (!counterexample) return [`Whether ${both} are equivalent is undecided.`, ...doubts, ""].join("\n");
  const { inputs, flops, differences, sequence, resetCycles = 0 } = counterexample;
  const cycleName = (at: number) => (at < resetCycles ? "Reset" : `Cycle ${at - resetCycles + 1}`);
  const lines = sequence
    ? [
        `${both} are different in cycle ${sequence.length - resetCycles} from reset, and no sooner.`,
        ...sequence.map((values, at) => `  ${cycleName(at)}: ${assignments(values)}`),
      ]
    : [`${both} are different.`, `  Inputs: ${assignments(inputs)}`];
  if (Object.keys(flops).length > 0) lines.push(`  Flops: ${assignments(flops)}`);
  for (const { kind, name, values } of differences.slice(0, MAX_DIFFERENCES))
    lines.push(
      `  ${KINDS[kind]} ${quote(name)} is ${values[0]} in the first and ${values[1]} in the second.`,
    );
  if (differences.length > MAX_DIFFERENCES)
    lines.push(`  --json lists all ${differences.length} differences.`);
  return `${lines.join("\n")}\n`;
}
