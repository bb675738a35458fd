import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CORPUS = fileURLToPath(new URL("../../shared/circuits/", import.meta.url));

/** For each circuit, its file and its counts. */
export function readReference() {
  if (!existsSync(CORPUS))
    throw new Error("The benchmark reads its circuits from ../shared/circuits, which is absent.");

  return new Map(
    readFileSync(join(CORPUS, "reference.csv"), "utf8")
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","))
      .map((row) => [row[0], { file: row[1], collapsed: +row[7], redundant: +row[9] }]),
  );
}

/** A BENCH text with an input and an output in place of each flop. */
export function cutFlops(text) {
  const flops = [...text.matchAll(/^(\S+) *= *DFF\((\S+)\)/gm)];
  // Buffers keep the outputs distinct, and collapse into the faults that are there already.
  const ports = flops.map(([, q]) => `INPUT(${q})\nOUTPUT(${q}_next)\n`).join("");
  return ports + text.replace(/^(\S+) *= *DFF\(/gm, "$1_next = BUFF(");
}
