import { applyEdits } from "../../server/src/formats/text-edits";
import { runJob } from "../../server/src/jobs/job";
import { readSyntax } from "../../server/src/jobs/syntax";
import { testPointsJob } from "../../server/src/jobs/test-points";
import { Hierarchy } from "../../server/src/test-points/hierarchy";
import { insertPoints } from "../../server/src/test-points/insertion";
import { findSites } from "../../server/src/test-points/sites";
import { context, load } from "../support/jobs";

export const KINDS = ["observe", "control-0", "control-1"];
export const nameFor = (text) => (/\bmodule\b/.test(text) ? "design.v" : "design.bench");
export const range = (length, name) => Array.from({ length }, (_, at) => `${name}${at}`);

export const testPoints = (text, options = {}, files = {}) =>
  runJob(testPointsJob, { netlist: nameFor(text), text, ...options }, context(files));

/** As an editor applies them. */
export function edited(text, { edits }) {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
  const offset = (line, column) => starts[line - 1] + column - 1;
  return edits.reduceRight(
    (now, edit) =>
      now.slice(0, offset(edit.line, edit.column)) +
      edit.text +
      now.slice(offset(edit.endLine, edit.endColumn)),
    text,
  );
}

/** For putting points where a test wants them. */
export function open(text, settings = {}) {
  const options = { netlist: nameFor(text), text, ...settings };
  const design = load(text, options);
  const { circuit, sources } = design;
  const hierarchy = new Hierarchy(design, readSyntax(options, context()).modules, () => true);
  const pointAt = findSites(circuit, hierarchy);
  const site = (net, kind) =>
    pointAt(
      circuit.names.findIndex((name, node) => name === net && circuit.stemSite[node]),
      kind,
    );
  const insert = (sites) => {
    const { edits, ports } = insertPoints(hierarchy, sites);
    return { text: applyEdits(sources.files[0], edits), edits, ports };
  };
  const all = (kind) => [...new Set(circuit.names.flatMap((_, node) => pointAt(node, kind) ?? []))];
  return { ...design, options, site, insert, all };
}

/** A comparator of this width, whose result enables four more inputs. */
export function comparator(width) {
  const [a, b, same, d] = [range(width, "a"), range(width, "b"), range(width, "e"), range(4, "d")];
  return [
    ...[...a, ...b, ...d].map((net) => `INPUT(${net})`),
    "OUTPUT(y)",
    ...same.map((net, bit) => `${net} = XNOR(${a[bit]}, ${b[bit]})`),
    ...range(width / 4, "n").map((net, at) => `${net} = AND(${same.slice(4 * at, 4 * at + 4).join(", ")})`),
    `equal = AND(${range(width / 4, "n").join(", ")})  # rare`,
    `odd = XOR(${d.join(", ")})`,
    "y = AND(equal, odd)",
    "",
  ].join("\n");
}
