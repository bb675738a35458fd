/** Testability in the gutter of the lines in sight, and in the overview ruler. Shape and size say as much as colour. */
import * as vscode from "vscode";
import type { StatusParams } from "../../server/src/lsp/protocol";
import { HEAT_LEVELS, type HeatLevel, type HeatMap, type HeatRun } from "../../server/src/lsp/views-protocol";
import type { Session } from "../session";

/** Lines drawn beyond those in sight, so that scrolling seldom waits. */
const MARGIN = 200;

interface Look {
  /** SVG in a square of 16. An image cannot use the theme's colours. */
  shape: string;
  light: string;
  dark: string;
  lane?: vscode.OverviewRulerLane;
}

const bar = (width: number) => `<rect x="2" width="${width}" height="16" fill="currentColor"/>`;
const STROKE = 'fill="none" stroke="currentColor" stroke-width="2"';
const { Left, Center, Full } = vscode.OverviewRulerLane;

const LOOKS: Record<HeatLevel, Look> = {
  easy: { shape: bar(2), light: "#3b82c4", dark: "#4f9cdb" },
  fair: { shape: bar(5), light: "#9a8700", dark: "#d7c94a" },
  hard: { shape: bar(8), light: "#d16d00", dark: "#f59b3c", lane: Left },
  resistant: { shape: bar(12), light: "#cf2e2e", dark: "#f2605a", lane: Left | Center },
  noTest: {
    shape: `<circle cx="8" cy="8" r="4.5" ${STROKE}/>`,
    light: "#616161",
    dark: "#bdbdbd",
    lane: Center,
  },
  untestable: {
    shape: `<path d="M3 3l10 10M13 3L3 13" ${STROKE}/>`,
    light: "#9c27b0",
    dark: "#dc8cf0",
    lane: Full,
  },
};

function decorationsOf({ shape, light, dark, lane }: Look) {
  const icon = (colour: string) => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" color="${colour}">${shape}</svg>`;
    const gutterIconPath = vscode.Uri.parse(`data:image/svg+xml;base64,${btoa(svg)}`);
    return { gutterIconPath, gutterIconSize: "contain" };
  };
  return {
    gutter: vscode.window.createTextEditorDecorationType({ light: icon(light), dark: icon(dark) }),
    ruler: vscode.window.createTextEditorDecorationType({
      overviewRulerLane: lane,
      light: { overviewRulerColor: `${light}b0` },
      dark: { overviewRulerColor: `${dark}b0` },
    }),
  };
}

export function showHeatMap(session: Session): vscode.Disposable {
  const types = HEAT_LEVELS.map((level) => ({ level, ...decorationsOf(LOOKS[level]) }));
  /** What each editor shows, or has asked for. */
  const drawn = new WeakMap<vscode.TextEditor, { status: StatusParams; ranges: vscode.Range[] }>();

  function draw(editor: vscode.TextEditor, map?: HeatMap | null): void {
    for (const { level, gutter, ruler } of types) {
      const rangesOf = (runs: HeatRun[] = []) =>
        runs
          .filter((run) => run.level === level)
          .map(({ first, last }) => new vscode.Range(first, 0, last, 0));
      editor.setDecorations(gutter, rangesOf(map?.gutter));
      editor.setDecorations(ruler, rangesOf(map?.ruler));
    }
  }

  async function update(editor: vscode.TextEditor): Promise<void> {
    const { document, visibleRanges } = editor;
    const status = session.statusOf(document.uri);
    if (status?.state !== "done" || !vscode.workspace.getConfiguration("faultlens").get("heatMap")) {
      if (drawn.delete(editor)) draw(editor);
      return;
    }
    const before = drawn.get(editor);
    const isDrawn = (visible: vscode.Range) => before?.ranges.some((range) => range.contains(visible));
    if (before?.status === status && visibleRanges.every(isDrawn)) return;

    const ranges: vscode.Range[] = [];
    for (const { start, end } of visibleRanges) {
      const wide = new vscode.Range(Math.max(0, start.line - MARGIN), 0, end.line + MARGIN, 0);
      // Folding gives several, and a line that is drawn twice would widen the gutter.
      ranges.push(ranges.at(-1)?.intersection(wide) ? ranges.pop()!.union(wide) : wide);
    }
    const request = { status, ranges };
    drawn.set(editor, request);
    const plain = ranges.map(({ start, end }) => ({
      start: { line: start.line, character: 0 },
      end: { line: end.line, character: 0 },
    }));
    const map = await session.execute("faultlens.heatMap", status.uri, plain).catch(() => null);
    if (drawn.get(editor) === request) draw(editor, map?.version === document.version ? map : undefined);
  }

  const updateAll = () => vscode.window.visibleTextEditors.forEach((editor) => void update(editor));
  return vscode.Disposable.from(
    ...types.flatMap(({ gutter, ruler }) => [gutter, ruler]),
    session.onStatus(updateAll),
    vscode.window.onDidChangeVisibleTextEditors(updateAll),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => update(textEditor)),
    vscode.workspace.onDidChangeConfiguration(updateAll),
  );
}
