/** A folder of logs, each to a record that depends on that log alone. */
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { countFails } from "../../diagnosis/evidence";
import { Sources } from "../../formats/source";
import { Classifier, type Clue } from "../../volume/classifier";
import type { Sites } from "../../volume/sites";
import { errorIn, InputError } from "../errors";
import { readFailLog } from "../fail-logs";
import type { Files } from "../files";
import { hashOfInputs } from "../input-hash";
import type { TestFloor } from "../test-floor";
import type { VolumeOptions } from "./api";

/** Plain JSON. */
export interface LogRecord {
  /** From the folder, with forward slashes. */
  log: string;
  /** Of its text. */
  hash?: string;
  /** Why it cannot be used. */
  cause?: string;
  /** One for each defect, so none if the chip passed. */
  clues: Clue[];
  /** Some of its fails were left out. */
  hasIgnored?: true;
}

export const hashOfLog = (text: string) => hashOfInputs(text).slice(0, 16);

/** Results that were saved beside the logs. */
const NO_LOG = /\.(json|html?)$/i;

/** Sorted. Hidden files, results and the job's other inputs are left out. */
export function listLogs(folder: string, files: Files): string[] {
  if (!files.isFolder(folder))
    throw errorIn(
      folder,
      files.untracked().exists(folder)
        ? "This is a file. Name the folder of the logs."
        : "There is no such folder.",
    );
  const logs: string[] = [];
  const folders = [""];
  for (const prefix of folders) {
    let entries;
    try {
      entries = readdirSync(join(folder, prefix), { withFileTypes: true });
    } catch (error) {
      if (prefix === "") throw errorIn(folder, (error as Error).message);
      // It is then listed as a bad log.
      logs.push(prefix.slice(0, -1));
      continue;
    }
    for (const entry of entries) {
      const name = prefix + entry.name;
      if (entry.name.startsWith(".")) continue;
      if (entry.isDirectory()) folders.push(`${name}/`);
      else if (
        (entry.isFile() || entry.isSymbolicLink()) &&
        !NO_LOG.test(name) &&
        !files.touched.has(resolve(folder, name))
      )
        logs.push(name);
    }
  }
  if (logs.length === 0) throw errorIn(folder, "This folder holds no fail logs.");
  return logs.sort();
}

/** Returns what makes the record of a log. It keeps nothing of the logs that it has seen. */
export function logRecorder(
  floor: TestFloor,
  sites: Sites,
  options: Pick<VolumeOptions, "logs" | "truncated">,
  files: Files,
): (log: string) => LogRecord {
  const { design, program, member } = floor;
  const classifier = new Classifier(sites, member, program.stimulus);
  return (log) => {
    member.cancellation.check();
    const sources = new Sources();
    const path = join(options.logs, log);
    const hash = () => sources.files[0] && hashOfLog(sources.files[0].text);
    try {
      const read = readFailLog(path, program, { ...design, sources }, files.untracked(), options);
      const clues = countFails(read) > 0 ? classifier.classify({ ...floor, log: read }) : [];
      return { log, hash: hash(), clues, ...(read.observations.length > 0 && { hasIgnored: true }) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const first = error.findings.at(0);
      const cause = first
        ? `Line ${first.line}: ${first.message}`
        : error.message.replace(`${path}: error: `, "");
      return { log, hash: hash(), cause, clues: [] };
    }
  };
}
