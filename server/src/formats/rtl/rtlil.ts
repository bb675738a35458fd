/** Yosys's text format for a design, RTLIL, as `write_rtlil` prints it. */
import { parsePosition } from "./position";
import type { TokenRange } from "./text";

/** A constant, or one bit of a wire. */
export type Bit = number;
export const [ZERO, ONE, UNKNOWN, FLOATING, ANY] = [0, 1, 2, 3, 4];
export const FIRST_WIRE_BIT = 5;
const DIGITS = "01xz-";

/** Least significant first. */
export type Bits = Bit[];

interface Attributed {
  at?: TokenRange;
  attributes: ReadonlyMap<string, string>;
}

export interface Wire extends Attributed {
  /** Without the backslash of a user's name. Those that Yosys makes up start with `$`. */
  name: string;
  first: Bit;
  width: number;
  /** The lowest index, and whether it is written on the left. */
  offset: number;
  upto: boolean;
  signed: boolean;
  direction?: "input" | "output" | "inout";
  port: number;
}

export interface Memory extends Attributed {
  name: string;
  width: number;
  size: number;
  offset: number;
}

export interface RtlCell extends Attributed {
  type: string;
  name: string;
  parameters: Map<string, string>;
  ports: Map<string, Bits>;
}

export interface Action {
  target: Bits;
  value: Bits;
}

/** The actions come first, and then each switch in turn. The default case has no labels. */
export interface Case extends Attributed {
  labels: Bits[];
  actions: Action[];
  switches: Switch[];
  parent?: Switch;
}

export interface Switch extends Attributed {
  subject: Bits;
  cases: Case[];
  parent: Case;
}

export interface MemoryWrite extends Attributed {
  memory: string;
  address: Bits;
  data: Bits;
  enable: Bits;
}

export interface Sync {
  /** `posedge`, `negedge`, `high`, `low`, `always` or `init`. */
  type: string;
  signal: Bits;
  updates: Action[];
  writes: MemoryWrite[];
}

export interface Process extends Attributed {
  name: string;
  root: Case;
  syncs: Sync[];
}

export interface RtlModule {
  /** One module has a name for each set of parameters. */
  id: string;
  name: string;
  wires: Map<string, Wire>;
  /** By bit. */
  wireOf: Wire[];
  memories: Map<string, Memory>;
  cells: RtlCell[];
  processes: Process[];
  connections: Action[];
  hasFloating: boolean;
}

const NONE: ReadonlyMap<string, string> = new Map();
export const plainName = (id: string) => (id[0] === "\\" ? id.slice(1) : id);

/** A string's value, without its quotes. */
export const unquoted = (text: string) => text.slice(1, -1).replace(/\\(.)/g, "$1");

export function parseRtlil(text: string): RtlModule[] {
  const reader = new Reader();
  for (const line of text.split("\n")) reader.line(line.trim());
  return reader.modules;
}

class Reader {
  readonly modules: RtlModule[] = [];
  private module!: RtlModule;
  private cell?: RtlCell;
  private process?: Process;
  private openCase!: Case;
  private readonly switches: Switch[] = [];
  private attributes?: Map<string, string>;
  private at?: TokenRange;
  private file = "";
  private moduleFile = "";
  private words: string[] = [];
  private next = 0;

  line(line: string): void {
    const words = (this.words = line.split(" "));
    const { module, process } = this;
    this.next = 1;
    switch (words[0]) {
      case "attribute":
        if (words[1] === "\\src") this.place(words[2]);
        else (this.attributes ??= new Map()).set(plainName(words[1]), words.slice(2).join(" "));
        return;
      case "module":
        return this.startModule(words[1]);
      case "wire":
        return this.wire();
      case "memory": {
        const name = plainName(words[words.length - 1]);
        const sizes = {
          width: this.option("width", 1),
          size: this.option("size", 0),
          offset: this.option("offset", 0),
        };
        return void module.memories.set(name, { name, ...sizes, ...this.attributed() });
      }
      case "cell":
        this.cell = {
          type: words[1],
          name: plainName(words[2]),
          parameters: new Map(),
          ports: new Map(),
          ...this.attributed(),
        };
        return void module.cells.push(this.cell);
      case "parameter": {
        const at = words.findIndex((word) => /^[\\$]/.test(word));
        const value = words
          .slice(1, at)
          .concat(words.slice(at + 1))
          .join(" ");
        return void this.cell?.parameters.set(plainName(words[at]), value);
      }
      case "connect":
        if (this.cell) this.cell.ports.set(plainName(words[this.next++]), this.bits());
        else module.connections.push(this.action());
        return;
      case "process":
        this.openCase = { labels: [], actions: [], switches: [], attributes: NONE };
        return void module.processes.push(
          (this.process = { name: words[1], root: this.openCase, syncs: [], ...this.attributed() }),
        );
      case "assign":
        return void this.openCase.actions.push(this.action());
      case "switch": {
        const opened: Switch = {
          subject: this.bits(),
          cases: [],
          parent: this.openCase,
          ...this.attributed(),
        };
        this.openCase.switches.push(opened);
        return void this.switches.push(opened);
      }
      case "case":
        return this.startCase();
      case "sync":
        this.next = 2;
        return void process!.syncs.push({
          type: words[1],
          signal: words.length > 2 ? this.bits() : [],
          updates: [],
          writes: [],
        });
      case "update":
        return void process!.syncs.at(-1)!.updates.push(this.action());
      case "memwr": {
        const memory = plainName(words[this.next++]);
        const write = {
          memory,
          address: this.bits(),
          data: this.bits(),
          enable: this.bits(),
          ...this.attributed(),
        };
        return void process!.syncs.at(-1)!.writes.push(write);
      }
      case "end":
        if (this.switches.length > 0) this.openCase = this.switches.pop()!.parent;
        this.cell = undefined;
    }
  }

