/** The command files that Verilog simulators read with `-f`. */
import { problem, type Problem } from "./problem";
import type { SourceFile, Span } from "./source";
import { quote } from "./wording";

export interface ListEntry extends Span {
  /** The paths of a `list` are relative to the working folder, and those of a `localList` to the list. */
  kind: "file" | "list" | "localList" | "library" | "search" | "includeDir" | "extension" | "define";
  value: string;
}

interface Word extends Span {
  text: string;
  startsLine: boolean;
}

type Kind = ListEntry["kind"];
type Environment = Readonly<Record<string, string | undefined>>;

const SWITCHES = new Map<string, Kind>([
  ["-f", "list"],
  ["-file", "list"],
  ["-F", "localList"],
  ["-v", "library"],
  ["-y", "search"],
  ["-I", "includeDir"],
  ["-incdir", "includeDir"],
  ["-D", "define"],
  ["-define", "define"],
]);
const PLUS_SWITCHES = new Map<string, Kind>([
  ["incdir", "includeDir"],
  ["libdir", "search"],
  ["libext", "extension"],
  ["define", "define"],
]);

/** A comment starts only where a word could, since paths hold `//` too. */
const TOKEN = /(\/\/.*|#.*|\/\*[^]*?(?:\*\/|$)|\\(?=\s|$))|(?:"[^"\n]*"|[^\s"]+|")+/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g;
const SOURCE_FILE = /\.(s?vh?|vg|gv|vo|vm|bench)(\.gz)?$/i;
const OTHER_LANGUAGE = /\.(c|cc|cpp|h|o|a|so|sdf|sdc|tcl|vlt)$/i;

export function parseFileList(
  file: SourceFile,
  environment: Environment,
): { entries: ListEntry[]; problems: Problem[] } {
  const entries: ListEntry[] = [];
  const problems: Problem[] = [];
  const fail = (word: Word, message: string) => problems.push(problem("syntax-error", word, message));
  const add = (kind: Kind, word: Word, text = word.text) => {
    const before = problems.length;
    const value = text.replace(VARIABLE, (whole, braced?: string, bracketed?: string, bare?: string) => {
      const name = (braced ?? bracketed ?? bare)!;
      if (typeof environment[name] === "string") return environment[name];
      // A macro's text may well name a system task.
      if (kind !== "define") fail(word, `The environment variable ${quote(name)} is not set.`);
      return whole;
    });
    if (value && problems.length === before) entries.push({ kind, value, start: word.start, end: word.end });
  };

  const words = wordsOf(file);
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const next = words.at(at + 1);
    const { text } = word;
    if (SWITCHES.has(text)) {
      if (next) add(SWITCHES.get(text)!, words[++at]);
      else fail(word, `Expected a name after ${quote(text)}.`);
    } else if (/^-[ID]/.test(text)) add(SWITCHES.get(text.slice(0, 2))!, word, text.slice(2));
    else if (text.startsWith("+")) {
      const [, name, ...values] = text.split("+");
      const kind = PLUS_SWITCHES.get(name);
      if (kind) for (const value of values) add(kind, word, value);
    } else if (text.startsWith("-")) {
      // What follows a switch that we do not know, as in `-timescale 1ns/1ps`, may be its argument.
      if (next && !next.startsLine && !/^[-+]/.test(next.text) && !SOURCE_FILE.test(next.text)) at++;
    } else if (/\.lib(\.gz)?$/i.test(text)) add("library", word);
    else if (!OTHER_LANGUAGE.test(text)) add("file", word);
  }
  return { entries, problems };
}

function wordsOf({ text, base }: SourceFile): Word[] {
  const words: Word[] = [];
  let previousEnd = 0;
  for (const { 0: whole, 1: comment, index } of text.matchAll(TOKEN)) {
    if (comment !== undefined) continue;
    const startsLine = /[\r\n]/.test(text.slice(previousEnd, index).replace(/\\\r?\n/g, ""));
    previousEnd = index + whole.length;
    words.push({ text: whole.replaceAll('"', ""), startsLine, start: base + index, end: base + previousEnd });
  }
  return words;
}

/** `NAME` or `NAME=TEXT`. */
export function splitDefine(text: string): [name: string, body: string] {
  const at = text.indexOf("=");
  return at < 0 ? [text, "1"] : [text.slice(0, at), text.slice(at + 1)];
}
