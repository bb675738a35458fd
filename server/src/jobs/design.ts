/** From a netlist's name to its circuit and fault list. */
import type { Circuit } from "../circuit/circuit";
import { elaborate, type ElaborationOptions } from "../circuit/elaborate";
import { listFaults, type FaultList } from "../faults/fault-list";
import { toFindings, type Observation } from "../findings/finding";
import { RULES, severityOf, type Rule, type RuleId } from "../findings/rules";
import type { Cell } from "../formats/cells/cell";
import type { Module, Name } from "../formats/netlist";
import type { Problem } from "../formats/problem";
import type { Outline } from "../formats/rtl/text";
import type { Sources, Span } from "../formats/source";
import type { Macro } from "../formats/verilog/preprocessor";
import { listed } from "../formats/wording";
import type { RtlSource } from "../rtl/front-end";
import { lintRtl } from "../rtl/lint/lint";
import { Team } from "../simulation/team";
import type { NetlistOptions } from "./api";
import { errorIn, errorsFound } from "./errors";
import { startHelpers, type JobContext } from "./job";
import { chooseTop } from "./modules";
import type { ResolvedSettings } from "./options";
import { LARGE_TEXT, parseDesign, type ParsedDesign } from "./parsed-design";
import type { ProjectSettings } from "./project";
import { readRtl, type RtlDesign } from "./rtl";
import { isVhdlDesign, readVhdl } from "./rtl-vhdl";
import type { Supply } from "./supply";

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
  /** If the design has RTL: its gate-level modules, and those that were lowered, as they are written. */
  rtl?: { netlists: Span[]; lowered: (Span & { name: Name; outline: Outline })[] };
}

export interface Design extends Reading {
  circuit: Circuit;
  faultList: FaultList;
}

export function hasCircuit(reading: Reading): reading is Design {
  return "circuit" in reading;
}

export interface ReadingOptions extends ElaborationOptions {
  /** Look for the redundancy in RTL too. */
  lint?: boolean;
  /** Hears of that before there is a circuit. */
  onLint?: (soFar: Reading) => void;
  /** Hears of the RTL as Yosys elaborated it. */
  onRtl?: (sources: RtlSource[]) => void;
}

/** Throws an `InputError` if the design has errors, since a verdict on half a circuit could be wrong. */
export async function readDesign(
  options: NetlistOptions & ProjectSettings,
  context: JobContext<never>,
  { lint = false, onLint, onRtl, ...elaboration }: ReadingOptions = {},
): Promise<Reading | Design> {
  const parsed = parseDesign(options, context);
  const plain = readingOf(parsed);
  rejectErrors(plain);
  const read = await (isVhdlDesign(parsed)
    ? readVhdl(parsed, options, context, lint || !!onRtl)
    : readRtl(parsed, options, context, lint || !!onRtl));
  if (!read) return withChosenTop(plain, parsed, options, context, elaboration);
  onRtl?.(read.sources);
  const found = (lint ? read.sources : []).flatMap((source) =>
    lintRtl(source, plain.sources, context.cancellation),
  );
  if (found.length > 0) onLint?.({ ...plain, observations: found });
  const rtl = read.lower();
  const reading = readingOf(parsed, rtl, read.sources);
  rejectErrors(reading);
  reading.observations.push(...found);
  if (rtl.otherTops.length > 0) reading.otherTops = rtl.otherTops;
  return rtl.top ? withCircuit(reading, rtl.top, parsed, context, elaboration) : reading;
}

/** As `readDesign`, by our own parser alone. */
export function readNetlist(
  options: NetlistOptions & ProjectSettings,
  context: JobContext<never>,
  elaboration?: ElaborationOptions,
): Reading | Design {
  const parsed = parseDesign(options, context);
  const reading = readingOf(parsed);
  rejectErrors(reading);
  return withChosenTop(reading, parsed, options, context, elaboration);
}

