import * as vscode from "vscode";

interface Manifest {
  contributes?: { languages?: { extensions?: string[] }[] };
}

const FALLBACKS = new Map([
  [".v", "verilog-netlist"],
  [".sv", "verilog-netlist"],
  [".vhd", "faultlens-vhdl"],
  [".vhdl", "faultlens-vhdl"],
]);

/**
 * Gives our grammars to the Verilog and VHDL files that would otherwise be plain text.
 *
 * The manifest does not claim them: VS Code settles rival claims by the extensions' names, so we would take the
 * files from some Verilog, SystemVerilog and Coq extensions. Needs the activation event `onLanguage:plaintext`.
 */
export function useOwnGrammarsAsFallback(): vscode.Disposable {
  // A change of language announces the same document as opened again, and that choice is the user's.
  const seen = new WeakSet<vscode.TextDocument>();

  function offerGrammar(document: vscode.TextDocument): void {
    if (seen.has(document)) return;
    seen.add(document);
    const suffix = /\.\w+$/.exec(document.uri.path)?.[0].toLowerCase() ?? "";
    const language = FALLBACKS.get(suffix);
    if (!language || !isUnclaimed(document, suffix)) return;
    vscode.languages.setTextDocumentLanguage(document, language).then(undefined, (error) => {
      if (!document.isClosed) console.error(error);
    });
  }

  vscode.workspace.textDocuments.forEach(offerGrammar);
  return vscode.workspace.onDidOpenTextDocument(offerGrammar);
}

function isUnclaimed(document: vscode.TextDocument, suffix: string): boolean {
  return (
    document.languageId === "plaintext" &&
    !vscode.extensions.all.some((extension) => claims(extension, suffix)) &&
    !isPlainTextBySetting(document)
  );
}

function claims(extension: vscode.Extension<unknown>, suffix: string): boolean {
  const languages = (extension.packageJSON as Manifest).contributes?.languages;
  return Array.isArray(languages) && languages.some((language) => language.extensions?.includes(suffix));
}

function isPlainTextBySetting(document: vscode.TextDocument): boolean {
  const associations = vscode.workspace.getConfiguration("files").get<Record<string, string>>("associations");
  return Object.entries(associations ?? {}).some(([glob, language]) => {
    // An association without a slash is matched against the file's name alone.
    const pattern = glob.includes("/") ? glob : `**/${glob}`;
    return language === "plaintext" && vscode.languages.match({ pattern }, document) > 0;
  });
}
