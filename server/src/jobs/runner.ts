/** Runs jobs in a worker thread, one after another, so that the caller's thread stays free. */
import { Cancellation, Cancelled } from "../runtime/cancellation";
import { Thread } from "../runtime/thread";
import type { Finding } from "../findings/finding";
import type { Progress, Settings } from "./api";
import { InputError } from "./errors";
import type { Job } from "./job";

export interface Controls<Interim = never> {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onInterim?: (result: Interim) => void;
  /** Hears, when the job has run to its end, of the paths that it read or looked for. */
  onRead?: (paths: string[]) => void;
  /** Unsaved text, by absolute path. */
  buffers?: Record<string, string>;
  defaults?: Settings;
}

export interface JobRequest extends Pick<Controls, "buffers" | "defaults"> {
  job: string;
  options: unknown;
  cancellation: Int32Array;
}

export type JobNote<Interim> = { progress: Progress } | { interim: Interim } | { read: string[] };

/** A job that has not seen its cancellation by then is stuck somewhere that does not look, and is stopped. */
const GRACE_MS = 2000;

export class JobRunner {
  private readonly thread = new Thread();
  private queue: Promise<unknown> = Promise.resolve();

  /** Lets the thread start while there is nothing to do yet. */
  warmUp(): void {
    this.thread.start();
  }

  run<Options, Result, Interim>(
    job: Job<Options, Result, Interim>,
    options: Options,
    controls: Controls<Interim> = {},
  ): Promise<Result> {
    const result = this.queue.then(() => this.call(job.name, options, controls) as Promise<Result>);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async call<Interim>(job: string, options: unknown, controls: Controls<Interim>): Promise<unknown> {
    const { signal, buffers, defaults } = controls;
    if (signal?.aborted) throw new Cancelled();
    const cancellation = new Cancellation();
    let timer: NodeJS.Timeout | undefined;
    const cancel = () => {
      cancellation.cancel();
      timer = setTimeout(() => this.thread.stop(), GRACE_MS);
    };
    signal?.addEventListener("abort", cancel);
    try {
      const request: JobRequest = { job, options, cancellation: cancellation.flag, buffers, defaults };
      const result = await this.thread.call(request, (sent) => {
        const note = sent as JobNote<Interim>;
        if (cancellation.requested) return;
        if ("progress" in note) controls.onProgress?.(note.progress);
        else if ("read" in note) controls.onRead?.(note.read);
        else controls.onInterim?.(note.interim);
      });
      cancellation.check();
      return result;
    } catch (error) {
      cancellation.check();
      const { name, message, findings } = error as Error & { findings?: Finding[] };
      throw name === "InputError" ? new InputError(message, findings) : error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }
}