function readingOf(parsed: ParsedDesign, rtl?: RtlDesign, linted: RtlSource[] = []): Reading {
  const { plan, reader, own, supply, libraries } = parsed;
  const modules = [...parsed.modules.values()];
  const problems = parsed.problems.concat(supply.problems);
  const readable = modules.filter(
    (module) => !module.unreadable && !module.cell && (own.has(module) || !module.isCell),
  );
  return {
    settings: plan.settings,
    sources: reader.sources,
    observations: rtl
      ? problems.filter(({ rule }) => rule !== "behavioural-code").concat(rtl.problems)
      : problems,
    modules: [
      ...new Map(readable.map(({ name: { name, start, end } }) => [name, { name, start, end }])).values(),
    ],
    cells: libraries.known,
    macros: reader.macros,
    isLarge: parsed.isLarge || modules.reduce((sum, { start, end }) => sum + end - start, 0) > LARGE_TEXT,
    ...(rtl && {
      rtl: {
        netlists: rtl.netlists.map(({ start, end }) => ({ start, end })),
        lowered: linted.flatMap(({ text: { start, end }, variants, outline }) => {
          const module = parsed.modules.get(variants[0].id);
          return module?.isLowered ? { start, end, name: module.name, outline } : [];
        }),
      },
    }),
  };
}

function withChosenTop(
  reading: Reading,
  parsed: ParsedDesign,
  options: NetlistOptions,
  context: JobContext<never>,
  elaboration?: ElaborationOptions,
): Reading | Design {
  const [top, ...others] = chooseTop(parsed.modules, parsed.own, parsed.plan, options);
  if (others.length > 0) reading.otherTops = others.map(({ name }) => name.name);
  return top ? withCircuit(reading, top, parsed, context, elaboration) : reading;
}

function withCircuit(
  reading: Reading,
  top: Module,
  { modules, libraries, supply }: ParsedDesign,
  { cancellation }: JobContext<never>,
  elaboration?: ElaborationOptions,
): Reading | Design {
  cancellation.check();
  const { scan, unscanned, constraints } = reading.settings;
  const all = { ...elaboration, cells: libraries.cells, scan, unscanned, constraints };
  const { circuit, problems } = elaborate(top, modules, all);
  // A statement that was refused leaves nets undriven, which is not the user's mistake.
  const isWhole = !problems.some(({ rule }) => rule === "invalid-netlist");
  reading.observations = reading.observations.concat(
    problems
      .filter((each) => (isWhole || each.rule !== "undriven-net") && concernsDesigner(reading, each))
      .map((each) => explainTie(each, supply, reading.sources)),
  );
  rejectErrors(reading);
  cancellation.check();
  return circuit && circuit.type.length > 0
    ? { ...reading, circuit, faultList: listFaults(circuit) }
    : reading;
}

/** The findings about gates that are as true of the RTL that the gates came from. */
const TRUE_OF_RTL = new Set<RuleId>([
  "invalid-netlist",
  "multiple-drivers",
  "combinational-loop",
  "unknown-module",
  "unknown-name",
  "undetected-fault",
]);

/** In RTL the gates are ours, so their redundancy and their clocking are not the designer's doing. */
export function concernsDesigner({ rtl }: Reading, { rule, start }: Observation): boolean {
  // Hints are kept where the gates are still those of the text.
  if (rtl?.lowered.length === 0 && RULES[rule].severity === "hint") return true;
  return (
    !rtl || TRUE_OF_RTL.has(rule) || rtl.netlists.some((span) => span.start <= start && start < span.end)
  );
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

/** For the jobs that work on gate-level text alone. */
export function requireNetlist(reading: Reading): Design {
  const rtl = !hasCircuit(reading) && reading.observations.find(({ rule }) => rule === "behavioural-code");
  if (!rtl) return requireCircuit(reading);
  const message = `${rtl.message} This command takes a netlist; synthesise RTL first.`;
  return requireCircuit({ ...reading, observations: [{ ...rtl, message }] });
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
