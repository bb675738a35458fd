/** The palette's commands that run a job in shards, and that merge shards. */
import { open } from "node:fs/promises";
import * as vscode from "vscode";
import { counted } from "../server/src/formats/wording";
import type { FarmChoice } from "../server/src/lsp/farm-protocol";
import { OUTPUT_FILTERS, toUri, type Handler, type UriLike } from "./commands";
import { withoutIcons } from "./messages";
import { PATTERNS, pickFile, pickFolder, pickOutput } from "./pick-file";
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
  pickOutput("Write tests to a .test, .stil or .v file", netlist, ".test", OUTPUT_FILTERS);

async function askChoice(netlist: vscode.Uri): Promise<FarmChoice | undefined> {
  const job = await pickKey("Job to run in shards", JOBS);
  if (!job) return undefined;
  const choice: FarmChoice = job === "doubles" ? { job: "simulate", multiplicity: 2 } : { job };
  if (choice.job === "simulate" || job === "volume") {
    choice.patterns = (await pickFile({ title: "Patterns", ...PATTERNS }, netlist))?.toString();
    if (!choice.patterns) return undefined;
  }
  if (job === "volume") {
    choice.logs = (await pickFolder("Folder with one fail log for each chip", netlist))?.toString();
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

const SHARD_HEAD = /^\{"format":"faultlens-shard".*?"job":"(\w+)".*?"count":(\d+),"inputs":"(\w+)"/;
const HEAD_BYTES = 500;

/** A shard's first bytes tell its run. Undefined for any other file; the merge says what is wrong with one. */
async function runOf(shard: UriLike) {
  try {
    const file = await open(toUri(shard).fsPath);
    const { buffer, bytesRead } = await file
      .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
      .finally(() => file.close());
    const match = SHARD_HEAD.exec(buffer.toString("utf8", 0, bytesRead).replace(/\s/g, ""));
    return match ? { job: match[1], count: Number(match[2]), key: match.slice(1).join() } : undefined;
  } catch {
    return undefined;
  }
}

/** By folder, since the file dialog of a remote window cannot select several files. */
async function askShards(netlist: vscode.Uri): Promise<vscode.Uri[] | undefined> {
  const folder = await pickFolder("Folder of the shards", netlist);
  if (!folder) return undefined;
  const runs = new Map<string, { job: string; count: number; name: string; shards: vscode.Uri[] }>();
  for (const [name, type] of await vscode.workspace.fs.readDirectory(folder)) {
    const shard = vscode.Uri.joinPath(folder, name);
    const run = type & vscode.FileType.File ? await runOf(shard) : undefined;
    if (!run) continue;
    if (!runs.has(run.key)) runs.set(run.key, { ...run, name, shards: [] });
    runs.get(run.key)!.shards.push(shard);
  }
  if (runs.size === 0) throw new Error(`${folder.fsPath} holds no shard. --shard I/N -o FILE writes one.`);
  const items = [...runs.values()].map(({ job, count, name, shards }) => ({
    label: `${job}: ${shards.length} of ${counted(count, "shard")}`,
    description: withoutIcons(`such as ${name}`),
    shards,
  }));
  return (items.length > 1 ? await vscode.window.showQuickPick(items, { title: "Run to merge" }) : items[0])
    ?.shards;
}

async function mergeShards(session: Session, netlist: vscode.Uri, given?: UriLike[], givenOutput?: UriLike) {
  const shards = given ?? (await askShards(netlist));
  if (!shards?.length) return undefined;
  const needsOutput = !givenOutput && (await runOf(shards[0]))?.job === "atpg";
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
