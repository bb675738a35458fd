import { modulesUsed, type Module } from "../formats/netlist";

/** What the choice of a top needs to know of a module that the netlist parser cannot read. */
export interface Sketch {
  uses: string[];
  /** In statements, roughly. */
  size: number;
  hasPorts: boolean;
}

/**
 * The modules that nothing instantiates and that we can read, likeliest top first: the one with ports and the
 * most statements beneath it. Only `eligible` ones count, and cell models only if there is nothing else.
 */
export function topCandidates(
  modules: ReadonlyMap<string, Module>,
  eligible: Iterable<Module> = modules.values(),
  sketches: ReadonlyMap<Module, Sketch> = new Map(),
): Module[] {
  const isTestBench = (module: Module) =>
    module.language === "verilog" && !(sketches.get(module)?.hasPorts ?? module.ports.length > 0);
  const sizes = new Map<Module, number>();
  const instantiated = new Set<Module>();
  const children = new Map<Module, Module[]>();
  for (const module of modules.values()) {
    const list = (sketches.get(module)?.uses ?? modulesUsed(module)).flatMap(
      (name) => modules.get(name) ?? [],
    );
    children.set(module, list);
    if (!isTestBench(module)) for (const child of list) if (child !== module) instantiated.add(child);
  }

  // Not recursive: a hierarchy of any depth must get as far as its located error.
  for (const root of modules.values()) {
    const stack = [root];
    while (stack.length > 0) {
      const module = stack[stack.length - 1];
      const unsized = children.get(module)!.filter((child) => !sizes.has(child));
      if (sizes.has(module) || unsized.length === 0) {
        const below = children.get(module)!.reduce((sum, child) => sum + (sizes.get(child) ?? 0), 0);
        sizes.set(stack.pop()!, (sketches.get(module)?.size ?? module.statements.length) + below);
      } else {
        sizes.set(module, 0);
        for (const child of new Set(unsized)) stack.push(child);
      }
    }
  }

  const readable = [...eligible].filter(
    (module) => !isTestBench(module) && (!module.unreadable || sketches.has(module)) && !module.cell,
  );
  const designs = readable.some(({ isCell }) => !isCell)
    ? readable.filter(({ isCell }) => !isCell)
    : readable;
  const roots = designs.filter((module) => !instantiated.has(module));
  return (roots.length > 0 ? roots : designs).sort((a, b) => sizes.get(b)! - sizes.get(a)!);
}
