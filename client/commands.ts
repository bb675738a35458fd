/** The palette's commands: each asks for what it was not given, and hands over to the server. */
import * as vscode from "vscode";
import { counted, numeral, percent } from "../server/src/formats/wording";
import type { FaultListKind } from "../server/src/jobs/api";
import type { TestStyle } from "../server/src/lsp/protocol";
import { FARM_HANDLERS } from "./farm-commands";
import { MACHINE_HANDLERS } from "./machine-commands";
import { ASYNCHRONOUS_HANDLERS } from "./asynchronous-commands";
import { EMULATION_HANDLERS } from "./emulation-commands";
import { plain, showError } from "./messages";
import { MODEL_HANDLERS } from "./model-commands";
import { PATTERNS, pickFile, type FileKind } from "./pick-file";
import { REPAIR_HANDLERS } from "./repair-commands";
import { SEQUENTIAL_HANDLERS } from "./sequential-commands";
import { leaveReport, showReport } from "./reports";
import { isNetlist, type Session } from "./session";
import { VOLUME_HANDLERS } from "./volume-commands";

export type UriLike = vscode.Uri | string;
export type Handler = (session: Session, netlist: vscode.Uri, ...args: never[]) => Promise<unknown>;

export const toUri = (uri: UriLike) => (typeof uri === "string" ? vscode.Uri.parse(uri) : uri);
export const OUTPUT_FILTERS = { Patterns: ["test"], STIL: ["stil"], "Verilog test bench": ["v"] };

const PATTERN_FILES: FileKind = {
  title: "Patterns to grade",
  ...PATTERNS,
  none: { label: "No patterns", description: "Show only what no test can detect" },
};
const LIBRARY_FILES: FileKind = {
  title: "Cell library: Liberty, or Verilog models",
  glob: "**/*.{lib,lib.gz}",
  filters: { "Cell libraries": ["lib", "gz", "v"] },
  none: { label: "No library", description: "Forget the libraries that were chosen for this netlist" },
};

async function analyze(session: Session, netlist: vscode.Uri) {
  const result = await session.execute("faultlens.analyze", netlist.toString());
  if (result.state === "failed") showError(result.reason);
  else if (result.state !== "done") void vscode.window.showInformationMessage("This file holds no circuit.");
  else {
    const { top, faults, coverage } = result.summary;
    const counts = `${numeral(faults.detected)} of ${counted(faults.collapsed, "fault")} detected (${percent(coverage.fault)})`;
    void vscode.window.showInformationMessage(
      plain(`${top}: ${counts}, ${numeral(faults.untestable)} untestable.`),
    );
  }
  return result;
}

