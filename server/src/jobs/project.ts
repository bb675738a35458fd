/** `faultlens.json`: options for every netlist in its folder and below, and for single ones by name. */
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type JSONPath,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { dirname, isAbsolute, join, normalize, relative, resolve } from "node:path";
import type * as z from "zod/mini";
import { toFindings, type Finding } from "../findings/finding";
import { problem } from "../formats/problem";
import { Sources } from "../formats/source";
import { quote } from "../formats/wording";
import type { Settings } from "./api";
import { errorsFound, InputError } from "./errors";
import { FileSet, noSuchFile, within } from "./file-set";
import type { Files } from "./files";
import { expandGlob, isGlob } from "./folders";
import { describeIssue } from "./options";
import { projectSchema } from "./project-schema";

export const PROJECT_FILE = "faultlens.json";

export const isProjectFile = (path: string) => /\.json$/i.test(path);

export interface ProjectSettings extends Settings {
  patterns?: string;
}

export interface Project {
  /** The project's settings, then the netlist's own. Their paths no longer depend on the project's folder. */
  layers: ProjectSettings[];
  shared: FileSet;
  /** Present if the netlist's own settings name files. */
  own?: FileSet;
}

/** The nearest project file above a netlist, or the "netlist" itself if it is one. */
export function readProject(netlist: string, files: Files): Project | undefined {
  const path = isProjectFile(netlist) ? netlist : findProject(netlist, files);
  if (path === undefined) return undefined;
  const file = new ProjectFile(path, files);
  const { netlists = {}, ...settings } = file.parse();
  const name = nameIn(netlists, path, netlist);
  const project: Project = { layers: [file.layer(settings, [])], shared: file.fileSet(settings, []) };
  if (name === undefined) return project;
  const own = netlists[name];
  project.layers.push(file.layer(own, ["netlists", name]));
  if (own.files || own.fileLists) project.own = file.fileSet(own, ["netlists", name]);
  return project;
}

/** An error on a setting of a netlist's project file, if that has it. */
export function errorInProject(
  netlist: string,
  files: Files,
  keys: JSONPath,
  cause: string,
): InputError | undefined {
  const path = isProjectFile(netlist) ? netlist : findProject(netlist, files);
  if (path === undefined) return undefined;
  const file = new ProjectFile(path, files);
  const name = nameIn(file.parse().netlists, path, netlist);
  return (
    (name === undefined ? undefined : file.errorOn(["netlists", name, ...keys], cause)) ??
    file.errorOn(keys, cause)
  );
}

const nameIn = (netlists: object | undefined, project: string, netlist: string) =>
  Object.keys(netlists ?? {}).find((each) => resolve(dirname(project), each) === resolve(netlist));

/** Relative if the netlist's path is, so that messages name all files alike. */
function findProject(netlist: string, files: Files): string | undefined {
  for (let folder = dirname(resolve(netlist)); ; folder = dirname(folder)) {
    const path = join(folder, PROJECT_FILE);
    if (files.exists(path)) return isAbsolute(netlist) ? path : relative(".", path);
    if (folder === dirname(folder)) return undefined;
  }
}

class ProjectFile {
  private readonly sources = new Sources();
  private readonly syntaxErrors: ParseError[] = [];
  private readonly tree?: Node;

  constructor(
    private readonly path: string,
    private readonly files: Files,
  ) {
    const { text } = this.sources.add(path, files.read(path));
    this.tree = parseTree(text, this.syntaxErrors, { allowTrailingComma: true, allowEmptyContent: true });
  }

  parse(): z.infer<typeof projectSchema> {
    const { tree } = this;
    for (const { error, offset } of this.syntaxErrors) {
      const cause = printParseErrorCode(error).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
      throw this.failure(offset, `${cause}.`);
    }
    const result = projectSchema.safeParse(tree ? getNodeValue(tree) : {});
    if (result.success) return result.data;
    const [issue] = result.error.issues;
    const keys = [...issue.path, ...(issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [])];
    const node = findNodeAtLocation(tree!, keys as string[]);
    throw this.failure(
      (node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0,
      describeIssue(issue),
    );
  }

  errorOn(keys: JSONPath, cause: string): InputError | undefined {
    const node = this.tree && findNodeAtLocation(this.tree, keys);
    return node && this.failure(node.offset, cause);
  }

  layer(settings: ProjectSettings, keys: JSONPath): ProjectSettings {
    const { files } = this;
    const { patterns, liberty, search, includeDirs } = settings;
    const errors = [
      ...(liberty ?? []).flatMap((path, at) =>
        files.exists(this.place(path)) ? [] : this.errorAt([...keys, "liberty", at], noSuchFile(path)),
      ),
      ...(search ?? []).flatMap((path, at) =>
        files.isFolder(this.place(path))
          ? []
          : this.errorAt([...keys, "search", at], `There is no folder ${quote(path)}.`),
      ),
    ];
    if (errors.length > 0) throw errorsFound(errors, errors);
    return {
      ...settings,
      patterns: patterns && resolve(this.place(patterns)),
      liberty: liberty?.map(this.place),
      search: search?.map(this.place),
      includeDirs: includeDirs?.map(this.place),
    };
  }

  fileSet(settings: ProjectSettings, keys: JSONPath): FileSet {
    const { files } = this;
    const set = new FileSet(files, dirname(this.path));
    for (const key of ["fileLists", "files"] as const) {
      settings[key]?.forEach((name, at) => {
        const place = this.place(name);
        const paths = isGlob(name) ? expandGlob(place, files) : [place].filter((path) => files.exists(path));
        const cause = isGlob(name) ? `No file matches ${quote(name)}.` : noSuchFile(name);
        if (paths.length === 0) set.errors.push(...this.errorAt([...keys, key, at], cause));
        for (const path of paths) {
          if (key === "files") set.add(path);
          else set.addList(path);
        }
      });
    }
    return set;
  }

  private readonly place = (path: string) => normalize(within(dirname(this.path), path));

  private failure(offset: number, cause: string): InputError {
    const { line, column } = this.sources.locate({ start: offset, end: offset });
    return new InputError(`${this.path}:${line}:${column}: error: ${cause}`);
  }

  private errorAt(keys: JSONPath, cause: string): Finding[] {
    const { offset, length } = findNodeAtLocation(this.tree!, keys)!;
    return toFindings(
      [problem("invalid-netlist", { start: offset, end: offset + length }, cause)],
      this.sources,
    );
  }
}
