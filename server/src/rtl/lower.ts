/** From elaborated RTL to modules of gates, with a quiet note on whatever has to stay a black box. */
import type { Module } from "../formats/netlist";
import { problem, remark, type Problem, type Remark } from "../formats/problem";
import { spanOf, type RtlText } from "../formats/rtl/text";
import { quote } from "../formats/wording";
import type { Cancellation } from "../runtime/cancellation";
import type { FrontEndResult } from "./front-end";
import { Hardware } from "./hardware";
import { Unsupported } from "./logic";
import { blackBox, OPAQUE_MEMORY, toNetlist } from "./netlist";

export interface Lowered {
  /** By the name that an instance gives, which differs for each set of parameters. */
  modules: Map<string, Module>;
  /** The module that each root became. */
  roots: Map<RtlText, Module>;
  problems: Problem[];
}

export function lowerRtl(result: FrontEndResult, cancellation: Cancellation): Lowered {
  const lowered: Lowered = {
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
  for (const { text, variants, outline } of result.sources) {
    for (const variant of variants) {
      cancellation.check();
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
