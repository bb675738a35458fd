/** Writes a module's hardware as the statements that the elaborator reads, each on the RTL text that it came from. */
import {
  emptyModule,
  type Connection,
  type Expression,
  type Module,
  type Name,
  type Primitive,
} from "../formats/netlist";
import type { Remark } from "../formats/problem";
import { constantBits, digitsOf, plainName, unquoted, type Wire } from "../formats/rtl/rtlil";
import { spanOf, type Outline, type RtlText, type TokenRange } from "../formats/rtl/text";
import type { Span } from "../formats/source";
import {
  edgesOf,
  indexOf,
  isVector,
  nameOf,
  type Box,
  type Bus,
  type Hardware,
  type Net,
  type Source,
} from "./hardware";
import { isConstant, not, Op, type Edge } from "./logic";
import { writtenName } from "./outline";

/** The module that a memory's black box is an instance of. */
export const OPAQUE_MEMORY = "$memory";

/** With the select as the last input. */
const MUX_TABLE = 0xcan;

export function blackBox(text: RtlText, unreadable: Remark): Module {
  return { ...emptyModule("verilog", moduleName(text), text), unreadable };
}

const moduleName = (text: RtlText) =>
  text.writtenName ?? named(text.name, spanOf(text, { first: 1, last: 1 }));

export function toNetlist(hardware: Hardware, text: RtlText, outline: Outline): Module {
  return new Writer(hardware, text, outline).write();
}

const literal = (bits: string, { start, end }: Span, signed = false): Expression => ({
  kind: "literal",
  bits,
  signed,
  start,
  end,
});
const integer = (value: number, span: Span) =>
  literal(value < 0 ? (value >>> 0).toString(2) : `0${value.toString(2)}`, span, true);
const named = (name: string, { start, end }: Span): Name => ({ kind: "name", name, start, end });

class Writer {
  private readonly module: Module;
  /** By edge, the net that carries it. */
  private readonly carriers: (Net | string | undefined)[] = [];
  private readonly counts = new Map<string, number>();
  private readonly assignedAt = new Map<string, Span>();
  private readonly declaredAt: Map<string, Span>;

  constructor(
    private readonly hardware: Hardware,
    private readonly text: RtlText,
    private readonly outline: Outline,
  ) {
    this.module = { ...emptyModule("verilog", moduleName(text), text), isLowered: true };
    for (const { writes } of outline.flows)
      for (const write of writes) this.assignedAt.set(write.name, write);
    this.declaredAt = new Map(outline.signals.map((signal) => [signal.name, signal]));
  }

  write(): Module {
    const { hardware, module } = this;
    const nets = [...hardware.nets.values()].filter(({ edge }) => hardware.owners[edge >> 1] !== undefined);
    // Flops are columns of a pattern, so their order must follow from the text alone.
    const ranks = new Map(
      [...new Set(nets.map(({ bus }) => bus))].sort(compareBuses).map((bus, at) => [bus, at]),
    );
    nets.sort((a, b) => ranks.get(a.bus)! - ranks.get(b.bus)! || b.position - a.position);
    this.declare(new Set(ranks.keys()));
    for (const net of nets) this.carriers[net.edge] = net;
    const plain = nets.filter(({ sources }) => sources.length === 1 && sources[0].kind === "logic");
    for (const net of plain) {
      const [{ value }] = net.sources;
      if (hardware.logic.ops[value >> 1] !== Op.Variable && !this.carriers[not(value)])
        this.carriers[value] ??= net;
    }
    this.gates(nets);
    for (const net of nets) for (const source of net.sources) this.drive(net, source);
    for (const box of hardware.boxes) this.instance(box);
    return module;
  }

  private span(at?: TokenRange): Span | undefined {
    return at && spanOf(this.text, at);
  }

  private placeOf({ name, at }: Pick<Bus, "name" | "at">): Span {
    return this.assignedAt.get(writtenName(name)) ?? this.span(at) ?? this.module.name;
  }

