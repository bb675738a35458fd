/** `analyze` for an editor: the same work, with findings as they are proved and all that a hover may ask for. */
import * as z from "zod/mini";
import type { Precedent } from "../atpg/reuse";
import type { Circuit } from "../circuit/circuit";
import type { FaultList } from "../faults/fault-list";
import { capFindings, type Finding, type Observation } from "../findings/finding";
import type { RuleId } from "../findings/rules";
import type { SourceFile } from "../formats/source";
import { largeBuffers } from "../runtime/buffers";
import { scoap, type Scoap } from "../testability/scoap";
import { analyzeDesign, type Analysis } from "./analysis";
import type { NetlistOptions } from "./api";
import { hasCircuit, readDesign, teamFor, type Design, type Reading } from "./design";
import { InputError } from "./errors";
import type { Job, JobContext } from "./job";
import { netlistShape, path } from "./options";
import { findingsOf } from "./origins";
import { readPatterns, type PatternFile } from "./pattern-files";

export interface InspectOptions extends NetlistOptions {
  /** Null for none, even if the project names some. */
  patterns?: string | null;
  maxFindings: number;
  /** From the last inspection of this netlist that gave one. */
  precedent?: Precedent;
}

export interface Results extends Omit<Analysis, "observations" | "precedent"> {
  files: SourceFile[];
  modules: Reading["modules"];
  cells: Reading["cells"];
  macros: Reading["macros"];
  rtl: Reading["rtl"];
  circuit: Circuit;
  faultList: FaultList;
  scoap: Scoap;
  patternsPath?: string;
}

export interface Inspection {
  findings: Finding[];
  /** Why there are no results, if the input is bad. */
  failure?: string;
  /** Absolute paths of the files that this depends on. */
  dependencies: string[];
  /** The globs that were expanded and the modules that were searched for, which a new file may answer. */
  globs: string[];
  sought: string[];
  results?: Results;
  precedent?: Precedent;
}

/** Sooner than this, a first set of findings would only flicker. */
const INTERIM_INTERVAL_MS = 400;
/** Wording the findings so far holds up the search, which gets this many times as long before the next. */
const WORK_PER_INTERIM = 8;
const SEE_ALL = "Raise faultlens.maxFindings, or run 'faultlens analyze --json'.";

export const inspectJob: Job<InspectOptions, Inspection, Finding[]> = {
  name: "inspect",
  options: z.strictObject({
    ...netlistShape,
    patterns: z.optional(z.nullable(path)),
    maxFindings: z.number(),
    precedent: z.optional(z.custom<Precedent>()),
  }),
  async run(options, context) {
    const inspection: Inspection = { findings: [], dependencies: [], globs: [], sought: [] };
    try {
      await inspect(options, context, inspection);
    } catch (error) {
      inspection.failure = note(error, "invalid-netlist", options.netlist, inspection);
    }
    inspection.findings = capFindings(inspection.findings, options.maxFindings, SEE_ALL);
    inspection.dependencies = [...context.files.touched];
    inspection.globs = [...context.files.globs];
    inspection.sought = [...context.files.sought];
    return inspection;
  },
  buffersOf({ results, precedent }) {
    const { circuit, faultList, tests, constants, cop, scoap } = results ?? {};
    return largeBuffers([results, circuit, faultList, tests, constants, cop, scoap, precedent]);
  },
};

/** An error without a place in any text, such as a file that is gone, goes on the netlist's first line. */
function note(error: unknown, rule: RuleId, file: string, inspection: Inspection): string {
  if (!(error instanceof InputError)) throw error;
  const { message } = error;
  const unplaced: Finding = {
    rule,
    severity: "error",
    file,
    line: 1,
    column: 1,
    endLine: 1,
    endColumn: 1,
    message,
  };
  inspection.findings = inspection.findings.concat(error.findings.length > 0 ? error.findings : unplaced);
  return message.split("\n")[0];
}

async function inspect(
  { precedent: earlier, ...options }: InspectOptions,
  context: JobContext<Finding[]>,
  inspection: Inspection,
): Promise<void> {
  const design = await readDesign({ ...options, patterns: options.patterns ?? undefined }, context, {
    mentions: true,
    lint: true,
    onLint: (soFar) =>
      context.interim?.(capFindings(findingsOf(soFar, soFar.observations), options.maxFindings, SEE_ALL)),
  });
  const locate = (observations: Observation[]) => findingsOf(design, observations);
  if (!hasCircuit(design)) {
    inspection.findings = locate(design.observations);
    return;
  }

  const patternsPath = options.patterns === null ? undefined : design.settings.patterns;
  const patternFile = tryPatterns(patternsPath, design, context, inspection);
  let nextInterim = performance.now() + INTERIM_INTERVAL_MS;
  const publish = (soFar: () => Observation[]) => {
    if (!context.interim) return;
    const start = performance.now();
    context.interim(capFindings(inspection.findings.concat(locate(soFar())), options.maxFindings, SEE_ALL));
    const end = performance.now();
    nextInterim = end + Math.max(INTERIM_INTERVAL_MS, WORK_PER_INTERIM * (end - start));
  };
  const { observations, precedent, ...analysis } = await analyzeDesign(
    design,
    teamFor(design, context),
    context,
    {
      patternFile,
      willBeEdited: true,
      precedent: earlier,
      onNearSettled: design.isLarge ? publish : undefined,
      onRound(soFar) {
        if (performance.now() >= nextInterim) publish(soFar);
      },
    },
  );
  const { circuit, faultList, sources, modules } = design;
  inspection.findings = inspection.findings.concat(locate(observations));
  inspection.precedent = precedent;
  inspection.results = {
    ...analysis,
    files: sources.files,
    modules,
    cells: design.cells,
    macros: design.macros,
    rtl: design.rtl,
    circuit,
    faultList,
    scoap: scoap(circuit),
    patternsPath,
  };
}

/** Patterns that no longer fit, as after adding an input, must not take the netlist's findings away. */
function tryPatterns(
  file: string | undefined,
  design: Design,
  context: JobContext<never>,
  inspection: Inspection,
): PatternFile | undefined {
  try {
    return file === undefined ? undefined : readPatterns(file, design, context.files);
  } catch (error) {
    note(error, "invalid-pattern", design.sources.files[0].path, inspection);
    return undefined;
  }
}
