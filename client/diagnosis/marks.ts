/** Goes to a suspect's line and marks it. One thing is marked at a time, and only while the diagnosis holds. */
import * as vscode from "vscode";
import type { Location } from "../../server/src/formats/source";
import { goTo, isAt, rangeOf } from "../places";
import type { Session } from "../session";

export interface Mark {
  /** The first is gone to. */
  places: Location[];
  /** Shown at the end of its line. */
  label: string;
  /** The paragraphs of its hover. */
  details: string[];
}

const LONGEST_LABEL = 90;

export class Marks implements vscode.Disposable {
  private readonly site = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("editorWarning.foreground"),
    borderRadius: "2px",
    overviewRulerColor: new vscode.ThemeColor("editorWarning.foreground"),
    overviewRulerLane: vscode.OverviewRulerLane.Full,
  });
  private readonly line = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
    after: {
      color: new vscode.ThemeColor("editorWarning.foreground"),
      fontStyle: "italic",
      margin: "0 0 0 3ch",
    },
  });
  private readonly listeners: vscode.Disposable;
  private mark?: Mark;

  constructor(private readonly session: Session) {
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
      session.onDiagnosis(() => {
        if (session.diagnosis?.state !== "done") this.clear();
      }),
    );
  }

  async show(mark: Mark): Promise<void> {
    if (this.session.diagnosis?.state !== "done") return;
    this.mark = mark;
    await this.goTo(mark.places[0]);
    this.draw();
  }

  async goTo(place: Location): Promise<void> {
    await goTo(this.session.uriOf(place.file), place);
  }

  clear(): void {
    this.mark = undefined;
    this.draw();
  }

  dispose(): void {
    vscode.Disposable.from(this.site, this.line, this.listeners).dispose();
  }

  private draw(): void {
    const { places = [], label = "", details = [] } = this.mark ?? {};
    const hoverMessage = new vscode.MarkdownString().appendText(details.join("\n"));
    const contentText = label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
    for (const editor of vscode.window.visibleTextEditors) {
      const here = places.filter(({ file }) => isAt(editor.document, this.session.uriOf(file)));
      // The instances of a module share its text.
      const ranges = here
        .map(rangeOf)
        .filter((range, at, all) => all.findIndex((each) => each.isEqual(range)) === at);
      editor.setDecorations(
        this.site,
        ranges.map((range) =>
          isExplained(editor.document, range, label) ? { range } : { range, hoverMessage },
        ),
      );
      const first = here.length > 0 && here[0] === places[0] ? [ranges[0].start] : [];
      editor.setDecorations(
        this.line,
        first.map((start) => ({
          range: new vscode.Range(start, start),
          renderOptions: { after: { contentText } },
        })),
      );
    }
  }
}

/** A leading suspect has a squiggle whose hover says the same. */
function isExplained({ uri }: vscode.TextDocument, range: vscode.Range, label: string): boolean {
  return vscode.languages
    .getDiagnostics(uri)
    .some((each) => each.code === "suspect" && each.range.isEqual(range) && each.message.includes(label));
}
