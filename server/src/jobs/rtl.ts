/** The step of reading that puts modules of gates in place of a design's RTL. */
import type { Module } from "../formats/netlist";
import { problem, type Problem } from "../formats/problem";
import type { RtlText } from "../formats/rtl/text";
import type { Span } from "../formats/source";
import { isWrittenAsRtl } from "../formats/verilog/style";
import { quote } from "../formats/wording";
import { lowerRtl, type Lowered, type RtlSource } from "../rtl/lower";
import type { NetlistOptions } from "./api";
import type { JobContext } from "./job";
import { chooseTop } from "./modules";
import { LARGE_TEXT, type ParsedDesign } from "./parsed-design";
import { RtlHierarchy } from "./rtl-hierarchy";
import { isVhdlPath, translateVhdl } from "./vhdl";

export interface RtlDesign {
  /** Absent if it could not be lowered. */
  top?: Module;
  otherTops: string[];
  sources: RtlSource[];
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
): Promise<RtlDesign | undefined> {
  const { modules, own, plan, reader } = design;
  if (isVhdlDesign(design)) return readVhdl(design, options, context);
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
  const lowered = await lower([...hierarchy.sharedBy(all), ...textsOf(all)], roots, design, context);
  const isLinted = new Set(lowered.sources.map(({ text }) => text.name));
  const isOnGates = (module: Module) => !isLinted.has(module.name.name) || (!isRtl && used.includes(module));
  const netlists = [...modules.values()].filter(
    (each) => !each.unreadable && isOnGates(each) && !(isLowered && all.includes(each)),
  );
  const shared = {
    otherTops: candidates.filter((each) => each !== top).map(({ name }) => name.name),
    sources: lowered.sources.filter(({ text }) => isRtl || !used.includes(modules.get(text.name)!)),
    netlists,
  };
  if (!isLowered) {
    // What Yosys says of text that our parser has read changes nothing.
    const isRead = ({ start }: Span) => used.some((each) => each.start <= start && start < each.end);
    return { ...shared, top, problems: lowered.problems.filter((each) => !isRead(each)) };
  }
  for (const [id, module] of lowered.modules)
    if (!module.unreadable || !modules.has(id)) modules.set(id, module);
  return { ...shared, top: lowered.roots.get(roots[0]), problems: lowered.problems };
}

/** The languages do not mix. The file that was asked about decides, or the first of a list. */
function isVhdlDesign({ plan, own }: ParsedDesign): boolean {
  return isVhdlPath(plan.main) || (own.size === 0 && plan.netlists.some(isVhdlPath));
}

async function readVhdl(
  design: ParsedDesign,
  options: NetlistOptions,
  context: JobContext<never>,
): Promise<RtlDesign> {
  const { plan, reader, modules } = design;
  const { top, ghdl = "ghdl", rtlSeconds } = plan.settings;
  context.progress({ phase: "lowering", done: 0, total: 1 });
  const files = plan.netlists.filter(isVhdlPath).map((path) => reader.open(path));
  const { preferredTop } = options;
  const isDeclared = (name?: string) =>
    name !== undefined &&
    /^\w+$/.test(name) &&
    files.some(({ text }) => new RegExp(`\\bentity\\s+${name}\\s+is\\b`, "i").test(text));
  const translation = await translateVhdl({
    main: isVhdlPath(plan.main) ? reader.open(plan.main) : files[0],
    files,
    spares: plan.spares,
    search: plan.search,
    disk: context.files,
    open: (path) => reader.open(path),
    top: options.top ?? [preferredTop, top].find(isDeclared) ?? (plan.isProject ? top : undefined),
    ghdl: ghdl || undefined,
    seconds: rtlSeconds,
    cancellation: context.cancellation,
  });
  const { texts, otherTops, observations } = translation;
  const lowered = await lower(texts, translation.top ? [translation.top] : [], design, context);
  for (const [id, module] of lowered.modules) modules.set(id, module);
  const problems = observations.concat(lowered.problems);
  return {
    top: translation.top && lowered.roots.get(translation.top),
    otherTops,
    sources: lowered.sources,
    netlists: [],
    problems,
  };
}

function lower(
  texts: RtlText[],
  roots: RtlText[],
  { plan }: ParsedDesign,
  { cancellation }: JobContext<never>,
): Promise<Lowered> {
  const { rtlSeconds: seconds, rtlMegabytes: megabytes } = plan.settings;
  return lowerRtl(texts, roots, { seconds, megabytes, cancellation });
}

function onlyTestBenches([first]: Module[]): RtlDesign | undefined {
  if (!first) return undefined;
  const note = `Module ${quote(first.name.name)} has no ports, so it is taken for a test bench and not analysed.`;
  return {
    otherTops: [],
    sources: [],
    netlists: [],
    problems: [problem("behavioural-code", first.name, note)],
  };
}
