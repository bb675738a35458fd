/** Comments that silence a finding: `faultlens-waive RULE[, RULE]: reason`, on its first line or alone above it. */
import { endOfLine } from "../formats/encoding";
import { problem, type Problem } from "../formats/problem";
import { languageOf } from "../formats/reader";
import type { SourceFile, Sources, Span } from "../formats/source";
import { indentationAt, insertion, lineEndAt, startOfLine, type TextEdit } from "../formats/text-edits";
import { quote } from "../formats/wording";
import { RULES, severityOf, type Rule, type RuleId, type RuleSettings } from "./rules";

const MARK = "faultlens-waive";

/** `tokens` matches the comments, and whatever else may hold a comment mark without opening one. */
const SYNTAX = {
  bench: { opener: "#", tokens: /#[^\r\n]*/g },
  verilog: { opener: "//", tokens: /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\r\n]+|\\.)*"?|\\\S+/g },
  vhdl: { opener: "--", tokens: /--[^\r\n]*|\/\*[^]*?(?:\*\/|$)|'.'|"[^"\r\n]*"|\\[^\\\r\n]*\\/g },
};

/** A waiver opens its comment, or a line of it. So prose and code that is commented out waive nothing. */
const WAIVER = new RegExp(String.raw`^([/*#!\t -]*)${MARK}(?![\w-])([^:\r\n]*)(?::([^\r\n]*))?`, "gm");

/** Reading reports these, and gives up on one that is set to `error`. */
const READING_RULES: readonly RuleId[] = [
  "multiple-drivers",
  "undriven-net",
  "combinational-loop",
  "unknown-module",
  "broken-scan-chain",
  "unscanned-flop",
  "uncontrollable-clock",
  "uncontrollable-reset",
  "unknown-name",
  "behavioural-code",
];

interface Waivers {
  /** By the offset in the file at which the line begins. */
  byLine: Map<number, RuleId[]>;
  problems: Problem[];
}

const known = new WeakMap<SourceFile, Waivers>();

const syntaxOf = (file: SourceFile) => SYNTAX[/\.vhdl?(\.gz)?$/i.test(file.path) ? "vhdl" : languageOf(file)];
const isFatal = (rule: RuleId) => (RULES[rule] as Rule).fatal === true;

/** Such a finding is the reason that there are no results, so no waiver hides it. */
export function stopsAnalysis(rule: RuleId, settings?: RuleSettings): boolean {
  return isFatal(rule) || (severityOf(rule, settings) === "error" && READING_RULES.includes(rule));
}

/** Whether a finding of this rule that starts where the span does is silenced. */
export function isWaived(sources: Sources, span: Span, rule: RuleId, settings?: RuleSettings): boolean {
  const file = sources.fileAt(span.start);
  const { byLine } = waiversIn(file);
  if (byLine.size === 0) return false;
  const rules = byLine.get(sources.startOfLine(span.start) - file.base);
  return rules !== undefined && rules.includes(rule) && !stopsAnalysis(rule, settings);
}

/** What is wrong with the waivers that silence nothing. */
export function waiverProblems(sources: Sources): Problem[] {
  return sources.files.flatMap((file) => waiversIn(file).problems);
}

/** The edit that waives a finding which starts where the span does. A blank reason leaves the waiver to be finished. */
export function waiverEdit(sources: Sources, span: Span, rule: RuleId, reason: string): TextEdit {
  const file = sources.fileAt(span.start);
  const { text, base } = file;
  const line = startOfLine(text, span.start - base) || Number(text.startsWith("\uFEFF"));
  const indentation = indentationAt(text, line);
  const harmless = reason
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(/\*(?=\/)|\/(?=\*)/g, "$& ")
    .replace(/\\ ?$/, "\\.")
    .trim();
  const waiver = `${MARK} ${rule}: ${harmless}`;
  const { opener } = syntaxOf(file);
  // A line of its own would end a macro that goes on over several lines.
  if (opener === "//" && /\\(\r\n?|\n)$/.test(text.slice(Math.max(0, line - 3), line)))
    return insertion(base + line + indentation.length, `/* ${waiver} */ `);
  return insertion(base + line, `${indentation}${opener} ${waiver}${lineEndAt(text, line)}`);
}

function waiversIn(file: SourceFile): Waivers {
  let waivers = known.get(file);
  if (!waivers) {
    known.set(file, (waivers = { byLine: new Map(), problems: [] }));
    if (file.text.includes(MARK)) readWaivers(file, waivers);
  }
  return waivers;
}

function readWaivers(file: SourceFile, { byLine, problems }: Waivers): void {
  const { text, base } = file;
  const add = (line: number, rules: RuleId[]) =>
    byLine.set(line, [...new Set([...(byLine.get(line) ?? []), ...rules])]);
  for (const { 0: comment, index } of text.matchAll(syntaxOf(file).tokens)) {
    if (!/^[/#-]/.test(comment) || !comment.includes(MARK)) continue;
    const body = comment.startsWith("/*") ? comment.replace(/\*+\/$/, "") : comment;
    const matches = [...body.matchAll(WAIVER)];
    if (matches.length === 0) continue;
    const rules = matches.flatMap((match) => rulesOf(match, base + index, problems));
    const end = index + comment.length;
    const [first, last, lineEnd] = [startOfLine(text, index), startOfLine(text, end), endOfLine(text, end)];
    const followsCode = text.slice(first, index).trim() !== "";
    const leadsCode = text.slice(end, lineEnd).trim() !== "";
    if (followsCode) add(first, rules);
    if (leadsCode) add(last, rules);
    // Waivers that are stacked above a line all reach it.
    if (!followsCode && !leadsCode)
      add(lineEnd + (text.startsWith("\r\n", lineEnd) ? 2 : 1), [...(byLine.get(first) ?? []), ...rules]);
  }
}

function rulesOf(match: RegExpExecArray, offset: number, problems: Problem[]): RuleId[] {
  const [whole, opening, list, reason = ""] = match;
  const start = offset + match.index + opening.length;
  const reject = (span: Span, cause: string) => {
    problems.push(problem("unknown-name", span, `${cause}, so this waiver silences nothing.`));
    return [];
  };
  const span = { start, end: offset + match.index + whole.trimEnd().length };
  const names = [...list.matchAll(/[^\s,]+/g)];
  const form = `The form is '${MARK} RULE: reason'`;
  if (names.length === 0) return reject(span, `${form}, and there is no rule`);
  if (match[3] === undefined && Object.hasOwn(RULES, names[0][0]))
    return reject(span, `${form}, and there is no reason after a colon`);
  for (const { 0: name, index } of names) {
    const at = { start: start + MARK.length + index, end: start + MARK.length + index + name.length };
    if (!Object.hasOwn(RULES, name)) return reject(at, `There is no rule ${quote(name)}`);
    if (isFatal(name as RuleId)) return reject(at, `${quote(name)} stops the analysis and cannot be waived`);
  }
  if (reason.trim() === "") return reject(span, `${form}, and there is no reason`);
  return names.map(([name]) => name as RuleId);
}