  private declare(buses: Set<Bus>): void {
    const { module } = this;
    const ports = [...this.hardware.module.wires.values()].filter(({ direction }) => direction);
    const declared = new Map<string, string[]>();
    for (const bus of new Set<Bus & Partial<Wire>>([...ports.toSorted(compareBuses), ...buses])) {
      const span = this.declaredAt.get(writtenName(bus.name)) ?? this.span(bus.at) ?? module.name;
      const net = named(bus.name, span);
      const range = isVector(bus)
        ? { left: integer(indexOf(bus, bus.width - 1), span), right: integer(indexOf(bus, 0), span) }
        : undefined;
      module.declarations.push({ net, range, direction: bus.direction, signed: bus.signed });
      if (bus.direction) module.ports[bus.port! - 1] = { name: net, net };
      const written = writtenName(bus.name);
      if (!declared.get(written)?.push(bus.name)) declared.set(written, [bus.name]);
    }
    for (const mention of this.outline.mentions)
      for (const name of declared.get(mention.name) ?? []) module.mentions.push(named(name, mention));
  }

  /** Each gate is written in the polarity that is wanted of it, with an inverter only if both are. */
  private gates(nets: Net[]): void {
    const { logic, owners, boxes } = this.hardware;
    const isWanted = new Uint8Array(2 * logic.ops.length);
    for (const { sources } of nets) for (const edge of sources.flatMap(edgesOf)) isWanted[edge] = 1;
    for (const { ports } of boxes) for (const edge of [...ports.values()].flat()) isWanted[edge] = 1;
    const isNor = (node: number) =>
      logic.ops[node] === Op.And && logic.inputs[node].every((edge) => edge & 1);
    const inputsOf = (node: number) => (isNor(node) ? logic.inputs[node].map(not) : logic.inputs[node]);
    const nodes = Array.from(logic.ops.keys()).filter((node) => node > 0 && owners[node] !== undefined);
    for (const node of nodes) for (const edge of inputsOf(node)) isWanted[edge] = 1;

    for (const node of nodes) {
      const op = logic.ops[node];
      const net = this.hardware.nets.get(node);
      const span = net
        ? this.placeOf(net.bus)
        : (this.span(logic.places[node]) ?? this.placeOf({ name: owners[node]! }));
      const isInverted =
        op !== Op.Variable && (this.carriers[2 * node + 1] !== undefined || !isWanted[2 * node]);
      const edge = 2 * node + Number(isInverted);
      const inputs = inputsOf(node).map((input) => this.read(input, span));
      if (!net) {
        const output = this.written(edge, span);
        const head = { start: span.start, end: span.end, output };
        if (op === Op.Variable)
          this.module.statements.push({ kind: "assign", ...head, value: literal("x", span) });
        else if (op === Op.Mux) {
          const table = isInverted ? MUX_TABLE ^ 0xffn : MUX_TABLE;
          this.module.statements.push({ kind: "lut", ...head, table, inputs: inputs.reverse() });
        } else {
          const types: Primitive[] =
            op === Op.Xor ? ["xor", "xnor"] : isNor(node) ? ["nor", "or"] : ["and", "nand"];
          this.module.statements.push({ kind: "gate", ...head, type: types[edge & 1], inputs });
        }
      }
      if (!isWanted[not(edge)]) continue;
      const { start, end } = span;
      const output = this.written(not(edge), span);
      this.module.statements.push({
        kind: "gate",
        start,
        end,
        type: "not",
        output,
        inputs: [this.read(edge, span)],
      });
    }
  }

