/** The palette's event-driven simulation. */
import * as vscode from "vscode";
import { readDelay } from "../server/src/formats/verilog/delay";
import type { AsynchronousRequest } from "../server/src/lsp/asynchronous-protocol";
import type { Handler } from "./commands";
import { PATTERNS, pickFile, pickOutput } from "./pick-file";
import { showReport } from "./reports";
import type { Session } from "./session";

/** Undefined if the user gives up. */
type Question = (netlist: vscode.Uri) => Promise<AsynchronousRequest | undefined>;

const words = (text: string) => text.split(/\s+/).filter(Boolean);

const askDelay: Question = async () => {
  const delay = await vscode.window.showInputBox({
    title: "Delay of every gate: RISE[,FALL], each a time or MIN:MAX",
    value: "1:2",
    validateInput: (text) => (readDelay(text) ? undefined : "Such as 1, or 2,3, or 1:3,2:4."),
  });
  return delay === undefined ? undefined : { delay, ignoreDelays: true };
};

const askInitial: Question = async () => {
  const text = await vscode.window.showInputBox({
    title: "What latches and flops hold at first",
    placeHolder: "q=0 count*=1",
    validateInput: (all) =>
      words(all).every((word) => /.=[01]$/.test(word)) ? undefined : "Give NET=0 or NET=1.",
  });
  if (text === undefined) return undefined;
  return {
    initial: Object.fromEntries(words(text).map((word) => [word.slice(0, -2), word.endsWith("1") ? 1 : 0])),
  };
};

const askShorts: Question = async (netlist) => {
  const kind = {
    title: "Pairs of nets, or DEF",
    glob: "**/*.{pairs,shorts,def}",
    filters: { Shorts: ["pairs", "shorts", "txt", "def"] },
  };
  const file = await pickFile(kind, netlist);
  return file ? { shorts: file.toString() } : undefined;
};

const askWaveforms: Question = async (netlist) => {
  const faults = await vscode.window.showInputBox({
    title: "Faulty circuits to show beside the good one, if any",
    placeHolder: "q/0 a->y/1 a&b",
  });
  if (faults === undefined) return undefined;
  const file = await pickOutput("Write the waveforms", netlist, ".vcd", { Waveforms: ["vcd"] });
  return file && { waveforms: file.toString(), waveformFaults: words(faults) };
};

const EXTRAS: (vscode.QuickPickItem & { ask: Question })[] = [
  { label: "Other delays…", description: "One for all gates, with a least and a most time", ask: askDelay },
  { label: "Initial state…", description: "In place of unknown latches and flops", ask: askInitial },
  { label: "Shorts…", description: "Grade shorts between pairs of nets too", ask: askShorts },
  { label: "Waveforms…", description: "Write good and faulty waveforms as VCD", ask: askWaveforms },
];

async function askRequest(netlist: vscode.Uri): Promise<AsynchronousRequest | undefined> {
  const none = { label: "Random vectors", description: "100 of them" };
  const patterns = await pickFile({ title: "Vectors, in order", ...PATTERNS, none }, netlist);
  if (patterns === undefined) return undefined;
  const extras = await vscode.window.showQuickPick(EXTRAS, {
    title: "Simulate with the netlist's delays",
    placeHolder: "Tick any extras, then press Enter",
    canPickMany: true,
  });
  if (!extras) return undefined;
  const request: AsynchronousRequest = patterns ? { patterns: patterns.toString() } : { random: 100 };
  for (const { ask } of extras) {
    const answer = await ask(netlist);
    if (!answer) return undefined;
    Object.assign(request, answer);
  }
  return request;
}

async function simulateAsynchronous(session: Session, netlist: vscode.Uri, given?: AsynchronousRequest) {
  const request = given ?? (await askRequest(netlist));
  if (!request) return undefined;
  const text = await session.executeSlowly(
    "Simulating",
    "faultlens.simulateAsynchronous",
    netlist.toString(),
    request,
  );
  return showReport(netlist, "races", text);
}

export const ASYNCHRONOUS_HANDLERS: Record<string, Handler> = { simulateAsynchronous };
