/** The palette's commands that export a fault emulator, and read the results of its run. */
import { dirname, resolve } from "node:path";
import * as vscode from "vscode";
import type { EmulatorChoices } from "../server/src/lsp/emulation-protocol";
import type { Handler, UriLike } from "./commands";
import { PATTERNS, pickFile, pickFolder, type FileKind } from "./pick-file";
import { showReport } from "./reports";
import type { Session } from "./session";

const PROGRAMS: FileKind = {
  title: "Patterns for the emulator",
  ...PATTERNS,
  none: { label: "LFSR patterns…", description: "Made in the hardware; no file needed" },
};
const RESULTS: FileKind = {
  title: "Results of an emulator's run",
  glob: "**/results.txt",
  filters: { Results: ["txt", "log"] },
};

type Variant = vscode.QuickPickItem & { choices: EmulatorChoices };

const VARIANTS: Variant[] = [
  {
    label: "Sequential",
    description: "Flops keep their state, and start unknown",
    choices: { sequential: true },
  },
  {
    label: "Sequential, from reset",
    description: "From the reset state, or all zeros without one",
    choices: { sequential: true, start: "reset" },
  },
  { label: "No fault dropping", description: "FES/2: count every detection", choices: { mode: "fes2" } },
  {
    label: "Shift register",
    description: "In place of row and column decoders",
    choices: { activator: "shift" },
  },
  {
    label: "Annealing",
    description: "The shortest wires; slower to export",
    choices: { assignment: "annealing" },
  },
  { label: "Min-cut", description: "In place of Delta-Path", choices: { assignment: "min-cut" } },
];

async function askProgram(netlist: vscode.Uri): Promise<EmulatorChoices | undefined> {
  const patterns = await pickFile(PROGRAMS, netlist);
  if (patterns !== null) return patterns && { patterns: patterns.toString() };
  const count = await vscode.window.showInputBox({
    title: "How many LFSR patterns?",
    value: "10000",
    validateInput: (text) =>
      /^[1-9]\d{0,8}$/.test(text) ? undefined : "Give a whole number from 1, below a billion.",
  });
  return count === undefined ? undefined : { lfsr: Number(count) };
}

async function askChoices(netlist: vscode.Uri): Promise<EmulatorChoices | undefined> {
  const program = await askProgram(netlist);
  if (!program) return undefined;
  const variants = await vscode.window.showQuickPick(VARIANTS, {
    title: "Kind of emulator",
    placeHolder: "Tick any variants, then press Enter. The default: scan, fault dropping, Delta-Path",
    canPickMany: true,
  });
  if (variants && variants.filter(({ choices }) => choices.assignment).length > 1)
    throw new Error("Choose annealing or min-cut, not both.");
  return variants?.reduce((all, { choices }) => ({ ...all, ...choices }), program);
}

/** A name is typed, since a dialog can only pick a folder that is there already. */
async function askFolder(netlist: vscode.Uri): Promise<vscode.Uri | undefined> {
  if (netlist.scheme !== "file") return pickFolder("Folder for the emulator", netlist);
  const path = await vscode.window.showInputBox({
    title: "Folder for the emulator",
    value: netlist.fsPath.replace(/(\.\w+)?(\.gz)?$/, "_emulator"),
    validateInput: (text) => (text.trim() ? undefined : "Give a folder."),
  });
  return path === undefined ? undefined : vscode.Uri.file(resolve(dirname(netlist.fsPath), path.trim()));
}

async function emulate(
  session: Session,
  netlist: vscode.Uri,
  givenFolder?: UriLike,
  given?: EmulatorChoices,
) {
  const choices = given ?? (await askChoices(netlist));
  const folder = choices && (givenFolder ?? (await askFolder(netlist)));
  if (!folder) return undefined;
  const text = await session.executeSlowly(
    "Exporting the emulator",
    "faultlens.emulate",
    netlist.toString(),
    folder.toString(),
    choices,
  );
  return showReport(
    netlist,
    "emulator",
    text && `${text.trimEnd()}\nIn the editor, FaultLens: Read Emulation Results does.\n`,
  );
}

async function readEmulation(session: Session, netlist: vscode.Uri, given?: UriLike) {
  const results = given ?? (await pickFile(RESULTS, netlist));
  if (!results) return undefined;
  const text = await session.executeSlowly(
    "Reading the results",
    "faultlens.readEmulation",
    netlist.toString(),
    results.toString(),
  );
  return showReport(netlist, "emulation results", text);
}

export const EMULATION_HANDLERS: Record<string, Handler> = { emulate, readEmulation };
