/** Settles which files make a design, and which only supply it with modules and cells. */
import { dirname } from "node:path";
import type { Macro } from "../formats/verilog/preprocessor";
import type { NetlistOptions, Settings } from "./api";
import { errorIn, errorsFound } from "./errors";
import { FileSet, isFileList } from "./file-set";
import { identityOf, type Files } from "./files";
import { isVhdlPath } from "./ghdl-sources";
import { mergeSettings, type ResolvedSettings } from "./options";
import { isProjectFile, readProject, type ProjectSettings } from "./project";

export interface Plan {
  settings: ProjectSettings & ResolvedSettings;
  /** The design's own files, in the order that macros carry. The top is one of their modules. */
  netlists: string[];
  /** The file that was asked about, or the first of a list or project. */
  main: string;
  /** Whether the design is a whole project, so that the project's `top` must be in it. */
  isProject: boolean;
  /** The files of a project that the design is no part of. */
  spares: string[];
  libraries: string[];
  search: string[];
  /** Of files to search, beyond the usual ones. */
  extensions: string[];
  includeDirs: string[];
  macros: Map<string, Macro>;
}

export function planDesign(
  options: NetlistOptions & ProjectSettings,
  files: Files,
  defaults?: Settings,
): Plan {
  const { netlist, fileLists = [] } = options;
  const project = readProject(netlist, files);
  const settings = mergeSettings<ProjectSettings>(defaults, ...(project?.layers ?? []), options);
  for (const folder of options.search ?? [])
    if (!files.isFolder(folder)) throw errorIn(folder, "There is no such folder.");

  const isList = isFileList(netlist) || fileLists.includes(netlist);
  const isNetlist = !isList && !isProjectFile(netlist);
  const given = new FileSet(files, ".");
  if (isList) given.addList(netlist, options.text);
  for (const list of fileLists) given.addList(list);
  if (isNetlist) given.netlists.push(netlist);
  for (const path of options.files ?? []) given.add(path);

  const shared = project?.shared ?? new FileSet(files, dirname(netlist));
  const own = project?.own;
  const standsAlone = isList || fileLists.length > 0 || !!options.files?.length || own !== undefined;
  const isProject = isProjectFile(netlist) || (!standsAlone && shared.has(netlist));
  const design = [...(isProject ? [shared] : []), ...(own ? [own] : []), given];
  const errors = design.flatMap((set) => set.errors);
  if (errors.length > 0) throw errorsFound(errors, errors);

  const nearestFirst = [given, ...(own ? [own] : []), shared];
  const gather = (pick: (set: FileSet) => string[], first: string[] = []) =>
    distinct([...first, ...nearestFirst.flatMap(pick)]);
  const libraries = gather((set) => set.libraries, settings.liberty);
  // A glob may well take in the cell models too.
  const asked = isNetlist ? [netlist] : [];
  const netlists = without(distinct(design.flatMap((set) => set.netlists)), without(libraries, asked)).map(
    (path) => (isNetlist && identityOf(path) === identityOf(netlist) ? netlist : path),
  );
  if (netlists.length === 0) throw errorIn(netlist, "This file names no netlist.");
  const defines = [
    ...nearestFirst.toReversed().flatMap((set) => set.defines),
    ...Object.entries(settings.defines ?? {}),
  ];
  return {
    settings,
    netlists,
    main: isNetlist ? netlist : (netlists.find((path) => !isVhdlPath(path)) ?? netlists[0]),
    isProject,
    spares: without(distinct(shared.netlists), [...netlists, ...libraries]),
    libraries: without(libraries, netlists),
    search: gather((set) => set.search, settings.search),
    extensions: nearestFirst.flatMap((set) => set.extensions),
    includeDirs: gather((set) => set.includeDirs, settings.includeDirs),
    macros: new Map(defines.map(([name, body]) => [name, { body }])),
  };
}

function distinct(paths: string[]): string[] {
  const seen = new Set<string>();
  return paths.filter((path) => seen.size < seen.add(identityOf(path)).size);
}

function without(paths: string[], others: string[]): string[] {
  const unwanted = new Set(others.map(identityOf));
  return paths.filter((path) => !unwanted.has(identityOf(path)));
}
