/** The results on state machines, for people. */
import { formatFinding } from "../../findings/finding";
import { counted, listed, numeral, percent } from "../../formats/wording";
import type { Assumptions, MachineSummary, PredictReport, PrimeFaultEntry } from "./api";

export const assignments = (values: Record<string, number>) =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");

const row = (label: string, value: string) => `  ${label.padEnd(21)}${value}`;

/** To follow "from". */
export function describeStart({ from, reset, isGiven, constraints }: Assumptions): string {
  const start = {
    reset: `reset (${assignments(reset ?? {})})`,
    initial: "the initial values",
    zero: isGiven ? "all flops at 0" : "all flops at 0 (assumed)",
    unknown: "any state",
  }[from];
  return constraints ? `${start} with ${assignments(constraints)}` : start;
}

/** The start state, how it was found, and what else a proof allows for. */
export function formatAssumptions(assumptions: Assumptions): string[] {
  const { from, reset = {}, isGiven, resetCycles, state, flops, constraints, clocks, unknowns } = assumptions;
  const start = {
    reset: `${assignments(reset)} for ${counted(resetCycles, "cycle")}, ${isGiven ? "as given" : "found by its name or wiring"}`,
    initial: "the registers' initial values",
    zero: `all flops at 0, ${isGiven ? "as given" : "assumed: no reset input or initial value was found (--reset names one)"}`,
    unknown: "any state, as given",
  }[from];
  const free = flops.filter((_, bit) => state[bit] === "x");
  const lines = [row("starts from", start)];
  if (free.length > 0 && from !== "unknown") lines.push(row("  with any value in", listed(free)));
  if (constraints) lines.push(row("  holding", assignments(constraints)));
  if (clocks > 1) lines.push(row("  clocks", `${numeral(clocks)}, which proofs let run at any pace`));
  if (unknowns > 0)
    lines.push(row("  unknown nets", `${numeral(unknowns)}, which proofs let have any value`));
  return lines;
}

export function formatMachine({
  assumptions,
  reachable,
  states = [],
  faults,
  sequences,
  isLate,
}: MachineSummary) {
  const lines = formatAssumptions(assumptions);
  if (reachable) {
    const { count, bound, depth } = reachable;
    const figure =
      count.length > 15 ? `about ${count[0]}.${count[1]}e${count.length - 1}` : numeral(Number(count));
    const all = `${figure} of 2^${assumptions.flops.length}`;
    const within = `within ${counted(depth, "cycle")}`;
    const text = {
      exact: `${all}, all ${within}`,
      most: `at most ${all}`,
      partial:
        depth > 0
          ? `at least ${all}: the limit was met after ${counted(depth, "cycle")}`
          : "not known: the limit was met",
    };
    lines.push(row("reachable states", text[bound]));
  }
  const named = (label: string, chosen: typeof states) =>
    chosen.length > 0 &&
    lines.push(
      row(
        label,
        listed(
          chosen.map(({ name }) => name),
          8,
        ),
      ),
    );
  if (states.length > 0) lines.push(row("named states", numeral(states.length)));
  named(
    "  unreachable",
    states.filter(({ status, isSpare }) => status === "unreachable" && !isSpare),
  );
  named(
    "  spare",
    states.filter(({ isSpare }) => isSpare),
  );
  named(
    "  not settled",
    states.filter(({ status }) => status === "open"),
  );

  const { never, scanOnly, unsure, open, cycles = 0 } = faults;
  const proofs = [
    never.bdd > 0 && `${numeral(never.bdd)} by BDDs`,
    never.induction > 0 && `${numeral(never.induction)} by induction`,
  ];
  const proved = never.bdd + never.induction;
  const ofScan = scanOnly === proved ? "scan can test them" : `scan can test ${numeral(scanOnly)}`;
  lines.push(
    row(
      "never from reset",
      proved
        ? `${counted(proved, "fault")}, proved (${proofs.filter(Boolean).join(", ")}); ${ofScan}`
        : "none",
    ),
  );
  if (unsure > 0)
    lines.push(
      row(
        "no sure test",
        `${counted(unsure, "fault")}, behind the power-up state, an unknown value or timing`,
      ),
    );
  if (open > 0) {
    const bound =
      cycles > 0 ? `no test of up to ${counted(cycles, "cycle")}, but no proof` : "no test and no proof";
    lines.push(
      row(
        "only bounded",
        `${counted(open, "fault")}: ${bound}${isLate ? " when the time limit ran out" : ""}`,
      ),
    );
  }
  if (sequences) {
    const random = sequences.random > 0 ? `; ${numeral(sequences.random)} random, and so not shortest` : "";
    lines.push(
      row(
        "sequences",
        `${numeral(sequences.count)}, of up to ${counted(sequences.longest, "cycle")}${random}`,
      ),
    );
  }
  return lines;
}

function formatPrimeFault({ functions, prime, variable, stuck, status }: PrimeFaultEntry): string {
  const site =
    prime === undefined ? variable : variable === undefined ? `(${prime})` : `${variable} in (${prime})`;
  return `${functions.join(" ")}: ${site} /${stuck} ${status}`;
}

export function formatPrediction(report: PredictReport): string {
  const { circuit, assumptions, primes, faults, coverage, factored, findings, faultList = [] } = report;
  const least = faults.open > 0 ? "at least " : "";
  const summary = [
    `${circuit.top}: ${counted(circuit.inputs, "input")}, ${counted(circuit.outputs, "output")}, ${counted(circuit.flops, "flop")}`,
    ...formatAssumptions(assumptions),
    row("primes", `${numeral(primes.essential)} essential, ${numeral(primes.secondary)} secondary`),
    row("faults", numeral(faults.all)),
    row("  testable", numeral(faults.testable)),
    row("  never from reset", numeral(faults.untestable)),
    ...(faults.open > 0 ? [row("  not settled", numeral(faults.open))] : []),
    ...(faults.discarded > 0 ? [row("left out", `${numeral(faults.discarded)}, in unused state codes`)] : []),
    row("predicted coverage", `${least}${percent(coverage)} without scan, as sums of primes`),
    ...(factored
      ? [
          row(
            "  once factored",
            `${least}${percent(factored.coverage)}; synthesis tends to do better, often much`,
          ),
        ]
      : []),
  ];
  return [faultList.map(formatPrimeFault), findings.map(formatFinding), summary]
    .flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : []))
    .join("\n");
}
