/** The edits of one Verilog module: its own test points, and the ports that lead to those of its instances. */
import type { Instance, Module } from "../formats/netlist";
import { insertion, replacement, type TextEdit } from "../formats/text-edits";
import { DIRECTIONS } from "../formats/verilog/keywords";
import type { TokenText } from "../repair/token-text";
import { addAfter, addToList, indentationOf } from "./layout";
import type { Site } from "./sites";

export interface NewPort {
  name: string;
  direction: "input" | "output";
  /** The number of the point that it belongs to. */
  site: number;
}

export class VerilogEditor {
  readonly ports: NewPort[] = [];
  private readonly wires: string[] = [];
  private readonly observers: string[] = [];
  private readonly edits: TextEdit[] = [];
  /** New gates are primitives where the module has such, and else assignments. */
  private readonly usesPrimitives: boolean;

  constructor(
    private readonly module: Module,
    private readonly text: TokenText,
  ) {
    this.usesPrimitives = module.statements.some(({ kind }) => kind === "gate");
  }

  addPort(port: NewPort): string {
    this.ports.push(port);
    return port.name;
  }

  addPoint({ kind, net, driver }: Site, name: string, site: number): void {
    const { text, edits, usesPrimitives } = this;
    this.addPort({ name, direction: driver ? "input" : "output", site });
    if (!driver) {
      this.observers.push(usesPrimitives ? `buf (${name}, ${net});` : `assign ${name} = ${net};`);
      return;
    }
    const { statement, output } = driver;
    const forcing = kind === "control-1" ? `| ${name}` : `& ~${name}`;
    if (statement.kind === "assign") {
      // The tree has no brackets, so the value is all from the equals sign to the end of the item.
      const first = text.runOf(output)[1] + 2;
      const { start, end } = text.spanOf(...text.items(first)[0]);
      const closing = /\\\S*$/.test(text.slice({ start, end })) ? " )" : ")";
      edits.push(insertion(start, "("), insertion(end, `${closing} ${forcing}`));
      return;
    }
    const inner = `${name}_in`;
    const needsInverter = usesPrimitives && kind === "control-0";
    this.wires.push(inner, ...(needsInverter ? [`${name}_n`] : []));
    const gates = needsInverter
      ? [`not (${name}_n, ${name});`, `and (${net}, ${inner}, ${name}_n);`]
      : [usesPrimitives ? `or (${net}, ${inner}, ${name});` : `assign ${net} = ${inner} ${forcing};`];
    const head = text.indexAt(statement.kind === "instance" ? statement.module.start : statement.start);
    const semicolon = text.words.indexOf(";", head);
    edits.push(replacement(output, inner), addAfter(text, semicolon, gates, indentationOf(text, head)));
  }

  /** Each pair is a new port of the instance, and the net for it. */
  connect({ label, connections }: Instance, child: Module, pairs: [port: string, net: string][]): void {
    const isByName = connections[0].name !== undefined;
    const unconnected = isByName ? [] : new Array<string>(child.ports.length - connections.length).fill("");
    const items = pairs.map(([port, net]) => (isByName ? `.${port}(${net})` : net));
    const close = this.text.partner(this.text.indexAt(label!.start) + 1);
    this.edits.push(...addToList(this.text, close, [...unconnected, ...items]));
  }

  finish(): TextEdit[] {
    const { module, text, ports, wires, observers } = this;
    const { words } = text;
    const name = text.indexAt(module.name.start);
    const open = words[name + 1] === "#" ? text.partner(name + 2) + 1 : words.indexOf("(", name);
    const close = text.partner(open);
    const header = words.indexOf(";", close);
    const end = words.indexOf("endmodule", header);
    const isAnsi = words.slice(open, close).some((word) => DIRECTIONS.has(word));
    const needsType =
      words.includes("`default_nettype") || (isAnsi && words.slice(open, close).includes("wire"));
    const declared = ports.map((port) => `${port.direction} ${needsType ? "wire " : ""}${port.name}`);
    const declarations = [...(isAnsi ? [] : declared), ...wires.map((wire) => `wire ${wire}`)];
    const indentation = indentationOf(text, header + 1);

    const edits = addToList(text, close, isAnsi ? declared : ports.map((port) => port.name));
    if (declarations.length > 0) {
      const lines = declarations.map((each) => `${each};`);
      edits.push(addAfter(text, isAnsi ? header : this.afterPorts(header, end), lines, indentation));
    }
    edits.push(...this.edits);
    if (observers.length > 0) edits.push(addAfter(text, end - 1, observers, indentation));
    return edits;
  }

  /** The semicolon of the last port declaration that no `ifdef` holds and no statement precedes. */
  private afterPorts(header: number, end: number): number {
    const { module, text } = this;
    const statement = module.statements.find((each) => text.holds(each));
    const limit = statement ? text.indexAt(statement.start) : end;
    let [anchor, depth] = [header, 0];
    for (let token = header; token < limit; token++) {
      const word = text.words[token];
      if (word === "`ifdef" || word === "`ifndef") depth++;
      else if (word === "`endif") depth--;
      else if (depth === 0 && DIRECTIONS.has(word)) anchor = text.words.indexOf(";", token);
    }
    return anchor;
  }
}
