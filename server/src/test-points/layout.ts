/** Additions to a text that follow its indentation and line ends, and leave its comments by what they speak of. */
import { endOfLine } from "../formats/encoding";
import { indentationAt, insertion, lineEndAt, startOfLine, type TextEdit } from "../formats/text-edits";
import type { TokenText } from "../repair/token-text";

export function indentationOf(text: TokenText, token: number): string {
  return indentationAt(text.file.text, text.spanOf(token).start - text.file.base);
}

/** New statements after a token: on lines of their own, unless more code follows on its line. */
export function addAfter(
  text: TokenText,
  token: number,
  statements: string[],
  indentation: string,
): TextEdit {
  const { base, text: whole } = text.file;
  const end = text.spanOf(token).end - base;
  const lineEnd = endOfLine(whole, end);
  const rest = whole.slice(end, lineEnd);
  const endsLine = text.isBench ? /^\s*(#|$)/.test(rest) : /^(\s|\/\*((?!\*\/).)*\*\/)*(\/\/|$)/.test(rest);
  const lead = endsLine ? lineEndAt(whole, end) + indentation : " ";
  return insertion(base + (endsLine ? lineEnd : end), statements.map((each) => lead + each).join(""));
}

/** New items for the list that a bracket closes, which must have some already. */
export function addToList(text: TokenText, close: number, items: string[]): TextEdit[] {
  const { base, text: whole } = text.file;
  const lineOf = (token: number) => startOfLine(whole, text.spanOf(token).start - base);
  const [open, last] = [text.partner(close), close - 1];
  const { end } = text.spanOf(last);
  // An escaped name ends at a blank, and a directive should stay alone on its line.
  const comma = text.words[last][0] === "\\" ? " ," : ",";
  if (lineOf(open) === lineOf(close))
    return [insertion(end, items.map((item, at) => `${at ? "," : comma} ${item}`).join(""))];
  let model = last;
  while (model > open && text.words[model][0] === "`") model--;
  const indentation = indentationOf(text, model) + (lineOf(model) === lineOf(open) ? "  " : "");
  if (text.words[last][0] === "`")
    return [
      addAfter(
        text,
        last,
        items.map((item) => `, ${item}`),
        indentation,
      ),
    ];
  const lines = items.map((item, at) => (at < items.length - 1 ? `${item},` : item));
  if (lineOf(last) !== lineOf(close))
    return [insertion(end, comma), addAfter(text, last, lines, indentation)];
  return [
    insertion(end, comma + lines.map((line) => lineEndAt(whole, end - base) + indentation + line).join("")),
  ];
}
