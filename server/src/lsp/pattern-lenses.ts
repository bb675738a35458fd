/** Above each pattern of a graded file: the faults that it is the first to detect, and the coverage so far. */
import { resolve } from "node:path";
import type { CodeLens } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { Status } from "../faults/verdicts";
import { counted, percent } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { NEVER } from "../simulation/fault-simulation";
import type { Analyses } from "./analyses";
import { pathOf } from "./documents";
import { fileOf } from "./lookup";

/** In a longer file, patterns in a row that add nothing share a lens. */
const FEW_PATTERNS = 200;
/** An editor lays out every lens of a file at once. Past this many, the rest stand for several patterns each. */
const MAX_LENSES = 2000;

interface Step {
  line: number;
  /** The number of its first pattern. */
  pattern: number;
  patterns: number;
  added: number;
  /** With all the patterns up to its last. */
  detected: number;
}

const lineAt = (line: number) => ({ start: { line, character: 0 }, end: { line, character: 0 } });

export class PatternLenses {
  /** Where each file's lenses last were. They hold their lines during an edit, so that the text does not jump. */
  private readonly lines = new WeakMap<TextDocument, number[]>();

  constructor(private readonly analyses: Analyses) {}

  async of(document: TextDocument): Promise<CodeLens[]> {
    const path = pathOf(document.uri);
    const readers = [...this.analyses.entries.values()].filter((each) => each.dependencies.includes(path));
    await Promise.all(readers.map(({ uri }) => this.analyses.settledSoon(uri)));
    for (const { uri, results } of readers) {
      const steps = results ? stepsIn(document, results) : [];
      if (steps.length === 0) continue;
      this.lines.set(
        document,
        steps.map(({ line }) => line),
      );
      return steps.map((step) => ({
        range: lineAt(step.line),
        command: {
          title: describe(step, results!),
          command: "faultlens.showValues",
          arguments: [uri, { pattern: step.pattern }],
        },
      }));
    }
    const waiting = readers.find(
      ({ results }) => !results || (!results.graded && resolve(results.patternsPath ?? "") === path),
    );
    if (!waiting) return [];
    const title = waiting.state.state === "analysing" ? "Grading…" : "Not graded";
    return (this.lines.get(document) ?? [])
      .filter((line) => line < document.lineCount)
      .map((line) => ({ range: lineAt(line), command: { title, command: "" } }));
  }
}

function stepsIn(document: TextDocument, results: Results): Step[] {
  const { graded, status } = results;
  const file = fileOf(results, document);
  if (!graded || !file) return [];
  const { first, starts } = graded;
  const added = new Int32Array(starts.length);
  first.forEach((pattern, faultClass) => {
    if (pattern !== NEVER && (status[faultClass] as Status) === Status.Detected) added[pattern]++;
  });

  const steps: Step[] = [];
  let detected = 0;
  starts.forEach((start, pattern) => {
    detected += added[pattern];
    if (start < file.base || start > file.base + file.text.length) return;
    const { line } = document.positionAt(start - file.base);
    const step = { line, pattern, patterns: 1, added: added[pattern], detected };
    const before = steps.at(-1);
    const isIdle = starts.length > FEW_PATTERNS && step.added === 0 && before?.added === 0;
    // A loop of STIL plays its lines again.
    if (before && (line <= before.line || isIdle)) join(before, step);
    else steps.push(step);
  });
  if (steps.length <= MAX_LENSES) return steps;

  const kept = steps.slice(0, MAX_LENSES / 2);
  const size = Math.ceil((steps.length - kept.length) / kept.length);
  steps.slice(kept.length).forEach((step, at) => (at % size ? join(kept.at(-1)!, step) : kept.push(step)));
  return kept;
}

function join(step: Step, next: Step): void {
  step.patterns += next.patterns;
  step.added += next.added;
  step.detected = next.detected;
}

function describe({ pattern, patterns, added, detected }: Step, results: Results): string {
  const { status, graded, chainTested } = results;
  const share = (faults: number) => percent((100 * faults) / (status.length || 1));
  const gain = added > 0 ? `+${counted(added, "fault")}` : "No new faults";
  const isLast = pattern + patterns === graded!.starts.length;
  const byChainTest = isLast ? chainTested.reduce((sum, each) => sum + each, 0) : 0;
  return [
    patterns > 1 ? `${gain} in ${counted(patterns, "pattern")}` : gain,
    `${share(detected)} so far`,
    ...(byChainTest > 0 ? [`${share(detected + byChainTest)} with the chain test`] : []),
  ].join(" · ");
}
