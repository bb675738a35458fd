/** Writes a module of GHDL's netlist as Verilog, under the user's names and on the VHDL that each gate came from. */
import { ProblemError } from "../problem";
import { Mark } from "../../formats/rtl/text";
import type { Span } from "../source";
import type { Dependence } from "./dependence";
import { digitsOf, piecesOf, type Gate, type GhdlModule, type Net, type Port } from "./ghdl-netlist";
import { expressionOf, literal, unknown, type Read } from "./operators";
import type { Indexing, Scope } from "./scope";
import { identifier, temporary, type TextBuilder } from "./text-builder";
import { holds, type Token } from "./tokens";

/** A module as its instances see it. */
export interface Interface {
  name: string;
  module: GhdlModule;
  scope?: Scope;
}

interface Wire extends Indexing {
  name: string;
  width: number;
  declared?: Token;
  at: Span;
  marks: number;
  direction?: string;
  isRegister?: boolean;
}

/** In bits. A larger memory is a black box, whose contents nothing reads. */
const MAX_FILLED = 16_384;
const REGISTER = /^\$(i?a?dff|dlatch|mem_rd_sync)$/;
const SIGNAL = /^\$i?signal$/;
/** These have no effect, or are written with the gates that read them. */
const SILENT = /^\$(const_\w+|(pos|neg)edge|mem_\w+|assert|assume|cover|assert_cover)$/;
/** GHDL leaves on these the position of whatever gate had their number before. */
const UNPLACED = /^\$(extract|concat.|const_\w+)$/;

export function portName({ scope }: Interface, { name }: Port): string {
  const [first, ...fields] = name.split(".");
  return identifier([scope?.spelling(first) ?? first, ...fields].join("."));
}

export class ModuleWriter {
  private readonly wires: Wire[] = [];
  /** The wire that each net is, or is a part of. */
  private readonly homes = new Map<Net, { wire: Wire; offset: number }>();
  /** The wires with the user's names, and what drives each. */
  private readonly driven: { wire: Wire; net?: Net }[] = [];
  private readonly names = new Set<string>();
  private readonly scope: Scope;
  private at: Span;
  private literalMarks = 0;

  constructor(
    private readonly own: Interface,
    private readonly interfaces: ReadonlyMap<string, Interface>,
    private readonly dependence: Dependence,
    private readonly out: TextBuilder,
  ) {
    this.scope = own.scope!;
    this.at = this.scope.entity.name;
  }

  /** All but `endmodule`. Returns the names of the vectors of flops. */
  write(): Set<string> {
    const { gates } = this.own.module;
    this.namePorts();
    for (const gate of gates) if (SIGNAL.test(gate.type)) this.nameSignal(gate);
    // A flop takes the name of a signal rather than that of the port which shows it.
    for (const { wire, net } of this.driven.toSorted((a, b) => +!!a.wire.direction - +!!b.wire.direction))
      if (net) this.nameRegisters(wire, net);
    for (const gate of gates) this.nameOutputs(gate);
    this.declare();
    for (const { wire, net } of this.driven) if (net) this.drive(wire, net);
    for (const gate of gates) this.gate(gate);
    return new Set(
      this.wires.flatMap(({ name, isRegister, marks }) => (isRegister && marks === 0 ? name : [])),
    );
  }

  private unique(name: string): string {
    let free = name;
    for (let count = 2; this.names.has(free); count++)
      free = identifier(`${name.replace(/^\\/, "")}(${count})`);
    this.names.add(free);
    return free;
  }

  private addWire(name: string, width: number, declared?: Token): Wire {
    const indexing = declared && this.scope.indexingOf(declared);
    // The bits of a record, an integer or a state are GHDL's choice.
    const isBits = declared && (indexing || width === 1);
    const marks =
      (isBits ? 0 : Mark.Generated) |
      (declared && this.scope.isConfigurable([declared]) ? Mark.Configurable : 0);
    const wire = {
      offset: 0,
      upto: false,
      ...indexing,
      name: this.unique(name),
      width,
      declared,
      at: declared ?? this.at,
      marks,
    };
    this.wires.push(wire);
    return wire;
  }

