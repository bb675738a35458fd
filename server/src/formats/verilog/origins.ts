/** The `src` attributes that Yosys leaves in a netlist, which tell the RTL behind a cell, an operator or a wire. */
import type { Location } from "../source";

const ATTRIBUTE = String.raw`\(\*[^()]*?\bsrc\s*=\s*"([^"\n]*)"[^()]*?\*\)`;
const NAME = String.raw`\\\S+|[A-Za-z_][\w$]*`;
const DECLARATION = new RegExp(
  String.raw`${ATTRIBUTE}\s*(?:\(\*.*?\*\)\s*)*(?:(?:wire|reg|input|output|inout|signed)\s+)+(?:\[[^\]\n]*\]\s*)?(${NAME})`,
  "g",
);
const PLACE = /^(.+):(\d+)(?:\.(\d+)-(\d+)\.(\d+))?$/;
/** The rules that map cells add their own places. */
const OF_YOSYS = /(^|[\\/])(share[\\/](yosys[\\/])?|\+[\\/])|techmap\.v$|^</;

export const hasOrigins = (text: string) => text.includes("(*") && /\bsrc\s*=\s*"/.test(text);

export class Origins {
  private declarations?: Map<string, { offset: number; value: string }[]>;

  constructor(private readonly text: string) {}

  /** From the statement around a span, or else from the declaration of the net that it names or drives. */
  of(start: number, end: number): Location[] {
    const { text } = this;
    const from = text.lastIndexOf(";", start - 1) + 1;
    const to = text.indexOf(";", end);
    const statement = text.slice(from, to < 0 ? undefined : to);
    const own = [...statement.matchAll(new RegExp(ATTRIBUTE, "g"))].flatMap(([, value]) => placesIn(value));
    if (own.length > 0) return own;
    const assigned = new RegExp(String.raw`\bassign\s+(${NAME})`).exec(statement)?.[1];
    const named = new RegExp(NAME).exec(text.slice(start, end))?.[0];
    const module = text.lastIndexOf("endmodule", start);
    for (const name of [named, assigned]) {
      const declared = this.declared()
        .get(name ?? "")
        ?.findLast(({ offset }) => offset > module && offset <= start);
      const places = declared ? placesIn(declared.value) : [];
      if (places.length > 0) return places;
    }
    return [];
  }

  private declared() {
    if (!this.declarations) {
      this.declarations = new Map();
      for (const { 1: value, 2: name, index: offset } of this.text.matchAll(DECLARATION))
        if (!this.declarations.get(name)?.push({ offset, value }))
          this.declarations.set(name, [{ offset, value }]);
    }
    return this.declarations;
  }
}

/** Flattening joins places with `|`. */
function placesIn(value: string): Location[] {
  return value.split("|").flatMap((place) => {
    const [, file, line, column = "1", endLine = line, endColumn = column] = PLACE.exec(place) ?? [];
    if (!file || +line === 0 || OF_YOSYS.test(file)) return [];
    return {
      file: file.replaceAll("\\\\", "\\"),
      line: +line,
      column: Math.max(1, +column),
      endLine: +endLine,
      endColumn: Math.max(1, +endColumn),
    };
  });
}
