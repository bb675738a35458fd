/** The entry of every worker thread, whether it runs whole jobs or helps with another's tasks. */
import { searchTask } from "../atpg/classify";
import { Cancellation } from "../runtime/cancellation";
import { serve } from "../runtime/thread";
import { sequenceTask } from "../sequential/parallel";
import { detectionTask } from "../simulation/fault-simulation";
import { taskHandler, type TaskRequest } from "../simulation/team";
import { Files } from "./files";
import type { Job } from "./job";
import type { JobRequest } from "./runner";

const PROGRESS_INTERVAL_MS = 50;
const handleTask = taskHandler([detectionTask, searchTask, sequenceTask]);

serve<JobRequest | TaskRequest>(async (request, note, moved) => {
  if ("task" in request) return handleTask(request);
  // A helper never gets here, and starts sooner without the jobs' schemas.
  const [{ JOBS }, { runJob }] = await Promise.all([import("./registry"), import("./job")]);
  let lastProgress = -Infinity;
  const job = JOBS.find(({ name }) => name === request.job) as Job<unknown, unknown, unknown>;
  const files = new Files(request.buffers);
  const result = await runJob(job, request.options, {
    files,
    cancellation: new Cancellation(request.cancellation),
    defaults: request.defaults,
    interim: (interim) => note({ interim }),
    progress(progress) {
      if (performance.now() - lastProgress < PROGRESS_INTERVAL_MS) return;
      lastProgress = performance.now();
      note({ progress });
    },
  });
  note({ read: [...files.touched] });
  moved.push(...(job.buffersOf?.(result) ?? []));
  return result;
});
