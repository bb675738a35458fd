/** Where the text of a design can take a test point. An edit of a module reaches all its instances. */
import { spanAt, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Expression, Module, Statement } from "../formats/netlist";
import type { Span } from "../formats/source";
import { verilogName } from "../formats/verilog/keywords";
import { keptTerminals, mayKeep } from "../repair/keep";
import { Lines } from "../repair/lines";
import type { Hierarchy } from "./hierarchy";
import { offLimits } from "./off-limits";
import type { Point, PointAt, PointKind } from "./points";

export interface Site extends Point {
  module: Module;
  /** The net, as its module writes it. */
  net: string;
  /** For a control point: the statement that drives the net, and the net in it. */
  driver?: { statement: Statement; output: Span };
}

interface Index {
  /** The nets that the module names, and whether each is a bus. */
  isBus: Map<string, boolean>;
  /** The single bits that a statement may drive, by where they are written. */
  outputs: Map<number, { statement: Statement; output: Expression }>;
}

export function findSites(circuit: Circuit, hierarchy: Hierarchy): PointAt<Site> {
  const finder = new SiteFinder(circuit, hierarchy);
  const known = new Map<string, Site | undefined>();
  return (node, kind) => {
    if (known.has(`${kind} ${node}`)) return known.get(`${kind} ${node}`);
    const site = kind === "observe" ? finder.observe(node) : finder.control(node, kind);
    for (const each of site?.nodes ?? [node]) known.set(`${kind} ${each}`, site);
    return site;
  };
}

class SiteFinder {
  private readonly lines: Lines;
  private readonly forbidden: Uint8Array;
  private readonly indexes = new Map<Module, Index>();
  /** -1 for a name that two nets share, as an escaped name and a path can. */
  private readonly named = new Map<string, number>();

  constructor(
    private readonly circuit: Circuit,
    private readonly hierarchy: Hierarchy,
  ) {
    this.lines = new Lines(circuit);
    this.forbidden = offLimits(circuit);
    circuit.names.forEach((name, node) => {
      if (circuit.stemSite[node]) this.named.set(name, this.named.has(name) ? -1 : node);
    });
  }

  /** In the outermost module that has the net, which is the one that gives it its name. */
  observe(node: number): Site | undefined {
    const { names, scopes, scope } = this.circuit;
    const prefixOf = (at: number) => (at === 0 ? "" : `${scopes[at].path}.`);
    let home = scope[node];
    while (!names[node].startsWith(prefixOf(home))) home = scopes[home].parent;
    const module = this.hierarchy.editable(home);
    const local = names[node].slice(prefixOf(home).length);
    const net = module && this.reference(module, local);
    if (!net) return undefined;
    const nodes = this.hierarchy.scopesOf(module).map((at) => this.named.get(prefixOf(at) + local) ?? -1);
    return nodes.includes(node) && !nodes.includes(-1) ? { kind: "observe", nodes, module, net } : undefined;
  }

  control(node: number, kind: PointKind): Site | undefined {
    const { nodeSpans, scope, nodeCell } = this.circuit;
    const module = this.hierarchy.editable(scope[node]);
    const driver = module && this.indexOf(module).outputs.get(nodeSpans[2 * node]);
    if (!driver || (driver.statement.kind === "instance" && nodeCell[node] < 0)) return undefined;
    const nodes = this.lines.stemsAt(spanAt(nodeSpans, node));
    const net = this.hierarchy.textOf(module).slice(driver.output);
    const isOnePerInstance = nodes.length === this.hierarchy.scopesOf(module).length && nodes.includes(node);
    if (!isOnePerInstance || net.includes("`") || !nodes.every((each) => this.mayControl(each)))
      return undefined;
    const isEscaped = module.language === "verilog" && /\\\S*$/.test(net);
    return { kind, nodes, module, net: isEscaped ? `${net} ` : net, driver };
  }

  /** Not the output of a flop, a latch or a tri-state driver, which all have a source among their inner gates. */
  private mayControl(node: number): boolean {
    const { type, faninStart, fanin, stemSite, names } = this.circuit;
    const inner = new Set([node]);
    for (const each of inner) {
      if ([Gate.Input, Gate.Unknown].includes(type[each])) return false;
      for (const input of fanin.subarray(faninStart[each], faninStart[each + 1]))
        if (!stemSite[input] && (this.named.get(names[input]) ?? node) === node) inner.add(input);
    }
    return !this.forbidden[node];
  }

  private reference(module: Module, local: string): string | undefined {
    const { isBus } = this.indexOf(module);
    if (module.language === "bench") return isBus.has(local) ? local : undefined;
    if (isBus.get(local) === false) return verilogName(local);
    const [, bus, index] = /^(.+)(\[-?\d+\])$/.exec(local) ?? [];
    return isBus.get(bus) ? verilogName(bus) + index : undefined;
  }

  private indexOf(module: Module): Index {
    if (this.indexes.has(module)) return this.indexes.get(module)!;
    const isBus = new Map(module.mentions.map(({ name }) => [name, false]));
    for (const { net, range } of module.declarations) if (range) isBus.set(net.name, true);
    const outputs: Index["outputs"] = new Map();
    const text = this.hierarchy.textOf(module);
    const mayBeKept = !text.isBench && mayKeep(text.file.text);
    const kept = new Set((mayBeKept ? keptTerminals(module, text) : []).map(({ start }) => start));
    for (const statement of module.statements) {
      if (statement.kind === "flop" || !text.holds(statement) || text.slice(statement).includes("`"))
        continue;
      if (statement.kind === "gate" && statement.type.includes("if")) continue;
      if (statement.kind === "assign" && !text.isBench && !["assign", "wire"].includes(text.slice(statement)))
        continue;
      const terminals =
        statement.kind === "instance" ? statement.connections.map(({ value }) => value) : [statement.output];
      for (const output of terminals) {
        const isBit =
          output?.kind === "name" ? !isBus.get(output.name) : output?.kind === "select" && !output.right;
        if (output && isBit && !kept.has(output.start)) outputs.set(output.start, { statement, output });
      }
    }
    return this.indexes.set(module, { isBus, outputs }).get(module)!;
  }
}