  private namePorts(): void {
    const { inputs, outputs } = this.own.module;
    const declared = this.scope.entity.declarations.flatMap(({ kind, names }) =>
      kind === "port" ? names : [],
    );
    for (const port of [...inputs, ...outputs].filter(({ width }) => width > 0)) {
      const name = this.scope.spelling(port.name.split(".")[0]);
      const token = declared.find(({ text }) => this.scope.spelling(text) === name);
      const wire = this.addWire(portName(this.own, port), port.width, token);
      const pad = /^\$i?inout$/.test(port.net?.gate?.type ?? "") ? port.net!.gate : undefined;
      wire.direction = inputs.includes(port) ? "input" : pad ? "inout" : "output";
      for (const net of pad?.outputs ?? (wire.direction === "input" ? [port.net!] : []))
        this.homes.set(net, { wire, offset: 0 });
      if (wire.direction !== "input") this.driven.push({ wire, net: pad ? pad.inputs[0] : port.net });
    }
  }

  private nameSignal({ path, origin, inputs, outputs: [net] }: Gate): void {
    if (net.width === 0 || typeof path.at(-1) !== "string") return;
    const declared = this.scope.declaredName(String(path.at(-1)), origin?.token);
    const wire = this.addWire(this.pathName(path), net.width, declared);
    this.homes.set(net, { wire, offset: 0 });
    this.driven.push({ wire, net: inputs[0] ?? inputs[1] });
  }

  /** GHDL counts the iterations of a `generate` from 1. */
  private pathName(path: Gate["path"]): string {
    const parts = path.map((part, at) => {
      const region = this.scope.statements.find(
        (each) => "label" in each && each.label?.text === (typeof part === "string" ? part : path[at - 1]),
      );
      if (typeof part === "string")
        return `.${region && "label" in region ? region.label!.written : this.scope.spelling(part)}`;
      if (at === 0 || region?.kind !== "for-generate") return "";
      const [, , , left, direction] = region.head.map(({ text }) => text);
      const isPlain = /^\d+$/.test(left) && /^(down)?to$/.test(direction);
      return isPlain ? `[${+left + (direction === "to" ? part - 1 : 1 - part)}]` : `(${part})`;
    });
    return identifier(parts.join("").slice(1));
  }

  private nameRegisters(wire: Wire, driver: Net): void {
    let offset = 0;
    for (const { net, width } of piecesOf(driver)) {
      if (isStorage(net) && !this.homes.has(net)) {
        // One flop of GHDL's may be a whole record, whose fields are ports of their own.
        const isWhole = width === net.width && wire.direction !== "inout";
        const record = wire.direction ? /^\\(\w+)\./.exec(wire.name)?.[1] : undefined;
        const own = isWhole
          ? wire
          : this.addWire(identifier(record ?? `${wire.name.replace(/^\\/, "")}_reg`), net.width);
        this.homes.set(net, { wire: own, offset: isWhole ? offset : 0 });
        own.isRegister = true;
        own.at = wire.at;
      }
      offset += width;
    }
  }

  private nameOutputs(gate: Gate): void {
    this.moveTo(gate);
    const nets = gate.type.startsWith("$mem")
      ? gate.outputs.slice(1)
      : SILENT.test(gate.type)
        ? []
        : gate.outputs;
    for (const net of nets) {
      if (net.width === 0 || this.homes.has(net)) continue;
      const wire = this.addWire(isStorage(net) ? "register" : temporary(net.id), net.width);
      wire.isRegister = isStorage(net) || gate.type === "$pmux";
      this.homes.set(net, { wire, offset: 0 });
    }
  }

  private declare(): void {
    const ports = this.wires.filter(({ direction }) => direction);
    this.at = this.scope.entity.name;
    this.emit(`module ${identifier(this.own.name)} ( ${ports.map(({ name }) => name).join(" , ")} ) ;`);
    for (const wire of this.wires) {
      const range =
        wire.width > 1 || wire.offset > 0 ? `[ ${indexOf(wire, wire.width - 1)} : ${indexOf(wire, 0)} ]` : "";
      const kind = wire.isRegister ? "reg" : "wire";
      this.out.write(`${wire.direction ?? ""} ${kind} ${range} ${wire.name} ;`, wire.at, wire.marks);
    }
  }

  private readonly read: Read = (net, offset = 0, width = net.width) => {
    const digits = digitsOf(net);
    if (digits) return literal(digits.slice(net.width - offset - width, net.width - offset));
    const home = this.homes.get(net);
    if (home) return select(home.wire, home.offset + offset, width);
    if (net.width === 0) return "1'b0";
    throw this.unsupported(net.gate);
  };

  private unsupported(gate?: Gate): ProblemError {
    const what = /edge|mdff|midff/.test(gate?.type ?? "")
      ? "this use of a clock edge"
      : `GHDL's ${gate?.type} gate`;
    return new ProblemError("behavioural-code", gate?.origin?.token ?? this.at, what);
  }

