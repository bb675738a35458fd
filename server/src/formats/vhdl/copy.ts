/**
 * The text of a file as GHDL gets it: its tokens alone, on their own lines, so that neither an encoding, a tab nor a
 * line end can upset a position.
 */
import type { VhdlFile } from "./syntax";
import { librariesIn, selectedIn } from "./references";
import type { Token } from "./tokens";

/** Words to put around a token. `tag` comes back for a position in them. */
export interface Insertion<Tag> {
  text: string;
  tag?: Tag;
}

export interface Insertions<Tag> {
  before: Map<Token, Insertion<Tag>[]>;
  after: Map<Token, Insertion<Tag>[]>;
}

export interface Origin<Tag = unknown> {
  token: Token;
  tag?: Tag;
}

export class Copy<Tag = never> {
  readonly text: string;
  private readonly lines: (Origin<Tag> & { column: number })[][] = [[]];

  /** `libraries` become `work`. */
  constructor({ source, tokens }: VhdlFile, libraries: ReadonlySet<string>, insertions?: Insertions<Tag>) {
    const renamed = new Set([
      ...librariesIn(tokens),
      ...selectedIn(tokens, libraries).map(({ library }) => library),
    ]);
    const texts = [""];
    const put = (text: string, origin: Origin<Tag>) => {
      this.lines[texts.length - 1].push({ ...origin, column: texts[texts.length - 1].length + 1 });
      texts[texts.length - 1] += text;
    };
    let end = source.base;
    for (const token of tokens) {
      const gap = source.text.slice(end - source.base, token.start - source.base);
      for (let count = gap.match(/\r\n?|\n/g)?.length ?? 0; count > 0; count--) {
        texts.push("");
        this.lines.push([]);
      }
      if (gap) texts[texts.length - 1] += " ";
      for (const { text, tag } of insertions?.before.get(token) ?? []) put(` ${text} `, { token, tag });
      put(renamed.has(token) ? "work" : token.written.replace(/[^ -~\xa0-\xff]/g, "?"), { token });
      for (const { text, tag } of insertions?.after.get(token) ?? []) put(` ${text} `, { token, tag });
      end = token.end;
    }
    this.text = `${texts.join("\n")}\n`;
  }

  /** What stands at a position of the copy, or last before it. */
  originOf(line: number, column: number): Origin<Tag> | undefined {
    const own = this.lines.at(line - 1) ?? [];
    return own.findLast((each) => each.column <= column) ?? own[0] ?? this.lines.slice(0, line).flat().at(-1);
  }
}
