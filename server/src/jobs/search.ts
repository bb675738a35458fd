/** Finds the file that defines a module, among the Verilog files under some folders. */
import { basename, dirname, relative, resolve, sep } from "node:path";
import { InputError } from "./errors";
import { FileCache } from "./file-cache";
import { identityOf, type Files } from "./files";
import { filesUnder } from "./folders";
import type { Plan } from "./plan";

export const isVerilogPath = (path: string) => /\.(s?vh?|vg|gv|vo|vm)(\.gz)?$/i.test(path);

/** Nearer files are scanned first, so it is the farthest that are left out. */
export const MAX_SCANNED_BYTES = 256_000_000;
const CACHED_FILES = 100_000;
const cache = new FileCache<string[]>(CACHED_FILES);

const HEADER =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|\\\S+|\b(?:module|macromodule|primitive|package)\s+(?:\\(\S+)|([\w$]+))/g;

/** Packages too. Far cheaper than parsing, and blind to macros. */
export function definedModules(text: string): string[] {
  const names: string[] = [];
  for (const [, escaped, plain] of text.matchAll(HEADER)) if (escaped ?? plain) names.push(escaped ?? plain);
  return names;
}

export class Search {
  private index?: Map<string, string[]>;

  constructor(
    private readonly plan: Plan,
    private readonly files: Files,
    private readonly checkCancelled: () => void,
  ) {}

  /** The nearest files that define a module, and of those the ones named after it. Several are a tie. */
  find(name: string): string[] {
    if (this.plan.search.length === 0) return [];
    this.files.sought.add(name);
    const paths = (this.index ??= this.scan()).get(name) ?? [];
    const nearest = paths.filter((path) => this.distance(path) === this.distance(paths[0]));
    const named = nearest.filter((path) => basename(path).replace(/\.\w+(\.gz)?$/, "") === name);
    const best = named.length > 0 ? named : nearest;
    // Even a tie depends on its files, since an edit to one may settle it.
    return best.filter((path) => this.files.exists(path));
  }

  private distance(path: string): number {
    return relative(dirname(this.plan.main), dirname(path)).split(sep).filter(Boolean).length;
  }

  private scan(): Map<string, string[]> {
    const { search, extensions, netlists, libraries, spares } = this.plan;
    // A file that is only scanned is no input: the job may write to it, and an edit to it changes nothing.
    const files = this.files.untracked();
    const seen = new Set([...netlists, ...libraries, ...spares].map(identityOf));
    const candidates = search
      .flatMap((folder) => filesUnder(folder, files))
      .filter((path) => isVerilogPath(path) || extensions.some((extension) => path.endsWith(extension)))
      .map((path) => ({ path, distance: this.distance(path) }))
      .sort((a, b) => a.distance - b.distance);
    const index = new Map<string, string[]>();
    let budget = MAX_SCANNED_BYTES;
    for (const { path } of candidates) {
      this.checkCancelled();
      const size = files.size(path);
      if (size === undefined || size > budget || seen.size === seen.add(identityOf(path)).size) continue;
      budget -= size;
      for (const name of modulesIn(path, files)) if (!index.get(name)?.push(path)) index.set(name, [path]);
    }
    return index;
  }
}

function modulesIn(path: string, files: Files): string[] {
  return cache.get(resolve(path), files, (dependOn) => {
    dependOn(path);
    try {
      // The copy frees the text, which its slices would keep alive.
      return structuredClone([...new Set(definedModules(files.read(path)))]);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}
