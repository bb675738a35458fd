/** Which modules a proof about the top module allows us to edit. */
import { wordsOf, type Subject } from "../equivalence/sides";
import type { Module } from "../formats/netlist";
import { dependsOnMacros, hasParameters } from "./configuration";

export type Closure = "otherFile" | "usedElsewhere" | "configuration";

interface Permissions {
  isWritable: (module: Module) => boolean;
  thisConfiguration: boolean;
}

/** For each module that the circuit is flattened from, why it is closed to edits, if it is. */
export function moduleClosures(
  { circuit: { scopes }, sources, macros }: Subject,
  modules: ReadonlyMap<string, Module>,
  { isWritable, thisConfiguration }: Permissions,
): Map<Module, Closure | undefined> {
  const inside = new Set(scopes.flatMap(({ module }) => modules.get(module) ?? []));
  const top = modules.get(scopes[0].module)!;
  const files = new Set([...inside].flatMap(({ isCell, start }) => (isCell ? [] : sources.fileAt(start))));
  const isConfigured = () =>
    top.language === "verilog" &&
    (hasParameters(top) || [...files].some((file) => dependsOnMacros(file, macros)));
  const mayDiffer = !thisConfiguration && isConfigured();

  // Whoever instantiates the top module gets what it got before. Any other user may rely on more than the top does.
  const elsewhere = new Set([...modules.values()].filter((module) => !inside.has(module)));
  for (const user of elsewhere) {
    const names = user.unreadable
      ? wordsOf(sources.textOf(user))
      : user.statements.flatMap((each) => (each.kind === "instance" ? each.module.name : []));
    for (const name of names)
      if (modules.has(name) && modules.get(name) !== top) elsewhere.add(modules.get(name)!);
  }
  const closureOf = (module: Module): Closure | undefined => {
    if (!isWritable(module)) return "otherFile";
    if (elsewhere.has(module)) return "usedElsewhere";
    return mayDiffer ? "configuration" : undefined;
  };
  return new Map(Array.from(inside, (module) => [module, closureOf(module)]));
}
