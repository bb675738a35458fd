/** The palette's commands that grade and generate tests under a fault model or a multiplicity. */
import * as vscode from "vscode";
import { BUILT_IN_MODELS, builtInModel, isBridgeModel } from "../server/src/jobs/models/names";
import type { ModelChoice } from "../server/src/lsp/model-protocol";
import { OUTPUT_FILTERS, type Handler, type UriLike } from "./commands";
import { withoutIcons } from "./messages";
import { NEIGHBORS, PATTERNS, pickFile, pickOutput, type FileKind } from "./pick-file";
import { askNumber, separator } from "./questions";
import { showReport } from "./reports";
import type { Session } from "./session";

/** A cancelled run keeps nothing, so one that may not end is offered a limit. */
const USUAL_SECONDS = 120;

const MULTIPLICITIES: (vscode.QuickPickItem & Pick<ModelChoice, "multiplicity">)[] = [
  { label: "One", multiplicity: 1 },
  { label: "Up to two", multiplicity: 2 },
  { label: "Up to three", multiplicity: 3 },
  { label: "Any number", multiplicity: "all" },
];
const TO_GRADE: FileKind = { title: "Patterns to grade", ...PATTERNS };
const TO_TOP_UP: FileKind = {
  title: "Tests to keep and top up",
  ...PATTERNS,
  none: { label: "None", description: "Start from nothing" },
};

async function askModel(session: Session, netlist: vscode.Uri): Promise<string | undefined> {
  const own = await session.execute("faultlens.listModels", netlist.toString());
  const itemsOf = (table: Record<string, string>) =>
    Object.entries(table).map(([model, about]) => ({
      label: withoutIcons(model),
      description: withoutIcons(about),
      model,
    }));
  const items: (vscode.QuickPickItem & { model?: string })[] = [
    ...itemsOf(BUILT_IN_MODELS),
    separator("faultlens.json"),
    ...itemsOf(own),
  ];
  return (await vscode.window.showQuickPick(items, { title: "Fault model", matchOnDescription: true }))
    ?.model;
}

async function askChoice(
  session: Session,
  netlist: vscode.Uri,
  kind: FileKind,
): Promise<ModelChoice | undefined> {
  const model = await askModel(session, netlist);
  if (model === undefined) return undefined;
  const multiplicity =
    model === "transition"
      ? 1
      : (await vscode.window.showQuickPick(MULTIPLICITIES, { title: "Faults at once" }))?.multiplicity;
  if (multiplicity === undefined) return undefined;
  const neighbors = isBridgeModel(builtInModel(model)) ? await pickFile(NEIGHBORS, netlist) : null;
  const patterns = neighbors === undefined ? undefined : await pickFile(kind, netlist);
  if (patterns === undefined) return undefined;
  const timeLimit =
    multiplicity === 1
      ? null
      : await askNumber("Time limit", "Seconds, or nothing for no limit", USUAL_SECONDS);
  if (timeLimit === undefined) return undefined;
  return {
    model,
    multiplicity,
    neighbors: neighbors?.toString(),
    patterns: patterns?.toString(),
    timeLimit: timeLimit ?? undefined,
  };
}

async function gradeForModel(session: Session, netlist: vscode.Uri, given?: ModelChoice) {
  const choice = given ?? (await askChoice(session, netlist, TO_GRADE));
  if (!choice) return undefined;
  const text = await session.executeSlowly("Grading", "faultlens.gradeForModel", netlist.toString(), choice);
  return showReport(netlist, "grade", text);
}

async function generateForModel(
  session: Session,
  netlist: vscode.Uri,
  givenOutput?: UriLike,
  given?: ModelChoice,
) {
  const choice = given ?? (await askChoice(session, netlist, TO_TOP_UP));
  if (!choice) return undefined;
  const suffix = `.${builtInModel(choice.model) ?? "model"}.test`;
  const output =
    givenOutput ??
    (await pickOutput("Write tests to a .test, .stil or .v file", netlist, suffix, OUTPUT_FILTERS));
  if (!output) return undefined;
  const uris = [netlist.toString(), output.toString()] as const;
  const text = await session.executeSlowly("Generating tests", "faultlens.generateForModel", ...uris, choice);
  return showReport(netlist, "tests", text);
}

export const MODEL_HANDLERS: Record<string, Handler> = { gradeForModel, generateForModel };
