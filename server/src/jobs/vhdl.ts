/** VHDL as `RtlText`s, by way of GHDL. */
import { problem, ProblemError, type Problem } from "../formats/problem";
import type { RtlText } from "../formats/rtl/text";
import type { SourceFile, Span } from "../formats/source";
import { Copy } from "../formats/vhdl/copy";
import { isLimitation, type GhdlError } from "../formats/vhdl/ghdl-messages";
import { parseGhdlNetlist } from "../formats/vhdl/ghdl-netlist";
import { PROBE_OPTIONS, probesFor } from "../formats/vhdl/probes";
import { referencesOf } from "../formats/vhdl/references";
import { usesLaterKeyword, type Unit, type VhdlFile } from "../formats/vhdl/syntax";
import { translate } from "../formats/vhdl/translate";
import { numeral, quote } from "../formats/wording";
import type { Cancellation } from "../runtime/cancellation";
import { errorIn } from "./errors";
import { GhdlStopped, MAX_OUTPUT, runGhdl, type GhdlLimits, type GhdlRun } from "./ghdl";
import { VhdlSources, type VhdlPlaces } from "./ghdl-sources";

export { isVhdlPath } from "./ghdl-sources";

export interface VhdlRequest extends VhdlPlaces {
  /** The file that was asked about. */
  main: SourceFile;
  /** An entity of the design's own files. It is an `InputError` if there is none of this name. */
  top?: string;
  /** The program's path, or undefined in an untrusted workspace. */
  ghdl: string | undefined;
  /** For all runs of GHDL together. */
  seconds: number;
  /** False leaves out what only the lint reads, and saves a run of GHDL. */
  forLint?: boolean;
  cancellation: Cancellation;
}

export interface VhdlTranslation {
  texts: RtlText[];
  /** The first of `texts`. Without it, `observations` tell why, unless the file holds only packages. */
  top?: RtlText;
  otherTops: string[];
  observations: Problem[];
}

type Outcome = Partial<VhdlTranslation>;

/** Older designs use words that VHDL-2008 reserves. */
const STANDARDS = ["--std=08", "--std=93c"];
const LENIENCE = ["-frelaxed", "-fsynopsys", "-fexplicit"];
const SYNTHESIS = ["--latches", "--no-formal", "--out=dump"];

const note = (at: Span, message: string): Outcome => ({
  observations: [problem("behavioural-code", at, message)],
});
const stopped = (at: Span, message: string): Outcome => ({
  observations: [problem("rtl-stopped", at, message)],
});

export async function translateVhdl(request: VhdlRequest): Promise<VhdlTranslation> {
  const sources = new VhdlSources(request.main, request);
  const [top, ...others] = chooseTop(sources, request);
  const outcome = await translateTop(top, sources, request);
  const otherTops = others.map(({ name }) => name.written);
  return { texts: [], observations: [], otherTops, ...outcome, top: outcome.texts?.[0] };
}

/** A declaration that is not known may be a port clause that is half typed. */
const hasPorts = ({ declarations }: Unit) =>
  declarations.some(
    ({ kind }) => !/^(generic|constant|signal|(sub)?type|use|attribute|function|procedure)$/.test(kind),
  );

/** Likeliest first: the main file's before the others, and in each file the last. */
function chooseTop(sources: VhdlSources, { main, top }: VhdlRequest): Unit[] {
  const { own, libraries } = sources;
  const entities = [...new Set(own.flatMap((file) => sources.entitiesOf(file).reverse()))];
  if (top !== undefined) {
    const named = entities.find(({ name }) => name.text === top.toLowerCase());
    if (!named) throw errorIn(main.path, `There is no entity ${quote(top)}.`);
    return [named];
  }
  const benches = new Set(entities.filter((each) => !hasPorts(each)).map(({ name }) => name.text));
  const used = new Set(
    own
      .flatMap(({ units }) =>
        units.filter(({ kind, name }) => kind === "architecture" && !benches.has(name.text)),
      )
      .flatMap((unit) => referencesOf(unit, libraries).filter(({ name }) => name.text !== unit.name.text))
      .map(({ name }) => name.text),
  );
  const roots = entities.filter((each) => hasPorts(each) && !used.has(each.name.text));
  return roots.length > 0 ? roots : entities.toSorted((a, b) => +hasPorts(b) - +hasPorts(a)).slice(0, 1);
}

