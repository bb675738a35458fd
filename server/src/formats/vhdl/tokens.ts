/** VHDL's lexical elements. Broken text still gives tokens: it is GHDL that judges it. */
import type { SourceFile, Span } from "../source";

export interface Token extends Span {
  kind: "name" | "keyword" | "literal" | "symbol";
  /** In lower case where VHDL ignores case. */
  text: string;
  written: string;
}

export interface Scanned {
  tokens: Token[];
  /** Those between `translate_off` and `translate_on`. */
  skipped: Token[];
}

/** Those of VHDL-93, since older designs use the later ones as names. */
const KEYWORDS = new Set(
  `abs access after alias all and architecture array assert attribute begin block body buffer bus case component
  configuration constant disconnect downto else elsif end entity exit file for function generate generic group guarded
  if impure in inertial inout is label library linkage literal loop map mod nand new next nor not null of on open or
  others out package port postponed procedure process pure range record register reject rem report return rol ror
  select severity shared signal sla sll sra srl subtype then to transport type unaffected units until use variable wait
  when while with xnor xor`.split(/\s+/),
);

const ELEMENT = new RegExp(
  [
    /(?<comment>--[^\r\n]*|\/\*[^]*?\*\/)/,
    /(?<literal>(?:\d*[us]?[boxd])?"[^"\r\n]*(?:""[^"\r\n]*)*"|\d[\d_]*(?:#[\w.]*#|\.[\d_]+)?(?:e[-+]?\d+)?)/,
    /(?<word>[a-zÀ-ÖØ-öø-ÿ][\wÀ-ÖØ-öø-ÿ]*|\\[^\\\r\n]*(?:\\\\[^\\\r\n]*)*\\)/,
    /\?[/<>]?=|[:/<>]=|=>|\*\*|<>|<<|>>|\?[?<>]|\S/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gi",
);
const PRAGMA =
  /^--\s*(?:(?:pragma|synthesis|synopsys)\s+(?:translate|synthesis)[_ ]|rtl_synthesis\s+)(off|on)\b/i;

export function scanVhdl({ text, base }: SourceFile): Scanned {
  const scanned: Scanned = { tokens: [], skipped: [] };
  let list = scanned.tokens;
  ELEMENT.lastIndex = 0;
  for (let match = ELEMENT.exec(text); match; match = ELEMENT.exec(text)) {
    const { comment, literal, word } = match.groups!;
    if (comment) {
      const state = PRAGMA.exec(comment)?.[1].toLowerCase();
      if (state) list = state === "off" ? scanned.skipped : scanned.tokens;
      continue;
    }
    const { index } = match;
    const isCharacter = match[0] === "'" && text[index + 2] === "'" && !takesAttribute(list.at(-1));
    if (isCharacter) ELEMENT.lastIndex = index + 3;
    const written = text.slice(index, ELEMENT.lastIndex);
    const plain = word && word[0] !== "\\" ? word.toLowerCase() : written;
    const kind =
      literal || isCharacter ? "literal" : !word ? "symbol" : KEYWORDS.has(plain) ? "keyword" : "name";
    list.push({ kind, text: plain, written, start: base + index, end: base + ELEMENT.lastIndex });
  }
  return scanned;
}

const takesAttribute = (token?: Token) => token?.kind === "name" || /^([)\]]|all)$/.test(token?.text ?? "");

export const spanOver = (tokens: readonly Span[]): Span => ({
  start: tokens[0].start,
  end: tokens[tokens.length - 1].end,
});

export const holds = ({ start, end }: Span, offset: number) => start <= offset && offset < end;

/** The positions of the tokens outside parentheses that pass a test. */
export function outermost(tokens: readonly Token[], test: (text: string) => boolean): number[] {
  const found: number[] = [];
  let depth = 0;
  tokens.forEach(({ text }, at) => {
    if (text === ")") depth--;
    if (depth === 0 && test(text)) found.push(at);
    if (text === "(") depth++;
  });
  return found;
}

export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const cuts = [-1, ...outermost(tokens, (text) => text === separator)];
  return cuts.map((cut, at) => tokens.slice(cut + 1, cuts[at + 1]));
}

/** The names that stand for something declared: no record field and no attribute. */
export const namesIn = (tokens: readonly Token[]) =>
  tokens.filter(({ kind }, at) => kind === "name" && !/^[.']$/.test(tokens[at - 1]?.text ?? ""));
