/**
 * Sees a Slurm job array through. A task counts as done when its result is there, whatever Slurm says of it. The
 * array is known by its name, so a run that was killed finds its tasks again and does not submit them twice.
 */
import { execFile } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { isMainThread } from "node:worker_threads";
import { InputError } from "../errors";
import type { JobContext } from "../job";

export interface JobArray {
  name: string;
  /** Tasks count from 1. */
  count: number;
  options: string[];
  /** The batch script and its arguments. */
  command: string[];
  retries: number;
  isDone: (index: number) => boolean;
}

export interface Failure {
  index: number;
  state: string;
}

const ENDED = new Set(
  "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT".split(" "),
);
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const TICK_MS = 100;
/** The controller serves a whole site, so a long run asks it ever more seldom. */
const POLL_MS = { least: 500, most: 15_000, ofElapsed: 0.05 };
/** A network file system may show a new file this late. */
const FILE_DELAY_MS = 60_000;
/** A controller that restarts is back by then. */
const OUTAGE_MS = 300_000;

async function slurm(program: string, args: string[]): Promise<string> {
  // These would filter or reformat what squeue prints, or make sbatch wait.
  const env = Object.entries(process.env).filter(([name]) => !/^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(name));
  try {
    const options = { env: Object.fromEntries(env), maxBuffer: 1 << 28 };
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT")
      throw new InputError(
        `error: Slurm's ${program} is not on the PATH. Without --slurm, the job runs on this machine.`,
      );
    throw new InputError(`error: ${program} failed: ${stderr?.trim() || message}`);
  }
}

/** Such as `1-3,7`. */
export function rangesOf(indexes: number[]): string {
  const ranges: [number, number][] = [];
  for (const index of indexes) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  return ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(",");
}

/** The state of each task's last submission, as long as Slurm remembers it. */
async function statesOf(name: string): Promise<Map<number, string>> {
  const args = ["--noheader", "--all", "--array", "--states=all", `--name=${name}`, "--format=%F %K %T"];
  const rows = (await slurm("squeue", args)).split("\n").map((line) => line.trim().split(" "));
  const inOrder = rows.filter((row) => row.length === 3).sort(([a], [b]) => Number(a) - Number(b));
  return new Map(inOrder.map(([, index, state]) => [Number(index), state]));
}

/** Resolves, once no task is left to wait for, to those that failed for good. */
export async function runArray(array: JobArray, context: JobContext): Promise<Failure[]> {
  let signal: NodeJS.Signals | undefined;
  const onSignal = (received: NodeJS.Signals) => {
    signal = received;
    context.cancellation.cancel();
  };
  if (isMainThread) for (const each of SIGNALS) process.on(each, onSignal);
  try {
    return await watch(array, context);
  } catch (error) {
    if (context.cancellation.requested) await slurm("scancel", [`--name=${array.name}`]);
    throw error;
  } finally {
    if (isMainThread) for (const each of SIGNALS) process.off(each, onSignal);
    // End as the signal would have ended us.
    if (signal) process.kill(process.pid, signal);
  }
}

async function watch(array: JobArray, context: JobContext): Promise<Failure[]> {
  const { name, count, retries } = array;
  const start = performance.now();
  const submissions = new Map<number, number>();
  const completedAt = new Map<number, number>();
  let lastAnswer: number | undefined;
  let open = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !array.isDone(index));
  while (open.length > 0) {
    const states = await statesOf(name).catch((error: Error) => {
      if (lastAnswer === undefined || performance.now() - lastAnswer > OUTAGE_MS) throw error;
    });
    context.cancellation.check();
    const now = performance.now();
    // After the states, or a task that ends in between would pass for failed.
    open = open.filter((index) => !array.isDone(index));
    if (states) {
      lastAnswer = now;
      const ended = open.filter((index) => {
        const state = states.get(index);
        if (state !== "COMPLETED" || !submissions.has(index)) return state === undefined || ENDED.has(state);
        if (!completedAt.has(index)) completedAt.set(index, now);
        return now - completedAt.get(index)! > FILE_DELAY_MS;
      });
      const due = ended.filter((index) => (submissions.get(index) ?? 0) <= retries);
      if (due.length > 0) await submit(array, due);
      else if (ended.length === open.length)
        return ended.map((index) => ({ index, state: states.get(index) ?? "lost" }));
      for (const index of due) {
        submissions.set(index, (submissions.get(index) ?? 0) + 1);
        completedAt.delete(index);
      }
      const running = open.filter((index) => states.get(index) === "RUNNING").length;
      const again = [...submissions.values()].filter((times) => times > 1).length;
      const phase = `Slurm: ${count - open.length} of ${count} shards done, ${running} running`;
      context.progress({
        phase: again ? `${phase}, ${again} resubmitted` : phase,
        done: count - open.length,
        total: count,
      });
    }
    const pause = Math.min(Math.max((now - start) * POLL_MS.ofElapsed, POLL_MS.least), POLL_MS.most);
    for (let waited = 0; waited < pause; waited += TICK_MS) {
      await delay(TICK_MS);
      context.cancellation.check();
    }
  }
  return [];
}

function submit({ name, options, command }: JobArray, indexes: number[]): Promise<string> {
  // Ours come last, and so win. The script writes the log, since Slurm would read a % in its path as a pattern.
  const own = ["--parsable", `--job-name=${name}`, `--array=${rangesOf(indexes)}`, "--output=/dev/null"];
  return slurm("sbatch", [...options, ...own, ...command]);
}
