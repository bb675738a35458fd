/** Fault lists as ABC's `faultclasses` reads and writes them: `ID NET TYPE` on each line. */
import { MAX_PROBLEMS, problem, type Problem } from "./problem";
import type { SourceFile, Span } from "./source";
import { quote } from "./wording";

export interface NumberedFault {
  id: number;
  net: string;
  /** `SA0`, `SA1`, `NEG`, `RDOB_` and a gate, or the name of a cell. */
  type: string;
  /** The offset of its line. */
  start: number;
}

// eslint-disable-next-line no-control-regex -- the DOS end-of-file mark is a blank
const WORD = /[^\s\x1a]+/g;
const isComment = (word: string) => word.startsWith("#") || word.startsWith("*");

/** A line of a `.flt` file may start with a number too, but never with three words that lack its marks. */
export function isNumberedList({ text }: SourceFile): boolean {
  const [, first = ""] = /^[^\S\r\n]*([^\s#*].*)/m.exec(text) ?? [];
  return /^\d+\s+(?!->|\/[01])\S+\s+[^\s/#*-]/.test(first);
}

export function parseNumberedFaults(file: SourceFile): { entries: NumberedFault[]; problems: Problem[] } {
  const entries: NumberedFault[] = [];
  const problems: Problem[] = [];
  const ids = new Set<number>();
  for (const { 0: line, index } of file.text.matchAll(/[^\r\n]+/g)) {
    const words = line.match(WORD);
    if (!words || isComment(words[0])) continue;
    const [number, net, type] = words;
    const [id, start] = [Number(number), file.base + index];
    const complain = (word: number, message: string) =>
      problems.push(problem("syntax-error", wordAt(file, start, word), message));
    if (!/^\d{1,15}$/.test(number)) complain(0, `Expected a fault's number, found ${quote(number)}.`);
    else if (words.length < 3)
      complain(words.length - 1, "Expected a number, a net and a type, as in '1 n5 SA0'.");
    else if (words.length > 3 && !isComment(words[3]))
      complain(3, `Expected the end of the line, found ${quote(words[3])}.`);
    else if (ids.has(id)) complain(0, `An earlier fault has the number ${id}.`);
    else entries.push({ id, net, type, start });
    ids.add(id);
    if (problems.length >= MAX_PROBLEMS) break;
  }
  return { entries, problems };
}

/** The span of a word, counted from 0, of the line that starts at an offset. */
export function wordAt({ text, base }: SourceFile, start: number, position: number): Span {
  const words = new RegExp(WORD);
  words.lastIndex = start - base;
  let word = words.exec(text)!;
  for (let at = 0; at < position; at++) word = words.exec(text)!;
  return { start: base + word.index, end: base + words.lastIndex };
}
