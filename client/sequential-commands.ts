/** The palette's command that grades a sequence on a circuit without scan. */
import * as vscode from "vscode";
import { ENGINE_NAMES, type EngineName, type StartState } from "../server/src/jobs/sequential/api";
import type { SequenceChoice } from "../server/src/lsp/sequential-protocol";
import type { Handler } from "./commands";
import { pickFile, type FileKind } from "./pick-file";
import { pickKey } from "./questions";
import { showReport } from "./reports";
import type { Session } from "./session";

const RANDOM_VECTORS = 1000;

const SEQUENCES: FileKind = {
  title: "Sequence to grade",
  glob: "**/*.{test,stil,vcd,test.gz,stil.gz,vcd.gz}",
  filters: { Sequences: ["test", "stil", "vcd", "gz"] },
  none: { label: "1,000 random vectors" },
};

const STARTS: Record<StartState | "partialScan", vscode.QuickPickItem> = {
  unknown: { label: "Unknown", description: "As at power-up, unless the file states a start" },
  reset: { label: "Reset", description: "As the design's reset inputs leave it" },
  zero: { label: "All zeros" },
  partialScan: {
    label: "Unknown, with partial scan",
    description: "The scanned flops are columns of each vector",
  },
};

const ENGINES: Record<EngineName, string> = {
  parallel: "The default: 128 faults to a word",
  concurrent: "Follows each faulty copy's events",
  deductive: "Fault lists, through whole functional blocks",
  "deductive-gates": "Fault lists, gate by gate; for comparison",
  backtraced: "Deduces reconvergent stems, and traces the rest back",
};

async function askChoice(netlist: vscode.Uri): Promise<SequenceChoice | undefined> {
  const file = await pickFile(SEQUENCES, netlist);
  const start = file !== undefined && (await pickKey("State to start in", STARTS));
  if (!start) return undefined;
  const items = ENGINE_NAMES.map((label) => ({ label, description: ENGINES[label] }));
  const engine = await vscode.window.showQuickPick(items, { title: "Engine; all give the same result" });
  return (
    engine && {
      ...(file ? { patterns: file.toString() } : { random: RANDOM_VECTORS }),
      ...(start === "partialScan" ? { partialScan: true } : start !== "unknown" && { start }),
      engine: engine.label,
    }
  );
}

async function gradeSequence(session: Session, netlist: vscode.Uri, given?: SequenceChoice) {
  const choice = given ?? (await askChoice(netlist));
  if (!choice) return undefined;
  const text = await session.executeSlowly(
    "Grading the sequence",
    "faultlens.gradeSequence",
    netlist.toString(),
    choice,
  );
  return showReport(netlist, "sequence", text);
}

export const SEQUENTIAL_HANDLERS: Record<string, Handler> = { gradeSequence };
