/** Asks for a method of diagnosis, and for what it needs. Each is undefined if the user gives up. */
import * as vscode from "vscode";
import type { DictionaryKind, DictionaryShape, Method } from "../../server/src/jobs/methods-api";
import type { MethodChoice, SetupChange } from "../../server/src/lsp/diagnosis-protocol";
import { pickFile } from "../pick-file";
import { askNumber, pickKey } from "../questions";

export const METHODS: Record<Method, vscode.QuickPickItem> = {
  pipeline: { label: "Pipeline", description: "The default: stuck-ats, bridges and defects of no model" },
  merit: { label: "Merit ranking", description: "Stuck-at faults up to a threshold" },
  dictionary: { label: "Fault dictionary", description: "The closest of the stored responses" },
  suspension: { label: "Constraint suspension", description: "A faulty block, with no fault model" },
  frontier: { label: "Frontier faults", description: "Any number of stuck lines at once, quickly" },
  deduction: { label: "Deduction", description: "Several stuck lines at once, exactly" },
};

const KINDS: Record<DictionaryKind, vscode.QuickPickItem> = {
  full: { label: "Full", description: "Every pattern and output that a fault fails" },
  tree: { label: "Diagnostic tree", description: "As sharp as a full one, and smaller" },
  "pass-fail": { label: "Pass/fail", description: "The patterns that a fault fails" },
  drop: { label: "Drop after k", description: "A fault's first few failing patterns" },
};

const DICTIONARIES = {
  title: "Fault dictionary",
  glob: "**/*.{dict,dict.gz}",
  filters: { Dictionaries: ["dict", "gz"] },
  none: { label: "No file", description: "Build one in memory" },
};

export async function askShape(): Promise<DictionaryShape | undefined> {
  const kind = await pickKey("Kind of dictionary", KINDS);
  if (kind !== "drop") return kind && { kind };
  const dropAfter = await askNumber("Drop a fault after", "How many failing patterns to keep.", 1, {
    whole: true,
  });
  return dropAfter === undefined ? undefined : { kind, dropAfter: dropAfter ?? undefined };
}

export async function askMethod(log: string, now: MethodChoice = {}): Promise<SetupChange | undefined> {
  const method = await pickKey("Method of diagnosis", METHODS);
  // One method's options are an error with another.
  const choose = (options?: MethodChoice) => options && { method: { ...options, method }, dictionary: null };
  switch (method) {
    case undefined:
      return undefined;
    case "pipeline":
    case "frontier":
      return choose({});
    case "deduction":
    case "merit":
      return choose(now.method === method ? now : {});
    case "suspension": {
      const blocks = await pickKey("What a block is", {
        modules: { label: "Modules", description: "Instances, and the gates outside any" },
        gates: { label: "Gates" },
      });
      return choose(blocks && { blocks });
    }
    case "dictionary": {
      const file = await pickFile(DICTIONARIES, vscode.Uri.parse(log));
      if (file === null) return choose(await askShape());
      return file && { method: { method }, dictionary: file.toString() };
    }
  }
}
