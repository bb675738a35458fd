/** The step of reading that puts modules of gates in place of a design's Verilog RTL. */
import type { Module } from "../formats/netlist";
import { problem, type Problem } from "../formats/problem";
import type { RtlText } from "../formats/rtl/text";
import type { Span } from "../formats/source";
import { isWrittenAsRtl } from "../formats/verilog/style";
import { quote } from "../formats/wording";
import { elaborateRtl, type RtlSource } from "../rtl/front-end";
import { lowerRtl } from "../rtl/lower";
import type { YosysLimits } from "../rtl/yosys";
import type { NetlistOptions } from "./api";
import type { JobContext } from "./job";
import { chooseTop } from "./modules";
import { LARGE_TEXT, type ParsedDesign } from "./parsed-design";
import { RtlHierarchy } from "./rtl-hierarchy";

export interface RtlReading {
  /** All that the lint needs, so its findings need not wait for the gates. */
  sources: RtlSource[];
  /** Puts the modules of gates among the design's. */
  lower(): RtlDesign;
}

export interface RtlDesign {
  /** Absent if it could not be lowered. */
  top?: Module;
  otherTops: string[];
  /** The gate-level modules in it. Only their findings are about gates. */
  netlists: Span[];
  /** In place of our parser's notes on what it cannot read. */
  problems: Problem[];
}

/**
 * Nothing, if the design is a netlist. RTL that our parser reads keeps the circuit that it gives, so that patterns
 * for it stay valid; it goes to Yosys only `forLint`.
 */
export async function readRtl(
  design: ParsedDesign,
  options: NetlistOptions,
  context: JobContext<never>,
  forLint: boolean,
): Promise<RtlReading | undefined> {
  const { modules, own, plan, reader } = design;
  const isBehavioural = (module: Module) => !!module.unreadable && !module.isCell;
  const mayBeRtl = [...modules.values()].some(isBehavioural) || (forLint && !design.isLarge);
  if (plan.settings.rtl === "never" || !mayBeRtl) return undefined;

  const hierarchy = new RtlHierarchy(design);
  const sketches = hierarchy.sketches();
  const candidates = chooseTop(modules, own, plan, options, sketches);
  // A netlist may carry behavioural models that it never uses.
  const top = candidates.find((each) => hierarchy.isNetlist(each)) ?? candidates.at(0);
  if (!top) return onlyTestBenches([...sketches.keys()]);
  if (hierarchy.isNetlist(top)) return undefined;

  const used = hierarchy.rtlBeneath([top]);
  const [main] = reader.sources.files;
  const isInMain = ({ start }: Span) => start <= main.text.length;
  const hasPorts = (module: Module) => sketches.get(module)?.hasPorts ?? module.ports.length > 0;
  const beside = forLint
    ? [...own].filter((each) => isInMain(each) && hasPorts(each) && !hierarchy.isNetlist(each))
    : [];
  const all = hierarchy.rtlBeneath([top, ...beside]);
  const isLowered = used.some(isBehavioural);
  const isSmall = all.reduce((sum, { start, end }) => sum + end - start, 0) < LARGE_TEXT;
  const isRtl = isLowered || (forLint && isSmall && used.some(isWrittenAsRtl));
  if (!isRtl && !(forLint && all.some(isBehavioural))) return undefined;

  context.progress({ phase: "lowering", done: 0, total: 1 });
  const textsOf = (some: Module[]) => some.flatMap((module) => hierarchy.textOf(module) ?? []);
  const instantiated = new Set(textsOf(all).flatMap(({ uses }) => uses));
  const roots = textsOf([top, ...beside.filter((each) => each !== top && !instantiated.has(each.name.name))]);
  const texts = [...hierarchy.sharedBy(all), ...textsOf(all)];
  const result = await elaborateRtl(texts, roots, limitsOf(design, context));
  const isSettled = (text: RtlText) =>
    result.sources.some((source) => source.text === text) ||
    result.refusals.some(({ unit }) => unit === text);
  // A module that only a `generate` which is off instantiates is still being edited.
  const spares = result.sources.length > 0 ? textsOf(beside).filter((text) => !isSettled(text)) : [];
  const more = await elaborateRtl(
    texts.filter((text) => !result.refusals.some(({ unit }) => unit === text)),
    spares,
    limitsOf(design, context),
  );
  const sources = [...result.sources, ...more.sources.filter(({ text }) => !isSettled(text))].filter(
    ({ text }) => isRtl || !used.includes(modules.get(text.name)!),
  );
  const isLinted = new Set(sources.map(({ text }) => text.name));
  const netlists = [...modules.values()].filter(
    (each) => !each.unreadable && !isLinted.has(each.name.name) && !(isLowered && all.includes(each)),
  );
  const otherTops = candidates.filter((each) => each !== top).map(({ name }) => name.name);

  function lower(): RtlDesign {
    const lowered = lowerRtl(isLowered ? result : { ...result, sources: [] }, context.cancellation);
    if (!isLowered) {
      // What Yosys says of text that our parser has read changes nothing.
      const isRead = ({ start }: Span) => used.some((each) => each.start <= start && start < each.end);
      return { top, otherTops, netlists, problems: lowered.problems.filter((each) => !isRead(each)) };
    }
    for (const [id, module] of lowered.modules)
      if (!module.unreadable || !modules.has(id)) modules.set(id, module);
    return { top: lowered.roots.get(roots[0]), otherTops, netlists, problems: lowered.problems };
  }
  return { sources, lower };
}

export function limitsOf({ plan }: ParsedDesign, { cancellation }: JobContext<never>): YosysLimits {
  return { seconds: plan.settings.rtlSeconds, megabytes: plan.settings.rtlMegabytes, cancellation };
}

function onlyTestBenches([first]: Module[]): RtlReading | undefined {
  if (!first) return undefined;
  const note = `Module ${quote(first.name.name)} has no ports, so it is taken for a test bench and not analysed.`;
  const problems = [problem("behavioural-code", first.name, note)];
  return { sources: [], lower: () => ({ otherTops: [], netlists: [], problems }) };
}
