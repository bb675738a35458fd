/** How hard each line of a file is to test: the verdict of its worst fault, or COP's chance of detecting that. */
import type { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { faultSpan } from "../faults/names";
import { Status } from "../faults/verdicts";
import type { SourceFile } from "../formats/source";
import type { Results } from "../jobs/inspect";
import { NEVER } from "../simulation/fault-simulation";
import { detectionProbability } from "../testability/cop";
import { loweredAt } from "./lookup";
import { HEAT_LEVELS, type HeatLevel, type HeatMap, type HeatRun } from "./views-protocol";

/** The least chance, for one random pattern, of "easy", "fair" and "hard". */
const CHANCES = [1e-2, 1e-3, 1e-4];
/** No ruler has room for more. */
const RULER_MARKS = 500;

/** A line's heat is 0 without faults, and else counts the levels from 1. */
const heatOf = (level: HeatLevel) => HEAT_LEVELS.indexOf(level) + 1;

const cache = new WeakMap<SourceFile, Uint8Array>();

export function heatMap(
  results: Results,
  file: SourceFile,
  document: TextDocument,
  ranges: Range[],
): HeatMap {
  if (!cache.has(file)) cache.set(file, heatByLine(results, file, document));
  const heat = cache.get(file)!;
  const step = Math.ceil(heat.length / RULER_MARKS);
  return {
    version: document.version,
    gutter: ranges.flatMap(({ start, end }) => runs(heat, Math.max(0, start.line), end.line + 1, 1, "easy")),
    ruler: runs(heat, 0, heat.length, step, "hard"),
  };
}

function heatByLine(results: Results, { base, text }: SourceFile, document: TextDocument): Uint8Array {
  const { faults, classOf } = results.faultList;
  const byClass = results.status.map((_, faultClass) => heatOfClass(results, faultClass));
  const noTest = heatOf("noTest");
  const heat = new Uint8Array(document.lineCount);
  for (let at = 0; at < faults.length; at += 2) {
    const { start } = faultSpan(results.circuit, faults[at]);
    if (start < base || start > base + text.length) continue;
    const { line } = document.positionAt(start - base);
    for (let stuck = 0; stuck < 2; stuck++) {
      const own = byClass[classOf[faults[at + stuck]]];
      if (own <= heat[line]) continue;
      // Even clean RTL has faults without a test, on gates that synthesis would never build.
      if (own < noTest || !loweredAt(results, start)) heat[line] = own;
    }
  }
  return heat;
}

function heatOfClass(
  { circuit, faultList, status, chainTested, test, cop }: Results,
  faultClass: number,
): number {
  const verdict: Status = status[faultClass];
  if (verdict === Status.Untestable) return heatOf("untestable");
  if (chainTested[faultClass]) return heatOf("easy");
  if (verdict !== Status.Detected && test[faultClass] === NEVER) return heatOf("noTest");
  const chance = detectionProbability(circuit, cop, faultList.targets[faultClass]);
  let heat = heatOf("easy");
  for (const least of CHANCES) if (chance < least) heat++;
  return heat;
}

/** Each `step` lines count as their worst. */
function runs(heat: Uint8Array, from: number, to: number, step: number, least: HeatLevel): HeatRun[] {
  const found: HeatRun[] = [];
  const end = Math.min(to, heat.length);
  for (let first = from; first < end; first += step) {
    const last = Math.min(first + step, end) - 1;
    let worst = 0;
    for (let line = first; line <= last; line++) worst = Math.max(worst, heat[line]);
    if (worst < heatOf(least)) continue;
    const [level, before] = [HEAT_LEVELS[worst - 1], found.at(-1)];
    if (before?.level === level && before.last === first - 1) before.last = last;
    else found.push({ level, first, last });
  }
  return found;
}
