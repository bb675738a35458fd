/** The jobs as editor commands. Dialogs are the client's part; without one, each has a safe default. */
import { existsSync } from "node:fs";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { faultSpan } from "../faults/names";
import { Status } from "../faults/verdicts";
import { analyzeJob } from "../jobs/analyze";
import { atpgJob } from "../jobs/atpg";
import { InputError } from "../jobs/errors";
import { JobRunner, type Controls } from "../jobs/runner";
import { simulateJob } from "../jobs/simulate";
import { formatReport } from "../jobs/text-report";
import { findingsIn, isMiss, type Analyses } from "./analyses";
import { isOnDisk, pathOf, rangeOf } from "./documents";
import { baseOf, testFor } from "./lookup";
import type { Choices, NetlistCommands } from "./protocol";

export type Handlers<Commands> = {
  [Id in keyof Commands]: Commands[Id] extends (...args: infer Args) => infer Result
    ? (controls: Controls, ...args: Args) => Result | Promise<Result>
    : never;
};

const WITHOUT_FINDINGS = { maxFindings: 0 };
const DEFAULT_RANDOM_PATTERNS = 10_000;

/** The pattern file that goes with a netlist, unless the user names another. */
const patternsBeside = (uri: string) => pathOf(uri).replace(/(\.\w+)?(\.gz)?$/, ".test");

export function commandHandlers(
  analyses: Analyses,
  documentOf: (uri: string) => TextDocument | undefined,
  onChoice: () => void,
): Handlers<NetlistCommands> {
  // Its own thread, so that typing does not cancel a command, nor a command hold up the squiggles.
  const runner = new JobRunner();
  const choose = (uri: string, change: Choices) => {
    const choices = { ...analyses.choices.get(uri), ...change };
    analyses.choices.set(uri, choices);
    void analyses.analyze(uri);
    onChoice();
    return choices;
  };
  return {
    "faultlens.analyze": (_, uri) => analyses.analyze(uri),
    "faultlens.chooseTop": (_, uri, top) => choose(uri, { top: top ?? undefined }),
    "faultlens.chooseLibrary"(_, uri, libraryUri) {
      const earlier = analyses.choices.get(uri)?.libraries ?? [];
      if (libraryUri && !existsSync(pathOf(libraryUri)))
        throw new InputError(`There is no file ${pathOf(libraryUri)}.`);
      return choose(uri, {
        libraries: libraryUri ? [...new Set([pathOf(libraryUri), ...earlier])] : undefined,
      });
    },
    "faultlens.choosePatterns": (_, uri, patterns) =>
      choose(uri, { patterns: patterns === undefined ? patternsBeside(uri) : patterns && pathOf(patterns) }),

    async "faultlens.generateTests"(run, uri, outputUri, style) {
      const output = outputUri ? pathOf(outputUri) : patternsBeside(uri);
      if (!isOnDisk(outputUri ?? uri)) throw new InputError("Name a file on disk for the tests.");
      if (!outputUri && existsSync(output))
        throw new InputError(`${output} exists. Name it to replace it, or name another file.`);
      const { options, controls } = await analyses.jobInput(uri);
      const { patterns, faults, coverage } = await runner.run(
        atpgJob,
        {
          ...options,
          output,
          effort: style?.effort,
          nDetect: style?.nDetect,
          dontCares: style?.dontCares,
          locating: style?.locating,
        },
        { ...controls, ...run },
      );
      analyses.fileChanged(output);
      return { uri: URI.file(output).toString(), patterns, faults, coverage };
    },

    async "faultlens.simulateRandom"(run, uri, random = DEFAULT_RANDOM_PATTERNS) {
      const { options, controls } = await analyses.jobInput(uri);
      const report = await runner.run(
        simulateJob,
        { ...options, random, collapse: "equivalence" },
        { ...controls, ...run },
      );
      const missed = report.faultList!.filter(({ status }) => status !== "detected");
      return formatReport({ ...report, findings: [], faultList: missed }, WITHOUT_FINDINGS);
    },

    async "faultlens.listFaults"(run, uri, collapse = "equivalence") {
      const { options, controls } = await analyses.jobInput(uri);
      const patterns = analyses.choices.get(uri)?.patterns ?? undefined;
      const report = await runner.run(
        analyzeJob,
        { ...options, patterns, collapse },
        { ...controls, ...run },
      );
      return formatReport({ ...report, findings: [] }, WITHOUT_FINDINGS);
    },

    "faultlens.copyTest"(_, uri, line) {
      const [entry, document] = [analyses.entries.get(uri), documentOf(uri)];
      const results = entry?.results;
      const missed = entry ? findingsIn(entry, uri).filter(isMiss).map(rangeOf) : [];
      const here = missed.filter(({ start }) => start.line === line);
      if (!results || !document || here.length === 0)
        throw new InputError("The netlist or its patterns have changed since this lens was drawn.");
      const { circuit, faultList, status } = results;
      const starts = new Set(
        here.map(({ start }) => baseOf(results, pathOf(uri))! + document.offsetAt(start)),
      );
      const tests = Array.from(faultList.faults)
        .filter((fault) => (status[faultList.classOf[fault]] as Status) !== Status.Detected)
        .filter((fault) => starts.has(faultSpan(circuit, fault).start))
        .flatMap((fault) => testFor(results, fault)?.bits ?? []);
      const next = (results.graded?.patterns.count ?? 0) + 1;
      return [...new Set(tests)].map((bits, at) => `${next + at}: ${bits}\n`).join("");
    },
  };
}
