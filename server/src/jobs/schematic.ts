import * as z from "zod/mini";
import { spreadConstants } from "../atpg/constant-nets";
import type { Circuit } from "../circuit/circuit";
import { netFinder } from "../circuit/net-names";
import { equation } from "../explanation/account";
import { faultNet, faultPin, pinFault, stemFault } from "../faults/fault-list";
import { formatFault, nameFault, type FaultName } from "../faults/names";
import { Status } from "../faults/verdicts";
import type { Remark } from "../formats/problem";
import { counted, quote } from "../formats/wording";
import { compose } from "../schematic/compose";
import { layOut } from "../schematic/layout";
import { MOST_PARTS } from "../schematic/neighbourhood";
import {
  conflictOverlay,
  suspectOverlay,
  testOverlay,
  tieOverlay,
  withFault,
  type Overlay,
} from "../schematic/overlays";
import { Parts } from "../schematic/parts";
import { renderSvg } from "../schematic/svg";
import { readDesign, requireCircuit, teamFor, type Design } from "./design";
import { diagnoseJob } from "./diagnose";
import { InputError } from "./errors";
import { faultsAt, faultsNamed, position } from "./fault-choice";
import type { Job, JobContext } from "./job";
import { integer, netlistShape, path } from "./options";
import type { DrawnCandidate, SchematicOptions, SchematicReport } from "./schematic-api";
import { explain, judge, worstOf } from "./why";

const MOST_FAULTS = 20;
const LOWERED = "Gates that are lowered from RTL can be redundant though all of the text is needed.";
const VERDICTS: Partial<Record<Status, string>> = {
  [Status.Untestable]: "is untestable",
  [Status.Aborted]: "is unresolved",
  [Status.Constrained]: "is constrained",
  [Status.Detected]: "has a test",
};

/** What a drawing is about. */
interface Scene extends Pick<SchematicReport, "title" | "summary"> {
  overlay: Overlay;
  fault?: string;
  faults?: string[];
  cases?: string[];
  notes?: Remark[];
}

const name = z.optional(z.string());
const site = z.object({ net: z.string(), sink: name, pin: z.optional(z.union([z.number(), z.string()])) });
const candidate = z.object({
  rank: z.int(),
  description: z.string(),
  suspects: z.array(z.object({ sites: z.array(site) })),
});

/** Draws the logic around a net, a fault or the suspects of a diagnosis. */
export const schematicJob: Job<SchematicOptions, SchematicReport> = {
  name: "schematic",
  options: z
    .strictObject({
      ...netlistShape,
      net: name,
      fault: name,
      at: z.optional(position),
      candidates: z.optional(z.array(candidate)),
      failLog: z.optional(path),
      patterns: z.optional(path),
      case: integer(1, 10_000),
      depth: integer(0, MOST_PARTS),
      limit: integer(1, MOST_PARTS),
      fanIn: z.optional(z.array(z.string())),
      fanOut: z.optional(z.array(z.string())),
      output: z.optional(path),
    })
    .check(
      z.refine(
        ({ net, fault, at, candidates, failLog }) =>
          [net, fault, at, candidates, failLog].filter((given) => given !== undefined).length <= 1,
        "Give only one of a net, a fault, a place and a diagnosis",
      ),
    ),
  async run(options, context) {
    const design = requireCircuit(await readDesign(options, context));
    const { circuit, sources } = design;
    if (options.output !== undefined) context.files.checkOutput(options.output);
    const parts = new Parts(circuit);
    const {
      overlay,
      title,
      summary,
      fault,
      faults = [],
      cases = [],
      notes = [],
    } = await sceneOf(design, parts, options, context);
    context.cancellation.check();
    const drawing = { title, summary, parts: compose(design, parts, overlay, options) };
    const svg = renderSvg(drawing, await layOut(drawing.parts));
    if (options.output !== undefined) context.files.write(options.output, svg);
    return {
      schema: 1,
      ...drawing,
      ...(fault !== undefined && { fault }),
      faults,
      cases,
      case: caseIndex(options, cases) + 1,
      notes: notes.map((note) => ({ ...sources.locate(note), message: note.message })),
      totalParts: parts.byId.size,
      files: sources.files.map((file) => file.path),
      svg,
    };
  },
};

/** An edit may leave fewer cases than there were. */
const caseIndex = (options: SchematicOptions, cases: unknown[]) =>
  Math.max(Math.min(options.case ?? 1, cases.length), 1) - 1;

