/** Runs jobs on this thread, on files that exist only as text. */
import { mkdtempSync, rmSync, writeFileSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { analyzeJob } from "../../server/src/jobs/analyze";
import { readNetlist, requireCircuit } from "../../server/src/jobs/design";
import { Files } from "../../server/src/jobs/files";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { Cancellation } from "../../server/src/runtime/cancellation";

export function context(files = {}) {
  const buffers = Object.fromEntries(Object.entries(files).map(([path, text]) => [resolve(path), text]));
  return { files: new Files(buffers), cancellation: new Cancellation(), progress() {} };
}

const nameFor = (text) => (/^\s*(module|primitive|`|\/[/*])/m.test(text) ? "design.v" : "design.bench");

export function analyze(text, options = {}, files = {}) {
  return runJob(analyzeJob, { netlist: nameFor(text), text, list: true, ...options }, context(files));
}

export function simulate(text, patterns, options = {}) {
  const job = { netlist: nameFor(text), text, list: true, patterns: "design.test", ...options };
  return runJob(simulateJob, job, context({ "design.test": patterns }));
}

export function load(text, options = {}, files = {}) {
  return requireCircuit(readNetlist({ netlist: nameFor(text), text, ...options }, context(files)));
}

export const findingsOf = (job) =>
  job.then(
    ({ findings }) => findings,
    (error) => (error.findings?.length ? error.findings : Promise.reject(error)),
  );

/**
 * Checks all the findings of a netlist against the marks in it. A mark is a comment line under the text, such
 * as `//  ^^^ rule: start of the message`; a `|` in place of the carets marks an empty range.
 */
export async function checkMarks(marked, options = {}, files = {}) {
  const expected = [];
  let line = 0;
  marked.split("\n").forEach((text, at) => {
    const mark = /^(\s*(?:\/\/|#)\s*)(\^+|\|) ([\w-]+)(?:: (.*))?$/.exec(text);
    if (!mark) return void (line = at + 1);
    const column = mark[1].length + 1;
    const endColumn = column + (mark[2] === "|" ? 0 : mark[2].length);
    expected.push({
      line,
      column,
      endColumn,
      rule: mark[3],
      message: expect.stringContaining(mark[4] ?? ""),
    });
  });
  const findings = await findingsOf(analyze(marked, options, files));
  const inOrder = (a, b) => a.line - b.line || a.column - b.column || a.rule.localeCompare(b.rule);
  const actual = findings.map(({ line, column, endColumn, rule, message }) => ({
    line,
    column,
    endColumn,
    rule,
    message,
  }));
  expect(actual.sort(inOrder)).toEqual(expected.sort(inOrder));
  return findings;
}

/** A folder with the given files, which is removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "faultlens-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
