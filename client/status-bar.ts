import * as vscode from "vscode";
import { counted, numeral, percent } from "../server/src/formats/wording";
import type { StatusParams } from "../server/src/lsp/protocol";
import { shortfalls } from "../server/src/lsp/shortfalls";
import { isNetlist, type Session } from "./session";

/** Progress and coverage of the active netlist or its patterns. It also tells the palette which commands apply. */
export function showStatusBar(session: Session): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left, 10);
  item.name = "FaultLens";
  const update = () => {
    const document = vscode.window.activeTextEditor?.document;
    const status =
      document && (isNetlist(document) ? session.statusOf(document.uri) : session.graderOf(document.uri));
    const own = document && isNetlist(document) ? status : undefined;
    // While the analysis runs, the design is most likely what it was.
    if (own?.state !== "analysing") {
      const kind =
        own?.state === "done"
          ? own.summary.isRtl
            ? "rtl"
            : "netlist"
          : own?.state === "stale"
            ? "netlist"
            : undefined;
      void vscode.commands.executeCommand("setContext", "faultlens.design", kind);
    }
    const look = status && describe(status);
    if (!look) return item.hide();
    Object.assign(item, look).show();
  };
  update();
  return vscode.Disposable.from(
    item,
    session.onStatus(update),
    vscode.window.onDidChangeActiveTextEditor(update),
  );
}

function describe(
  status: StatusParams,
): Pick<vscode.StatusBarItem, "text" | "tooltip" | "command"> | undefined {
  const problems = "workbench.actions.view.problems";
  switch (status.state) {
    case "empty":
      return undefined;
    case "stale":
      return {
        text: "$(play) FaultLens",
        tooltip: "Analyze the netlist",
        command: { title: "Analyze", command: "faultlens.analyze", arguments: [status.uri] },
      };
    case "failed":
      return { text: "$(error) FaultLens: not analysed", tooltip: status.reason, command: problems };
    case "analysing": {
      const { phase, done, total } = status.progress ?? { phase: "reading", done: 0, total: 1 };
      const share = done > 0 ? ` ${Math.floor((100 * done) / total)}%` : "";
      return { text: `$(sync~spin) FaultLens${share}`, tooltip: `Analysing: ${phase}`, command: undefined };
    }
    case "done": {
      const { top, faults, coverage, patterns, patternFile } = status.summary;
      if (patternFile && !patternFile.graded)
        return {
          text: "$(error) FaultLens: patterns not graded",
          tooltip: "They have errors",
          command: problems,
        };
      const tooltip = [
        `Top: ${top}`,
        `${numeral(faults.detected)} of ${counted(faults.collapsed, "fault")} detected${patterns ? ` by ${patterns}` : ""}`,
        `Test coverage, which leaves out the untestable: ${percent(coverage.test)}`,
      ].join("\n");
      const icon = faults.detected === faults.collapsed ? "pass" : "warning";
      return {
        text: [`$(${icon}) ${percent(coverage.fault)} fault coverage`, ...shortfalls(faults)].join(", "),
        tooltip,
        command: problems,
      };
    }
  }
}
