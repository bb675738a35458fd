/** A VHDL design as RTL, for the same lint and lowering as Verilog's. */
import { elaborateRtl } from "../rtl/front-end";
import { lowerRtl } from "../rtl/lower";
import type { NetlistOptions } from "./api";
import type { JobContext } from "./job";
import type { ParsedDesign } from "./parsed-design";
import { limitsOf, type RtlReading } from "./rtl";
import { isVhdlPath, translateVhdl } from "./vhdl";

/** The languages do not mix. The file that was asked about decides, and in a list of both, Verilog does. */
export function isVhdlDesign({ plan, own }: ParsedDesign): boolean {
  return isVhdlPath(plan.main) || (own.size === 0 && plan.netlists.some(isVhdlPath));
}

export async function readVhdl(
  design: ParsedDesign,
  options: NetlistOptions,
  context: JobContext<never>,
  forLint: boolean,
): Promise<RtlReading> {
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
    forLint,
    cancellation: context.cancellation,
  });
  const { texts, otherTops, observations, top: root } = translation;
  const result = await elaborateRtl(texts, root ? [root] : [], limitsOf(design, context));
  return {
    sources: result.sources,
    lower() {
      const lowered = lowerRtl(result, context.cancellation);
      for (const [id, module] of lowered.modules) modules.set(id, module);
      return {
        top: root && lowered.roots.get(root),
        otherTops,
        netlists: [],
        problems: observations.concat(lowered.problems),
      };
    },
  };
}
