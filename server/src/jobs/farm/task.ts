/** Both ends of a task on the farm: the files that tell a node what to do, and what the node does with them. */
import { rmSync } from "node:fs";
import { assetPath } from "../../runtime/assets";
import { errorIn, InputError } from "../errors";
import { hashOfInputs } from "../input-hash";
import type { JobContext } from "../job";
import type { ShardOptions } from "./api";
import { runShard, type Slot } from "./shard";
import { OUTPUTS, without, type Request } from "./sharded-jobs";
import { runArray, type Failure } from "./slurm";

const FORMAT = "faultlens-task";
const VERSION = 1;
/** The same for every run. Paths come as arguments, which the shell does not read as commands. */
const SCRIPT = `#!/bin/sh
log=$1
shift
exec "$@" "$SLURM_ARRAY_TASK_ID" >"$log-$SLURM_ARRAY_TASK_ID.log" 2>&1
`;
const MOST_NAMED = 10;

interface TaskFile extends Request {
  format: string;
  version: number;
  slots: Slot[];
}

export interface Tasks {
  request: Request;
  slots: Slot[];
  /** The start of the name of each file of this run. */
  stem: string;
  sbatch: string[];
  retries: number;
  isDone: (index: number) => boolean;
}

export async function runTasks(tasks: Tasks, context: JobContext): Promise<void> {
  const { request, slots, stem, sbatch, retries, isDone } = tasks;
  const files = context.files.untracked();
  // A node may have many more cores than the task is given.
  const threads = Number(request.options.threads ?? 1);
  const options = { ...without(request.options, OUTPUTS), threads };
  const task: TaskFile = { format: FORMAT, version: VERSION, ...request, options, slots };
  const [script, taskFile] = [`${stem}.sh`, `${stem}.task`];
  const logOf = (index: number) => `${stem}-${index}.log`;
  files.write(script, SCRIPT);
  files.write(taskFile, JSON.stringify(task));
  const array = {
    name: `faultlens-${hashOfInputs(stem).slice(0, 12)}`,
    count: slots.length,
    options: [`--cpus-per-task=${threads}`, ...sbatch],
    command: [script, stem, process.execPath, assetPath("cli.js"), "shard-task", taskFile],
    retries,
    isDone,
  };
  const failures = await runArray(array, context);
  if (failures.length > 0) {
    const explain = ({ index, state }: Failure) => {
      const said = files.exists(logOf(index)) ? files.read(logOf(index)).trim().split("\n")[0] : "";
      const cause = `Shard ${index}/${slots.length} failed on Slurm (${state}).${said && ` It said: ${said}`}`;
      return errorIn(logOf(index), cause).message;
    };
    const kept = `${slots.length - failures.length} of ${slots.length} shards are kept; the same command goes on from them.`;
    throw new InputError([...failures.slice(0, MOST_NAMED).map(explain), kept].join("\n"));
  }
  for (const path of [script, taskFile, ...slots.map(({ index }) => logOf(index))])
    rmSync(path, { force: true });
}

export async function runTask(path: string, index: number, context: JobContext): Promise<void> {
  let task: TaskFile | undefined;
  const text = context.files.untracked().read(path);
  try {
    task = JSON.parse(text) as TaskFile;
  } catch {
    // Reported below.
  }
  if (task?.format !== FORMAT || task.version !== VERSION || !task.slots[index - 1])
    throw errorIn(path, `This file holds no task ${index} that this version of FaultLens can run.`);
  const { job, options, defaults, slots } = task;
  const { count, inputs, file } = slots[index - 1];
  await runShard(
    { job, options, index, count, output: file } as ShardOptions,
    { ...context, defaults },
    inputs,
  );
}
