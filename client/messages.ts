import * as vscode from "vscode";

/** A notification draws `[text](target)` as a link, and file and net names are not ours to trust. */
export const plain = (text: string) => text.replaceAll("](", "]\u200b(");

/** A quick pick or a lens draws `$(name)` as an icon. */
export const withoutIcons = (text: string) => text.replaceAll("$(", "\\$(");

const MOST_ERRORS = 2;

/** A notification runs its lines together, and a file of the wrong kind has an error on each. Advice stays. */
function abridged(message: string): string {
  const lines = message.split("\n");
  const errors = lines.flatMap((line, index) => (line.includes(": error: ") ? [index] : []));
  if (errors.length <= MOST_ERRORS + 1) return message;
  const more = `And ${errors.length - MOST_ERRORS} more errors.`;
  return [...lines.slice(0, errors[MOST_ERRORS]), more, ...lines.slice(errors.at(-1)! + 1)].join("\n");
}

export function showError(message: string): void {
  void vscode.window.showErrorMessage(plain(`FaultLens: ${abridged(message)}`));
}
