/** Paths as a report writes them: from the root of the sources, so that they hold on any machine. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== "..";
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

export class SourceRoot {
  private readonly folder: string;
  private readonly names = new Map<string, string>();

  /** By default, the Git repository of the first file, or else the nearest folder that holds them all. */
  constructor(paths: readonly string[], folder?: string) {
    const above = foldersAbove(resolve(paths[0]));
    this.folder = resolve(
      folder ??
        above.find((each) => existsSync(join(each, ".git"))) ??
        // Files that share nothing but the disk have no root worth the name.
        above.slice(0, -1).find((each) => paths.every((path) => isWithin(each, path))) ??
        above[0],
    );
  }

  /** With forward slashes. A file outside the root keeps its whole path. */
  readonly nameOf = (path: string): string => {
    if (!this.names.has(path)) {
      const name = isWithin(this.folder, path) ? relative(this.folder, path) : resolve(path);
      this.names.set(path, name.replaceAll(sep, "/"));
    }
    return this.names.get(path)!;
  };

  readonly uriOf = (path: string): string => {
    const name = this.nameOf(path);
    return isAbsolute(name) ? pathToFileURL(name).href : name.split("/").map(encodeURIComponent).join("/");
  };
}
