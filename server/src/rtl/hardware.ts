/**
 * The hardware that an RTL module describes: what its ports and instances need, and nothing else, as synthesis would
 * leave it. Each bit of a signal is a net of its own, so the user's names stay.
 */
import {
  bitsOf,
  FIRST_WIRE_BIT,
  isSignal,
  type Bit,
  type Bits,
  type RtlCell,
  type RtlModule,
  type Sync,
  type Wire,
} from "../formats/rtl/rtlil";
import { BitBlaster } from "./bit-blaster";
import { Drivers, type Register } from "./drivers";
import { FALSE, Logic, not, Op, TRUE, type Edge } from "./logic";
import { memoryOf, memoryUses, type MemoryUse } from "./memories";
import { extend, OPERATOR, valueOf, wordOf, type Word } from "./operators";

export type Bus = Pick<Wire, "name" | "width" | "offset" | "upto" | "at">;

export interface Net {
  bus: Bus;
  position: number;
  /** The variable that stands for it. */
  edge: Edge;
  sources: Source[];
}

export type Source =
  | { kind: "logic"; value: Edge }
  | { kind: "latch" | "tristate"; value: Edge; when: Edge }
  | { kind: "flop"; value: Edge; when: Edge; falling: boolean; resets: { when: Edge; value: Edge }[] };

/** An instance, or a memory that is a black box. */
export interface Box {
  cell?: RtlCell;
  memory?: MemoryUse;
  ports: Map<string, Word>;
}

/** Cells that only simulation and formal tools act on. */
const NO_HARDWARE = /^\$(check|print|assert|assume|cover|live|fair|spec\w+|scopeinfo|meminit\w*|memrd\w*)$/;

export class Hardware extends BitBlaster {
  /** By the node of their variable. Any other variable is an x. */
  readonly nets = new Map<number, Net>();
  readonly boxes: Box[] = [];
  /** For each node that is needed, the name of the first net or instance that needs it. */
  readonly owners: (string | undefined)[] = [];
  private readonly lowerings = new Map<Net, () => void>();
  private readonly memories: Map<string, MemoryUse>;
  private readonly contents = new Map<MemoryUse, Word[]>();
  private readonly wanted: (() => void)[] = [];

  constructor(module: RtlModule, loaded: readonly string[]) {
    super(module, new Drivers(module), new Logic({ isShared: false }));
    this.memories = memoryUses(module, loaded);
    for (const wire of module.wires.values())
      if (wire.direction) this.need(this.word(bitsOf(wire)), wire.name);
    for (const cell of module.cells) {
      if (OPERATOR.test(cell.type) || NO_HARDWARE.test(cell.type)) continue;
      this.addBox(
        { cell, ports: new Map([...cell.ports].map(([port, bits]) => [port, this.word(bits)])) },
        cell.name,
      );
    }
    for (const lower of this.wanted) lower();
  }

  protected net(bit: Bit): Edge {
    return this.cut(bit);
  }

  protected cut(bit: Bit): Edge {
    const wire = this.module.wireOf[bit];
    return this.addNet(wire, bit - wire.first, () => this.sourcesOf(bit));
  }

  private addNet(bus: Bus, position: number, sources: () => Source[]): Edge {
    const net: Net = { bus, position, edge: this.logic.variable(), sources: [] };
    this.nets.set(net.edge >> 1, net);
    this.lowerings.set(net, () => {
      net.sources = sources();
      this.need(net.sources.flatMap(edgesOf), nameOf(net));
    });
    return net.edge;
  }

  private addBox(box: Box, name: string): void {
    this.boxes.push(box);
    this.need([...box.ports.values()].flat(), name);
  }

  private need(edges: Edge[], owner: string): void {
    const { logic, owners } = this;
    for (let edge = edges.pop(); edge !== undefined; edge = edges.pop()) {
      const node = edge >> 1;
      if (owners[node] !== undefined) continue;
      owners[node] = owner;
      for (const input of logic.inputs[node]) edges.push(input);
      const net = logic.ops[node] === Op.Variable && this.nets.get(node);
      if (net) this.wanted.push(this.lowerings.get(net)!);
    }
  }

  private sourcesOf(bit: Bit): Source[] {
    const drivers = this.drivers.of(bit);
    const initial = this.drivers.initial.get(bit);
    if (drivers.length === 0 && initial !== undefined && isSignal(this.module.wireOf[bit]))
      return [{ kind: "logic", value: this.value(initial) }];
    return drivers.flatMap((driver): Source | Source[] => {
      if (driver.kind === "register") return this.flop(bit, driver);
      const { when, value, floats } = this.conditional(bit, driver);
      if (when === TRUE) return { kind: "logic", value };
      return when === FALSE ? [] : { kind: floats ? "tristate" : "latch", when, value };
    });
  }