async function generateTests(session: Session, netlist: vscode.Uri, given?: UriLike, style?: TestStyle) {
  const defaultUri =
    netlist.scheme === "untitled"
      ? undefined
      : netlist.with({ scheme: "file", path: netlist.path.replace(/(\.\w+)?$/, ".test") });
  const output =
    given ??
    (await vscode.window.showSaveDialog({
      title: "Write tests to a .test, .stil or .v file",
      defaultUri,
      filters: OUTPUT_FILTERS,
    }));
  if (!output) return undefined;
  const written = await session.executeSlowly(
    "Generating tests",
    "faultlens.generateTests",
    netlist.toString(),
    output.toString(),
    style,
  );
  if (!written) return undefined;
  await vscode.window.showTextDocument(toUri(written.uri), {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
  const { patterns, coverage } = written;
  void vscode.window.showInformationMessage(
    `Wrote ${counted(patterns, "pattern")}, with ${percent(coverage.test)} test coverage.`,
  );
  return written;
}

const TEST_STYLES: (vscode.QuickPickItem & { style: TestStyle })[] = [
  { label: "Smallest set", description: "High effort: a much longer search", style: { effort: "high" } },
  { label: "N-detect…", description: "Several different tests for each fault", style: { nDetect: 5 } },
  {
    label: "With don't-cares",
    description: "Inputs that a test does not need stay x",
    style: { dontCares: true },
  },
  {
    label: "Locating tests",
    description: "Many tests, which tell several stuck lines apart",
    style: { locating: true },
  },
];

async function generateTestsWith(session: Session, netlist: vscode.Uri) {
  let style = (await vscode.window.showQuickPick(TEST_STYLES, { title: "Kind of test set" }))?.style;
  if (style?.nDetect) {
    const answer = await vscode.window.showInputBox({
      title: "Tests for each fault",
      value: String(style.nDetect),
      validateInput: (text) => (/^\s*[1-9]\d*\s*$/.test(text) ? undefined : "Give a whole number from 1."),
    });
    style = answer === undefined ? undefined : { nDetect: Number(answer) };
  }
  return style && generateTests(session, netlist, undefined, style);
}

async function choosePatterns(session: Session, netlist: vscode.Uri, given?: UriLike | null) {
  const patterns = given === undefined ? await pickFile(PATTERN_FILES, netlist) : given;
  if (patterns === undefined) return;
  await session.remember(
    netlist,
    await session.execute("faultlens.choosePatterns", netlist.toString(), patterns && patterns.toString()),
  );
}

async function chooseLibrary(session: Session, netlist: vscode.Uri, given?: UriLike | null) {
  const library = given === undefined ? await pickFile(LIBRARY_FILES, netlist) : given;
  if (library === undefined) return;
  await session.remember(
    netlist,
    await session.execute("faultlens.chooseLibrary", netlist.toString(), library && library.toString()),
  );
}

async function chooseTop(session: Session, netlist: vscode.Uri, given?: string) {
  const status = session.statusOf(netlist);
  const summary = status?.state === "done" ? status.summary : undefined;
  const items = [
    { label: "Automatic", top: undefined },
    ...(summary?.modules ?? []).map((top) => ({
      label: top,
      description: top === summary?.top ? "the top now" : undefined,
      top,
    })),
  ];
  const picked =
    given === undefined ? await vscode.window.showQuickPick(items, { title: "Top module" }) : { top: given };
  if (picked)
    await session.remember(
      netlist,
      await session.execute("faultlens.chooseTop", netlist.toString(), picked.top),
    );
}

async function simulateRandom(session: Session, netlist: vscode.Uri, given?: number) {
  const validateInput = (text: string) =>
    /^\d{1,9}$/.test(text) ? undefined : "Enter a whole number below a billion.";
  const count =
    given ??
    (await vscode.window.showInputBox({ title: "How many random patterns?", value: "10000", validateInput }));
  if (count === undefined) return undefined;
  return showReport(
    netlist,
    "random patterns",
    await session.executeSlowly("Simulating", "faultlens.simulateRandom", netlist.toString(), Number(count)),
  );
}

async function listFaults(session: Session, netlist: vscode.Uri, given?: FaultListKind) {
  const kinds: { label: FaultListKind; description: string }[] = [
    { label: "equivalence", description: "One fault of each equivalence class" },
    { label: "all", description: "Every stem and branch" },
    { label: "dominance", description: "Without the faults that dominate another" },
    { label: "checkpoint", description: "Inputs and fan-out branches" },
  ];
  const kind = given ?? (await vscode.window.showQuickPick(kinds, { title: "Faults to list" }))?.label;
  return (
    kind &&
    showReport(
      netlist,
      "faults",
      await session.executeSlowly("Listing faults", "faultlens.listFaults", netlist.toString(), kind),
    )
  );
}

async function copyTest(session: Session, netlist: vscode.Uri, line: number) {
  const text = await session.execute("faultlens.copyTest", netlist.toString(), line);
  if (text) await vscode.env.clipboard.writeText(text);
  void vscode.window.showInformationMessage(
    text ? "Copied. Paste at the end of your pattern file." : "No test detects this for sure.",
  );
  return text;
}

async function showRelated(
  _: Session,
  netlist: vscode.Uri,
  at: vscode.Position,
  places: { uri: string; range: vscode.Range }[],
) {
  const position = ({ line, character }: vscode.Position) => new vscode.Position(line, character);
  const locations = places.map(
    ({ uri, range }) =>
      new vscode.Location(toUri(uri), new vscode.Range(position(range.start), position(range.end))),
  );
  await vscode.commands.executeCommand("editor.action.showReferences", netlist, position(at), locations);
}

const HANDLERS: Record<string, Handler> = {
  analyze,
  generateTests,
  generateTestsWith,
  choosePatterns,
  chooseLibrary,
  chooseTop,
  simulateRandom,
  listFaults,
  copyTest,
  showRelated,
  clearResults: (session, netlist) => session.execute("faultlens.clearResults", netlist.toString()),
  ...EMULATION_HANDLERS,
  ...REPAIR_HANDLERS,
  ...MACHINE_HANDLERS,
  ...MODEL_HANDLERS,
  ...VOLUME_HANDLERS,
  ...FARM_HANDLERS,
  ...ASYNCHRONOUS_HANDLERS,
  ...SEQUENTIAL_HANDLERS,
};

export function registerCommands(session: Session): vscode.Disposable[] {
  return Object.entries(HANDLERS).map(([name, handler]) =>
    vscode.commands.registerCommand(`faultlens.${name}`, async (uri?: UriLike, ...args: never[]) => {
      if (!uri) await leaveReport();
      const document = uri
        ? await vscode.workspace.openTextDocument(toUri(uri))
        : vscode.window.activeTextEditor?.document;
      try {
        if (document && isNetlist(document)) return await handler(session, document.uri, ...args);
        void vscode.window.showInformationMessage("Open a BENCH, Verilog or VHDL file first.");
      } catch (error) {
        showError((error as Error).message);
      }
      return undefined;
    }),
  );
}
