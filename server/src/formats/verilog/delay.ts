/** Delays such as `#2`, `#(2, 3)` and `#(1:2:3, 2:3:4)` (IEEE 1364-2005, clause 7.14). */
import type { Span } from "../source";
import type { Tokens } from "./tokens";

/** Kept as its tokens. Most jobs have no use for timing, and must not stumble over it. */
export interface WrittenDelay extends Span {
  words: string[];
}

/** The least and the most time that an output takes to rise, and to fall. */
export interface Delay {
  riseMin: number;
  riseMax: number;
  fallMin: number;
  fallMax: number;
}

/** Beyond this, sums of times would no longer be exact. */
const LONGEST = 1e9;

export function parseDelay(tokens: Tokens): WrittenDelay | undefined {
  const { start } = tokens;
  if (!tokens.accept("#")) return undefined;
  const words: string[] = [];
  let depth = 0;
  do {
    if (depth > 0 && (tokens.atEnd() || tokens.at(";"))) tokens.expected("')'", true);
    if (tokens.at("(")) depth++;
    else if (tokens.at(")")) depth--;
    words.push(tokens.text);
    tokens.advance();
  } while (depth > 0);
  return { start, end: tokens.previousEnd, words: words[0] === "(" ? words.slice(1, -1) : words };
}

/**
 * `RISE[,FALL[,OFF]]`, each a time, `MIN:MAX` or `MIN:TYP:MAX`. A time is a sum of products of numbers and
 * parameters. Undefined if the text is anything else.
 */
export function readDelay(text: string, parameter?: (name: string) => number | undefined): Delay | undefined {
  const factor = (word: string) =>
    /^\d[\d_]*(\.\d+)?(e\d+)?$/i.test(word) ? Number(word.replaceAll("_", "")) : (parameter?.(word) ?? NaN);
  const product = (term: string) => term.split("*").reduce((all, word) => all * factor(word.trim()), 1);
  const sum = (time: string) => time.split("+").reduce((all, term) => all + product(term), 0);
  const edges = text.split(",").map((edge) => edge.split(":").map(sum));
  const isRange = (times: number[]) =>
    times.length <= 3 && times.every((time, at) => time <= LONGEST && time >= (times[at - 1] ?? 0));
  if (edges.length > 3 || !edges.every(isRange)) return undefined;
  const [rise, fall = rise] = edges;
  return { riseMin: rise[0], riseMax: rise.at(-1)!, fallMin: fall[0], fallMax: fall.at(-1)! };
}
