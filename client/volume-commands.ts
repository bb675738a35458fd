/** The palette's commands for many chips: volume diagnosis, a virtual population to try it on, and DPPM. */
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Mix, PopulationOptions } from "../server/src/jobs/volume/api";
import { parseMix, parseYield } from "../server/src/jobs/volume/shares";
import type { DppmSetup, TestSetup, VolumeSetup } from "../server/src/lsp/volume-protocol";
import { formatVolumePage } from "../server/src/reports/volume-page";
import { OUTPUT_FILTERS, toUri, type Handler, type UriLike } from "./commands";
import { plain } from "./messages";
import { NEIGHBORS, PATTERNS, pickFile, pickFolder, pickOutput, type FileKind } from "./pick-file";
import { showPage } from "./report-view";
import { leaveReport, showReport } from "./reports";
import type { Session } from "./session";

const DIAGNOSE = "faultlens.diagnoseVolume";
const EXAMPLE_MIX = "supply=30, bridge=30, open=20, cell=15, unknown=5";

const SAVED_RESULTS: FileKind = {
  title: "A result of 'faultlens volume -o'",
  glob: "**/*.json",
  filters: { JSON: ["json"] },
};

/** The last volume diagnosis of each netlist, by its URI. */
const latest = new Map<string, { setup: VolumeSetup; mix: Mix; html: string }>();

const nameOf = (uri: string) => posix.basename(toUri(uri).path);

async function askForTests(netlist: vscode.Uri, title: string): Promise<TestSetup | undefined> {
  const patterns = await pickFile({ ...PATTERNS, title }, netlist);
  const neighbors = patterns && (await pickFile(NEIGHBORS, netlist));
  if (!patterns || neighbors === undefined) return undefined;
  return { patterns: patterns.toString(), neighbors: neighbors?.toString() };
}

async function askForLogs(netlist: vscode.Uri): Promise<VolumeSetup | undefined> {
  const logs = await pickFolder("Folder with one fail log for each chip", netlist);
  const tests = logs && (await askForTests(netlist, "Patterns that the chips were tested with"));
  return tests && { ...tests, logs: logs.toString() };
}

async function diagnoseVolume(session: Session, netlist: vscode.Uri, given?: VolumeSetup) {
  const setup = given ?? (await askForLogs(netlist));
  const page =
    setup && (await session.executeSlowly("Diagnosing the logs", DIAGNOSE, netlist.toString(), setup));
  if (!page) return undefined;
  latest.set(netlist.toString(), { setup, mix: page.mix, html: formatVolumePage(page.content) });
  await leaveReport();
  showPage(session, netlist, {
    ...page,
    title: "Volume diagnosis",
    refresh: [DIAGNOSE, setup],
    exportCommand: "faultlens.exportVolume",
    format: (host) => formatVolumePage(page.content, host),
  });
  return page.content;
}

async function exportVolume(_: Session, netlist: vscode.Uri, given?: UriLike) {
  const last = latest.get(netlist.toString());
  if (!last) throw new Error("Diagnose a folder of fail logs first.");
  const output = given
    ? toUri(given)
    : await vscode.window.showSaveDialog({
        title: "Export the volume diagnosis as HTML",
        defaultUri: toUri(`${last.setup.logs.replace(/\/$/, "")}.html`),
        filters: { HTML: ["html"] },
      });
  if (!output) return undefined;
  await vscode.workspace.fs.writeFile(output, Buffer.from(last.html));
  void vscode.window.showInformationMessage(plain(`Wrote ${posix.basename(output.path)}.`));
  return output.toString();
}

async function askForMix(): Promise<Record<string, number> | undefined> {
  const text = await vscode.window.showInputBox({
    title: "Mix of defects",
    value: EXAMPLE_MIX,
    validateInput: (typed) =>
      parseMix(typed) ? undefined : `Give a weight for each type, as in ${EXAMPLE_MIX}.`,
  });
  return text === undefined ? undefined : parseMix(text);
}

