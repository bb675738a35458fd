/** The walkthrough's buttons. They work on copies of the examples, since an extension's own folder is not the user's to edit. */
import * as vscode from "vscode";
import { showError } from "./messages";

interface Step {
  example: string;
  /** Whether to start from the example as it was shipped. */
  isFresh?: boolean;
  command?: string;
}

const STEPS: Record<string, Step> = {
  find: { example: "arbiter.v", isFresh: true },
  fix: { example: "arbiter.v", command: "faultlens.removeRedundancy" },
  test: { example: "arbiter.v", command: "faultlens.generateTests" },
  diagnose: { example: "arbiter.v", command: "faultlens.tryDiagnosis" },
  rtl: { example: "timer.v", isFresh: true },
};

export function registerWalkthrough({
  extension,
  extensionUri,
  globalStorageUri,
}: vscode.ExtensionContext): vscode.Disposable {
  const { fs } = vscode.workspace;
  const folder = vscode.Uri.file(vscode.Uri.joinPath(globalStorageUri, "examples").fsPath);

  async function take({ example, isFresh, command }: Step): Promise<void> {
    const copy = vscode.Uri.joinPath(folder, example);
    const shipped = await fs.readFile(vscode.Uri.joinPath(extensionUri, "examples", example));
    await fs.stat(copy).then(undefined, () => fs.writeFile(copy, shipped));
    const editor = await vscode.window.showTextDocument(copy, {
      viewColumn: vscode.ViewColumn.Two,
      preview: false,
    });
    const text = Buffer.from(shipped).toString();
    // As an edit, so that Undo brings back what the user had made of it.
    if (isFresh && editor.document.getText() !== text)
      await editor.edit((edit) => edit.replace(new vscode.Range(0, 0, editor.document.lineCount, 0), text));
    const output = command === "faultlens.generateTests" ? [vscode.Uri.joinPath(folder, "arbiter.test")] : [];
    if (command) await vscode.commands.executeCommand(command, copy, ...output);
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand("faultlens.getStarted", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${extension.id}#start`),
    ),
    vscode.commands.registerCommand("faultlens.takeStep", (step: string) =>
      take(STEPS[step])
        .then(() => vscode.commands.executeCommand("setContext", `faultlens.took.${step}`, true))
        .catch((error: Error) => showError(error.message)),
    ),
  );
}
