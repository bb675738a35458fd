/** Fault counts and coverage for the signal, statement or module of RTL under the pointer. */
import { stemFault } from "../faults/fault-list";
import { coverageOf } from "../faults/verdicts";
import type { Span } from "../formats/source";
import { counted, numeral, percent } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { FaultText } from "./fault-text";
import { behindWires, targetAt } from "./lookup";
import { code, table } from "./markdown";
import { countsOf, faultsBehind, faultsIn, faultsOn } from "./rtl-coverage";
import { shortfalls } from "./shortfalls";

const MAX_BITS = 8;
const holds = ({ start, end }: Span, offset: number) => start <= offset && offset <= end;

/** Nothing, unless the offset is in a module that was lowered. */
export function rtlHoverAt(results: Results, offset: number): { span: Span; markdown: string } | undefined {
  const module = results.rtl?.lowered.find((each) => holds(each, offset));
  if (!module) return undefined;
  const text = new FaultText(results);
  const rows: [string, number[]][] = [];
  const target = targetAt(results.circuit, offset);
  const isSignal =
    target && module.outline.mentions.some(({ start, end }) => start === target.start && end === target.end);
  const nodes = isSignal ? target.nodes.map((node) => behindWires(results.circuit, node)) : [];
  const name = isSignal ? code(text.sources.textOf(target)) : "";
  if (isSignal)
    rows.push(
      [`${name}, ${counted(nodes.length, "bit")}`, faultsOn(results, nodes)],
      ["Its logic", faultsBehind(results, nodes)],
    );
  const around = module.outline.statements.filter((each) => holds(each, offset));
  const [process, statement] = [
    around.find(({ isProcess }) => isProcess),
    around.findLast(({ isProcess }) => !isProcess),
  ];
  if (statement) rows.push(["This statement", faultsIn(results, statement)]);
  if (process) rows.push(["This process", faultsIn(results, process)]);
  if (rows.length === 0 && !holds(module.name, offset)) return undefined;
  rows.push([`Module ${code(module.name.name)}`, faultsIn(results, module)]);

  const counts = rows
    .filter(([label, faults]) => faults.length > 0 || label !== "Its logic")
    .map(([label, faults]) => {
      const own = countsOf(results, faults);
      const { fault, test } = coverageOf(own);
      return faults.length === 0
        ? [label, "0", "", "", ""]
        : [label, numeral(own.collapsed), percent(fault), percent(test), shortfalls(own).join(", ")];
    });
  const bits = nodes
    .filter((node) => results.circuit.stemSite[node])
    .map((node) => [text.net(node), ...[0, 1].map((stuck) => text.shortStatus(stemFault(node, stuck)))]);
  const flawed = bits.filter((row) => row.some((cell) => cell.startsWith("**")));
  return {
    span: isSignal ? target : (statement ?? process ?? module.name),
    markdown: [
      table(["", "Faults", "Fault coverage", "Test coverage", "Not detected"], counts),
      ...(flawed.length > 0 ? [table(["Bit", "Stuck at 0", "Stuck at 1"], flawed.slice(0, MAX_BITS))] : []),
      ...(flawed.length > MAX_BITS ? [`And ${counted(flawed.length - MAX_BITS, "more bit")}.`] : []),
      "Counted on gates that are not optimised, where even clean RTL has untestable faults.",
    ].join("\n\n"),
  };
}