async function askForPopulation(): Promise<PopulationOptions | undefined> {
  const chips = await vscode.window.showInputBox({
    title: "Number of failing chips",
    value: "500",
    validateInput: (text) => (/^\s*[1-9]\d{0,5}\s*$/.test(text) ? undefined : "Give a whole number."),
  });
  const mix = chips !== undefined && (await askForMix());
  if (!mix) return undefined;
  const systematic = await vscode.window.showInputBox({
    title: "A defect that a tenth of the chips share",
    prompt: "Such as n3/1, a kind such as wired-and, or cell:TYPE. Leave it empty for none.",
    value: "stuck-at",
  });
  if (systematic === undefined) return undefined;
  return { chips: Number(chips), mix, ...(systematic.trim() && { systematic, systematicShare: 10 }) };
}

async function injectPopulation(
  session: Session,
  netlist: vscode.Uri,
  given?: TestSetup & PopulationOptions,
) {
  const options = given ?? (await askForPopulation());
  const made =
    options &&
    (await session.executeSlowly(
      "Testing virtual chips",
      "faultlens.injectPopulation",
      netlist.toString(),
      options,
    ));
  if (!made) return undefined;
  const { text, ...setup } = made;
  await showReport(netlist, "population", text);
  void vscode.window
    .showInformationMessage(plain(`Wrote the logs to ${nameOf(setup.logs)}.`), "Diagnose Them")
    .then((choice) => choice && vscode.commands.executeCommand(DIAGNOSE, netlist, setup));
  return made;
}

async function askForSource(netlist: vscode.Uri): Promise<Omit<DppmSetup, "yield"> | undefined> {
  const last = latest.get(netlist.toString());
  const measured = last && {
    label: "As measured",
    description: `In ${nameOf(last.setup.logs)}, with its patterns`,
  };
  const [typed, saved] = [{ label: "Type it…" }, { label: "From a saved result…" }];
  const picked = await vscode.window.showQuickPick([...(measured ? [measured] : []), typed, saved], {
    title: "Mix of defects",
  });
  if (!picked) return undefined;
  if (last && picked === measured)
    return { patterns: last.setup.patterns, neighbors: last.setup.neighbors, mix: last.mix };
  const mix = picked === typed ? await askForMix() : undefined;
  const volume = picked === saved ? (await pickFile(SAVED_RESULTS, netlist))?.toString() : undefined;
  const tests = (mix ?? volume) ? await askForTests(netlist, "Patterns to judge") : undefined;
  return tests && { ...tests, mix, volume };
}

async function askForDppm(netlist: vscode.Uri): Promise<DppmSetup | undefined> {
  const source = await askForSource(netlist);
  if (!source) return undefined;
  const text = await vscode.window.showInputBox({
    title: "Yield",
    value: "85%",
    validateInput: (typed) => (parseYield(typed) ? undefined : "Give a share such as 85% or 0.85."),
  });
  if (text === undefined) return undefined;
  const setup = { ...source, yield: parseYield(text)! };
  const action = await vscode.window.showQuickPick(
    [
      { label: "Estimate DPPM", selects: false },
      {
        label: "Select better tests too…",
        description: "As many, with the same stuck-at coverage",
        selects: true,
      },
    ],
    { title: "DPPM" },
  );
  if (!action?.selects) return action && setup;
  const suffix = /\.stil(\.gz)?$/i.test(setup.patterns ?? "") ? "stil" : "test";
  const output = await pickOutput("Write the selected tests", netlist, `.selected.${suffix}`, OUTPUT_FILTERS);
  return output && { ...setup, output: output.toString() };
}

async function estimateDppm(session: Session, netlist: vscode.Uri, given?: DppmSetup) {
  const setup = given ?? (await askForDppm(netlist));
  const title = setup?.output ? "Selecting tests" : "Estimating DPPM";
  const report =
    setup && (await session.executeSlowly(title, "faultlens.estimateDppm", netlist.toString(), setup));
  await showReport(netlist, "DPPM", report?.text);
  return report;
}

export const VOLUME_HANDLERS: Record<string, Handler> = {
  diagnoseVolume,
  exportVolume,
  injectPopulation,
  estimateDppm,
};
