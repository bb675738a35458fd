/**
 * A file that a design takes single modules from. It is parsed on its own, so that the parse outlives edits to
 * the design, and the modules that are taken are copied to the offsets that the file gets in that design.
 */
import { resolve } from "node:path";
import type { Module } from "../formats/netlist";
import { problem, type Problem } from "../formats/problem";
import type { SourceFile, Sources, Span } from "../formats/source";
import type { Macro } from "../formats/verilog/preprocessor";
import { quote } from "../formats/wording";
import { FileCache } from "./file-cache";
import type { Files } from "./files";
import { NetlistFiles, type ParsedFile } from "./netlist-files";

export interface ModuleFile {
  /** The file itself, then those that it includes. */
  texts: SourceFile[];
  modules: Map<string, Module>;
  packages: ReadonlySet<string>;
  problems: Problem[];
  units: ParsedFile["units"];
  /** As they stand at the end of the file. */
  macros: ReadonlyMap<string, Macro>;
}

const CACHED_CHARACTERS = 32_000_000;
const cache = new FileCache<ModuleFile>(CACHED_CHARACTERS, ({ texts }) =>
  texts.reduce((sum, { text }) => sum + text.length, 0),
);

export function readModuleFile(
  path: string,
  files: Files,
  macros: ReadonlyMap<string, Macro>,
  includeDirs: readonly string[],
): ModuleFile {
  const key = JSON.stringify([path, resolve(path), [...macros], includeDirs]);
  return cache.get(key, files, (dependOn) => {
    dependOn(path);
    const reader = new NetlistFiles(files, macros, includeDirs, dependOn);
    const file = reader.open(path);
    const { modules, problems, units } = reader.parse(file);
    const shared = file.text.includes("endpackage") ? units().filter(({ kind }) => kind === "shared") : [];
    const packages = new Set(shared.map(({ name }) => name));
    const byName = new Map(modules.toReversed().map((module) => [module.name.name, module]));
    return { texts: reader.sources.files, modules: byName, packages, problems, units, macros: reader.macros };
  });
}

/** Puts the file's texts at the end of `sources`, and gives how far its offsets move. */
export function placeFile({ texts }: ModuleFile, sources: Sources): number {
  return texts.map(({ path, text }) => sources.add(path, text))[0].base;
}

/** What is wrong with one module. The rest of its file is no part of the design. */
export function problemsOf({ texts, modules, problems }: ModuleFile, module: Module): Problem[] {
  if (module.unreadable) {
    const lead = `The netlist parser cannot read ${module.unreadable.message}`;
    return [
      problem(
        "behavioural-code",
        module.unreadable,
        `${lead}, so module ${quote(module.name.name)} is a black box.`,
      ),
    ];
  }
  const holds = (outer: Span, { start }: Span) => outer.start <= start && start <= outer.end;
  // Text that is included into a module lies outside its span.
  const isLoose = (each: Problem) =>
    each.start > texts[0].text.length && ![...modules.values()].some((other) => holds(other, each));
  return problems.filter(
    (each) => each.rule !== "behavioural-code" && (holds(module, each) || isLoose(each)),
  );
}

/** A deep copy with every span moved. What was one object stays one, as a name and its mention are. */
export function moved<Value>(value: Value, by: number, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => moved(item, by, copies)) as Value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (!copies.has(value)) {
    const copy: Record<string, unknown> = {};
    for (const [key, field] of Object.entries<unknown>(value as Record<string, unknown>)) {
      const isOffset = (key === "start" || key === "end") && typeof field === "number";
      copy[key] = isOffset ? field + by : moved(field, by, copies);
    }
    copies.set(value, copy);
  }
  return copies.get(value) as Value;
}
