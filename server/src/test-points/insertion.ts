/** The edits that put test points into BENCH or Verilog. Every net keeps its name and its readers. */
import type { Module } from "../formats/netlist";
import { replacement, type TextEdit } from "../formats/text-edits";
import type { TokenText } from "../repair/token-text";
import type { Hierarchy } from "./hierarchy";
import { addAfter, indentationOf } from "./layout";
import type { Site } from "./sites";
import { VerilogEditor, type NewPort } from "./verilog-editor";

export interface Insertion {
  edits: TextEdit[];
  /** For each site, its new ports of the top module. An observed net of BENCH is its own. */
  ports: string[][];
}

export function insertPoints(hierarchy: Hierarchy, sites: readonly Site[]): Insertion {
  const names = freshNames(hierarchy, sites);
  const top = hierarchy.top!;
  if (top.language === "bench") return insertInBench(top, hierarchy.textOf(top), sites, names);

  const editors = new Map<Module, VerilogEditor>();
  const editorOf = (module: Module) =>
    editors.get(module) ??
    editors.set(module, new VerilogEditor(module, hierarchy.textOf(module))).get(module)!;
  sites.forEach((site, at) => editorOf(site.module).addPoint(site, names[at], at));
  for (const module of hierarchy.bottomUp) {
    const ports = editors.get(module)?.ports;
    if (!ports) continue;
    const users = hierarchy.usersOf(module);
    for (const { parent, instance } of users) {
      const editor = editorOf(parent);
      const outer = (port: NewPort) => {
        const isAlone = hierarchy.scopesOf(sites[port.site].module).length === 1;
        const earlier = editor.ports.filter(({ site }) => site === port.site).length;
        return editor.addPort({ ...port, name: isAlone ? port.name : `${names[port.site]}_${earlier + 1}` });
      };
      editor.connect(
        instance,
        module,
        ports.map((port) => [port.name, outer(port)]),
      );
    }
  }
  return {
    edits: [...editors.values()].flatMap((editor) => editor.finish()),
    ports: sites.map((_, at) => editorOf(top).ports.flatMap(({ site, name }) => (site === at ? name : []))),
  };
}

/** Each is the stem of all the names that its point needs, and numbering goes on from that of earlier points. */
function freshNames({ sources }: Hierarchy, sites: readonly Site[]): string[] {
  let last = 0;
  for (const { text } of sources.files)
    for (const [, number] of text.matchAll(/tp_(?:control|observe)_(\d{1,9})(?!\d)/g))
      last = Math.max(last, Number(number));
  return sites.map(({ kind }, at) => `tp_${kind === "observe" ? "observe" : "control"}_${last + at + 1}`);
}

function insertInBench(module: Module, text: TokenText, sites: readonly Site[], names: string[]): Insertion {
  const edits: TextEdit[] = [];
  const closing = (token: number) => text.partner(text.words.indexOf("(", token));
  const ports = sites.map(({ kind, net }, at) => (kind === "observe" ? net : names[at]));
  const isLowerCase =
    module.declarations.length > 0 && text.words.find((word) => /^(in|out)put$/i.test(word))![0] > "Z";
  const call = (keyword: string, ...nets: string[]) =>
    `${isLowerCase ? keyword.toLowerCase() : keyword}(${nets.join(", ")})`;

  for (const direction of ["input", "output"]) {
    const added = ports.filter((_, at) => (sites[at].kind === "observe") === (direction === "output"));
    if (added.length === 0) continue;
    const anchor =
      module.declarations.findLast((each) => each.direction === direction) ?? module.declarations.at(-1);
    const token = anchor ? text.indexAt(anchor.net.start) + 1 : text.words.length - 1;
    const lines = added.map((net) => call(direction.toUpperCase(), net));
    edits.push(addAfter(text, token, lines, indentationOf(text, token)));
  }
  sites.forEach(({ kind, net, driver }, at) => {
    if (!driver) return;
    const [name, head] = [names[at], text.indexAt(driver.statement.start)];
    const lines =
      kind === "control-1"
        ? [`${net} = ${call("OR", `${name}_in`, name)}`]
        : [`${name}_n = ${call("NOT", name)}`, `${net} = ${call("AND", `${name}_in`, `${name}_n`)}`];
    const last = driver.statement.kind === "assign" ? head : closing(head);
    edits.push(
      replacement(driver.output, `${name}_in`),
      addAfter(text, last, lines, indentationOf(text, head)),
    );
  });
  return { edits, ports: ports.map((port) => [port]) };
}
