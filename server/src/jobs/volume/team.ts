/** The records of many logs, on several threads. Each thread loads the design once, and claims logs from one counter. */
import { randomUUID } from "node:crypto";
import { sharedInts } from "../../runtime/cancellation";
import { Sites } from "../../volume/sites";
import { startHelpers, type JobContext } from "../job";
import type { JobRequest } from "../runner";
import { openTestFloor, type TestFloor } from "../test-floor";
import type { VolumeOptions } from "./api";
import { logRecorder, type LogRecord } from "./records";

/** A helper takes about as long to load the design as to diagnose this many logs. */
const LOGS_WORTH_HELPERS = 300;

export interface HelperOptions {
  /** The same for all calls of one job. */
  run: string;
  options: VolumeOptions;
  logs: string[];
  counter: Int32Array;
}

/** Each record with its log's index. */
export type Claimed = [number, LogRecord][];

function claimLogs(
  { logs, counter }: HelperOptions,
  recordOf: (log: string) => LogRecord,
  onClaim?: (done: number) => void,
): Claimed {
  const claimed: Claimed = [];
  for (let at; (at = Atomics.add(counter, 0, 1)) < logs.length;) {
    onClaim?.(at);
    claimed.push([at, recordOf(logs[at])]);
  }
  return claimed;
}

/** Returns what makes the records of some logs, in their order. */
export function teamRecorder(floor: TestFloor, sites: Sites, options: VolumeOptions, context: JobContext) {
  const { files, cancellation, defaults } = context;
  const recordOf = logRecorder(floor, sites, options, files);
  const run = randomUUID();
  const buffers = Object.fromEntries(files.unsaved().map((path) => [path, files.untracked().read(path)]));
  return async (logs: string[]): Promise<LogRecord[]> => {
    const work: HelperOptions = { run, options, logs, counter: sharedInts(1) };
    const request: JobRequest = {
      job: "volume-helper",
      options: work,
      cancellation: cancellation.flag,
      buffers,
      defaults,
    };
    const helpers = startHelpers(floor.design.settings.threads, logs.length >= LOGS_WORTH_HELPERS);
    const calls = helpers.map((helper) => helper.call(request) as Promise<Claimed>);
    const own = Promise.resolve().then(() =>
      claimLogs(work, recordOf, (done) =>
        context.progress({ phase: "diagnosing", done, total: logs.length }),
      ),
    );
    // Every thread must be idle before the next job.
    const outcomes = await Promise.allSettled([own, ...calls]);
    cancellation.check();
    const records = new Array<LogRecord>(logs.length);
    for (const outcome of outcomes) {
      if (outcome.status === "rejected") throw outcome.reason;
      for (const [at, record] of outcome.value) records[at] = record;
    }
    return records;
  };
}

let loaded: { run: string; recordOf: (log: string) => LogRecord } | undefined;

/** A helper's side. */
export async function help(work: HelperOptions, context: JobContext): Promise<Claimed> {
  if (Atomics.load(work.counter, 0) >= work.logs.length) return [];
  if (loaded?.run !== work.run) {
    const floor = await openTestFloor(work.options, context);
    loaded = { run: work.run, recordOf: logRecorder(floor, new Sites(floor), work.options, context.files) };
  }
  return claimLogs(work, loaded.recordOf);
}
