/** A file after several rounds of edits, kept as one list of edits to its first text. Offsets count from its start. */
import type { TextEdit } from "../formats/text-edits";
import { firstWhere } from "../runtime/bisection";

/** Part of the text: at `from` in the first text, or else new. */
interface Piece {
  start: number;
  text: string;
  from?: number;
}

export class Revision {
  readonly text: string;

  constructor(
    private readonly original: string,
    private readonly pieces: readonly Piece[] = [{ start: 0, text: original, from: 0 }],
  ) {
    this.text = pieces.map(({ text }) => text).join("");
  }

  /** With more edits, which refer to the present text. */
  edited(edits: readonly TextEdit[]): Revision {
    const pieces: Piece[] = [];
    let length = 0;
    const add = (text: string, from?: number) => {
      if (text !== "") pieces.push({ start: length, text, from });
      length += text.length;
    };
    const copy = (start: number, end: number) => {
      for (let at = this.pieceAt(start); at < this.pieces.length && this.pieces[at].start < end; at++) {
        const { text, from, start: own } = this.pieces[at];
        const skipped = Math.max(start - own, 0);
        add(text.slice(skipped, end - own), from === undefined ? undefined : from + skipped);
      }
    };
    let done = 0;
    for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      if (start < done) throw new Error("Two text edits overlap.");
      copy(done, start);
      add(text);
      done = end;
    }
    copy(done, this.text.length);
    return new Revision(this.original, pieces);
  }

  /** The edits that turn the first text into this one. No two of them touch. */
  edits(): TextEdit[] {
    const edits: TextEdit[] = [];
    let [start, added] = [0, ""];
    for (const { text, from } of [...this.pieces, { text: "", from: this.original.length }]) {
      if (from === undefined) added += text;
      else {
        if (from > start || added !== "") edits.push({ start, end: from, text: added });
        [start, added] = [from + text.length, ""];
      }
    }
    return edits;
  }

  /** Where an offset was in the first text. New text is where the text that it replaced began. */
  originOf(offset: number): number {
    for (let at = Math.min(this.pieceAt(offset), this.pieces.length - 1); at >= 0; at--) {
      const { start, text, from } = this.pieces[at];
      if (from !== undefined) return from + Math.min(offset - start, text.length);
    }
    return 0;
  }

  /** Where an offset of the first text is now. If that was replaced, where the next text that stayed is. */
  placeOf(origin: number): number {
    const piece = this.pieces.find(({ text, from }) => from !== undefined && from + text.length > origin);
    return piece ? piece.start + Math.max(origin - piece.from!, 0) : this.text.length;
  }

  private pieceAt(offset: number): number {
    const { pieces } = this;
    return firstWhere(pieces.length, (at) => pieces[at].start + pieces[at].text.length > offset);
  }
}
