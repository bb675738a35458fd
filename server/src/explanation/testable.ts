/** A fault's test, cut down to the inputs that matter. */
import type { Circuit } from "../circuit/circuit";
import { faultOrigin } from "../faults/fault-list";
import { packPatterns, patternAt } from "../formats/patterns";
import { remark } from "../formats/problem";
import { listed } from "../formats/wording";
import { responses } from "../simulation/stimulus";
import type { Member } from "../simulation/team";
import { equation, type Account, type NetValue } from "./account";
import { Labels } from "./labels";
import { MOST_NOTES } from "./untestable";

/** `full` is a pattern that detects the fault. What is reported has been simulated as it stands. */
export function explainTestable(circuit: Circuit, member: Member, fault: number, full: string): Account {
  const labels = new Labels(circuit);
  const { kernel } = member;
  const simulate = (pattern: string) => {
    const good = patternAt(responses(member, packPatterns(circuit.inputCount, [pattern])), 0);
    return kernel.detect(Int32Array.of(fault))[0] === 0 ? { pattern, good } : undefined;
  };
  const { pattern, good } = simulate(relax(member, fault, full)) ?? simulate(full)!;
  const columns: number[] = [];
  kernel.forEachEffect(faultOrigin(circuit, fault), Int32Array.of(1), (_, column) => columns.push(column));
  columns.sort((a, b) => a - b);

  const valueOf = (node: number, bit: string): NetValue => ({
    net: circuit.names[node],
    value: bit === "1" ? 1 : 0,
  });
  const inputs = [...pattern].flatMap((bit, input) => (bit === "x" ? [] : valueOf(input, bit)));
  const outputs = columns.map((column) => valueOf(circuit.outputs[column], good[column]));
  const shows = (at: number) => {
    const { net, value } = outputs[at];
    const verb = columns[at] < circuit.primaryOutputs ? "is" : "captures";
    return `${net} ${verb} ${value}, and ${1 - Number(value)} with the fault`;
  };
  const setting = inputs.length > 0 ? `With ${listed(inputs.map(equation), 12)}` : "With any inputs";
  return {
    summary: `${setting}, ${shows(0)}.`,
    notes: columns
      .slice(0, MOST_NOTES)
      .map((column, at) => remark(labels.nodeSpan(circuit.outputs[column]), `${shows(at)}.`)),
    test: { pattern, inputs, outputs },
  };
}

function relax({ kernel }: Member, fault: number, full: string): string {
  kernel.openPattern(Int32Array.from(full, (bit, input) => 2 * input + Number(bit)));
  if (!kernel.keepFault(fault)) return full;
  const bits = Array.from(full, () => "x");
  for (const literal of kernel.relaxPattern()) bits[literal >> 1] = String(literal & 1);
  return bits.join("");
}
