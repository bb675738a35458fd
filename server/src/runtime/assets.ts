/** The files that the build puts beside the bundles. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Defined by the build: the folder of the running bundle. */
declare const DIST_FOLDER: string;

export type WorkerScript = "worker.js" | "navigation.js" | "yosys.js";
type Asset =
  | WorkerScript
  | "cli.js"
  | "server.js"
  | "elk.js"
  | "kernel.wasm"
  | "cadical.wasm"
  | `yosys.core${"" | 2 | 3 | 4}.wasm`;

export function assetPath(name: Asset): string {
  return join(DIST_FOLDER, name);
}

export function readAsset(name: Asset): Uint8Array<ArrayBuffer> {
  return readFileSync(assetPath(name));
}
