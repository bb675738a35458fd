/** Every kind of finding. The settings and `docs/rules.md` are checked against this table. */
import type { ProblemRule } from "../formats/problem";

export const SEVERITIES = ["error", "warning", "information", "hint"] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Rule {
  severity: Severity;
  summary: string;
  /** The input cannot be analysed, whatever severity is set. */
  fatal?: true;
}

export const RULES = {
  "syntax-error": { severity: "error", fatal: true, summary: "Text that is not BENCH or Verilog." },
  "invalid-netlist": { severity: "error", fatal: true, summary: "A port, width or index that does not fit." },
  "invalid-pattern": {
    severity: "error",
    fatal: true,
    summary: "A pattern that cannot be read or does not fit.",
  },
  "invalid-fail-log": {
    severity: "error",
    fatal: true,
    summary: "A fail log that cannot be read, or does not fit the patterns or the netlist.",
  },
  "multiple-drivers": { severity: "error", summary: "A net that is driven more than once." },
  "undriven-net": { severity: "warning", summary: "A net that is read but never driven." },
  "combinational-loop": { severity: "warning", summary: "A loop of gates without a flop." },
  "unknown-module": {
    severity: "information",
    summary: "An instance of a module or cell whose function is not known.",
  },
  "broken-scan-chain": {
    severity: "warning",
    summary: "Scan flops that no path joins to both a scan input and a scan output.",
  },
  "unscanned-flop": { severity: "warning", summary: "A flop without scan in a design that has scan chains." },
  "uncontrollable-clock": {
    severity: "warning",
    summary: "A clock that does not come from a primary input.",
  },
  "uncontrollable-reset": {
    severity: "warning",
    summary: "An asynchronous set or reset that the inputs cannot hold off.",
  },
  "unknown-name": {
    severity: "warning",
    summary: "A constraint or a neighbour that names no net of the design.",
  },
  "behavioural-code": {
    severity: "hint",
    summary: "Code that cannot be lowered to gates, and so is not analysed.",
  },
  "rtl-stopped": {
    severity: "information",
    summary: "RTL whose lowering ran past its time or memory limit.",
  },
  "redundant-fault": {
    severity: "warning",
    summary: "A line that can be held at a value without changing any output.",
  },
  "dead-branch": { severity: "warning", summary: "A branch of RTL that is never taken, or never left out." },
  "constant-bits": { severity: "warning", summary: "Bits of an RTL signal that never change." },
  "unused-logic": { severity: "warning", summary: "Logic with no path to an output." },
  "tied-net": { severity: "warning", summary: "A net that is tied to a constant." },
  "blocked-logic": { severity: "warning", summary: "Logic whose every path is blocked by a tied net." },
  "multi-line-redundancy": {
    severity: "warning",
    summary: "Lines that can be held at values together, though none can alone.",
  },
  "constrained-fault": { severity: "hint", summary: "A fault that is hidden only by something unknown." },
  "scan-only-fault": {
    severity: "information",
    summary: "A fault that scan can test, and no sequence from reset.",
  },
  "unreachable-state": {
    severity: "warning",
    summary: "A state of RTL that no sequence from reset leads to.",
  },
  "aborted-fault": { severity: "information", summary: "A fault that the effort limit left unresolved." },
  "undetected-fault": { severity: "information", summary: "A testable fault that the chosen patterns miss." },
  "escaped-fault": {
    severity: "warning",
    summary: "A multiple fault, or one of another model, that has a test but that the patterns miss.",
  },
  race: {
    severity: "warning",
    summary: "A loop whose value after a vector depends on which gate is faster.",
  },
  oscillation: { severity: "warning", summary: "A loop that does not settle after a vector." },
  "ignored-delay": { severity: "warning", summary: "A delay that event-driven simulation cannot read." },
  "blocked-initialisation": {
    severity: "information",
    summary: "A fault that keeps a flop unknown, and that the sequence does not surely detect.",
  },
  "unmodelled-storage": {
    severity: "warning",
    summary: "A flop or latch that sequential simulation must take as unknown.",
  },
  "undetected-transition": {
    severity: "information",
    summary: "A slow-to-rise or slow-to-fall fault that the patterns miss.",
  },
  "no-transition-test": {
    severity: "information",
    summary: "A transition fault with no launch-on-capture test. Its line is not redundant for that.",
  },
  "aborted-transition": {
    severity: "information",
    summary: "A transition fault that the effort or time limit left unresolved.",
  },
  "pattern-mismatch": { severity: "warning", summary: "An expected value that the netlist does not give." },
  "placeholder-values": {
    severity: "information",
    summary: "Expected values that a pattern file only fills in, and that are not compared.",
  },
  "ignored-fail": { severity: "warning", summary: "A logged fail that diagnosis cannot use." },
  suspect: { severity: "warning", summary: "A line that the diagnosis of a fail log accuses." },
  "systematic-defect": {
    severity: "warning",
    summary: "A net or a type of cell that fails more than its share.",
  },
  "hard-to-test": { severity: "hint", summary: "A net that random patterns will rarely test." },
} as const satisfies Record<ProblemRule, Rule> & Record<string, Rule>;

export type RuleId = keyof typeof RULES;
export type RuleSettings = Partial<Record<RuleId, Severity | "off">>;
export const RULE_IDS = Object.keys(RULES) as RuleId[];

/** A fatal finding is never off, since it is the reason that there are no results. */
export function severityOf(id: RuleId, settings: RuleSettings = {}): Severity | "off" {
  const rule: Rule = RULES[id];
  const severity = settings[id] ?? rule.severity;
  return severity === "off" && rule.fatal ? "hint" : severity;
}
