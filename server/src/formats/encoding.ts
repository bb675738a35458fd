import { isUtf8 } from "node:buffer";

/** Text from bytes as editors save them: UTF-8 or UTF-16, with or without a mark, or else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes.subarray(hasUtf8Mark(bytes) ? 3 : 0)).toString("latin1");
  }
}

export interface TextEncoding {
  name: "utf-8" | "utf-16le" | "utf-16be" | "latin1";
  /** The byte-order mark that the file opens with, if any. */
  mark: Uint8Array;
}

/** The encoding that `decodeText` takes the bytes to be in. */
export function encodingOf(bytes: Uint8Array): TextEncoding {
  const wide = utf16Order(bytes);
  const isMarked = wide ? bytes[0] + bytes[1] === 0xff + 0xfe : hasUtf8Mark(bytes);
  const mark = bytes.slice(0, !isMarked ? 0 : wide ? 2 : 3);
  return { name: wide ?? (isUtf8(bytes) ? "utf-8" : "latin1"), mark };
}

/** Text that Latin-1 cannot hold is written as UTF-8. */
export function encodeText(text: string, { name, mark }: TextEncoding): Uint8Array {
  const isNarrow = name === "latin1" && !/[\u0100-\uffff]/.test(text);
  const body = mark.length > 0 ? text.replace(/^\uFEFF/, "") : text;
  const bytes = Buffer.from(body, name.startsWith("utf-16") ? "utf16le" : isNarrow ? "latin1" : "utf8");
  return Buffer.concat([mark, name === "utf-16be" ? bytes.swap16() : bytes]);
}

const hasUtf8Mark = (bytes: Uint8Array) => bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Our formats all begin with an ASCII character, whose other byte is zero.
  if (bytes.length < 2 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  return bytes[0] === 0 ? "utf-16be" : "utf-16le";
}

/** Blanks of any kind, those that word processors paste in and the DOS end-of-file mark included. */
export function isBlank(code: number): boolean {
  if (code <= 32) return code === 32 || (code >= 9 && code <= 13) || code === 26;
  return code === 0xa0 || code === 0xfeff || (code >= 0x2000 && code <= 0x200b) || code === 0x3000;
}

export function isLineEnd(code: number): boolean {
  return code === 10 || code === 13;
}

/** The offset of the line break at or after `from`, or the end of the text. */
export function endOfLine(text: string, from: number): number {
  while (from < text.length && !isLineEnd(text.charCodeAt(from))) from++;
  return from;
}
