/** Yosys's positions in the text that `RtlText` makes: file `uN` is unit N, and a line is a token. */
import type { TokenRange } from "./text";

export const unitFile = (unit: number) => `u${unit}`;

/** Without the directive, Yosys would count on from the file before. */
export const unitText = (unit: number, tokens: readonly string[]) =>
  `\`line 1 "${unitFile(unit)}" 0\n${tokens.join("\n")}\n`;

/** From `uN:LINE.COLUMN-LINE.COLUMN`. A range may start just past a token, and end just before one. */
export function parsePosition(position: string): TokenRange | undefined {
  const match = /:(\d+)\.(\d+)-(\d+)\.(\d+)/.exec(position);
  if (!match || match[1] === "0") return undefined;
  const first = +match[1] - (match[2] === "1" ? 1 : 0);
  const last = +match[3] - (match[4] === "1" ? 2 : 1);
  return { first: Math.min(first, +match[3] - 1), last: Math.max(Math.min(first, +match[3] - 1), last) };
}
