/** Takes SystemVerilog's assertions out of a stream of tokens. They make no hardware, and Yosys reads few of them. */
import { Mark } from "./text";
import type { RtlToken } from "./verilog-tokens";

/** Each becomes an empty statement, and the names in it still count as read. */
export function withoutAssertions(tokens: RtlToken[]): RtlToken[] {
  const textAt = (at: number) => tokens.at(at)?.text;
  const pastMatching = (from: number, open: string, close: string) => {
    let at = from;
    for (let depth = 0; at < tokens.length;) {
      const text = textAt(at++)!;
      depth += Number(text === open || text === `'${open}`) - Number(text === close);
      if (depth === 0) break;
    }
    return at;
  };
  const pastStatement = (from: number) => {
    if (textAt(from) === "begin") return pastMatching(from, "begin", "end");
    let at = from;
    while (at < tokens.length && textAt(at) !== ";") at++;
    return at + 1;
  };

  /** Where an assertion, or a declaration for one, that starts here ends. */
  function endOf(start: number): number | undefined {
    const text = textAt(start)!;
    if (/^(property|sequence)$/.test(text) && /^(;|end\w*|begin)$/.test(textAt(start - 1)!)) {
      const end = tokens.findIndex((token, at) => at > start && token.text === `end${text}`);
      return end < 0 ? undefined : end + (textAt(end + 1) === ":" ? 3 : 1);
    }
    if (!/^(assert|assume|cover)$/.test(text)) return undefined;
    const open =
      start + 1 + (/^(property|final)$/.test(textAt(start + 1)!) ? 1 : textAt(start + 1) === "#" ? 2 : 0);
    if (textAt(open) !== "(") return undefined;
    let at = pastMatching(open, "(", ")");
    // After a bare `;`, an `else` belongs to an `if`.
    if (textAt(at) === ";" && !(tokens[at].marks & Mark.Conditional)) return at + 1;
    if (textAt(at) !== "else") at = pastStatement(at);
    return textAt(at) === "else" ? pastStatement(at + 1) : at;
  }

  const kept: RtlToken[] = [];
  for (let at = 0; at < tokens.length;) {
    const end = endOf(at);
    if (end === undefined) kept.push(tokens[at++]);
    else {
      const isLabelled =
        textAt(at - 1) === ":" && /^(;|end\w*|begin|else|\))$/.test(textAt(at - 3)!) && !isInCase(kept);
      if (isLabelled) kept.length -= 2;
      const unseen = tokens.slice(at, end).flatMap((token) => [token.text, ...(token.unseen ?? [])]);
      kept.push({ ...tokens[at], text: ";", marks: Mark.Conditional, unseen });
      at = end;
    }
  }
  return kept;
}

/** There a name before a colon is the label of an item. */
function isInCase(tokens: RtlToken[]): boolean {
  let depth = 0;
  for (let at = tokens.length - 1; at >= 0; at--) {
    const { text } = tokens[at];
    if (/^end(case)?$/.test(text)) depth++;
    else if (/^(begin|case[xz]?|module)$/.test(text) && depth-- === 0) return text.startsWith("case");
  }
  return false;
}
