import type { Step } from "../../multiple/masking-pairs";
import { Deadline } from "../../runtime/deadline";
import type { JobContext } from "../job";

const PROGRESS_MS = 100;

/** Shows progress, throws on a cancellation and stops the search at the deadline. */
export function stepsOf(context: JobContext<never>, deadline = new Deadline()): Step {
  let last = { phase: "", time: 0 };
  return (phase, done, total) => {
    const time = performance.now();
    if (phase !== last.phase || time > last.time + PROGRESS_MS) {
      context.progress({ phase, done, total });
      last = { phase, time };
    }
    context.cancellation.check();
    return deadline.passed;
  };
}
