/** The record of every log: from shards or from a journal where they have it, and else by diagnosing it. */
import { join } from "node:path";
import type { Sites } from "../../volume/sites";
import { InputError } from "../errors";
import type { JobContext } from "../job";
import { positionsIn } from "../shares";
import type { TestFloor } from "../test-floor";
import type { VolumeOptions } from "./api";
import { Journal } from "./journal";
import { hashOfLog, type LogRecord } from "./records";
import { hashOfFloor } from "./report";
import { teamRecorder } from "./team";

/** Between two entries in the journal. Enough to be worth helper threads. */
const LOGS_AT_ONCE = 320;

export async function gatherRecords(
  floor: TestFloor,
  sites: Sites,
  logs: string[],
  options: VolumeOptions,
  context: JobContext,
): Promise<{ records: LogRecord[]; journal?: Journal }> {
  let offset = { done: 0, total: 0 };
  const progress: JobContext["progress"] = ({ phase, done }) =>
    context.progress({ phase, done: offset.done + done, total: offset.total });
  const diagnose = teamRecorder(floor, sites, options, { ...context, progress });
  const { shares } = context;
  const output = options.output ?? options.html;
  const inputs = () => hashOfFloor(floor, sites, options);
  const journal = output === undefined || shares ? undefined : new Journal(output, inputs());
  const saved = await shares?.({
    inputs: () => [inputs(), logs],
    compute(share) {
      const own = Array.from(positionsIn(share, logs.length), (at) => logs[at]);
      offset = { done: 0, total: own.length };
      return diagnose(own);
    },
    summarize: (part) => ({ logs: part.length }),
  });

  const files = context.files.untracked();
  function isCurrent({ log, hash }: LogRecord): boolean {
    try {
      return hashOfLog(files.read(join(options.logs, log))) === hash;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }
  const known = (saved?.flat() ?? journal?.read() ?? []).filter(isCurrent);
  const records = new Map(known.map((record) => [record.log, record]));
  const open = logs.filter((log) => !records.has(log));
  for (let first = 0; first < open.length; first += LOGS_AT_ONCE) {
    offset = { done: logs.length - open.length + first, total: logs.length };
    const batch = await diagnose(open.slice(first, first + LOGS_AT_ONCE));
    if (open.length > LOGS_AT_ONCE) journal?.append(batch);
    for (const record of batch) records.set(record.log, record);
  }
  return { records: logs.map((log) => records.get(log)!), journal };
}
