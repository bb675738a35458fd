/** What a hover on one net adds to the analysis: the exact classes of its faults, and why one is untestable. */
import type { CancellationToken } from "vscode-languageserver";
import { graphOf } from "../circuit/circuit";
import { faultSpan } from "../faults/names";
import { Status } from "../faults/verdicts";
import { Sources, type Location } from "../formats/source";
import { equivalentsJob, type Equivalents } from "../jobs/equivalents";
import type { Results } from "../jobs/inspect";
import { whyJob } from "../jobs/why";
import { escaped } from "./markdown";
import { LATE, type Queries } from "./queries";

export interface HoverExtras {
  /** By fault. Absent if they did not come in time. */
  classes?: Map<number, Equivalents>;
  why: string[];
}

const MAX_NOTES = 8;
/** Beyond this, the exact class would seldom come in time, and every hover would wait for it. */
const MAX_NODES = 50_000;

export async function hoverExtras(
  queries: Queries,
  uri: string,
  token: CancellationToken,
  results: Results,
  faults: number[],
  uriOf: (path: string) => string,
): Promise<HoverExtras> {
  const { circuit, faultList, status } = results;
  if (circuit.type.length > MAX_NODES) return { why: [] };
  const classes = await queries.ask(uri, token, equivalentsJob, faults, () => ({
    graph: graphOf(circuit),
    faultList,
    faults,
  }));
  if (!classes || classes === LATE) return { why: [] };
  const extras = { classes: new Map(faults.map((fault, at) => [fault, classes.faults[at]])), why: [] };
  const untestable = faults.find(
    (fault) => (status[faultList.classOf[fault]] as Status) === Status.Untestable,
  );
  if (untestable === undefined) return extras;
  const { file, line, column } = new Sources(results.files).locate(faultSpan(circuit, untestable));
  const at = { file, line, column };
  const report = await queries.ask(uri, token, whyJob, at, (design) => ({ ...design, at }));
  const explanation = report === LATE ? undefined : report?.explanations.at(0);
  if (!explanation) return extras;
  const link = (place: Location) =>
    `[line ${place.line}](${uriOf(place.file).replace(/[()]/g, (each) => (each === "(" ? "%28" : "%29"))}#L${place.line},${place.column})`;
  const notes = explanation.notes
    .slice(0, MAX_NOTES)
    .map((note) => `- ${link(note)}: ${escaped(note.message)}`);
  return { ...extras, why: [[`**Why:** ${escaped(explanation.summary)}`, ...notes].join("\n")] };
}
