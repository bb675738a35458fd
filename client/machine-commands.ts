/** The palette's commands on state machines. */
import * as vscode from "vscode";
import type { MachineOptions } from "../server/src/jobs/machines/api";
import type { Handler, UriLike } from "./commands";
import { pickFile, pickOutput, type FileKind } from "./pick-file";
import { showReport } from "./reports";
import type { Session } from "./session";

const OTHER_DESIGN: FileKind = {
  title: "Design to compare with, from reset",
  glob: "**/*.{bench,v,vg,sv,vhd,vhdl}",
  filters: { Designs: ["bench", "v", "vg", "sv", "vhd", "vhdl", "gz"] },
};

const STARTS: (vscode.QuickPickItem & { options?: MachineOptions })[] = [
  {
    label: "The design's reset",
    description: "Its reset input, else its initial values, else all zeros",
    options: {},
  },
  { label: "A reset input…", description: "Name it and its active value" },
  { label: "All flops at 0", options: { start: "zero" } },
  { label: "Any state", description: "As at power-up, with no reset", options: { start: "unknown" } },
];
const RESET = /^\s*(\S+?)\s*=\s*([01])\s*$/;

async function askStart(): Promise<MachineOptions | undefined> {
  const picked = await vscode.window.showQuickPick(STARTS, { title: "Start from" });
  if (!picked || picked.options) return picked?.options;
  const answer = await vscode.window.showInputBox({
    title: "Reset input and its active value",
    placeHolder: "rst_n=0",
    validateInput: (text) => (RESET.test(text) ? undefined : "Give NAME=0 or NAME=1."),
  });
  const match = RESET.exec(answer ?? "");
  return match ? { reset: { [match[1]]: Number(match[2]) as 0 | 1 } } : undefined;
}

async function exploreStates(session: Session, netlist: vscode.Uri, given?: MachineOptions) {
  const options = given ?? (await askStart());
  if (!options) return undefined;
  const text = await session.executeSlowly(
    "Exploring states",
    "faultlens.exploreStates",
    netlist.toString(),
    options,
  );
  return showReport(netlist, "states", text);
}

async function predictCoverage(session: Session, netlist: vscode.Uri, given?: MachineOptions) {
  const options = given ?? (await askStart());
  if (!options) return undefined;
  const text = await session.executeSlowly(
    "Predicting",
    "faultlens.predictCoverage",
    netlist.toString(),
    options,
  );
  return showReport(netlist, "predicted coverage", text);
}

async function generateSequences(
  session: Session,
  netlist: vscode.Uri,
  file?: UriLike,
  given?: MachineOptions,
) {
  const options = given ?? (file ? {} : await askStart());
  if (!options) return undefined;
  const output =
    file ??
    (await pickOutput("Write test sequences from reset", netlist, ".sequences.test", { Patterns: ["test"] }));
  if (!output) return undefined;
  const text = await session.executeSlowly(
    "Generating sequences",
    "faultlens.generateSequences",
    netlist.toString(),
    output.toString(),
    options,
  );
  return showReport(netlist, "sequences", text);
}

async function compareMachines(
  session: Session,
  netlist: vscode.Uri,
  file?: UriLike,
  given?: MachineOptions,
) {
  const other = file ?? (await pickFile(OTHER_DESIGN, netlist));
  const options = given ?? (file ? {} : other && (await askStart()));
  if (!other || !options) return undefined;
  const text = await session.executeSlowly(
    "Comparing from reset",
    "faultlens.compareMachines",
    netlist.toString(),
    other.toString(),
    options,
  );
  return showReport(netlist, "equivalence", text);
}

const TASKS: (vscode.QuickPickItem & { handler: Handler })[] = [
  {
    label: "Predict coverage before synthesis…",
    description: "From a controller's primes",
    handler: predictCoverage,
  },
  {
    label: "Generate test sequences…",
    description: "Shortest, from reset, without scan",
    handler: generateSequences,
  },
  { label: "Check equivalence from reset…", description: "Whatever the flops", handler: compareMachines },
];

async function machineTasks(session: Session, netlist: vscode.Uri) {
  const task = await vscode.window.showQuickPick(TASKS, { title: "State machine" });
  return task?.handler(session, netlist);
}

export const MACHINE_HANDLERS: Record<string, Handler> = {
  exploreStates,
  machineTasks,
  predictCoverage,
  generateSequences,
  compareMachines,
};