async function translateTop(
  top: Unit | undefined,
  sources: VhdlSources,
  request: VhdlRequest,
): Promise<Outcome> {
  const { main, ghdl, seconds, cancellation } = request;
  const [own] = sources.own;
  const place = top?.name ??
    own.units.at(0)?.name ??
    own.tokens.at(0) ?? { start: main.base, end: main.base };
  if (own.tokens.length === 0 && !top) return {};
  if (top && !hasPorts(top))
    return note(
      place,
      `Entity ${quote(top.name.written)} has no ports, so it is taken for a test bench and not analysed.`,
    );
  if (ghdl === undefined)
    return stopped(place, "VHDL is analysed by running GHDL, which is not done in an untrusted workspace.");

  const files = [...new Set([...sources.closure(top ? [top] : own.units), ...(top ? [] : [own])])];
  if (sources.missing) {
    const { name } = sources.missing;
    const message = `${quote(name.written)} is not among the design's files or beside them, so this VHDL is not analysed.`;
    return { observations: [problem("unknown-module", name, message)] };
  }
  const limits = { program: ghdl, deadline: performance.now() + 1000 * seconds, cancellation };
  try {
    return await runStandards({
      top,
      files,
      libraries: sources.libraries,
      forLint: request.forLint ?? true,
      limits,
    });
  } catch (error) {
    if (error instanceof ProblemError) return unsupported(error.problem, error.message);
    if (error instanceof GhdlStopped) return stopped(place, explainStop(error, request));
    throw error;
  }
}

interface Task {
  /** Without one, the files are only checked. */
  top?: Unit;
  files: VhdlFile[];
  libraries: ReadonlySet<string>;
  forLint: boolean;
  limits: GhdlLimits;
}

async function runStandards({ top, files, libraries, forLint, limits }: Task): Promise<Outcome> {
  const copies = files.map((file) => new Copy(file, libraries));
  const marked = top && forLint ? files.map((file) => new Copy(file, libraries, probesFor(file))) : undefined;
  const attempts: GhdlError[][] = [];
  for (const standard of STANDARDS) {
    const options = [standard, ...LENIENCE];
    const synthesize = (texts: Copy[], more: string[] = []) =>
      runGhdl(
        texts,
        (names) => ["--synth", ...options, ...SYNTHESIS, ...more, ...names, "-e", top!.name.text],
        limits,
      );
    const [run, probed] = await whenBothEnd(
      top && synthesize(copies),
      top && marked && synthesize(marked, PROBE_OPTIONS),
    );
    if (top && run?.output !== undefined) {
      const texts = translate(netlistOf(run), netlistOf(probed), files);
      return texts.length > 0 ? { texts } : unsupported(top.name, "GHDL gave no netlist");
    }
    const mistakes = await mistakesAmong(run?.errors, copies, options, limits);
    if (mistakes.length === 0) return top ? explainRefusal(top, run?.errors.at(0)) : {};
    attempts.push(mistakes);
  }
  const mistakes = attempts[files.some(usesLaterKeyword) ? 1 : 0];
  return { observations: mistakes.map(({ at, message }) => problem("syntax-error", at!, sentence(message))) };
}

/** If one fails, the other must still be gone, with its folder, before the job ends. */
async function whenBothEnd(first?: Promise<GhdlRun>, second?: Promise<GhdlRun>) {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}

const netlistOf = (run?: GhdlRun) => (run?.output ? parseGhdlNetlist(run.output, run.locate) : []);

/** GHDL words a mistake and what it cannot synthesise alike. A mistake is what its analyser alone refuses too. */
async function mistakesAmong(
  found: GhdlError[] | undefined,
  copies: Copy[],
  options: string[],
  limits: GhdlLimits,
): Promise<GhdlError[]> {
  const { errors } = await runGhdl(copies, (names) => ["-s", ...options, ...names], limits);
  if (errors.some(isLimitation)) return [];
  return errors.filter(({ at }) => at && (!found || found.some((each) => each.at === at)));
}

function explainRefusal({ name, declarations }: Unit, error?: GhdlError): Outcome {
  const open = declarations.find(({ kind, value }) => kind === "generic" && value.length === 0)?.names.at(0);
  if (open)
    return note(
      open,
      `Generic ${quote(open.written)} has no default, so ${quote(name.written)} is analysed only as part of a design that sets it.`,
    );
  const port = declarations
    .find(({ kind, type }) => kind === "port" && type.length === 1 && /vector$|signed$/.test(type[0].text))
    ?.names.at(0);
  if (port && !error?.at)
    return note(
      port,
      `Port ${quote(port.written)} has no width, so ${quote(name.written)} is analysed only as part of a design that gives it one.`,
    );
  return unsupported(error?.at ?? name, `GHDL: ${error?.message ?? "it gave no reason"}`);
}

const sentence = (text: string) => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/[.:]$/, "")}.`;

const unsupported = (at: Span, what: string) => note(at, `This VHDL is not analysed (${what}).`);

function explainStop({ reason }: GhdlStopped, { ghdl, seconds }: VhdlRequest): string {
  if (reason === "missing")
    return (
      `VHDL is analysed through GHDL, and ${quote(ghdl!)} cannot be run. Install GHDL (the package 'ghdl' on Debian ` +
      "and Ubuntu), or give its path in the setting faultlens.ghdl or with --ghdl."
    );
  const limit =
    reason === "late" ? `${numeral(seconds)} s (rtlSeconds)` : `${numeral(MAX_OUTPUT / 1e6)} MB of netlist`;
  return `GHDL was stopped at its limit of ${limit}, so this VHDL is not analysed.`;
}
