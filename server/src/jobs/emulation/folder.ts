/** An export's folder. Each of our files opens with a hash of the rest, so we replace only what we wrote, unedited. */
import { basename, extname, join } from "node:path";
import { RESULTS_FILE, RESULTS_FORMAT } from "../../emulation/results-file";
import { errorIn } from "../errors";
import type { Files } from "../files";
import { filesUnder } from "../folders";
import { hashOfInputs } from "../input-hash";

function marked(name: string, body: string): string {
  const mark = `FaultLens emulate ${hashOfInputs(body).slice(0, 16)}`;
  if (extname(name) === ".json") return `{ "writtenBy": "${mark}",\n${body}`;
  return extname(name) === ".md" ? `<!-- Written by ${mark} -->\n${body}` : `// Written by ${mark}\n${body}`;
}

function isOurs(name: string, saved: string): boolean {
  const text = saved.replaceAll("\r\n", "\n");
  return text === marked(name, text.slice(text.indexOf("\n") + 1));
}

/** Fails if writing these files, or running the test bench, would lose something of the user's. */
function checkFolder(folder: string, names: readonly string[], files: Files): void {
  const disk = files.untracked();
  if (disk.exists(folder)) throw errorIn(folder, "This is a file, not a folder.");
  if (!disk.isFolder(folder)) return;
  const advice = "Move it, or choose another folder.";
  for (const name of [...names, RESULTS_FILE]) {
    const path = join(folder, name);
    if (disk.isFolder(path) || disk.exists(path)) files.checkOutput(path);
    const text = disk.exists(path) ? disk.read(path) : "";
    if (text === "") continue;
    if (name === RESULTS_FILE && !text.includes(RESULTS_FORMAT))
      throw errorIn(path, `The test bench would write its results over this file. ${advice}`);
    if (name !== RESULTS_FILE && !isOurs(name, text))
      throw errorIn(
        path,
        `This file is not an earlier export's, or was edited since, so it is not replaced. ${advice}`,
      );
  }
}

/** A file without a text is one that this export lacks, and that an earlier one may have left. */
export function writeFolder(
  folder: string,
  texts: Record<string, string | undefined>,
  files: Files,
): { files: string[]; otherVerilog: string[] } {
  const names = Object.keys(texts);
  checkFolder(folder, names, files);
  files.makeFolder(folder);
  const written: string[] = [];
  for (const [name, text] of Object.entries(texts)) {
    const path = join(folder, name);
    if (text === undefined) files.remove(path);
    else files.write(written[written.push(path) - 1], marked(name, `${text}\n`));
  }
  const otherVerilog = filesUnder(folder, files.untracked(), 0).filter(
    (path) => extname(path) === ".v" && !names.includes(basename(path)),
  );
  return { files: written, otherVerilog };
}
