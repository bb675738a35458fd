/** Gathers the tokens of an `RtlText`. */
import type { RtlText } from "../../formats/rtl/text";
import type { Span } from "../source";
import { verilogName } from "../verilog/keywords";

/** A name as one word of a line, so without the space that ends an escaped one. */
export const identifier = (name: string) => verilogName(name.replace(/[^!-~]/g, "_")).trimEnd();

export const temporary = (name: string | number) => `\\$${name}`;

export class TextBuilder {
  private readonly tokens: string[] = [];
  private readonly places: number[] = [];
  private readonly marks: number[] = [];

  /** Spaces part the tokens of `words`. Its literals get `literalMarks` too. */
  write(words: string, { start, end }: Span, marks: number, literalMarks = 0): void {
    for (const word of words.split(" ")) {
      if (word === "") continue;
      this.tokens.push(word[0] === "\\" ? `${word} ` : word);
      this.places.push(start, end);
      this.marks.push(marks | (/^\d+'/.test(word) ? literalMarks : 0));
    }
  }

  finish({ start, end }: Span): Pick<RtlText, "start" | "end" | "tokens" | "places" | "marks"> {
    const places = Int32Array.from(this.places, (place) => place - start);
    return { start, end, tokens: this.tokens, places, marks: Uint8Array.from(this.marks) };
  }
}