async function sceneOf(
  design: Design,
  parts: Parts,
  options: SchematicOptions,
  context: JobContext,
): Promise<Scene> {
  const { circuit } = design;
  const { net, fault, at, failLog } = options;
  if (at) return faultScene(design, parts, faultsAt(design, at), options, context);
  if (fault !== undefined) return faultScene(design, parts, faultsNamed(design, fault), options, context);
  const candidates =
    failLog === undefined
      ? options.candidates
      : (await diagnoseJob.run({ ...options, failLog, candidates: undefined }, context)).candidates;
  if (candidates) return suspectScene(circuit, candidates, options);
  if (net === undefined) {
    const subject =
      circuit.outputs.length > 0 ? [...circuit.outputs.subarray(0, 4)] : [circuit.type.length - 1];
    return {
      title: circuit.scopes[0].module,
      summary: "The logic behind the first outputs.",
      overlay: { subject },
    };
  }
  const node = netFinder(circuit)(net) ?? parts.byId.get(net)?.nodes[0];
  if (node === undefined) throw new InputError(`error: The netlist has no net or cell ${quote(net)}.`);
  const overlay = { subject: [node], isActive: (line: number) => faultNet(circuit, 2 * line) === node };
  return { title: `${net} in ${circuit.scopes[0].module}`, summary: "", overlay };
}

/** With its pin's number, where a net enters one gate twice. */
function exactName(circuit: Circuit, fault: number): string {
  const { fanin, faninStart, owner } = circuit;
  const [named, pin] = [nameFault(circuit, fault), faultPin(circuit, fault)];
  const inputs = pin < 0 ? [] : [...fanin.subarray(faninStart[owner[pin]], faninStart[owner[pin] + 1])];
  const isTwice = inputs.filter((net) => net === fanin[pin]).length > 1;
  return formatFault(isTwice ? { ...named, pin: String(named.pin) } : named);
}

async function faultScene(
  design: Design,
  parts: Parts,
  faults: number[],
  options: SchematicOptions,
  context: JobContext,
): Promise<Scene> {
  const { circuit } = design;
  const team = teamFor(design, context);
  context.progress({ phase: "proving", done: 0, total: faults.length });
  const verdicts = await judge(design, team, faults);
  const [verdict] = worstOf(design, verdicts);
  const { fault, target, status } = verdict;
  const { summary: reason, notes, test, conflicts = [] } = await explain(design, team, verdict);
  const isOurs = status === Status.Untestable && design.rtl?.lowered.length;
  const summary = isOurs ? `${reason} ${LOWERED}` : reason;
  const others = [fault, fault ^ 1, ...verdicts.map((each) => each.fault)];
  const scene = {
    title: `${exactName(circuit, fault)} ${VERDICTS[status]}`,
    summary,
    notes,
    fault: exactName(circuit, fault),
    faults: [...new Set(others)].slice(0, MOST_FAULTS).map((each) => exactName(circuit, each)),
  };
  if (conflicts.length === 0) {
    const values = test
      ? testOverlay(circuit, target, test, context.cancellation)
      : tieOverlay(status === Status.Untestable ? spreadConstants(circuit).value : []);
    return { ...scene, overlay: withFault(circuit, fault, values) };
  }
  const cases = conflicts.flatMap((conflict) =>
    (conflict.chains.length > 0 ? conflict.chains : [undefined]).map((chain) => ({ conflict, chain })),
  );
  const { conflict, chain } = cases[caseIndex(options, cases)];
  return {
    ...scene,
    summary: conflicts.length > 1 ? `${summary} ${conflict.message}` : summary,
    cases: cases.map(({ conflict: { gate }, chain: { supposing } = {} }) =>
      [
        gate === undefined ? "On every path" : `Through ${gate}`,
        ...(supposing ? [`if ${equation(supposing)}`] : []),
      ].join(", "),
    ),
    overlay: withFault(circuit, fault, conflictOverlay(parts, fault, conflict, chain)),
  };
}

function suspectScene(circuit: Circuit, candidates: DrawnCandidate[], options: SchematicOptions): Scene {
  if (candidates.length === 0) throw new InputError("error: The diagnosis has no suspects to draw.");
  const find = netFinder(circuit);
  const lineOf = ({ net, sink, pin }: Omit<FaultName, "stuck">) => {
    const node = find(net) ?? circuit.names.indexOf(net);
    if (node < 0)
      throw new InputError(`error: The diagnosis names ${quote(net)}, which is not in this netlist.`);
    const pins = [...circuit.fanout.subarray(circuit.fanoutStart[node], circuit.fanoutStart[node + 1])];
    const branch = pins
      .map((each) => pinFault(circuit, each, 0))
      .find((fault) => nameFault(circuit, fault).sink === sink && nameFault(circuit, fault).pin === pin);
    return (branch ?? stemFault(node, 0)) >> 1;
  };
  const placed = candidates.map(({ rank, suspects }) => ({
    rank,
    lines: suspects.flatMap(({ sites }) => sites.map(lineOf)),
  }));
  const chosen = caseIndex(options, candidates);
  const { rank, description, suspects } = candidates[chosen];
  if (placed[chosen].lines.length === 0)
    throw new InputError(`error: Candidate ${rank} has no line to draw.`);
  return {
    title: `Candidate ${rank}: ${description}`,
    summary:
      suspects.length > 1 ? `The patterns cannot tell its ${counted(suspects.length, "suspect")} apart.` : "",
    cases: candidates.map((each) => `${each.rank}. ${each.description}`),
    overlay: suspectOverlay(circuit, placed, chosen),
  };
}
