/** Asks what a log is diagnosed with. */
import * as vscode from "vscode";
import type { ChipSetup, SetupChange } from "../../server/src/lsp/diagnosis-protocol";
import { withoutIcons } from "../messages";
import { unpacked } from "../packed-netlists";
import { NETLISTS, PATTERNS, pickFile, type FileKind } from "../pick-file";
import { askNumber, pickKey, separator } from "../questions";
import { askMethod, METHODS } from "./method-picker";
import { nameOf } from "./wording";

const FILES = {
  netlist: { ...NETLISTS, title: "Netlist of the failing chip" },
  patterns: { ...PATTERNS, title: "Patterns that the chip was tested with" },
  neighbors: {
    title: "Neighbours: a routed DEF file, or pairs of nets",
    glob: "**/*.{def,def.gz,pairs,neighbors,neighbours}",
    filters: { Neighbours: ["def", "gz", "pairs", "txt"] },
    none: { label: "No file", description: "Guess them from the netlist's structure" },
  },
  knowledge: {
    title: "If-then rules that accuse or clear suspects",
    glob: "**/*.{rules,knowledge}",
    filters: { Rules: ["rules", "knowledge", "txt"] },
    none: { label: "No rules" },
  },
} satisfies Record<string, FileKind>;

/** Undefined if the user gives up, here and below. */
export async function askFile(key: keyof typeof FILES, log: string): Promise<SetupChange | undefined> {
  const file = await pickFile(FILES[key], vscode.Uri.parse(log));
  if (file === undefined) return undefined;
  const uri = file && (key === "netlist" ? unpacked(file) : file).toString();
  return key === "neighbors" ? { neighbors: uri, radius: null } : { [key]: uri };
}

interface Option extends vscode.QuickPickItem {
  ask(): Promise<SetupChange | undefined> | SetupChange;
}

export async function askOption(log: string, setup: ChipSetup): Promise<SetupChange | undefined> {
  const items: (vscode.QuickPickItem & Partial<Option>)[] = [
    separator("Inputs"),
    ...inputOptions(log, setup),
    separator("Ranking"),
    ...methodOptions(log, setup),
  ];
  const title = `Options for ${nameOf(log)}`;
  return (await vscode.window.showQuickPick(items, { title, placeHolder: "Choose what to change" }))?.ask?.();
}

function fileOption(
  log: string,
  setup: ChipSetup,
  key: keyof typeof FILES,
  label: string,
  otherwise = "none",
): Option {
  return {
    label,
    description: setup[key] ? withoutIcons(nameOf(setup[key])) : otherwise,
    ask: () => askFile(key, log),
  };
}

function numberOption(
  [icon, title, prompt]: [icon: string, title: string, prompt: string],
  now: number | undefined,
  change: (value: number | null) => SetupChange,
  whole = false,
): Option {
  return {
    label: `$(${icon}) ${title}`,
    description: String(now ?? "default"),
    async ask() {
      const value = await askNumber(title, `${prompt} Leave it empty for the default.`, now, { whole });
      return value === undefined ? undefined : change(value);
    },
  };
}

function inputOptions(log: string, setup: ChipSetup): Option[] {
  const { neighbors = "", radius, truncated, retests = [] } = setup;
  const options = [
    fileOption(log, setup, "netlist", "$(circuit-board) Netlist"),
    fileOption(log, setup, "patterns", "$(list-ordered) Patterns"),
    fileOption(log, setup, "neighbors", "$(git-merge) Neighbours", "guessed from the structure"),
  ];
  if (/\.def(\.gz)?$/i.test(neighbors))
    options.push(
      numberOption(
        ["arrow-both", "Radius", "How near neighbours are, in micrometres."],
        radius,
        (radius) => ({ radius }),
      ),
    );
  options.push({
    label: "$(fold-down) Log is cut short",
    description: truncated ? "yes" : "only if it says so",
    ask: () => ({ truncated: !truncated }),
  });
  const last = retests.at(-1);
  if (last)
    options.push({
      label: "$(discard) Leave out the last retest",
      description: withoutIcons(nameOf(last.failLog)),
      ask: () => ({ retests: retests.slice(0, -1), awaited: last.patterns }),
    });
  return options;
}

const MERIT_OPTIONS = {
  threshold: ["filter", "Threshold", "The highest merit to report."],
  maxFaults: ["layers", "Faults to allow for", "Sets the threshold that keeps one of so many faults."],
  c1: ["law", "Weight of a missed fail", "What a fail costs that a fault does not explain."],
  c2: ["law", "Weight of a passing pattern", "What a pattern costs that a fault should have failed."],
} satisfies Record<string, [string, string, string]>;

const MODELS = {
  any: { label: "Any model" },
  "stuck-at": { label: "Stuck-at faults" },
  bridge: { label: "Bridges" },
};

function methodOptions(log: string, setup: ChipSetup): Option[] {
  const { method: now = {}, dictionary, candidates } = setup;
  const merit = (Object.keys(MERIT_OPTIONS) as (keyof typeof MERIT_OPTIONS)[]).map((key) => {
    // Each of these two replaces the other.
    const rest =
      key === "threshold" || key === "maxFaults"
        ? { ...now, threshold: undefined, maxFaults: undefined }
        : now;
    const change = (value: number | null) => ({ method: { ...rest, [key]: value ?? undefined } });
    return numberOption(MERIT_OPTIONS[key], now[key], change, key === "maxFaults");
  });
  const multiplicity = numberOption(
    ["layers", "Multiplicity", "The most lines that are stuck at once. By default, any number."],
    now.multiplicity === "all" ? undefined : now.multiplicity,
    (value) => ({ method: { ...now, multiplicity: value ?? undefined } }),
    true,
  );
  const timeLimit = numberOption(
    ["watch", "Time limit", "Seconds after which the lines not yet settled stay possible."],
    now.timeLimit,
    (value) => ({ method: { ...now, timeLimit: value ?? undefined } }),
  );
  const model: Option = {
    label: "$(symbol-class) Fault model",
    description: now.model ?? "any",
    async ask() {
      const key = await pickKey("Suspects to report", MODELS);
      return key && { method: { ...now, model: key === "any" ? undefined : key } };
    },
  };
  const forest = {
    label: "$(list-tree) Cover forest",
    description: now.coverForest ? "listed" : "not listed",
    ask: () => ({ method: { ...now, coverForest: !now.coverForest } }),
  };
  const detail = dictionary ? withoutIcons(nameOf(dictionary)) : (now.kind ?? now.blocks);
  return [
    {
      label: "$(symbol-method) Method",
      description: METHODS[now.method ?? "pipeline"].label + (detail ? `: ${detail}` : ""),
      ask: () => askMethod(log, now),
    },
    ...(now.method === "merit" ? merit : []),
    ...(now.method === "deduction" ? [multiplicity, timeLimit] : []),
    ...((now.method ?? "pipeline") === "pipeline" && !dictionary ? [model, forest] : []),
    fileOption(log, setup, "knowledge", "$(checklist) Rules"),
    numberOption(
      ["list-flat", "Candidates", "How many to list."],
      candidates,
      (candidates) => ({ candidates }),
      true,
    ),
  ];
}
