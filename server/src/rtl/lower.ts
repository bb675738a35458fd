/** From RTL text to modules of gates, with a quiet note on whatever has to stay a black box. */
import type { Module } from "../formats/netlist";
import { problem, remark, type Problem, type Remark } from "../formats/problem";
import { spanOf, type Outline, type RtlText } from "../formats/rtl/text";
import { quote } from "../formats/wording";
import { elaborateRtl, type Elaborated } from "./front-end";
import { Hardware } from "./hardware";
import { Unsupported } from "./logic";
import { blackBox, OPAQUE_MEMORY, toNetlist } from "./netlist";
import { outlineOf } from "./outline";
import type { YosysLimits } from "./yosys";

export interface RtlSource extends Elaborated {
  outline: Outline;
}

export interface Lowered {
  sources: RtlSource[];
  /** By the name that an instance gives, which differs for each set of parameters. */
  modules: Map<string, Module>;
  /** The module that each root became. */
  roots: Map<RtlText, Module>;
  problems: Problem[];
}

export async function lowerRtl(
  texts: readonly RtlText[],
  roots: readonly RtlText[],
  limits: YosysLimits,
): Promise<Lowered> {
  const result = await elaborateRtl(texts, roots, limits);
  const sources = result.modules.map((each) => ({
    ...each,
    outline: each.text.outline ?? outlineOf(each.text, each.syntax),
  }));
  const lowered: Lowered = {
    sources,
    modules: new Map(),
    roots: new Map(),
    problems: result.stopped ? [result.stopped] : [],
  };
  const { modules, problems } = lowered;
  const unsupported = new Map<RtlText, Remark>();
  for (const { unit, remark: cause, isMistake } of result.refusals) {
    if (isMistake) problems.push(problem("syntax-error", cause, cause.message));
    else unsupported.set(unit, cause);
    if (unit.kind === "module") modules.set(unit.name, blackBox(unit, cause));
  }
  for (const { text, variants, outline } of sources) {
    for (const variant of variants) {
      limits.cancellation.check();
      try {
        const hardware = new Hardware(variant, text.loaded);
        modules.set(variant.id, toNetlist(hardware, text, outline));
        if (result.roots.get(text) === variant.id) lowered.roots.set(text, modules.get(variant.id)!);
        for (const { memory: use } of hardware.boxes) {
          if (!use) continue;
          const span = spanOf(text, use.memory.at ?? { first: 1, last: 1 });
          const note = `Memory ${quote(use.memory.name)} ${use.opaque}, so it is a black box with unknown contents.`;
          problems.push(problem("behavioural-code", span, note));
          modules.set(OPAQUE_MEMORY, blackBox(text, remark(span, note)));
        }
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        unsupported.set(text, remark(spanOf(text, error.at ?? { first: 1, last: 1 }), error.message));
        modules.set(variant.id, blackBox(text, unsupported.get(text)!));
      }
    }
  }
  if (unsupported.size > 0) problems.push(unsupportedNote([...unsupported]));
  return lowered;
}

function unsupportedNote(all: [RtlText, Remark][]): Problem {
  const [[text, first], ...others] = all.toSorted(([, a], [, b]) => a.start - b.start);
  const named = ({ kind, name, writtenName }: RtlText) =>
    name
      ? `${kind === "module" ? "module" : "package"} ${quote(writtenName?.name ?? name)}`
      : "this declaration";
  const more = others.length > 0 ? ` and ${others.length} more are` : " is";
  return problem(
    "behavioural-code",
    first,
    `FaultLens cannot lower ${first.message}, so ${named(text)}${more} not analysed.`,
    others.map(([other, cause]) => remark(cause, `In ${named(other)}: ${cause.message}.`)),
  );
}
