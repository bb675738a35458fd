/**
 * Reads what `ghdl --synth --out=dump` prints. GHDL's own Verilog will not do: that of 2.0 leaves out the `others` of
 * every case, and loses the sign of shifts and quotients.
 */
import type { Origin } from "./copy";

export interface Net {
  id: number;
  width: number;
  /** Absent for an input of the module. */
  gate?: Gate;
}

export interface Gate {
  /** `$and`, `$dff` and so on, or a module's name. */
  type: string;
  /** The labels around it, then its own name. A number stands for an iteration, or for no name. */
  path: (string | number)[];
  /** GHDL moves it to any later expression that gives the same net, such as a conversion. */
  origin?: Origin;
  parameters: number[];
  inputs: (Net | undefined)[];
  outputs: Net[];
}

export interface Port {
  /** A record's field follows a dot. */
  name: string;
  width: number;
  net?: Net;
}

export interface GhdlModule {
  name: string;
  /** A component that is bound to no entity has none. */
  hasBody?: boolean;
  inputs: Port[];
  outputs: Port[];
  gates: Gate[];
}

export type Locate = (file: string, line: number, column: number) => Origin | undefined;

const NET = /\{n(\d+)w(\d+)\}/g;

const pathOf = (name: string) =>
  name.split(/\.(?=[\\%$])/).map((part) => (part[0] === "%" ? +part.slice(1) : part.replace(/^\\/, "")));
const nameOf = (name: string) => pathOf(name).join(".");

/** The top comes first. */
export function parseGhdlNetlist(text: string, locate: Locate): GhdlModule[] {
  const modules: GhdlModule[] = [];
  const nets = new Map<number, Net>();
  const netsIn = (line: string) =>
    [...line.matchAll(NET)].map(([, id, width]) => {
      if (!nets.has(+id)) nets.set(+id, { id: +id, width: +width });
      return nets.get(+id)!;
    });
  let module: GhdlModule | undefined;
  let gate: Gate | undefined;
  let origin: Origin | undefined;
  for (const line of text.split(/\r?\n/)) {
    const [, indent, word, rest] = /^( *)(\S*) ?(.*)/.exec(line)!;
    if (indent.length <= 2) {
      const name = word === "module" ? /^\{m\d+\} (\\.*)/.exec(rest)?.[1] : undefined;
      module = name ? { name: nameOf(name), inputs: [], outputs: [], gates: [] } : undefined;
      gate = undefined;
      if (module) modules.push(module);
    } else if (!module) continue;
    else if (word === "#") {
      const [, file, row, column] = /^(.*):(\d+):(\d+)$/.exec(rest) ?? [];
      origin = locate(file, +row, +column);
    } else if (word === "instance") {
      const [, name = "", type = ""] = /^(.*)\{i\d+\}: (.*)/.exec(rest) ?? [];
      gate = { type: nameOf(type), path: pathOf(name), origin, parameters: [], inputs: [], outputs: [] };
      module.gates.push(gate);
      origin = undefined;
    } else if (gate) {
      if (word === "input") gate.inputs.push(netsIn(rest)[0]);
      if (word === "outputs") for (const net of (gate.outputs = netsIn(rest))) net.gate = gate;
      if (word === "parameters") gate.parameters = rest.split(" ").map((each) => +each.replace(/.*=/, ""));
    } else if (word === "input" || word === "output") {
      const [, name, high = "0"] = /^(.*?)(?:\[(\d+|\?)(?::0)?\])?;$/.exec(rest)!;
      module[`${word}s`].push({ name: nameOf(name), width: high === "?" ? 0 : +high + 1 });
    }
  }
  modules.forEach(connectPorts);
  return modules;
}

/** A module's first gate is the module itself, seen from inside. */
function connectPorts(module: GhdlModule): void {
  const self = module.gates.shift();
  if (!self) return;
  module.hasBody = true;
  module.outputs.forEach((port, at) => (port.net = self.inputs[at]));
  module.inputs.forEach((port, at) => delete (port.net = self.outputs[at]).gate);
}

/** A constant's bits, most significant first. */
export function digitsOf({ gate, width }: Net): string | undefined {
  if (!gate?.type.startsWith("$const_")) return undefined;
  const kind = gate.type.slice("$const_".length).toLowerCase();
  if (kind.length === 1) return kind.repeat(width);
  const stride = kind === "log" || kind === "ul32" ? 2 : 1;
  const digits = Array.from({ length: width }, (_, position) => {
    const bit = kind === "sb32" ? Math.min(position, 31) : position;
    const word = (half: number) => ((gate.parameters[stride * (bit >> 5) + half] ?? 0) >>> (bit & 31)) & 1;
    return "01zx"[word(0) + (stride === 2 ? 2 * word(1) : 0)];
  });
  return digits.reverse().join("");
}

/** Some bits of a net. */
export interface Piece {
  net: Net;
  offset: number;
  width: number;
}

/** What a net is made of once concatenations and slices are undone, least significant first. */
export function piecesOf(net: Net, offset = 0, width = net.width): Piece[] {
  const { type = "", inputs = [], parameters = [] } = net.gate ?? {};
  if (width <= 0) return [];
  if (inputs.includes(undefined)) return [{ net, offset, width }];
  if (type === "$extract") return piecesOf(inputs[0]!, offset + parameters[0], width);
  if (!type.startsWith("$concat")) return [{ net, offset, width }];
  let low = 0;
  return inputs.toReversed().flatMap((part) => {
    const from = Math.max(offset - low, 0);
    const to = Math.min(offset + width - low, part!.width);
    low += part!.width;
    return piecesOf(part!, from, to - from);
  });
}
