/** The findings of jobs that the user starts from the palette. They stand until something that they rest on changes. */
import { capFindings, type Finding } from "../findings/finding";
import type { RuleId } from "../findings/rules";
import type { NetlistOptions } from "../jobs/api";
import type { Job } from "../jobs/job";
import { JobRunner, type Controls } from "../jobs/runner";
import { DEFAULT_MAX_FINDINGS, type Analyses } from "./analyses";
import type { Handlers } from "./commands";
import type { MarkCommands } from "./protocol";
import { Snapshot, type FileEvent } from "./snapshot";

const SEE_ALL = "Raise faultlens.maxFindings to see them.";
/** A slower job would keep a core busy for as long as the user types. */
const LIVE_MS = 5000;
const TYPING_PAUSE_MS = 400;

export interface Marking {
  /** A run takes the place of the netlist's last one of this name. */
  name: string;
  /** The findings to show. The netlist's own analysis shows the others. */
  rules: readonly RuleId[];
  /** Run again after a change, if it was quick. Not for a job that writes a file. */
  live?: boolean;
}

interface Mark {
  uri: string;
  /** Absent while it runs, and after it has failed or is outdated. */
  findings?: Finding[];
  /** The choices and settings that it ran with. */
  input?: string;
  snapshot?: Snapshot;
  /** While it runs, nobody knows yet which files matter. */
  meanwhile?: Map<string, FileEvent>;
  again?: () => Promise<unknown>;
  abort: AbortController;
  timer?: NodeJS.Timeout;
}

export class Marks {
  private readonly marks = new Map<string, Mark>();
  /** Its own thread, so that a long job does not hold up the squiggles. */
  readonly runner = new JobRunner();
  readonly commands: Handlers<MarkCommands> = { "faultlens.clearResults": (_, uri) => this.close(uri) };

  constructor(
    private readonly analyses: Analyses,
    private readonly changed: () => void,
  ) {}

  get findings(): Finding[] {
    return [...this.marks.values()].flatMap(({ findings }) => findings ?? []);
  }

  /** Runs a job on the unsaved text, with the netlist's own options filled in. */
  async run<Options extends NetlistOptions, Result extends { findings: Finding[] }>(
    given: Controls,
    uri: string,
    job: Job<Options, Result>,
    own: Omit<Options, "netlist">,
    marking: Marking,
  ): Promise<Result> {
    const key = `${marking.name} ${uri}`;
    const earlier = this.marks.get(key);
    const meanwhile = new Map<string, FileEvent>();
    const again = () => {
      mark.abort = new AbortController();
      return this.run({ signal: mark.abort.signal }, uri, job, own, marking);
    };
    const mark: Mark = { uri, meanwhile, abort: new AbortController() };
    // A run of our own that fails on half-typed text is tried again after the next change.
    if (earlier && earlier.abort.signal === given.signal)
      Object.assign(mark, { snapshot: earlier.snapshot, abort: earlier.abort, again });
    else if (earlier) this.withdraw(earlier);
    this.marks.set(key, mark);

    const { settings, options, controls } = await this.analyses.jobInput(uri);
    mark.input = JSON.stringify([options, settings]);
    const start = performance.now();
    const onRead = (paths: string[]) => (mark.snapshot = new Snapshot(controls.buffers!, paths));
    try {
      const all = { ...options, ...own } as Options;
      const result = await this.runner.run(job, all, { ...controls, ...given, onRead });
      const shown = result.findings.filter(({ rule }) => marking.rules.includes(rule));
      mark.findings = capFindings(shown, settings.maxFindings ?? DEFAULT_MAX_FINDINGS, SEE_ALL);
      mark.again = marking.live && performance.now() - start < LIVE_MS ? again : undefined;
      return result;
    } finally {
      mark.meanwhile = undefined;
      if (this.marks.get(key) === mark) {
        // The snapshot is taken at the end, so it cannot tell of what was written before that.
        const isOutdated = [...meanwhile].some(([path, event]) =>
          event.kind === "disk" ? mark.snapshot?.has(path) : outdates(mark, path, event),
        );
        if (isOutdated || (await this.hasOtherInput(mark))) this.outdate(mark);
        this.changed();
      }
    }
  }

  fileChanged(path: string, event: FileEvent): void {
    for (const mark of this.marks.values()) {
      if (mark.meanwhile) mark.meanwhile.set(path, event);
      else if (outdates(mark, path, event)) this.outdate(mark);
    }
  }

  async settingsChanged(): Promise<void> {
    for (const mark of [...this.marks.values()])
      if (!mark.meanwhile && (await this.hasOtherInput(mark))) this.outdate(mark);
  }

  close(uri: string): void {
    for (const [key, mark] of this.marks) {
      if (mark.uri !== uri) continue;
      this.marks.delete(key);
      this.withdraw(mark);
    }
  }

  private async hasOtherInput({ uri, input }: Mark): Promise<boolean> {
    const { options, settings } = await this.analyses.jobInput(uri);
    return JSON.stringify([options, settings]) !== input;
  }

  private withdraw(mark: Mark): void {
    clearTimeout(mark.timer);
    mark.abort.abort();
    const wasShown = mark.findings?.length;
    mark.findings = undefined;
    if (wasShown) this.changed();
  }

  private outdate(mark: Mark): void {
    this.withdraw(mark);
    const { again } = mark;
    const isCurrent = () => [...this.marks.values()].includes(mark);
    // The netlist's own analysis reports what is wrong with the text.
    if (again) mark.timer = setTimeout(() => void (isCurrent() && again().catch(() => {})), TYPING_PAUSE_MS);
  }
}

/** Once outdated, any change counts, since undoing an edit brings back the text of the snapshot. */
function outdates({ snapshot, findings }: Mark, path: string, event: FileEvent): boolean {
  return !!snapshot?.has(path) && (!findings || !snapshot.survives(path, event));
}
