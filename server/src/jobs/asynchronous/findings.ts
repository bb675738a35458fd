/** Races and oscillations, on the gates that take part. */
import type { AsynchronousGrades } from "../../asynchronous/grading";
import { spanAt, type Circuit } from "../../circuit/circuit";
import type { Observation } from "../../findings/finding";
import { MAX_RELATED, netText } from "../../findings/sites";
import { patternAt, type Patterns } from "../../formats/patterns";
import { remark } from "../../formats/problem";
import { counted, listed, quote } from "../../formats/wording";
import type { Design } from "../design";
import type { PatternFile } from "../pattern-files";

type Hazard = AsynchronousGrades["hazards"][number];

/** Those that the user wrote. Inside a cell or a flop there is none, and one of its own nodes stands for it. */
export function gatesOf({ stemSite }: Circuit, { nodes }: Hazard): number[] {
  const written = nodes.filter((node) => stemSite[node]);
  return written.length > 0 ? written : nodes.slice(0, 1);
}

function inputChanges({ names }: Circuit, vectors: Patterns, index: number): string {
  const before = index > 0 ? patternAt(vectors, index - 1) : "";
  const changes = Array.from(patternAt(vectors, index)).flatMap((bit, input) =>
    bit === before[input] ? [] : `${quote(names[input])} to ${bit}`,
  );
  return changes.length > 0 ? `, which sets ${listed(changes, 6)}` : "";
}

export function hazardFindings(
  design: Design,
  hazard: Hazard,
  vectors: Patterns,
  file?: PatternFile,
): Observation[] {
  const { circuit } = design;
  const gates = gatesOf(circuit, hazard);
  const [first, ...later] = hazard.vectors;
  const nets = listed(gates.map((node) => quote(netText(design, node))));
  const what =
    hazard.kind === "race" ? `A race leaves ${nets} unknown` : `The loop through ${nets} oscillates`;
  const again = later.length > 0 ? ` It happens in ${counted(later.length, "later vector")} too.` : "";
  const message = `${what} after vector ${first}${inputChanges(circuit, vectors, first)}.${again}`;
  const related = (file ? hazard.vectors.slice(0, MAX_RELATED) : []).map((index) => {
    const start = file!.starts[index];
    return remark({ start, end: start + 1 }, `Vector ${index} causes it.`);
  });
  return gates
    .slice(0, MAX_RELATED)
    .map((node) => ({ rule: hazard.kind, ...spanAt(circuit.nodeSpans, node), message, related }));
}

/** Those about cut loops and about what a scan test cannot control do not apply. */
export function designFindings({ observations, circuit }: Design, ignoresDelays = false): Observation[] {
  const unread = ignoresDelays ? [] : circuit.timing!.statements.filter(({ delay }) => !delay);
  const message =
    "This delay is not made of numbers, whole parameters, '+' and '*', least first. The default takes its place.";
  return observations
    .filter(
      ({ rule }) => !["combinational-loop", "uncontrollable-clock", "uncontrollable-reset"].includes(rule),
    )
    .concat(unread.map(({ start, end }) => ({ rule: "ignored-delay", start, end, message })));
}
