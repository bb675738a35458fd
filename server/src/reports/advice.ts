/** What to do about a finding, for a reader who has the report and not the manual. */
import type { RuleId } from "../findings/rules";

/** Rules that stop the analysis, or belong to diagnosis, are in no report. */
export const ADVICE: Partial<Record<RuleId, string>> = {
  "multiple-drivers": "Its value is taken as unknown. Remove a driver, or make the drivers tri-state.",
  "undriven-net": "Its value is taken as unknown. Drive it, or tie it to a constant.",
  "combinational-loop":
    "The loop is cut at the marked pin, which reads an unknown value. Break it in test mode.",
  "unknown-module": "Its instances are black boxes. Give its file, or a cell library with --liberty.",
  "broken-scan-chain": "They count as unscanned. Mend the chain at the marked place.",
  "unscanned-flop": "Its state is unknown. Put it on a chain, or name it with --unscanned if that is meant.",
  "uncontrollable-clock":
    "A tester cannot pulse it, though the coverage assumes so. Multiplex a test clock in.",
  "uncontrollable-reset":
    "It can fire during a scan load. Gate it with a test mode, and constrain that input.",
  "unknown-name": "It is ignored. Check its spelling and the top module.",
  "behavioural-code": "Its faults are not counted. Synthesise it, and analyse the netlist.",
  "rtl-stopped": "It is not analysed. Raise --rtl-seconds or --rtl-megabytes.",
  "redundant-fault":
    "No test can check it. Remove such lines one at a time, since two can be needed together, or waive one that is there to stop a glitch.",
  "dead-branch": "Correct the condition, or remove the branch.",
  "constant-bits": "Narrow the signal, or check the logic that should set them.",
  "unused-logic": "Connect it, or remove it.",
  "tied-net": "Being stuck at that constant makes no difference. Waive the finding if the tie is meant.",
  "blocked-logic": "Remove the logic, or let a test mode release the tie.",
  "constrained-fault":
    "The chip may well need this logic. Model or scan what hides it, or lift the constraint.",
  "aborted-fault": "Raise --conflict-limit to settle it.",
  "undetected-fault": "'faultlens why' shows a test for it, and 'faultlens atpg' writes a full set.",
  "pattern-mismatch": "A good chip would fail it. Check that the patterns were made for this netlist.",
  "placeholder-values": "A tester must mask them.",
  "hard-to-test":
    "This matters for built-in self-test. 'faultlens test-points' suggests where to add access.",
};
