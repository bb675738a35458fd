/** The modules of a design by name, and the choice of its top. */
import { topCandidates, type Sketch } from "../circuit/top";
import type { Module } from "../formats/netlist";
import { problem, remark, type Problem } from "../formats/problem";
import { listed, quote } from "../formats/wording";
import type { NetlistOptions } from "./api";
import { errorIn } from "./errors";
import type { Plan } from "./plan";

export function indexModules(modules: readonly Module[], problems: Problem[]): Map<string, Module> {
  const byName = new Map<string, Module>();
  for (const module of modules) {
    const first = byName.get(module.name.name);
    if (!first || (first.unreadable && !module.unreadable)) byName.set(module.name.name, module);
    // A file that is both listed and included gives the same text twice.
    else if (!module.unreadable && module.start !== first.start) {
      const related = [remark(first.name, "It is first defined here.")];
      const message = `Module ${quote(first.name.name)} is defined twice.`;
      problems.push(problem("invalid-netlist", module.name, message, related));
    }
  }
  return byName;
}

/**
 * The top, and then the others that could be if none was named. `own` are the modules of the design's own
 * files. A project's `top` applies to every netlist under it, so one outside the project may fall back.
 */
export function chooseTop(
  modules: ReadonlyMap<string, Module>,
  own: ReadonlySet<Module>,
  { settings, isProject }: Plan,
  { netlist, top, preferredTop }: NetlistOptions,
  sketches?: ReadonlyMap<Module, Sketch>,
): Module[] {
  const preferred = top === undefined && preferredTop !== undefined ? modules.get(preferredTop) : undefined;
  const named = preferred ?? (settings.top === undefined ? undefined : modules.get(settings.top));
  const isRequired = top !== undefined || (isProject && settings.top !== undefined);
  if (named && (preferred || isRequired || own.has(named)))
    return named.unreadable && !sketches?.has(named) ? [] : [named];
  if (!isRequired) return topCandidates(modules, own, sketches);
  const known =
    listed(
      [...own].map(({ name }) => quote(name.name)),
      8,
    ) || "none";
  throw errorIn(netlist, `There is no module ${quote(settings.top!)}. The modules are: ${known}.`);
}