  /** A register that the reset branch leaves out keeps its value while the reset is on. */
  private flop(bit: Bit, { clock, next, resets, process }: Register): Source {
    const controls = resets.map(({ control, value }) => ({
      when: this.value(control.signal[0]) ^ Number(control.type === "low"),
      value: this.value(value),
    }));
    const own = this.value(bit);
    let value = this.value(next);
    this.logic.place = process.at;
    const holding: Edge[] = [];
    const forcing = controls.flatMap(({ when, value: forced }) => {
      if (forced !== own) return { when: this.logic.and([when, ...holding.map(not)]), value: forced };
      holding.push(when);
      return [];
    });
    value = this.logic.mux(this.logic.or(holding), own, value);
    return { ...this.clocked(clock), value, resets: forcing };
  }

  private clocked({ signal, type }: Sync) {
    return { kind: "flop" as const, when: this.value(signal[0]), falling: type === "negedge", resets: [] };
  }

  protected readMemory(cell: RtlCell): Word {
    const use = this.memories.get(memoryOf(cell))!;
    const { width, offset } = use.memory;
    if (use.opaque) return this.opaqueMemory(use)[use.reads.indexOf(cell)];
    if (!this.contents.has(use))
      this.contents.set(use, use.writes.length > 0 ? this.array(use) : this.table(use));
    const words = this.contents.get(use)!;
    const address = this.word(cell.ports.get("ADDR")!);
    this.logic.place = cell.at;
    const outside = extend([], width).map(() => this.logic.variable());
    const select = (from: number, bits: number): Word => {
      if (from >= offset + words.length || from + 2 ** bits <= offset) return outside;
      if (bits === 0) return words[from - offset];
      const bit = address[bits - 1];
      const half = (value: number) => select(from + value * 2 ** (bits - 1), bits - 1);
      return bit <= TRUE ? half(bit) : this.operators.choose(bit, half(1), half(0));
    };
    return select(0, address.length);
  }

  private table({ memory, initializers }: MemoryUse): Word[] {
    const words = Array.from({ length: memory.size }, () =>
      extend([], memory.width).map(() => this.logic.variable()),
    );
    for (const { ports } of initializers) {
      const [address, data, enable] = ["ADDR", "DATA", "EN"].map((port) => this.word(ports.get(port) ?? []));
      data.forEach((bit, at) => {
        const word = words[Number(valueOf(address)) - memory.offset + Math.floor(at / memory.width)] as
          Word | undefined;
        if (word && enable[at % memory.width] !== FALSE) word[at % memory.width] = bit;
      });
    }
    return words;
  }

  private array({ memory, writes }: MemoryUse): Word[] {
    const words: Word[] = Array.from({ length: memory.size }, (_, row) => {
      const bus = { ...memory, name: `${memory.name}[${memory.offset + row}]`, offset: 0, upto: false };
      const hits = writes.map(() => new Map<Edge, Edge>());
      const next = (position: number) =>
        writes.reduce((held, { address, data, enable, at }, port) => {
          const [on, value] = this.word([enable[position], data[position]]);
          const given = this.word(address);
          this.logic.place = at;
          if (!hits[port].has(on)) {
            const wide = Math.max(given.length, 32);
            const isHere = this.operators.equal(extend(given, wide), wordOf(memory.offset + row, wide));
            hits[port].set(on, this.logic.and([on, isHere]));
          }
          return this.logic.mux(hits[port].get(on)!, value, held);
        }, words[row][position]);
      return Array.from({ length: memory.width }, (_, position) =>
        this.addNet(bus, position, () => [{ ...this.clocked(writes[0].clock), value: next(position) }]),
      );
    });
    return words;
  }

  /** The data of each read port. */
  private opaqueMemory(use: MemoryUse): Word[] {
    if (this.contents.has(use)) return this.contents.get(use)!;
    const { memory, reads, writes } = use;
    const data = reads.map(({ at }, port) => {
      const bus = { name: `${memory.name}#data${port}`, width: memory.width, offset: 0, upto: false, at };
      return Array.from({ length: memory.width }, (_, position) => this.addNet(bus, position, () => []));
    });
    this.contents.set(use, data);
    const inputs: Bits = [
      ...reads.flatMap(({ ports }) => ports.get("ADDR")!),
      ...writes.flatMap(({ address, data: written, enable }) => [...address, ...written, ...enable]),
    ];
    const varying = (bits: Bits) =>
      [...new Set(this.word(bits.filter((bit) => bit >= FIRST_WIRE_BIT)))].filter((edge) => edge > TRUE);
    this.wanted.push(() => {
      const ports = new Map([
        ["clk", varying(writes.flatMap(({ clock }) => clock.signal))],
        ["in", varying(inputs)],
        ["out", data.flat()],
      ]);
      this.addBox({ memory: use, ports }, memory.name);
    });
    return data;
  }
}

export const isVector = ({ width, offset }: Bus) => width > 1 || offset !== 0;
export const indexOf = ({ width, offset, upto }: Bus, position: number) =>
  offset + (upto ? width - 1 - position : position);

export const nameOf = ({ bus, position }: Net) =>
  isVector(bus) ? `${bus.name}[${indexOf(bus, position)}]` : bus.name;

export function edgesOf(source: Source): Edge[] {
  if (source.kind === "logic") return [source.value];
  const resets = source.kind === "flop" ? source.resets.flatMap(({ when, value }) => [when, value]) : [];
  return [source.value, source.when, ...resets];
}
