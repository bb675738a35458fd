/** Pieces of Verilog-2001 that the emulator's modules share. */

/** Simulators bound the length of one token. */
const LITERAL_BITS = 1024;
const ITEMS_A_LINE = 12;

export const range = (bits: number) => `[${bits - 1}:0]`;

/** The first item is bit 0. */
export function concatenation(items: readonly string[], perLine = ITEMS_A_LINE): string {
  const highFirst = items.toReversed();
  const lines = [];
  for (let at = 0; at < highFirst.length; at += perLine)
    lines.push(highFirst.slice(at, at + perLine).join(", "));
  return `{${lines.join(",\n    ")}}`;
}

/** The first bit is bit 0. */
export function literal(bits: Uint8Array): string {
  if (bits.length > LITERAL_BITS) {
    const pieces = [];
    for (let at = 0; at < bits.length; at += LITERAL_BITS)
      pieces.push(literal(bits.subarray(at, at + LITERAL_BITS)));
    return concatenation(pieces, 1);
  }
  const digits = new Uint8Array(Math.ceil(bits.length / 4));
  for (let bit = 0; bit < bits.length; bit++)
    digits[digits.length - 1 - (bit >> 2)] |= bits[bit] << (bit & 3);
  for (let at = 0; at < digits.length; at++) digits[at] += digits[at] < 10 ? 48 : 87;
  return `${bits.length}'h${Buffer.from(digits).toString("latin1")}`;
}

/** A user's name for a comment: in quotes and in ASCII, so that no tool reads a directive or a line's end in it. */
export function remark(name: string): string {
  const code = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${name.replace(/[^!-~]|["*`/]/g, code)}"`;
}

export const ports = (...list: (string | false)[]) =>
  `(\n${list.flatMap((port) => (port ? `  ${port}` : [])).join(",\n")}\n);`;

/** Connects each port to the net of its own name. */
export const connections = (...names: (string | false)[]) =>
  `(${names.flatMap((name) => (name ? `.${name}(${name})` : [])).join(", ")});`;

/** Joins lines, and leaves out those that are false. */
export const lines = (...list: (string | false | undefined)[]) =>
  list.filter((line) => typeof line === "string").join("\n");
