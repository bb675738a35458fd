/**
 * The text of a file as GHDL gets it: its tokens alone, on their own lines, so that neither an encoding, a tab nor a
 * line end can upset a position.
 */
import type { VhdlFile } from "./syntax";
import { librariesIn, selectedIn } from "./references";
import type { Token } from "./tokens";

/** Words to put around a token. `isProbe` comes back for a position in them. */
export interface Insertion {
  text: string;
  isProbe?: boolean;
}

export interface Insertions {
  before: Map<Token, Insertion[]>;
  after: Map<Token, Insertion[]>;
}

export interface Origin {
  token: Token;
  isProbe?: boolean;
}

export class Copy {
  readonly text: string;
  private readonly lines: (Origin & { column: number })[][] = [[]];

  /** `libraries` become `work`. */
  constructor({ source, tokens }: VhdlFile, libraries: ReadonlySet<string>, insertions?: Insertions) {
    const renamed = new Set([
      ...librariesIn(tokens),
      ...selectedIn(tokens, libraries).map(({ library }) => library),
    ]);
    const texts = [""];
    const put = (text: string, origin: Origin) => {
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
      for (const { text, isProbe } of insertions?.before.get(token) ?? [])
        put(` ${text} `, { token, isProbe });
      put(renamed.has(token) ? "work" : token.written.replace(/[^ -~\xa0-\xff]/g, "?"), { token });
      for (const { text, isProbe } of insertions?.after.get(token) ?? [])
        put(` ${text} `, { token, isProbe });
      end = token.end;
    }
    this.text = `${texts.join("\n")}\n`;
  }

  /** What stands at a position of the copy, or last before it. */
  originOf(line: number, column: number): Origin | undefined {
    const own = this.lines.at(line - 1) ?? [];
    return own.findLast((each) => each.column <= column) ?? own[0] ?? this.lines.slice(0, line).flat().at(-1);
  }
}
