/** The palette's commands that explain, compare or edit a netlist. */
import * as vscode from "vscode";
import type { RuleId } from "../server/src/findings/rules";
import type { FaultModel } from "../server/src/jobs/relations-api";
import type { Edited, Place } from "../server/src/lsp/protocol";
import type { Handler, UriLike } from "./commands";
import { plain } from "./messages";
import { pickFile, type FileKind } from "./pick-file";
import { showReport } from "./reports";
import type { Session } from "./session";

const OTHER_NETLIST: FileKind = {
  title: "Netlist to compare with",
  glob: "**/*.{bench,v,vg}",
  filters: { Netlists: ["bench", "v", "vg", "gz"] },
};

function cursor(): Place | undefined {
  const at = vscode.window.activeTextEditor?.selection.active;
  return at && { line: at.line + 1, column: at.character + 1 };
}

async function explain(
  session: Session,
  netlist: vscode.Uri,
  place: Place | { fault: string } | undefined = cursor(),
  dimacs?: UriLike,
) {
  if (!place) return undefined;
  const text = await session.executeSlowly(
    "Explaining",
    "faultlens.explain",
    netlist.toString(),
    place,
    dimacs?.toString(),
  );
  return showReport(netlist, "why", text);
}

async function exportProof(session: Session, netlist: vscode.Uri, place = cursor()) {
  const output = await vscode.window.showSaveDialog({
    title: "Write the formula of the fault under the cursor",
    defaultUri:
      netlist.scheme === "file"
        ? netlist.with({ path: netlist.path.replace(/(\.\w+)?$/, ".cnf") })
        : undefined,
    filters: { DIMACS: ["cnf"] },
  });
  return output && explain(session, netlist, place, output);
}

/** A short account fits a notification. */
async function tell(netlist: vscode.Uri, title: string, edited?: Edited) {
  const lines = edited?.text.trim().split("\n") ?? [];
  if (lines.length > 2) await showReport(netlist, title, edited!.text);
  else if (edited) void vscode.window.showInformationMessage(plain(lines.join(" ")));
  return edited;
}

async function removeRedundancy(session: Session, netlist: vscode.Uri, place?: Place, multiplicity?: number) {
  return tell(
    netlist,
    "removals",
    await session.executeSlowly(
      "Proving removals",
      "faultlens.removeRedundancy",
      netlist.toString(),
      place,
      multiplicity,
    ),
  );
}

const SET_SIZES = [
  { label: "Pairs of lines", multiplicity: 2 },
  { label: "Up to three lines", description: "Slower", multiplicity: 3 },
  { label: "Up to six lines", description: "Slowest", multiplicity: 6 },
];

async function removeMultiLineRedundancy(session: Session, netlist: vscode.Uri, given?: number) {
  const title = "Also remove lines that are redundant only together";
  const multiplicity = given ?? (await vscode.window.showQuickPick(SET_SIZES, { title }))?.multiplicity;
  return multiplicity && removeRedundancy(session, netlist, undefined, multiplicity);
}

async function insertTestPoints(session: Session, netlist: vscode.Uri, place?: Place, target?: number) {
  const edited = await session.executeSlowly(
    "Choosing test points",
    "faultlens.insertTestPoints",
    netlist.toString(),
    place,
    target,
  );
  return tell(netlist, "test points", edited);
}

async function suggestTestPoints(session: Session, netlist: vscode.Uri, given?: number) {
  const validateInput = (text: string) =>
    Number(text) > 0 && Number(text) <= 100 ? undefined : "Give a percentage up to 100.";
  const answer =
    given ??
    (await vscode.window.showInputBox({
      title: "Test coverage to reach with 10,000 random patterns",
      value: "99",
      validateInput,
    }));
  if (answer === undefined) return undefined;
  const target = Number(answer);
  const text = await session.executeSlowly(
    "Choosing test points",
    "faultlens.suggestTestPoints",
    netlist.toString(),
    target,
  );
  await showReport(netlist, "test points", text);
  if (text?.includes("proved unchanged")) {
    void vscode.window
      .showInformationMessage("Insert these test points?", "Insert")
      .then(
        (choice) =>
          choice && vscode.commands.executeCommand("faultlens.insertTestPoints", netlist, undefined, target),
      );
  }
  return text;
}

async function waive(session: Session, file: vscode.Uri, place: Place, rule: RuleId, given?: string) {
  const validateInput = (text: string) => (text.trim() ? undefined : "A waiver needs a reason.");
  const reason = given ?? (await vscode.window.showInputBox({ title: "Why may this stay?", validateInput }));
  return reason && session.execute("faultlens.waive", file.toString(), place, rule, reason);
}

async function checkEquivalence(session: Session, netlist: vscode.Uri, given?: UriLike) {
  const other = given ?? (await pickFile(OTHER_NETLIST, netlist));
  if (!other) return undefined;
  return showReport(
    netlist,
    "equivalence",
    await session.executeSlowly(
      "Comparing",
      "faultlens.checkEquivalence",
      netlist.toString(),
      other.toString(),
    ),
  );
}

const MODELS: (vscode.QuickPickItem & { models: FaultModel[] })[] = [
  { label: "Stuck-at faults", models: ["stuck-at"] },
  { label: "With negations", description: "A net that is inverted", models: ["stuck-at", "negation"] },
  {
    label: "With negations and replacements",
    description: "A gate of another kind too",
    models: ["stuck-at", "negation", "replacement"],
  },
];

async function listClasses(session: Session, netlist: vscode.Uri, given?: FaultModel[]) {
  const models =
    given ?? (await vscode.window.showQuickPick(MODELS, { title: "Faults to classify" }))?.models;
  if (!models) return undefined;
  return showReport(
    netlist,
    "classes",
    await session.executeSlowly("Classifying", "faultlens.listClasses", netlist.toString(), models),
  );
}

async function findDesignErrors(session: Session, netlist: vscode.Uri) {
  return showReport(
    netlist,
    "design errors",
    await session.executeSlowly("Trying design errors", "faultlens.findDesignErrors", netlist.toString()),
  );
}

export const REPAIR_HANDLERS: Record<string, Handler> = {
  explain,
  exportProof,
  removeRedundancy,
  removeMultiLineRedundancy,
  insertTestPoints,
  suggestTestPoints,
  waive,
  checkEquivalence,
  listClasses,
  findDesignErrors,
};
