/** The syntax trees behind a design, for the few jobs that need more than its circuit. A design does not keep them. */
import type { Module } from "../formats/netlist";
import type { SourceFile } from "../formats/source";
import type { NetlistOptions } from "./api";
import type { JobContext } from "./job";
import { Libraries } from "./libraries";
import { indexModules } from "./modules";
import { NetlistFiles } from "./netlist-files";
import { planDesign, type Plan } from "./plan";
import { Supply } from "./supply";

export interface Syntax {
  plan: Plan;
  /** The design's own files, without those that are included or that only supply modules. */
  own: SourceFile[];
  modules: Map<string, Module>;
}

/** Files are opened in the order that `readNetlist` opens them, so the offsets are those of its design. */
export function readSyntax(options: NetlistOptions, context: JobContext<never>): Syntax {
  const plan = planDesign(options, context.files, context.defaults);
  const reader = new NetlistFiles(context.files, plan.macros, plan.includeDirs);
  reader.open(plan.main, plan.main === options.netlist ? options.text : undefined);
  const listed = plan.netlists.map((path) => reader.open(path));
  const modules = indexModules(
    listed.flatMap((file) => (reader.wasIncluded(file) ? [] : reader.parse(file).modules)),
    [],
  );
  new Supply(plan, reader, new Libraries(plan, context.files, reader.macros), context).complete(modules);
  return { plan, own: listed.filter((file) => !reader.wasIncluded(file)), modules };
}
