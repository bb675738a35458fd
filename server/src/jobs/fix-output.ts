/** Where the result of `fix` goes. */
import { basename, join } from "node:path";
import { languageOf } from "../formats/reader";
import { quote } from "../formats/wording";
import { errorIn } from "./errors";
import type { Files } from "./files";
import type { Draft } from "./fix-draft";

export interface Output {
  /** Whether edits to this file have somewhere to go. */
  takes: (path: string) => boolean;
  /** Returns the files that it wrote. */
  write: (result: Draft) => string[];
}

/** Nothing is written unless every file is still as it was read. */
export function inPlaceOutput({ design: { sources } }: Draft, files: Files): Output {
  return {
    takes: () => true,
    write({ revisions }) {
      const changed = sources.files.filter(({ path }) => revisions.has(path));
      for (const { path, text } of changed) files.checkUnchanged(path, text);
      for (const { path } of changed) files.untracked().writeLike(path, path, revisions.get(path)!.text);
      return changed.map(({ path }) => path);
    },
  };
}

export function copiedOutput(original: Draft, output: string, files: Files): Output {
  const targets = targetsOf(original, output, files);
  const sources = original.design.sources.files.filter(({ path }) => targets.has(path));
  for (const { path, text } of sources) {
    const target = targets.get(path)!;
    files.checkOutput(target);
    if (languageOf({ path: target, text }) !== languageOf({ path, text }))
      throw errorIn(target, `The result is in the language of ${quote(path)}, which this name does not fit.`);
  }
  return {
    takes: (path) => targets.has(path),
    write({ revisions }) {
      for (const { path, text } of sources)
        files.writeLike(path, targets.get(path)!, revisions.get(path)?.text ?? text);
      return sources.map(({ path }) => targets.get(path)!);
    },
  };
}

function targetsOf({ syntax: { plan, own } }: Draft, output: string, files: Files): Map<string, string> {
  if (!files.isFolder(output)) {
    if (/[/\\]$/.test(output)) throw errorIn(output, "There is no such folder.");
    return new Map([[plan.main, output]]);
  }
  const names = own.map((file) => basename(file.path));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice)
    throw errorIn(
      output,
      `Two files of the design are named ${quote(twice)}, so one folder cannot hold both.`,
    );
  return new Map(own.map((file, at) => [file.path, join(output, names[at])]));
}