  /** What comes from a package's function has no place in the module. */
  private place(position: string): void {
    this.file = position.slice(0, position.indexOf(":"));
    this.at = this.file === this.moduleFile ? parsePosition(position) : undefined;
  }

  private attributed(): Attributed {
    const { at, attributes = NONE } = this;
    this.at = this.attributes = undefined;
    return { at, attributes };
  }

  private startModule(id: string): void {
    const written = this.attributed().attributes.get("hdlname");
    this.moduleFile = this.file;
    this.module = {
      id: plainName(id),
      name: written ? unquoted(written) : plainName(id),
      wires: new Map(),
      wireOf: new Array<Wire>(FIRST_WIRE_BIT),
      memories: new Map(),
      cells: [],
      processes: [],
      connections: [],
      hasFloating: false,
    };
    this.modules.push(this.module);
  }

  private option(name: string, otherwise: number): number {
    const at = this.words.indexOf(name);
    return at < 0 ? otherwise : +this.words[at + 1];
  }

  private wire(): void {
    const { words, module } = this;
    const direction = (["input", "output", "inout"] as const).find((word) => words.includes(word));
    const { at, attributes } = this.attributed();
    const wire: Wire = {
      name: plainName(words[words.length - 1]),
      first: module.wireOf.length,
      width: this.option("width", 1),
      offset: this.option("offset", 0),
      upto: words.includes("upto"),
      signed: words.includes("signed"),
      direction,
      port: direction ? this.option(direction, 0) : 0,
      at,
      attributes,
    };
    module.wires.set(wire.name, wire);
    for (let bit = 0; bit < wire.width; bit++) module.wireOf.push(wire);
  }

  private startCase(): void {
    const parent = this.switches[this.switches.length - 1];
    const labels: Bits[] = [];
    for (; this.next < this.words.length; this.next++) labels.push(this.bits());
    this.openCase = { labels, actions: [], switches: [], parent, ...this.attributed() };
    parent.cases.push(this.openCase);
  }

  private action(): Action {
    return { target: this.bits(), value: this.bits() };
  }

  private bits(): Bits {
    const { words } = this;
    const word = words[this.next++];
    if (word === "{") {
      const parts: Bits[] = [];
      while (words[this.next] !== "}") parts.push(this.bits());
      this.next++;
      return parts.reverse().flat();
    }
    if (word[0] !== "\\" && word[0] !== "$") {
      const bits = constantBits(word);
      this.module.hasFloating ||= word.includes("z");
      return bits;
    }
    const wire = this.module.wires.get(plainName(word))!;
    let [high, low] = [wire.width - 1, 0];
    if (words[this.next]?.[0] === "[") {
      const ends = words[this.next++].slice(1, -1).split(":");
      [high, low] = [+ends[0], +ends[ends.length - 1]];
    }
    const bits: Bits = [];
    for (let bit = low; bit <= high; bit++) bits.push(wire.first + bit);
    return bits;
  }
}

/** From `12` or `4'01x-`. A number with fewer digits than bits is filled with its first. */
export function constantBits(word: string): Bits {
  const quote = word.indexOf("'");
  const bits: Bits = [];
  if (quote < 0) {
    for (let bit = 0; bit < 32; bit++) bits.push((+word >> bit) & 1);
    return bits;
  }
  const digits = word.slice(quote + (word[quote + 1] === "s" ? 2 : 1));
  for (let bit = 0, width = +word.slice(0, quote); bit < width; bit++) {
    const digit = DIGITS.indexOf(digits[Math.max(0, digits.length - 1 - bit)]);
    bits.push(digit < 0 ? UNKNOWN : digit);
  }
  return bits;
}

export const digitsOf = (constant: Bits) =>
  constant
    .map((bit) => DIGITS[bit])
    .reverse()
    .join("");
export const bitsOf = ({ first, width }: Wire): Bits =>
  Array.from({ length: width }, (_, bit) => first + bit);

/** Whether the user wrote this wire. A function's variables are copied for each call, and hold nothing. */
export const isSignal = ({ name, attributes }: Wire) =>
  name[0] !== "$" && !name.includes("$func$") && !attributes.has("nosync");
