/** The server's side of the fault explorer, the heat map, the inlay hints and the lenses on patterns. */
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { InlayHint, InlayHintParams } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { patternAt } from "../formats/patterns";
import { counted } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import type { Controls } from "../jobs/runner";
import type { Analyses, Host } from "./analyses";
import { uriFinder } from "./documents";
import { FaultTree } from "./fault-tree";
import { heatMap } from "./heat-map";
import { inlayHints, scoapHinter, valueHinter, type Hinter } from "./inlay-hints";
import { fileOf, patternLine, testFor } from "./lookup";
import { PatternLenses } from "./pattern-lenses";
import type { PatternChoice, ViewCommands, ViewSettings } from "./views-protocol";

type Handlers = {
  [Id in keyof ViewCommands]: (
    controls: Controls,
    ...args: Parameters<ViewCommands[Id]>
  ) => ReturnType<ViewCommands[Id]>;
};

interface ViewHost extends Pick<Host, "documents" | "settings"> {
  refreshHints(): void;
}

/** A fault's number does not outlive an edit, so its test is kept as bits. */
type Chosen = Exclude<PatternChoice, { fault: number }>;

const NAMED_INPUTS = 12;
const SHOWN_BITS = 40;

/** Whether the `faultlens` settings differ in nothing but what is shown, which needs no new analysis. */
export function differOnlyInViews(before: unknown, after: unknown): boolean {
  const blank: Record<keyof ViewSettings, null> = { heatMap: null, inlayHints: null };
  if (!before || !after || isDeepStrictEqual(before, after)) return false;
  return isDeepStrictEqual({ ...before, ...blank }, { ...after, ...blank });
}

export class Views {
  readonly patternLenses: PatternLenses;
  private readonly trees = new WeakMap<Results, FaultTree>();
  private readonly hinters = new WeakMap<Results, Hinter>();
  private readonly chosen = new WeakMap<TextDocument, Chosen>();

  constructor(
    private readonly analyses: Analyses,
    private readonly host: ViewHost,
  ) {
    this.patternLenses = new PatternLenses(analyses);
  }

  readonly commands: Handlers = {
    "faultlens.faultRows": (_, uri, under) => {
      const { results } = this.current(uri) ?? {};
      if (!results) return null;
      if (!this.trees.has(results)) this.trees.set(results, new FaultTree(results));
      const tree = this.trees.get(results)!;
      const branch = under && typeof under === "object" ? under : tree.top(under ?? "");
      if (branch.analysis !== tree.analysis) return null;
      const uriOf = uriFinder(this.host.documents());
      return tree.rows(branch).map((row) => ({ ...row, uri: row.place && uriOf(row.place.file) }));
    },

    "faultlens.heatMap": (_, uri, ranges) => {
      const now = this.current(uri);
      return now?.file ? heatMap(now.results, now.file, now.document, ranges) : null;
    },

    "faultlens.offerPatterns": (_, uri) => {
      const { results } = this.current(uri) ?? {};
      if (!results) return null;
      const { circuit, graded, patternsPath } = results;
      return {
        width: circuit.inputCount,
        inputs: circuit.names.slice(0, Math.min(circuit.inputCount, NAMED_INPUTS)),
        graded: graded && { name: basename(patternsPath!), count: graded.patterns.count },
      };
    },

    "faultlens.showValues": (_, uri, choice) => {
      const now = this.current(uri);
      if (!now) return null;
      const { results, document } = now;
      if ("fault" in choice && choice.analysis !== this.trees.get(results)?.analysis) return null;
      const chosen = "fault" in choice ? testOf(results, choice.fault) : choice;
      const pattern = patternOf(results, chosen);
      if (!pattern) {
        const { circuit, graded } = results;
        throw new Error(
          "bits" in chosen
            ? `A pattern is ${counted(circuit.inputCount, "value")}, each 0, 1 or x.`
            : `There is no such pattern among the ${counted(graded?.patterns.count ?? 0, "graded pattern")}.`,
        );
      }
      this.chosen.set(document, chosen);
      this.hinters.delete(results);
      this.host.refreshHints();
      return pattern.title;
    },
  };

  async inlayHints({ textDocument: { uri }, range }: InlayHintParams): Promise<InlayHint[]> {
    const { inlayHints: kind = "off" } = await this.host.settings(uri);
    if (kind === "off") return [];
    await this.analyses.settledSoon(uri);
    const now = this.current(uri);
    if (!now?.file) return [];
    const { results, document, file } = now;
    const hinter = kind === "scoap" ? scoapHinter(results) : this.valueHinter(results, document);
    return hinter ? inlayHints(results, file, document, range, hinter) : [];
  }

  /** Until a pattern is chosen, the first. A choice that no longer fits gives nothing, lest it pass for that. */
  private valueHinter(results: Results, document: TextDocument): Hinter | undefined {
    if (!this.hinters.has(results)) {
      const { graded, tests, circuit } = results;
      const bits = tests.count > 0 ? patternAt(tests, 0) : "0".repeat(circuit.inputCount);
      const first = graded?.patterns.count ? { pattern: 0 } : { bits };
      const pattern = patternOf(results, this.chosen.get(document) ?? first);
      if (pattern) this.hinters.set(results, valueHinter(results, pattern.bits, pattern.title));
    }
    return this.hinters.get(results);
  }

  private current(uri: string) {
    const document = this.host.documents().find((each) => each.uri === uri);
    const results = this.analyses.entries.get(uri)?.results;
    return document && results && { document, results, file: fileOf(results, document) };
  }
}

function testOf(results: Results, fault: number): Chosen {
  const test = results.faultList.faults.includes(fault) ? testFor(results, fault) : undefined;
  if (!test) throw new Error("No pattern detects this fault.");
  return test.number === undefined ? { bits: test.bits } : { pattern: test.number };
}

function patternOf(results: Results, chosen: Chosen): { bits: string; title: string } | undefined {
  const { circuit, graded, patternsPath } = results;
  if ("bits" in chosen) {
    const bits = chosen.bits.toLowerCase().replace(/[\s_]/g, "");
    if (bits.length !== circuit.inputCount || /[^01x]/.test(bits)) return undefined;
    return { bits, title: `pattern ${bits.slice(0, SHOWN_BITS)}${bits.length > SHOWN_BITS ? "…" : ""}` };
  }
  const { pattern } = chosen;
  if (graded?.starts[pattern] === undefined) return undefined;
  const [name, line] = [basename(patternsPath!), patternLine(results, pattern)];
  const title = line === undefined ? `pattern ${pattern} of ${name}` : `the pattern at ${name}:${line}`;
  return { bits: patternAt(graded.patterns, pattern), title };
}
