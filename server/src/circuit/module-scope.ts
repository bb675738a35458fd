/** The names of one module instance: its parameters, and the flat nets behind each bit of its wires. */
import type { Declaration, Expression, Module, Name, Range, Select } from "../formats/netlist";
import { ProblemError } from "../formats/problem";
import type { Span } from "../formats/source";
import { quote } from "../formats/wording";
import type { CircuitBuilder, NetProbe, Signal } from "./builder";
import type { NetPath } from "./circuit";
import { checkWidth, evaluate, integer, resize, type Constant, type ConstantContext } from "./constants";

interface Bounds {
  left: number;
  right: number;
}

interface Wire {
  name: string;
  bounds?: Bounds;
  signed: boolean;
  /** From the leftmost bit. A bit gets its net when it is first used, or from the port that it is bound to. */
  nets: number[];
}

/** One bit of a wire, at one place in the text. */
export interface Bit extends Span {
  wire: Wire;
  position: number;
}

const UNBOUND = -1;
const invalid = (span: Span, message: string) => new ProblemError("invalid-netlist", span, message);
const widthOf = (bounds?: Bounds) => (bounds ? Math.abs(bounds.left - bounds.right) + 1 : 1);
const indexAt = ({ left, right }: Bounds, position: number) =>
  left >= right ? left - position : left + position;

export class ModuleScope implements ConstantContext {
  private readonly wires = new Map<string, Wire>();
  private readonly parameters = new Map<string, Constant & { bounds: Bounds }>();
  /** Whether every name is a wire of one bit, as in BENCH. */
  hasOnlyScalars = true;

  constructor(
    private readonly builder: CircuitBuilder,
    readonly module: Module,
    /** Instance names from the top module down. */
    readonly path: NetPath,
    /** Goes before the names of this instance's nets. */
    readonly prefix: string,
  ) {}

  setParameters(overrides: ReadonlyMap<string, Constant>): void {
    for (const { name, value, range } of this.module.parameters) {
      const declared = range && this.bounds(range);
      const given = overrides.get(name.name) ?? evaluate(value, this, declared && widthOf(declared));
      const bits = declared ? resize(given, widthOf(declared)) : given.bits;
      const bounds = declared ?? { left: bits.length - 1, right: 0 };
      this.hasOnlyScalars = false;
      this.parameters.set(name.name, { bits, signed: given.signed && !declared, bounds });
    }
  }

  parameter(name: string): Constant | undefined {
    return this.parameters.size === 0 ? undefined : this.parameters.get(name);
  }

  /** A port is often declared twice, once with its direction and once as a wire. */
  declare({ net, range, signed = false }: Declaration): void {
    const bounds = range && this.bounds(range);
    if (bounds) this.hasOnlyScalars = false;
    const known = this.wires.get(net.name);
    if (
      known?.bounds &&
      bounds &&
      (known.bounds.left !== bounds.left || known.bounds.right !== bounds.right)
    ) {
      throw invalid(net, `${quote(net.name)} is declared again with another range.`);
    }
    if (known && (known.bounds || !bounds)) known.signed ||= signed;
    else {
      const nets = bounds ? new Array<number>(widthOf(bounds)).fill(UNBOUND) : [UNBOUND];
      this.wires.set(net.name, { name: net.name, bounds, signed: signed || !!known?.signed, nets });
    }
  }

  bounds({ left, right }: Range): Bounds {
    const bounds = { left: integer(left, this), right: integer(right, this) };
    checkWidth(widthOf(bounds), { start: left.start, end: right.end });
    return bounds;
  }

  /** The indexes of an array of instances, least significant first. */
  indexes(range: Range): number[] {
    const bounds = this.bounds(range);
    return Array.from({ length: widthOf(bounds) }, (_, position) => indexAt(bounds, position)).reverse();
  }

  /** An undeclared name is a wire of one bit, as in Verilog. */
  wire({ name }: Name): Wire {
    let wire = this.wires.get(name);
    if (!wire) this.wires.set(name, (wire = { name, bounds: undefined, signed: false, nets: [UNBOUND] }));
    return wire;
  }

