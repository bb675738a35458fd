/** The palette's commands that run a job in shards, and that merge shards. */
import * as vscode from "vscode";
import type { FarmChoice } from "../server/src/lsp/farm-protocol";
import { OUTPUT_FILTERS, type Handler, type UriLike } from "./commands";
import { PATTERNS, pickFile } from "./pick-file";
import { askNumber, pickKey } from "./questions";
import { showReport } from "./reports";
import type { Session } from "./session";

const JOBS = {
  analyze: { label: "Analyze", description: "Prove which faults are untestable" },
  simulate: { label: "Grade patterns…" },
  doubles: { label: "Grade patterns for double faults…" },
  atpg: { label: "Generate tests…" },
  volume: { label: "Diagnose a folder of fail logs…" },
};
const PLACES = {
  slurm: { label: "Slurm", description: "As a job array" },
  here: { label: "This machine", description: "Goes on from its finished shards after a crash" },
};
const USUAL_SHARDS = 16;

const askOutput = (netlist: vscode.Uri) =>
  vscode.window.showSaveDialog({
    title: "Write tests to a .test, .stil or .v file",
    defaultUri: netlist.with({ path: netlist.path.replace(/(\.\w+)?$/, ".test") }),
    filters: OUTPUT_FILTERS,
  });

async function askChoice(netlist: vscode.Uri): Promise<FarmChoice | undefined> {
  const job = await pickKey("Job to run in shards", JOBS);
  if (!job) return undefined;
  const choice: FarmChoice = job === "doubles" ? { job: "simulate", multiplicity: 2 } : { job };
  if (choice.job === "simulate" || job === "volume") {
    choice.patterns = (await pickFile({ title: "Patterns", ...PATTERNS }, netlist))?.toString();
    if (!choice.patterns) return undefined;
  }
  if (job === "volume") {
    const folder = { title: "Folder of fail logs", canSelectFiles: false, canSelectFolders: true };
    choice.logs = (await vscode.window.showOpenDialog(folder))?.[0].toString();
    if (!choice.logs) return undefined;
  }
  if (job === "atpg" && !(choice.output = (await askOutput(netlist))?.toString())) return undefined;
  const place = await pickKey("Where to run", PLACES);
  const shards = place && (await askNumber("Shards", "How many?", USUAL_SHARDS, { whole: true }));
  return shards === undefined
    ? undefined
    : { ...choice, slurm: place === "slurm", shards: shards ?? undefined };
}

async function runOnFarm(session: Session, netlist: vscode.Uri, given?: FarmChoice) {
  if (!vscode.workspace.isTrusted) throw new Error("Jobs are submitted only from a trusted workspace.");
  const choice = given ?? (await askChoice(netlist));
  if (!choice) return undefined;
  const sbatch = vscode.workspace.getConfiguration("faultlens", netlist).get<string[]>("sbatch");
  const text = await session.executeSlowly("Running in shards", "faultlens.runOnFarm", netlist.toString(), {
    sbatch,
    ...choice,
  });
  return showReport(netlist, choice.job, text);
}

/** The job is named in a shard's first bytes. */
async function isOfAtpg(shard: UriLike): Promise<boolean> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.parse(shard.toString()));
  return /"job":\s*"atpg"/.test(Buffer.from(bytes.subarray(0, 500)).toString());
}

async function mergeShards(session: Session, netlist: vscode.Uri, given?: UriLike[], givenOutput?: UriLike) {
  const shards =
    given ??
    (await vscode.window.showOpenDialog({
      title: "Every shard of one run",
      canSelectMany: true,
      filters: { Shards: ["json"], "All files": ["*"] },
    }));
  if (!shards?.length) return undefined;
  const needsOutput = !givenOutput && (await isOfAtpg(shards[0]));
  const output = needsOutput ? await askOutput(netlist) : givenOutput;
  if (needsOutput && !output) return undefined;
  const uris = shards.map((shard) => shard.toString());
  const text = await session.executeSlowly(
    "Merging",
    "faultlens.mergeShards",
    netlist.toString(),
    uris,
    output?.toString(),
  );
  return showReport(netlist, "merged", text);
}

export const FARM_HANDLERS: Record<string, Handler> = { runOnFarm, mergeShards };
