/** Coverage above each module, and a lens on a gate only where there is something to do. */
import { basename } from "node:path";
import type { CodeLens, Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { faultOrigin } from "../faults/fault-list";
import { countFaults, coverageOf, type FaultCounts } from "../faults/verdicts";
import type { Finding } from "../findings/finding";
import { languageOf } from "../formats/reader";
import type { Location, Span } from "../formats/source";
import { counted, percent } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { ORIGIN } from "../jobs/origins";
import { findingsIn, isMiss, type Entry } from "./analyses";
import type { Diagnosis } from "./diagnosis-protocol";
import { nameOf, pathOf, rangeIn, rangeOf } from "./documents";
import { baseOf, behindWires, hasLinePerPattern, targetAt } from "./lookup";
import type { EditorSettings, Summary } from "./protocol";
import { countsOf, faultsIn, faultsOn } from "./rtl-coverage";
import { shortfalls } from "./shortfalls";

const lens = (range: Range, title: string, command = "", ...args: unknown[]): CodeLens => ({
  range,
  command: { title, command, arguments: args },
});

export function codeLenses(
  document: TextDocument,
  entry: Entry,
  uriOf: (path: string) => string,
  detail: EditorSettings["rtlLenses"] = "processes",
): CodeLens[] {
  const { results, state } = entry;
  if (!results || state.state !== "done")
    return entry.hasCircuit ? placeholders(document, entry, detail) : [];
  const own = findingsIn(entry, document.uri);
  // What the lens copies can be pasted only into a `.test` file.
  const misses = hasLinePerPattern(results) ? own.filter(isMiss) : [];
  const missed = new Map(misses.map((finding) => [finding.line, rangeOf(finding)]));
  return [
    ...moduleLenses(document, results, state.summary),
    ...rtlLenses(document, results, detail),
    ...Array.from(missed.values(), (range) =>
      lens(range, "Missed by the patterns: copy tests", "faultlens.copyTest", document.uri, range.start.line),
    ),
    ...own.flatMap((finding) =>
      relatedLens(document.uri, finding, uriOf, results.rtl?.netlists.length === 0),
    ),
  ];
}

export function failLogLenses(document: TextDocument, diagnosis?: Diagnosis): CodeLens[] {
  const { uri } = document;
  const range = rangeIn(document, { start: 0, end: 0 });
  // A retest's log means nothing without the first.
  if (diagnosis?.setup.retests?.some(({ failLog }) => failLog === uri))
    return [
      lens(
        range,
        `A retest: diagnose with ${plain(nameOf(diagnosis.log))}`,
        "faultlens.diagnose",
        diagnosis.log,
      ),
    ];
  const own = diagnosis?.log === uri ? diagnosis : undefined;
  if (own?.state === "running") return [lens(range, "Diagnosing…")];
  const best = own?.state === "done" ? own.report?.candidates.at(0) : undefined;
  return [
    lens(range, own ? "Diagnose again" : "Diagnose", "faultlens.diagnose", uri),
    ...(best ? [lens(range, `Best candidate: ${plain(best.description)}`)] : []),
  ];
}

/** Holds the lenses' lines while there are no results, so that the text does not jump with each key. */
function placeholders(
  document: TextDocument,
  { state, isRtl }: Entry,
  detail: EditorSettings["rtlLenses"],
): CodeLens[] {
  const text = document.getText();
  const isBench = languageOf({ path: pathOf(document.uri), text }) === "bench";
  const heads =
    isRtl && detail !== "modules"
      ? /^[ \t]*(module|entity|always\w*|(\w+\s*:\s*)?process)\b/gim
      : /^[ \t]*(module|entity)\s/gim;
  const starts = isBench ? [0] : Array.from(text.matchAll(heads), ({ index }) => index);
  const title =
    state.state === "analysing"
      ? "Analysing…"
      : state.state === "stale"
        ? "Analyze"
        : "Not analysed: there are errors";
  return starts.map((start) =>
    lens(rangeIn(document, { start, end: start }), title, "faultlens.analyze", document.uri),
  );
}

function describeCounts(faults: FaultCounts): string {
  const coverage = `${percent(coverageOf(faults).fault)} fault coverage`;
  return [coverage, counted(faults.collapsed, "fault"), ...shortfalls(faults)].join(" · ");
}

function moduleLenses(document: TextDocument, results: Results, summary: Summary): CodeLens[] {
  const { uri } = document;
  const base = baseOf(results, pathOf(uri)) ?? Infinity;
  const length = document.getText().length;
  const counts = countsByModule(results);
  return results.modules.flatMap((module) => {
    if (module.start < base || module.start > base + length) return [];
    const range = rangeIn(document, module, base);
    if (module.name === summary.top) {
      return [
        lens(range, describeCounts(summary.faults), "faultlens.listFaults", uri),
        lens(range, "Generate tests", "faultlens.generateTests", uri),
        lens(range, patternsTitle(results), "faultlens.choosePatterns", uri),
        lens(range, "Try diagnosis", "faultlens.tryDiagnosis", uri),
      ];
    }
    const own = counts.get(module.name);
    const title = own
      ? `${describeCounts(own.faults)} · ${counted(own.instances, "instance")}`
      : `Not used by ${plain(summary.top)}`;
    return [lens(range, title), lens(range, "Analyze as top", "faultlens.chooseTop", uri, module.name)];
  });
}

function rtlLenses(
  document: TextDocument,
  results: Results,
  detail: EditorSettings["rtlLenses"],
): CodeLens[] {
  const base = baseOf(results, pathOf(document.uri)) ?? Infinity;
  const length = document.getText().length;
  const outlines = (results.rtl?.lowered ?? [])
    .filter(({ start }) => start >= base && start <= base + length)
    .map(({ outline }) => outline);
  const counts = (span: Span, faults: number[], name = "") =>
    faults.length > 0
      ? lens(
          rangeIn(document, { start: span.start, end: span.start }, base),
          name + describeCounts(countsOf(results, faults)),
        )
      : [];
  return outlines.flatMap(({ statements, signals }) => [
    ...statements.flatMap((each) =>
      detail === "all" || (detail === "processes" && each.isProcess)
        ? counts(each, faultsIn(results, each))
        : [],
    ),
    ...(detail === "all" ? signals : []).flatMap((signal) => {
      const nodes = (targetAt(results.circuit, signal.start)?.nodes ?? []).map((node) =>
        behindWires(results.circuit, node),
      );
      return counts(signal, faultsOn(results, nodes), `${plain(signal.name)}: `);
    }),
  ]);
}

function patternsTitle({ patternsPath, graded }: Results): string {
  if (patternsPath === undefined) return "Grade patterns";
  const name = plain(basename(patternsPath));
  return graded ? `Patterns: ${name}` : `Not graded: ${name} has errors`;
}

/** VS Code draws `$(name)` in a title as an icon. */
const plain = (text: string) => text.replaceAll("$(", "\\$(");

/** A fault class counts for every module that holds one of its sites, however deep. */
function countsByModule({
  circuit,
  faultList,
  status,
}: Results): Map<string, { faults: FaultCounts; instances: number }> {
  const { scopes } = circuit;
  const modules = new Map<string, { classes: Set<number>; sites: number; instances: number }>();
  const tallies = scopes.map(({ module }) => {
    const tally = modules.get(module) ?? { classes: new Set<number>(), sites: 0, instances: 0 };
    modules.set(module, tally);
    tally.instances++;
    return tally;
  });
  for (const fault of scopes.length > 1 ? faultList.faults : []) {
    for (let scope = circuit.scope[faultOrigin(circuit, fault)]; scope > 0; scope = scopes[scope].parent) {
      tallies[scope].classes.add(faultList.classOf[fault]);
      tallies[scope].sites++;
    }
  }
  return new Map(
    Array.from(modules, ([name, { classes, sites, instances }]) => {
      const faults = countFaults(
        Uint8Array.from(classes, (faultClass) => status[faultClass]),
        sites,
      );
      return [name, { faults, instances }];
    }),
  );
}

function relatedLens(
  uri: string,
  finding: Finding,
  uriOf: (path: string) => string,
  isRtl: boolean,
): CodeLens[] {
  if (isRtl || !["redundant-fault", "unused-logic", "blocked-logic"].includes(finding.rule)) return [];
  const range = rangeOf(finding);
  const showing = (title: string, places: Location[]) =>
    places.some(({ line, file }) => line !== finding.line || file !== finding.file)
      ? [
          lens(
            range,
            title,
            "faultlens.showRelated",
            uri,
            range.start,
            places.map((each) => ({ uri: uriOf(each.file), range: rangeOf(each) })),
          ),
        ]
      : [];
  const related = finding.related ?? [];
  return [
    ...showing(
      "Untestable: show what follows from it",
      related.filter(({ message }) => message !== ORIGIN),
    ),
    ...showing(
      "Show its RTL",
      related.filter(({ message }) => message === ORIGIN),
    ),
  ];
}
