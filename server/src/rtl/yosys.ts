/** Runs the bundled Yosys. Its thread starts on first use and stays, since starting costs more than most runs. */
import { setTimeout } from "node:timers/promises";
import type { Cancellation } from "../runtime/cancellation";
import { Thread } from "../runtime/thread";

export interface YosysRequest {
  script: string;
  files: Record<string, string>;
  megabytes: number;
}

export interface YosysResult {
  /** The files that it wrote, if it succeeded. */
  files?: Record<string, string>;
  log: string;
  crash?: string;
  isLate?: boolean;
}

export interface YosysLimits {
  seconds: number;
  megabytes: number;
  cancellation: Cancellation;
}

const POLL_MS = 20;
/** How long a cancelled run may go on, to save the next a new thread. */
const GRACE_MS = 500;

const idle: Thread[] = [];
let abandoned: Promise<unknown> | undefined;

export async function runYosys(
  script: string,
  files: Record<string, string>,
  { seconds, megabytes, cancellation }: YosysLimits,
): Promise<YosysResult> {
  await abandoned;
  cancellation.check();
  const thread = idle.pop() ?? new Thread("yosys.js");
  const run = thread
    .call({ script, files, megabytes } satisfies YosysRequest)
    .then(
      (result) => result as YosysResult,
      (error: Error): YosysResult => ({ log: "", crash: error.message }),
    )
    .finally(() => idle.push(thread));
  const within = (ms: number) => Promise.race([run, setTimeout(ms, undefined, { ref: false })]);
  for (const deadline = performance.now() + 1000 * seconds; performance.now() < deadline;) {
    const result = await within(POLL_MS);
    if (result) return result;
    if (cancellation.requested) abandoned = within(GRACE_MS).then((done) => done ?? thread.stop());
    cancellation.check();
  }
  thread.stop();
  return { log: "", isLate: true };
}
