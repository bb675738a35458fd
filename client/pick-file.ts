import { basename } from "node:path";
import * as vscode from "vscode";
import { withoutIcons } from "./messages";

export interface FileKind {
  title: string;
  glob: string;
  filters: Record<string, string[]>;
  none?: vscode.QuickPickItem;
}

export const NETLISTS = {
  glob: "**/*.{bench,v,vg,bench.gz,v.gz,vg.gz}",
  filters: { Netlists: ["bench", "v", "vg", "gz"] },
};
export const PATTERNS = {
  glob: "**/*.{test,stil,pat,test.gz,stil.gz,pat.gz}",
  filters: { Patterns: ["test", "stil", "pat", "gz"] },
};
export const FAIL_LOGS = {
  glob: "**/*.{fail,fail.gz}",
  filters: { "Fail logs": ["fail", "log", "txt", "gz"] },
};
export const NEIGHBORS: FileKind = {
  title: "Neighbours: a routed DEF file, or pairs of nets",
  glob: "**/*.{def,def.gz,pairs,neighbors,neighbours}",
  filters: { Neighbours: ["def", "gz", "pairs", "txt"] },
  none: { label: "No file", description: "Guess them from the netlist's structure" },
};

/** `a.test` is nearer to `a.v` than `a.old.test`, which is nearer than `b.test`. Nobody means `a.v` itself. */
function distance(uri: vscode.Uri, namesake?: vscode.Uri): number {
  if (!namesake) return 0;
  const [own, other] = [uri, namesake].map(({ path }) => basename(path, ".gz").split("."));
  if (uri.toString() === namesake.toString()) return 4;
  if (own[0] !== other[0]) return 3;
  return own.slice(0, -1).join() === other.slice(0, -1).join() ? 1 : 2;
}

/** From the workspace, those named as `namesake` is first. Null for none, and undefined if the user gives up. */
export async function pickFile(
  { title, glob, filters, none }: FileKind,
  namesake?: vscode.Uri,
): Promise<vscode.Uri | null | undefined> {
  const found = await vscode.workspace.findFiles(glob, "**/node_modules/**", 200);
  found.sort((a, b) => distance(a, namesake) - distance(b, namesake) || a.path.localeCompare(b.path));
  const others = [{ label: "Browse…" }, ...(none ? [{ ...none, uri: null }] : [])];
  const items: (vscode.QuickPickItem & { uri?: vscode.Uri | null })[] = [
    ...found.map((uri) => ({
      label: withoutIcons(basename(uri.path)),
      description: withoutIcons(vscode.workspace.asRelativePath(uri)),
      uri,
    })),
    // With no file to offer, Enter takes none.
    ...(found.length > 0 ? others : others.reverse()),
  ];
  const picked = await vscode.window.showQuickPick(items, { title });
  if (!picked || picked.uri !== undefined) return picked?.uri;
  return (await vscode.window.showOpenDialog({ title, filters: { ...filters, "All files": ["*"] } }))?.[0];
}

/** Offers the netlist's name with `suffix`. The dialog asks before it replaces a file. */
export function pickOutput(title: string, netlist: vscode.Uri, suffix: string, filters: FileKind["filters"]) {
  const path = netlist.path.replace(/(\.\w+)?(\.gz)?$/, suffix);
  const defaultUri = netlist.scheme === "untitled" ? undefined : netlist.with({ scheme: "file", path });
  return vscode.window.showSaveDialog({ title, defaultUri, filters });
}

export async function pickFolder(title: string, netlist: vscode.Uri): Promise<vscode.Uri | undefined> {
  const defaultUri =
    netlist.scheme === "untitled" ? undefined : vscode.Uri.joinPath(netlist.with({ scheme: "file" }), "..");
  const dialog = { title, defaultUri, canSelectFiles: false, canSelectFolders: true };
  return (await vscode.window.showOpenDialog(dialog))?.[0];
}
