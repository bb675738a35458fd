/** Calls into a worker thread, one at a time. A thread that dies fails its call and is replaced on the next. */
import { parentPort, Worker } from "node:worker_threads";
import { assetPath, type WorkerScript } from "./assets";

type Reply = { note: unknown } | { result: unknown } | { failure: Record<string, unknown> };

/** Elaboration allocates many short-lived objects, and a larger nursery collects far fewer of them. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 64, stackSizeMb: 8 };

export class Thread {
  private worker?: Worker;
  private pending?: {
    resolve(result: unknown): void;
    reject(error: Error): void;
    onNote?(note: unknown): void;
  };

  constructor(private readonly script: WorkerScript = "worker.js") {}

  /** Starting takes tens of milliseconds, which can overlap with other work. */
  start(): void {
    this.running();
  }

  private running(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(assetPath(this.script), { resourceLimits: RESOURCE_LIMITS, execArgv: [] });
    const died = (cause: string) => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.finish()?.reject(new Error(`A worker thread stopped: ${cause}`));
    };
    worker.on("message", (reply: Reply) => {
      if (this.worker !== worker) return;
      if ("note" in reply) this.pending?.onNote?.(reply.note);
      else if ("result" in reply) this.finish()?.resolve(reply.result);
      else this.finish()?.reject(Object.assign(new Error(), reply.failure));
    });
    worker.on("error", (error) => died(error.message));
    worker.on("exit", (code) => died(`exit code ${code}.`));
    worker.unref();
    return (this.worker = worker);
  }

  call(request: unknown, onNote?: (note: unknown) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const worker = this.running();
      worker.postMessage(request);
      // Only a thread with work to do keeps the process alive.
      worker.ref();
      this.pending = { resolve, reject, onNote };
    });
  }

  stop(): void {
    // Stopping takes a moment, and the next call must not go to a thread that is on its way out.
    void this.worker?.terminate();
    this.worker = undefined;
    this.finish()?.reject(new Error("A worker thread was stopped."));
  }

  private finish(): Thread["pending"] {
    const { pending } = this;
    this.pending = undefined;
    this.worker?.unref();
    return pending;
  }
}

/**
 * The other side of `Thread.call`. An error crosses with its name and its own fields. Buffers that the handler
 * adds to `moved` go with its result instead of being copied, and are lost to this thread.
 */
export function serve<Request>(
  handle: (request: Request, note: (note: unknown) => void, moved: ArrayBuffer[]) => unknown,
): void {
  const post = (reply: Reply, moved?: ArrayBuffer[]) => parentPort!.postMessage(reply, moved);
  const answer = async (request: Request) => {
    try {
      const moved: ArrayBuffer[] = [];
      post({ result: await handle(request, (note) => post({ note }), moved) }, moved);
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      post({ failure: { ...error, name: error.name, message: error.message, stack: error.stack } });
    }
  };
  parentPort!.on("message", (request: Request) => void answer(request));
}
