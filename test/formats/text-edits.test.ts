import { describe, expect, it } from "vitest";
import { Sources } from "../../server/src/formats/source";
import {
  applyEdits,
  indentationAt,
  insertion,
  lineEndAt,
  locateEdits,
  replacement,
} from "../../server/src/formats/text-edits";

describe("text edits", () => {
  const sources = new Sources();
  const first = sources.add("a.v", "one\r\n\ttwo");
  const second = sources.add("b.v", "three");
  const edits = [
    replacement({ start: 6, end: 9 }, "2"),
    insertion(second.base, ">"),
    insertion(6, "a"),
    insertion(6, "b"),
    insertion(9, "!"),
  ];

  it("applies each to its own file, with insertions in the order given", () => {
    expect(applyEdits(first, edits)).toBe("one\r\n\tab2!");
    expect(applyEdits(second, edits)).toBe(">three");
  });

  it("locates them in text order", () => {
    expect(locateEdits(sources, edits).slice(2)).toEqual([
      { file: "a.v", line: 2, column: 2, endLine: 2, endColumn: 5, text: "2" },
      { file: "a.v", line: 2, column: 5, endLine: 2, endColumn: 5, text: "!" },
      { file: "b.v", line: 1, column: 1, endLine: 1, endColumn: 1, text: ">" },
    ]);
  });

  it("refuses edits that overlap", () => {
    expect(() => applyEdits(first, [edits[0], insertion(7, "x")])).toThrow("overlap");
  });

  it("finds a line's indentation and line end", () => {
    expect(indentationAt(first.text, 8)).toBe("\t");
    const ends = [
      lineEndAt(first.text, 0),
      lineEndAt(first.text, 8),
      lineEndAt("a\rb", 2),
      lineEndAt("a", 0),
    ];
    expect(ends).toEqual(["\r\n", "\r\n", "\r", "\n"]);
  });
});
