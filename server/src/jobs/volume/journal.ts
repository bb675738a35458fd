/**
 * The records of a run so far, a JSON line each, so that a run that is killed diagnoses no log twice. Each batch is
 * appended under its own heading, which says what it was computed from.
 */
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { LogRecord } from "./records";

const FORMAT = "faultlens-volume-journal";
const VERSION = 1;

export class Journal {
  /** Hidden, so that it is not taken for a log if the result is saved beside them. */
  private readonly path: string;
  private readonly heading: string;

  constructor(output: string, inputs: string) {
    this.path = join(dirname(output), `.${basename(output)}.journal`);
    this.heading = JSON.stringify({ format: FORMAT, version: VERSION, inputs });
  }

  read(): LogRecord[] {
    const records: LogRecord[] = [];
    let isOurs = false;
    for (const line of attempt(() => readFileSync(this.path, "utf8"))?.split("\n") ?? []) {
      if (line.startsWith('{"format"')) isOurs = line === this.heading;
      // The last line may be cut short.
      const record = isOurs && line.startsWith('{"log"') && attempt(() => JSON.parse(line) as LogRecord);
      if (record) records.push(record);
    }
    return records;
  }

  append(records: LogRecord[]): void {
    const lines = [this.heading, ...records.map((record) => JSON.stringify(record))];
    attempt(() => appendFileSync(this.path, `\n${lines.join("\n")}\n`));
  }

  remove(): void {
    attempt(() => rmSync(this.path));
  }
}

/** A journal only saves work, so a run goes on without one. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
