/** A user's text as inline code, whatever it holds. */
export function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = "`".repeat(longest + 1);
  const padding = longest > 0 ? " " : "";
  return fence + padding + text.replace(/\s+/g, " ") + padding + fence;
}

/** Prose that may hold a user's text. */
export const escaped = (text: string) => text.replace(/[\\`*_[\]<>&|~#$:@]/g, "\\$&");

export function table(header: string[], rows: string[][]): string {
  // VS Code leaves next to no room between columns.
  const line = (cells: string[]) =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join("&emsp; | ")} |`;
  return [line(header), `|${" :-- |".repeat(header.length)}`, ...rows.map(line)].join("\n");
}
