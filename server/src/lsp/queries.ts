/** The jobs behind a hover or a quick fix. Each is run once for an analysis, on a thread that no analysis needs. */
import { setTimeout as delay } from "node:timers/promises";
import type { CancellationToken } from "vscode-languageserver";
import type { NetlistOptions } from "../jobs/api";
import { InputError } from "../jobs/errors";
import type { Results } from "../jobs/inspect";
import type { Job } from "../jobs/job";
import { JobRunner } from "../jobs/runner";
import { Cancelled } from "../runtime/cancellation";
import type { Analyses } from "./analyses";

/** Up to this many nodes, an answer is always waited for. */
const SMALL_CIRCUIT = 2000;
const PATIENCE_MS = 400;

/** The circuit is large, and the answer did not come at once. */
export const LATE = Symbol("late");

export class Queries {
  private readonly runner = new JobRunner();
  private readonly answers = new WeakMap<Results, Map<string, unknown>>();

  constructor(private readonly analyses: Analyses) {}

  /** Nothing, if the job refuses its input or the request is taken back. `key` tells one question from another. */
  async ask<Options, Result>(
    uri: string,
    token: CancellationToken,
    job: Job<Options, Result>,
    key: unknown,
    optionsFor: (design: NetlistOptions) => Options,
  ): Promise<Result | typeof LATE | undefined> {
    const results = this.analyses.entries.get(uri)?.results;
    if (!results) return undefined;
    const answers = this.answers.get(results) ?? new Map<string, unknown>();
    this.answers.set(results, answers);
    const question = JSON.stringify([job.name, key]);
    if (answers.has(question)) return answers.get(question) as Result | undefined;

    const abort = new AbortController();
    const listener = token.onCancellationRequested(() => abort.abort());
    const { options, controls } = await this.analyses.jobInput(uri);
    const isCurrent = () => this.analyses.entries.get(uri)?.results === results;
    try {
      if (!isCurrent() || token.isCancellationRequested) return undefined;
      const run = this.runner
        .run(job, optionsFor(options), { ...controls, signal: abort.signal })
        .catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          return undefined;
        });
      const isSmall = results.circuit.type.length <= SMALL_CIRCUIT;
      const answer = await (isSmall ? run : Promise.race([run, delay(PATIENCE_MS, LATE, { ref: false })]));
      if (answer !== LATE) answers.set(question, answer);
      return isCurrent() ? answer : undefined;
    } catch (error) {
      if (error instanceof Cancelled) return undefined;
      throw error;
    } finally {
      abort.abort();
      listener.dispose();
    }
  }
}
