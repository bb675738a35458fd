import { runJob } from "../../server/src/jobs/job";
import { fixJob } from "../../server/src/jobs/fix";
import { context } from "../support/jobs";

/** As an editor would apply them, by line and column. */
export function applyLocated(text, edits) {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return edits.reduceRight(
    (result, edit) =>
      result.slice(0, starts[edit.line - 1] + edit.column - 1) +
      edit.text +
      result.slice(starts[edit.endLine - 1] + edit.endColumn - 1),
    text,
  );
}

/** A dry run on unsaved text. Adds the edited `text` to the report, and the `reasons` for what is left. */
export async function fix(text, options = {}, files = {}) {
  const netlist = /\bmodule\b/.test(text) ? "design.v" : "design.bench";
  const report = await runJob(fixJob, { netlist, text, dryRun: true, ...options }, context(files));
  const edits = report.edits.find(({ file }) => file === netlist)?.edits ?? [];
  return { ...report, text: applyLocated(text, edits), reasons: report.left.map(({ reason }) => reason) };
}

/** The model with other gates, put in order. Throws if a net has lost its driver. */
export function withGates(model, gates) {
  const known = new Set([...model.inputs, ...model.unknowns, ...model.flops.map(({ name }) => name)]);
  const sorted = [];
  const visit = (net) => {
    if (known.has(net)) return;
    const gate = gates.find(({ name }) => name === net);
    if (!gate) throw new Error(`Nothing drives ${net}.`);
    gate.inputs.forEach(visit);
    known.add(net);
    sorted.push(gate);
  };
  [...gates.map(({ name }) => name), ...model.outputs, ...model.flops.map(({ data }) => data)].forEach(visit);
  return { ...model, gates: sorted };
}

export const listOf = (text) => text?.split(/\s*,\s*/) ?? [];

export function gatesOfBench(text) {
  return [...text.matchAll(/^(\w+) = (?!DFF)(\w+)(?:\((.*?)\))?/gm)].map(([, name, type, inputs]) => ({
    name,
    type: type.toLowerCase().replace("buff", "buf"),
    inputs: listOf(inputs),
  }));
}
