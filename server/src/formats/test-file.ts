/**
 * Pattern files (`.test`) as Atalanta and HOPE write them: `1: 01101 10`, with `*` comments. A two-cycle pattern, which
 * is our own extension, has the second cycle's primary inputs after a `>`: `1: 01101 > 110 10`.
 */
import { MAX_PROBLEMS, problem, type Problem } from "./problem";
import type { SourceFile, Span } from "./source";
import { quote } from "./wording";

export interface Bits extends Span {
  /** Of `0`, `1` and `x`. */
  bits: string;
}

export interface TestLine {
  inputs: Bits;
  /** The primary inputs of a second cycle. */
  second?: Bits;
  outputs?: Bits;
}

export interface TestFile {
  lines: TestLine[];
  problems: Problem[];
}

const NAME_LIST_HEADER = /^\s*\*\s*Primary (in|out)puts\s*:/i;
/** Atalanta heads each cube with the fault that it is for. */
const FAULT_HEADER = /^\s*\S+\s+\/[01]\s*$/;
const LABEL = /^\s*(?:test\s*)?\d+\s*:/i;
const TWO_CYCLE_HEADER = /^\s*\*\s*Two-cycle format (\d+)/i;
const TWO_CYCLE_VERSION = 1;

export function parseTestFile({ text, base }: SourceFile): TestFile {
  const lines: TestLine[] = [];
  const problems: Problem[] = [];
  let inNameList = false;
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const content = line.replace(/[*#].*/, (comment) => (FAULT_HEADER.test(line) ? comment : ""));
    const label = LABEL.exec(content)?.[0];
    if (Number(TWO_CYCLE_HEADER.exec(line)?.[1]) > TWO_CYCLE_VERSION) {
      const span = { start: base + index, end: base + index + line.length };
      return {
        lines: [],
        problems: [problem("invalid-pattern", span, "This format needs a newer FaultLens.")],
      };
    }
    if (label || /^\s*\*/.test(line)) inNameList = NAME_LIST_HEADER.test(line);
    if (inNameList || /^\s*\*/.test(line) || FAULT_HEADER.test(line)) continue;

    // eslint-disable-next-line no-control-regex -- the DOS end-of-file mark is a blank
    const fields = [...content.slice(label?.length).matchAll(/>|[^\s\x1a>]+/g)].map((field): Bits => {
      const start = base + index + (label?.length ?? 0) + field.index;
      return { bits: field[0], start, end: start + field[0].length };
    });
    const arrow = fields.at(1)?.bits === ">" ? fields.splice(1, 1)[0] : undefined;
    const wrong = checkFields(fields, arrow);
    if (wrong) problems.push(wrong);
    else if (fields.length > 0) {
      for (const field of fields) field.bits = field.bits.replace(/[X-]/g, "x");
      const [inputs, ...rest] = fields;
      lines.push(arrow ? { inputs, second: rest[0], outputs: rest.at(1) } : { inputs, outputs: rest.at(0) });
    } else if (label) {
      const span = { start: base + index, end: base + index + label.length };
      problems.push(problem("invalid-pattern", span, "Expected the pattern's input bits after its number."));
    }
    if (problems.length >= MAX_PROBLEMS) break;
  }
  return { lines, problems };
}

function checkFields(fields: Bits[], arrow?: Span): Problem | undefined {
  for (const { bits, start } of fields) {
    const at = bits.search(/[^01xX-]/);
    if (at < 0) continue;
    const span = { start: start + at, end: start + at + 1 };
    return problem("invalid-pattern", span, `Expected 0, 1 or x in a pattern, found ${quote(bits[at])}.`);
  }
  if (arrow && fields.length < 2)
    return problem("invalid-pattern", arrow, "Expected the second cycle's inputs after this.");
  const extra = fields.at(arrow ? 3 : 2);
  return (
    extra && problem("invalid-pattern", extra, "Expected only the inputs and, after a blank, the outputs.")
  );
}

export interface TestSet {
  circuit: string;
  /** What the tests are for. Default `Stuck-at`. */
  kind?: string;
  inputNames: string[];
  outputNames: string[];
  inputs: string[];
  /** The primary inputs of each test's second cycle. */
  second?: string[];
  outputs: string[];
}

export function formatTestFile(set: TestSet): string {
  const { circuit, kind = "Stuck-at", inputNames, outputNames, second, outputs } = set;
  // With no primary inputs there is no second vector, and an x keeps its place.
  const inputs = second ? set.inputs.map((bits, index) => `${bits} > ${second[index] || "x"}`) : set.inputs;
  const digits = String(inputs.length).length;
  return [
    `* ${`${kind} tests for ${circuit}`.replace(/\s/g, " ")}, written by FaultLens`,
    ...(second
      ? [
          `* Two-cycle format ${TWO_CYCLE_VERSION}: inputs and flops > the second cycle's inputs, then its outputs`,
        ]
      : []),
    ...wrapComment("Inputs:", inputNames),
    ...wrapComment("Outputs:", outputNames),
    ...inputs.map((bits, index) => `${String(index + 1).padStart(digits)}: ${bits} ${outputs[index]}`),
    "",
  ].join("\n");
}

function wrapComment(title: string, words: string[]): string[] {
  const lines = [`* ${title}`];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length > 100) lines.push("*  ");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
