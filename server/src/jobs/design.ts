/** From a netlist's name to its circuit and fault list. */
import type { Circuit } from "../circuit/circuit";
import { elaborate, type ElaborationOptions } from "../circuit/elaborate";
import { listFaults, type FaultList } from "../faults/fault-list";
import { toFindings, type Observation } from "../findings/finding";
import { RULES, severityOf, type Rule } from "../findings/rules";
import type { Cell } from "../formats/cells/cell";
import type { Problem } from "../formats/problem";
import type { Sources, Span } from "../formats/source";
import type { Macro } from "../formats/verilog/preprocessor";
import { listed } from "../formats/wording";
import { Team } from "../simulation/team";
import type { NetlistOptions } from "./api";
import { errorIn, errorsFound } from "./errors";
import { startHelpers, type JobContext } from "./job";
import { Libraries } from "./libraries";
import { chooseTop, indexModules } from "./modules";
import { NetlistFiles } from "./netlist-files";
import type { ResolvedSettings } from "./options";
import { planDesign } from "./plan";
import type { ProjectSettings } from "./project";
import { Supply } from "./supply";

/** A netlist this long repays starting threads. */
const LARGE_TEXT = 150_000;

/** What was read, whether or not it holds a circuit. */
export interface Reading {
  settings: ProjectSettings & ResolvedSettings;
  /** The netlist that was asked about comes first. */
  sources: Sources;
  observations: Observation[];
  /** The modules that we can read, each with the span of its name. Those of libraries are left out. */
  modules: (Span & { name: string })[];
  /** The other modules that could be the top, likeliest first. Absent if there are none, or one was named. */
  otherTops?: string[];
  /** For each name that is no module, the cells that it may stand for. */
  cells: ReadonlyMap<string, Cell[]>;
  /** As they stand after the design's own files. */
  macros: ReadonlyMap<string, Macro>;
  isLarge: boolean;
}

export interface Design extends Reading {
  circuit: Circuit;
  faultList: FaultList;
}

export function hasCircuit(reading: Reading): reading is Design {
  return "circuit" in reading;
}

/** Throws an `InputError` if the design has errors, since a verdict on half a circuit could be wrong. */
export function readDesign(
  options: NetlistOptions & ProjectSettings,
  context: JobContext<never>,
  elaboration?: ElaborationOptions,
): Promise<Reading | Design> {
  return Promise.resolve().then(() => readNetlist(options, context, elaboration));
}

/** As `readDesign`, by our own parser alone. */
export function readNetlist(
  options: NetlistOptions & ProjectSettings,
  context: JobContext<never>,
  elaboration?: ElaborationOptions,
): Reading | Design {
  const { files, cancellation } = context;
  const plan = planDesign(options, files, context.defaults);
  const { settings } = plan;
  const reader = new NetlistFiles(files, plan.macros, plan.includeDirs);
  const { sources, macros } = reader;
  reader.open(plan.main, plan.main === options.netlist ? options.text : undefined);
  const texts = plan.netlists.map((path) => reader.open(path));
  const isLarge = texts.reduce((sum, { text }) => sum + text.length, 0) > LARGE_TEXT;
  startHelpers(settings.threads, isLarge);

  const netlists = texts.flatMap((file, done) => {
    context.progress({ phase: "reading", done, total: texts.length });
    cancellation.check();
    return reader.wasIncluded(file) ? [] : reader.parse(file);
  });
  const found = netlists.flatMap((netlist) => netlist.problems);
  const modules = indexModules(
    netlists.flatMap((netlist) => netlist.modules),
    found,
  );
  const own = new Set(modules.values());
  const libraries = new Libraries(plan, files, macros);
  const supply = new Supply(plan, reader, libraries, context);
  supply.complete(modules);
  const reading: Reading = {
    settings,
    sources,
    observations: found.concat(supply.problems),
    modules: [...modules.values()]
      .filter((module) => !module.unreadable && !module.cell && (own.has(module) || !module.isCell))
      .map(({ name: { name, start, end } }) => ({ name, start, end })),
    cells: libraries.known,
    macros,
    isLarge:
      isLarge || [...modules.values()].reduce((sum, { start, end }) => sum + end - start, 0) > LARGE_TEXT,
  };
  rejectErrors(reading);
  cancellation.check();

  const [top, ...others] = chooseTop(modules, own, plan, options);
  if (!top) return reading;
  if (others.length > 0) reading.otherTops = others.map(({ name }) => name.name);
  const { scan, unscanned, constraints } = settings;
  const all = { ...elaboration, cells: libraries.cells, scan, unscanned, constraints };
  const { circuit, problems } = elaborate(top, modules, all);
  // A statement that was refused leaves nets undriven, which is not the user's mistake.
  const isWhole = !problems.some(({ rule }) => rule === "invalid-netlist");
  reading.observations = reading.observations.concat(
    problems
      .filter(({ rule }) => isWhole || rule !== "undriven-net")
      .map((each) => explainTie(each, supply, sources)),
  );
  rejectErrors(reading);
  cancellation.check();
  return circuit && circuit.type.length > 0
    ? { ...reading, circuit, faultList: listFaults(circuit) }
    : reading;
}

function explainTie(problem: Problem, { ties }: Supply, sources: Sources): Problem {
  const paths = problem.rule === "unknown-module" && ties.get(sources.textOf(problem).replace(/^\\/, ""));
  if (!paths) return problem;
  const advice = `${listed(paths)} each define it; name one among the design's files.`;
  return { ...problem, message: `${problem.message} ${advice}` };
}

/** For jobs that make no sense without a circuit. */
export function requireCircuit(reading: Reading): Design {
  if (hasCircuit(reading)) return reading;
  const notes = toFindings(reading.observations, reading.sources);
  throw notes.length > 0
    ? errorsFound(notes, notes)
    : errorIn(reading.sources.files[0].path, "This file holds no circuit.");
}

/** `work` is the number of gate evaluations ahead, where the length of the text does not tell. */
export function teamFor({ circuit, settings, isLarge }: Design, context: JobContext<never>, work = 0): Team {
  return new Team(circuit, startHelpers(settings.threads, isLarge || work > 2e9), context.cancellation);
}

export function rejectErrors({ observations, sources, settings }: Reading): void {
  const errors = observations.filter(({ rule }) => {
    const { fatal }: Rule = RULES[rule];
    return fatal ?? severityOf(rule, settings.rules) === "error";
  });
  if (errors.length === 0) return;
  throw errorsFound(
    toFindings(errors, sources, settings.rules),
    toFindings(observations, sources, settings.rules),
  );
}
