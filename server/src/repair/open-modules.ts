/** Which modules a proof about the top module allows us to edit. */
import type { Circuit } from "../circuit/circuit";
import { wordsOf } from "../equivalence/sides";
import type { Module } from "../formats/netlist";
import type { Sources } from "../formats/source";

export type Closure = "otherFile" | "usedElsewhere" | "parameters";

/** For each module that the circuit is flattened from, why it is closed to edits, if it is. */
export function moduleClosures(
  { scopes }: Circuit,
  modules: ReadonlyMap<string, Module>,
  sources: Sources,
  isWritable: (module: Module) => boolean,
): Map<Module, Closure | undefined> {
  const inside = new Set(scopes.flatMap(({ module }) => modules.get(module) ?? []));
  const top = modules.get(scopes[0].module);
  const isMentioned = (name: string) => top!.mentions.filter((mention) => mention.name === name).length > 1;
  const hasParameters = top?.parameters.some(({ name, local }) => !local && isMentioned(name.name));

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
    return hasParameters ? "parameters" : undefined;
  };
  return new Map(Array.from(inside, (module) => [module, closureOf(module)]));
}
