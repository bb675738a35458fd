/** The syntax trees behind a design, for the few jobs that need more than its circuit. A design does not keep them. */
import type { Module } from "../formats/netlist";
import type { SourceFile } from "../formats/source";
import type { NetlistOptions } from "./api";
import type { JobContext } from "./job";
import { parseDesign } from "./parsed-design";
import type { Plan } from "./plan";

export interface Syntax {
  plan: Plan;
  /** The design's own files, without those that are included or that only supply modules. */
  own: SourceFile[];
  modules: Map<string, Module>;
}

/** The offsets are those of the design that `readNetlist` gives. */
export function readSyntax(options: NetlistOptions, context: JobContext<never>): Syntax {
  const { plan, reader, modules } = parseDesign(options, context);
  const listed = plan.netlists.map((path) => reader.open(path));
  return { plan, own: listed.filter((file) => !reader.wasIncluded(file)), modules };
}
