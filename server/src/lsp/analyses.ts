/**
 * Keeps each open netlist's analysis in step with its text. A change to anything that an analysis read drops
 * its results at once and cancels its run, so nothing is ever shown against other text.
 */
import { existsSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { Precedent } from "../atpg/reuse";
import { countFaults, coverageOf } from "../faults/verdicts";
import type { Finding } from "../findings/finding";
import type { NetlistOptions } from "../jobs/api";
import { inspectJob, type Inspection, type Results } from "../jobs/inspect";
import type { Controls } from "../jobs/runner";
import { isVerilogPath } from "../jobs/search";
import { Cancelled } from "../runtime/cancellation";
import { pathOf } from "./documents";
import type { Choices, EditorSettings, State, Summary } from "./protocol";
import { reaches, type Reach } from "./reach";
import { RunnerPool } from "./runner-pool";

/** A run starts with the key, but shows nothing until the user has paused this long. */
const TYPING_PAUSE_MS = 150;
const SMALL_TEXT = 50_000;
const SHORT_WAIT_MS = 1500;
export const DEFAULT_MAX_FINDINGS = 100;

export interface Host {
  documents(): TextDocument[];
  settings(uri: string): Promise<EditorSettings>;
  /** `findings` is whether they changed too, not only the state. */
  changed(entry: Entry, findings: boolean): void;
}

export interface Entry extends Reach {
  uri: string;
  state: State;
  findings: Finding[];
  results?: Results;
  /** The files of the last analysis. They outlive its results, so that navigation keeps working. */
  dependencies: string[];
  designFiles: string[];
  known?: Pick<Results, "macros" | "cells">;
  /** From the last analysis that ran to its end. It is never shown, and only spares the next one work. */
  precedent?: Precedent;
  /** Other files that have changed since the run began. Only its end tells whether they matter. */
  changedMeanwhile: Set<string>;
  /** Whether the last analysis that had no errors found a circuit. */
  hasCircuit: boolean;
  /** And whether it was lowered from RTL. */
  isRtl?: boolean;
  run?: { abort: AbortController; settled: Promise<void> };
}

export function findingsIn({ findings }: Entry, uri: string): Finding[] {
  const path = pathOf(uri);
  return findings.filter(({ file }) => resolve(file) === path);
}

export const isMiss = ({ rule }: Finding) => rule === "undetected-fault";

export class Analyses {
  readonly entries = new Map<string, Entry>();
  readonly choices = new Map<string, Choices>();
  private readonly runners = new RunnerPool();

  constructor(private readonly host: Host) {}

  open(uri: string): void {
    this.runners.warmUp();
    const entry: Entry = {
      uri,
      state: { state: "stale" },
      findings: [],
      dependencies: [],
      designFiles: [],
      globs: [],
      sought: [],
      changedMeanwhile: new Set(),
      hasCircuit: false,
    };
    this.entries.set(uri, entry);
    void this.analyze(uri);
  }

  close(uri: string): void {
    const entry = this.entries.get(uri);
    entry?.run?.abort.abort();
    this.entries.delete(uri);
    if (entry) this.host.changed({ ...entry, state: { state: "empty" } }, true);
    this.fileChanged(pathOf(uri));
  }

  /** An edit, or a change on disk. Given the file's text, results that were computed from the same text stand. */
  fileChanged(path: string, typed = false, text?: string): void {
    for (const entry of this.entries.values()) {
      if (entry.results?.files.some((file) => file.path === path && file.text === text)) continue;
      if (pathOf(entry.uri) === path || entry.dependencies.includes(path) || this.reaches(entry, path))
        void this.analyze(entry.uri, typed);
      else if (entry.run) entry.changedMeanwhile.add(path);
    }
  }

  private reaches(reach: Reach, path: string): boolean {
    const document = this.host.documents().find(({ uri }) => pathOf(uri) === path);
    return reaches(reach, path, document?.getText());
  }

  saved(): void {
    for (const { uri, state } of this.entries.values()) if (state.state === "stale") void this.analyze(uri);
  }

  /** Starts again. Resolves when the document's analysis, this one or a later one, is over. */
  async analyze(uri: string, typed = false): Promise<State> {
    const entry = this.entries.get(uri);
    if (!entry) return { state: "empty" };
    entry.run?.abort.abort();
    const abort = new AbortController();
    entry.results = undefined;
    this.update(entry, { state: "analysing" }, []);
    entry.run = { abort, settled: this.run(entry, abort.signal, typed) };
    return this.settled(uri);
  }

  async settled(uri: string): Promise<State> {
    const entry = this.entries.get(uri);
    while (entry?.run) await entry.run.settled;
    return entry?.state ?? { state: "empty" };
  }

  /** A small circuit is ready in a moment, and its hover or lens is worth that wait. */
  async settledSoon(uri: string): Promise<void> {
    const text = this.documentOf(uri)?.getText() ?? "";
    if (!this.entries.get(uri)?.run || text.length > SMALL_TEXT) return;
    await Promise.race([this.settled(uri), delay(SHORT_WAIT_MS, undefined, { ref: false })]);
  }

  /** What any job on a document needs from the editor. */
  async jobInput(
    uri: string,
  ): Promise<{ settings: EditorSettings; options: NetlistOptions; controls: Controls }> {
    const settings = await this.host.settings(uri);
    const buffers = Object.fromEntries(
      this.host.documents().map((document) => [pathOf(document.uri), document.getText()]),
    );
    // A choice is remembered for good, so it must not turn into an error once its module or file is gone.
    const { top, libraries } = this.choices.get(uri) ?? {};
    const options = {
      netlist: pathOf(uri),
      preferredTop: top,
      liberty: libraries?.filter((path) => existsSync(path)),
    };
    return { settings, options, controls: { buffers, defaults: settings } };
  }

  private documentOf(uri: string): TextDocument | undefined {
    return this.host.documents().find((document) => document.uri === uri);
  }

  private async run(entry: Entry, signal: AbortSignal, typed: boolean): Promise<void> {
    const pause = delay(typed ? TYPING_PAUSE_MS : 0, undefined, { signal }).catch(() => {});
    const afterPause = async (show: () => void) => {
      await pause;
      if (!signal.aborted) show();
    };
    try {
      // The cancelled run gives back its thread, whose code is warm, so typing never keeps more than one busy.
      await Promise.all([entry.run?.settled, delay(0)]);
      if (signal.aborted) return;
      entry.changedMeanwhile.clear();
      const { settings, options, controls } = await this.jobInput(entry.uri);
      if (signal.aborted) return;
      if (typed && settings.analyzeOnType === false) return this.update(entry, { state: "stale" }, []);
      const { patterns } = this.choices.get(entry.uri) ?? {};
      const maxFindings = settings.maxFindings ?? DEFAULT_MAX_FINDINGS;
      const inspection = await this.runners.run(
        inspectJob,
        { ...options, patterns, maxFindings, precedent: entry.precedent },
        {
          ...controls,
          signal,
          onProgress: (progress) => this.update(entry, { state: "analysing", progress }),
          onInterim: (findings) => void afterPause(() => this.update(entry, entry.state, findings)),
        },
      );
      entry.precedent = inspection.precedent ?? entry.precedent;
      await afterPause(() => {
        if (this.isOutdated(inspection, controls.buffers!) || this.hasMissed(entry, inspection))
          void this.analyze(entry.uri);
        else this.finish(entry, inspection);
      });
    } catch (error) {
      if (!(error instanceof Cancelled))
        await afterPause(() => this.update(entry, { state: "failed", reason: (error as Error).message }, []));
    } finally {
      if (entry.run?.abort.signal === signal) entry.run = undefined;
    }
  }

  /** A file that the analysis read for the first time may have been edited while it ran. */
  private isOutdated({ dependencies }: Inspection, buffers: Record<string, string>): boolean {
    return this.host.documents().some((document) => {
      const path = pathOf(document.uri);
      return path in buffers && dependencies.includes(path) && buffers[path] !== document.getText();
    });
  }

  private hasMissed({ changedMeanwhile }: Entry, inspection: Inspection): boolean {
    const read = new Set(inspection.results?.files.map(({ path }) => path));
    return [...changedMeanwhile].some(
      (path) => !read.has(path) && (inspection.dependencies.includes(path) || this.reaches(inspection, path)),
    );
  }

  private finish(entry: Entry, inspection: Inspection): void {
    const { findings, dependencies, globs, sought, results } = inspection;
    const state = stateOf(inspection, dirname(pathOf(entry.uri)));
    Object.assign(entry, { dependencies, globs, sought, results });
    if (results) {
      entry.designFiles = results.files
        .map(({ path }) => path)
        .filter((path) => path !== results.patternsPath);
      entry.isRtl = !!results.rtl?.lowered.length;
      entry.known = { macros: results.macros, cells: results.cells };
    } else if (!entry.known) entry.designFiles = dependencies.filter(isVerilogPath);
    if (state.state !== "failed") entry.hasCircuit = results !== undefined;
    this.update(entry, state, findings);
  }

  private update(entry: Entry, state: State, findings?: Finding[]): void {
    entry.state = state;
    if (findings) entry.findings = findings;
    this.host.changed(entry, findings !== undefined);
  }
}

function stateOf({ results, failure }: Inspection, folder: string): State {
  if (failure !== undefined) return { state: "failed", reason: failure.replace(folder + sep, "") };
  if (!results) return { state: "empty" };
  const faults = countFaults(results.status, results.faultList.faults.length);
  const summary = {
    top: results.circuit.scopes[0].module,
    faults,
    coverage: coverageOf(faults),
    patterns: results.graded && basename(results.patternsPath!),
    patternFile: patternFileOf(results),
    ...(results.rtl?.lowered.length && { isRtl: true }),
    modules: results.modules.map(({ name }) => name),
  };
  return { state: "done", summary };
}

function patternFileOf({ patternsPath, graded }: Results): Summary["patternFile"] {
  if (patternsPath === undefined) return undefined;
  return {
    uri: URI.file(resolve(patternsPath)).toString(),
    graded: graded && { count: graded.patterns.count, mismatches: graded.mismatches },
  };
}