  private moveTo({ type, origin }: Gate): void {
    if (origin && !UNPLACED.test(type)) this.at = origin.token;
    this.literalMarks = this.scope.marksAt(origin?.token);
  }

  private emit(words: string): void {
    this.out.write(words, this.at, Mark.Generated, this.literalMarks);
  }

  private drive(wire: Wire, driver: Net): void {
    const name = wire.declared?.text ?? "";
    const writes = this.scope.assignmentsTo(name);
    const marks = Mark.Generated | (this.dependence.isFixed(name) ? 0 : Mark.Configurable);
    this.at =
      writes.find((each) => holds(each, driver.gate?.origin?.token.start ?? -1)) ?? writes.at(-1) ?? wire.at;

    let position = 0;
    for (const { net, offset, width } of piecesOf(driver)) {
      const [target, value] = [select(wire, position, width), this.read(net, offset, width)];
      if (target !== value && !/^\d+'bz+$/.test(value))
        this.out.write(`assign ${target} = ${value} ;`, this.at, marks);
      position += width;
    }
  }

  private gate(gate: Gate): void {
    const { type, inputs, outputs } = gate;
    this.moveTo(gate);
    if (type[0] !== "$") return this.instance(gate);
    if (SILENT.test(type) || type.endsWith("inout") || outputs[0]?.width === 0) return;
    if (SIGNAL.test(type) && typeof gate.path.at(-1) === "string") return;
    if (type.startsWith("$memory")) return this.memory(gate);
    if (outputs.length === 0) throw this.unsupported(gate);
    const output = this.read(outputs[0]);
    const input = (at: number) => (inputs[at] ? this.read(inputs[at]) : unknown(outputs[0].width));
    const hold = holdOf(outputs[0], this.read);
    if (hold)
      return this.emit(`always @ * if ( ! ( ${hold} ) ) ${output} = ${expressionOf(gate, this.read)} ;`);
    if (type === "$dlatch") return this.emit(`always @ * if ( ${input(1)} ) ${output} = ${input(0)} ;`);
    if (type === "$resolver")
      return this.emit(`assign ${output} = ${input(0)} ; assign ${output} = ${input(1)} ;`);
    if (type === "$pmux") {
      const values = inputs.slice(2).map((_, at) => input(at + 2));
      const otherwise = isArbitrary(inputs[1]) ? values.pop() : input(1);
      const items = values.map((value, at) => `${this.read(inputs[0]!, at, 1)} : ${output} = ${value} ;`);
      return this.emit(
        `always @ * case ( 1'b1 ) ${items.join(" ")} default : ${output} = ${otherwise} ; endcase`,
      );
    }
    if (type === "$mux2" && inputs.slice(1).some(isArbitrary))
      return this.emit(`assign ${output} = ${input(isArbitrary(inputs[1]) ? 2 : 1)} ;`);
    if (REGISTER.test(type)) return this.flop(gate, output, input);
    const value = expressionOf(gate, this.read);
    if (value === undefined) throw this.unsupported(gate);
    this.emit(`assign ${output} = ${value} ;`);
  }

  private flop({ type, inputs }: Gate, output: string, input: (at: number) => string): void {
    const edge = this.edge(inputs[0]);
    if (type.endsWith("adff")) {
      const reset = `if ( ${input(2)} ) ${output} <= ${input(3)} ;`;
      this.emit(`always @ ( ${edge} or posedge ${input(2)} ) ${reset} else ${output} <= ${input(1)} ;`);
    } else this.emit(`always @ ( ${edge} ) ${output} <= ${input(1)} ;`);
    const initial = type[1] === "i" ? digitsOf(inputs.at(-1)!) : undefined;
    if (initial && /[01]/.test(initial)) this.emit(`initial ${output} = ${literal(initial)} ;`);
  }

  private edge(clock?: Net): string {
    const { type = "", inputs = [] } = clock?.gate ?? {};
    if (!type.endsWith("edge")) throw this.unsupported(clock?.gate);
    return `${type.slice(1)} ${this.read(inputs[0]!)}`;
  }

  /** The ports form a ring with the memory, in the order that they act. */
  private memory(memory: Gate): void {
    const ports: Gate[] = [];
    for (let port = memory.inputs[0]?.gate; port && port !== memory; port = port.inputs[0]?.gate)
      ports.unshift(port);
    const other = ports.find(({ type }) => !/^\$mem_(rd|rd_sync|wr_sync)$/.test(type));
    if (other || ports.length === 0) throw this.unsupported(other ?? memory);
    const { width } = ports[0].outputs[1] ?? ports[0].inputs[4];
    const [{ width: bits }] = memory.outputs;
    const isNamed = typeof memory.path.at(-1) === "string";
    const name = this.unique(isNamed ? this.pathName(memory.path) : "table");
    this.at = this.scope.declaredName(String(memory.path.at(-1))) ?? this.at;
    this.emit(`reg [ ${width - 1} : 0 ] ${name} [ 0 : ${bits / width - 1} ] ;`);
    const digits = bits <= MAX_FILLED && initialOf(memory.inputs[1]);
    for (let row = 0; digits && row < bits / width; row++) {
      const word = digits.slice(bits - (row + 1) * width, bits - row * width);
      if (/[01]/.test(word)) this.emit(`initial ${name} [ ${row} ] = ${literal(word)} ;`);
    }
    const writes = new Map<string, Gate[]>();
    for (const port of ports) {
      const { type, inputs, outputs } = port;
      this.moveTo(port);
      const word = `${name} [ ${this.read(inputs[1]!)} ]`;
      if (type === "$mem_rd") this.emit(`assign ${this.read(outputs[1])} = ${word} ;`);
      else if (type === "$mem_rd_sync")
        this.emit(
          `always @ ( ${this.edge(inputs[2])} ) if ( ${this.read(inputs[3]!)} ) ${this.read(outputs[1])} <= ${word} ;`,
        );
      else writes.set(this.edge(inputs[2]), [...(writes.get(this.edge(inputs[2])) ?? []), port]);
    }
    for (const [edge, clocked] of writes) {
      this.emit(`always @ ( ${edge} ) begin`);
      for (const port of clocked) {
        const [address, enable, data] = [1, 3, 4].map((at) => this.read(port.inputs[at]!));
        this.moveTo(port);
        this.emit(`if ( ${enable} ) ${name} [ ${address} ] <= ${data} ;`);
      }
      this.emit("end");
    }
  }

  private instance({ type, path, inputs, outputs }: Gate): void {
    const callee = this.interfaces.get(type)!;
    const { module } = callee;
    const connections = [...module.inputs, ...module.outputs].flatMap((port, at) => {
      const net = at < inputs.length ? inputs[at] : outputs[at - inputs.length];
      return port.width > 0 ? `. ${portName(callee, port)} ( ${net ? this.read(net) : ""} )` : [];
    });
    const label = this.unique(this.pathName(path));
    this.emit(`${identifier(callee.name)} ${label} ( ${connections.join(" , ")} ) ;`);
  }
}

const indexOf = ({ width, offset, upto }: Wire, position: number) =>
  offset + (upto ? width - 1 - position : position);

function select(wire: Wire, offset: number, width: number): string {
  if (width === wire.width) return wire.name;
  const high = width > 1 ? `${indexOf(wire, offset + width - 1)} : ` : "";
  return `${wire.name} [ ${high}${indexOf(wire, offset)} ]`;
}

function initialOf(net?: Net): string | undefined {
  const source = net?.gate && SIGNAL.test(net.gate.type) ? net.gate.inputs.at(-1) : net;
  return source && digitsOf(source);
}

/** GHDL's value for what VHDL rules out, such as a state outside its type. Synthesis takes any other for it. */
const isArbitrary = (net?: Net) => net?.gate?.type === "$const_X";

const isStorage = (net: Net) => REGISTER.test(net.gate?.type ?? "") || holdOf(net, () => "") !== undefined;

/** GHDL 2.0 leaves a latch as multiplexers in a loop. This is when they pass their own output on, if they ever do. */
function holdOf(output: Net, read: Read): string | undefined {
  const known = new Map<Net, string | undefined>();
  const visit = (net: Net): string | undefined => {
    const { gate } = net;
    if (!gate || !/^\$(mux[24]|pmux)$/.test(gate.type) || known.has(net)) return known.get(net);
    known.set(net, undefined);
    const holds = gate.inputs.map((input, at) =>
      at === 0 || !input ? undefined : input === output ? "1'b1" : visit(input),
    );
    if (holds.every((hold) => hold === undefined)) return undefined;
    const choose: Read = (input, ...part) =>
      part.length > 0
        ? read(input, ...part)
        : input === selector
          ? read(gate.inputs[0]!)
          : (holds[gate.inputs.indexOf(input, 1)] ?? "1'b0");
    const selector = { ...gate.inputs[0]! };
    known.set(net, `( ${expressionOf({ ...gate, inputs: [selector, ...gate.inputs.slice(1)] }, choose)} )`);
    return known.get(net);
  };
  return visit(output);
}
