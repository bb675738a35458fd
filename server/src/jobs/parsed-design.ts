/** A design's files as our own parser reads them, with the modules that other files supply. */
import type { Module } from "../formats/netlist";
import type { Problem } from "../formats/problem";
import type { NetlistOptions } from "./api";
import { isVhdlPath } from "./ghdl-sources";
import { startHelpers, type JobContext } from "./job";
import { Libraries } from "./libraries";
import { indexModules } from "./modules";
import { NetlistFiles, type ParsedFile } from "./netlist-files";
import { planDesign, type Plan } from "./plan";
import type { ProjectSettings } from "./project";
import { Supply } from "./supply";

/** A netlist this long repays starting threads. */
export const LARGE_TEXT = 150_000;

export interface ParsedDesign {
  plan: Plan;
  reader: NetlistFiles;
  /** The design's own files. */
  parsed: ParsedFile[];
  problems: Problem[];
  modules: Map<string, Module>;
  /** The modules of the design's own files. */
  own: ReadonlySet<Module>;
  libraries: Libraries;
  supply: Supply;
  isLarge: boolean;
}

export function parseDesign(
  options: NetlistOptions & ProjectSettings,
  context: JobContext<never>,
): ParsedDesign {
  const { files, cancellation } = context;
  const plan = planDesign(options, files, context.defaults);
  const reader = new NetlistFiles(files, plan.macros, plan.includeDirs);
  reader.open(plan.main, plan.main === options.netlist ? options.text : undefined);
  const texts = plan.netlists.map((path) => reader.open(path));
  const isLarge = texts.reduce((sum, { text }) => sum + text.length, 0) > LARGE_TEXT;
  startHelpers(plan.settings.threads, isLarge);

  const parsed = texts.flatMap((file, done) => {
    context.progress({ phase: "reading", done, total: texts.length });
    cancellation.check();
    return reader.wasIncluded(file) || isVhdlPath(file.path) ? [] : reader.parse(file);
  });
  const problems = parsed.flatMap((netlist) => netlist.problems);
  const modules = indexModules(
    parsed.flatMap((netlist) => netlist.modules),
    problems,
  );
  const own = new Set(modules.values());
  const libraries = new Libraries(plan, files, reader.macros);
  const supply = new Supply(modules, plan, reader, libraries, context);
  supply.complete();
  return { plan, reader, parsed, problems, modules, own, libraries, supply, isLarge };
}