  /** A gate without a net of the user's is named after the one that it helps to compute. */
  private written(edge: Edge, span: Span): Expression {
    if (!this.carriers[edge]) {
      const net = this.hardware.nets.get(edge >> 1);
      const owner = (net ? nameOf(net) : this.hardware.owners[edge >> 1]!).replace(/#.*/, "");
      const count = (this.counts.get(owner) ?? 0) + 1;
      this.counts.set(owner, count);
      this.carriers[edge] = `${owner}#${count}`;
    }
    return this.read(edge, span);
  }

  private read(edge: Edge, span: Span): Expression {
    if (isConstant(edge)) return literal(String(edge), span);
    const carrier = this.carriers[edge]!;
    if (typeof carrier === "string") return named(carrier, span);
    const bus = named(carrier.bus.name, span);
    if (!isVector(carrier.bus)) return bus;
    const left = integer(indexOf(carrier.bus, carrier.position), span);
    return { kind: "select", bus, left, start: span.start, end: span.end };
  }

  private drive(net: Net, source: Source): void {
    if (this.carriers[source.value] === net && source.kind === "logic" && source.value !== net.edge) return;
    const span = this.placeOf(net.bus);
    const { start, end } = span;
    const output = this.read(net.edge, span);
    const value = this.read(source.value, span);
    if (source.kind === "logic")
      return void this.module.statements.push({ kind: "assign", start, end, output, value });
    const when = this.read(source.when, span);
    if (source.kind === "tristate")
      return void this.module.statements.push({
        kind: "gate",
        type: "bufif1",
        start,
        end,
        output,
        inputs: [value, when],
      });
    const flop = source.kind === "flop" ? source : undefined;
    const asynchronous = flop?.resets.map((reset) => ({
      when: this.read(reset.when, span),
      value: this.read(reset.value, span),
    }));
    this.module.statements.push({
      kind: "flop",
      start,
      end,
      output,
      value,
      clock: when,
      latch: !flop,
      falling: flop?.falling,
      asynchronous,
    });
  }

  private instance({ cell, memory, ports }: Box): void {
    const span = this.span(cell?.at ?? memory?.memory.at) ?? this.module.name;
    const connection = (name: string, value?: Expression): Connection => ({
      name: /^\$\d+$/.test(name) ? undefined : named(name, span),
      value,
    });
    const joined = (word: Edge[]): Expression | undefined => {
      const parts = word.map((edge) => this.read(edge, span)).reverse();
      return parts.length > 1 ? { kind: "concatenation", parts, start: span.start, end: span.end } : parts[0];
    };
    const type = cell ? plainName(cell.type) : OPAQUE_MEMORY;
    const typeToken = cell?.at ? this.text.tokens.lastIndexOf(type, cell.at.first) : -1;
    this.module.statements.push({
      kind: "instance",
      start: span.start,
      end: span.end,
      module: named(type, typeToken < 0 ? span : spanOf(this.text, { first: typeToken, last: typeToken })),
      label: named(cell?.name ?? memory!.memory.name, span),
      parameters: inOrder(cell?.parameters ?? new Map<string, string>()).map(([name, value]) =>
        connection(name, value === undefined ? value : parameterValue(value, span)),
      ),
      connections: inOrder(ports).map(([name, word]) => connection(name, word && joined(word))),
    });
  }
}

const byNumbers = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(10, "0"));

function compareBuses(a: Bus, b: Bus): number {
  if (a === b) return 0;
  return (a.at?.first ?? 0) - (b.at?.first ?? 0) || (byNumbers(a.name) < byNumbers(b.name) ? -1 : 1);
}

/** Yosys names connections by position `$1`, `$2` and so on, and leaves out the empty ones. */
function inOrder<Value>(given: ReadonlyMap<string, Value>): [string, Value | undefined][] {
  const positions = [...given.keys()].flatMap((name) => (/^\$\d+$/.test(name) ? +name.slice(1) : []));
  if (positions.length === 0) return [...given];
  return Array.from({ length: Math.max(...positions) }, (_, at) => [`$${at + 1}`, given.get(`$${at + 1}`)]);
}

function parameterValue(text: string, span: Span): Expression {
  const word = text.replace(/^((signed|real) )+/, "");
  if (text.includes("real ") && !text.startsWith('"')) return literal("x", span);
  if (word[0] !== '"') return literal(digitsOf(constantBits(word)), span, text.startsWith("signed"));
  const bytes = [...(unquoted(word) || "\0")].map((letter) =>
    letter.charCodeAt(0).toString(2).padStart(8, "0"),
  );
  return literal(bytes.join(""), span);
}