  selected(select: Select): number[] {
    const { name } = select.bus;
    const { bounds } = this.parameters.get(name) ?? this.wire(select.bus);
    if (!bounds) throw invalid(select, `${quote(name)} is not declared as a bus.`);
    const positionOf = (index: number) => {
      const position = bounds.left >= bounds.right ? bounds.left - index : index - bounds.left;
      if (position >= 0 && position < widthOf(bounds)) return position;
      throw invalid(
        select,
        `${quote(name)} has no bit ${index}: its range is [${bounds.left}:${bounds.right}].`,
      );
    };
    const left = integer(select.left, this);
    if (!select.right) return [positionOf(left)];
    const right = integer(select.right, this);
    if (select.step && right < 1)
      throw invalid(select.right, "The width of a part select must be at least 1.");
    const ends = [positionOf(left), positionOf(select.step ? left + select.step * (right - 1) : right)];
    if (select.step) ends.sort((a, b) => a - b);
    if (ends[0] > ends[1])
      throw invalid(select, `This part select runs against the range of ${quote(name)}.`);
    return Array.from({ length: ends[1] - ends[0] + 1 }, (_, offset) => ends[0] + offset);
  }

  /** The bits that an expression of nets names, least significant first. */
  bits(expression: Expression): Bit[] {
    const { start, end } = expression;
    if (expression.kind === "concatenation" && !expression.repeat) {
      return expression.parts.toReversed().flatMap((part) => this.bits(part));
    }
    const name = expression.kind === "select" ? expression.bus : expression;
    if (name.kind !== "name" || this.parameter(name.name)) throw invalid(expression, "Expected a net here.");
    const wire = this.wire(name);
    const positions = expression.kind === "select" ? this.selected(expression) : wire.nets.map((_, at) => at);
    return positions.reverse().map((position) => ({ wire, position, start, end }));
  }

  signals(expression: Expression): Signal[] {
    const scalar = this.scalar(expression);
    if (scalar) return [scalar];
    return this.bits(expression).map((bit) => this.signal(bit.wire, bit.position, bit));
  }

  /** Nearly every terminal of a netlist is the name of a single bit, so that case allocates little. */
  scalar(expression: Expression): Signal | undefined {
    if (expression.kind !== "name" || this.parameter(expression.name)) return undefined;
    const wire = this.wire(expression);
    return wire.nets.length === 1 ? this.signal(wire, 0, expression) : undefined;
  }

  signal(wire: Wire, position: number, span: Span): Signal {
    let net = wire.nets[position];
    if (net === UNBOUND) {
      const name = wire.bounds ? `${wire.name}[${indexAt(wire.bounds, position)}]` : wire.name;
      net = wire.nets[position] = this.builder.net(this.prefix + name, span);
    }
    this.builder.mention(span, net);
    return { net, start: span.start, end: span.end };
  }

  /** How a test bench can name each bit of an expression; nothing unless it is a plain net or select. */
  probes(expression?: Expression): NetProbe[] {
    const name = expression?.kind === "select" ? expression.bus : expression;
    if (name?.kind !== "name" || this.parameter(name.name)) return [];
    return this.bits(expression!).map(({ wire, position }) => ({
      path: [...this.path, wire.name, ...(wire.bounds ? [indexAt(wire.bounds, position)] : [])],
      net: wire.nets[position],
    }));
  }

  /** Makes a port's bit the same net as the one outside. False if the bit already has a net. */
  bind({ wire, position }: Bit, net: number): boolean {
    if (wire.nets[position] !== UNBOUND) return false;
    wire.nets[position] = net;
    return true;
  }

  mentionDeclarations(): void {
    const { isLowered, mentions, declarations } = this.module;
    const from = this.builder.mentions.length;
    for (const net of isLowered ? mentions : declarations.map((each) => each.net)) {
      for (const flat of this.wire(net).nets) if (flat !== UNBOUND) this.builder.mention(net, flat);
    }
    this.builder.wholeMentions.push(from, this.builder.mentions.length);
  }
}
