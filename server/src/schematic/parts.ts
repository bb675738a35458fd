/**
 * The circuit as its designer wrote it. Elaboration lowers a cell, a flop or a multiplexer to several nodes that
 * borrow one name, so gathering the nodes by name gives back the parts, and the pins that cross between them.
 */
import { PinSite, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { loadsOf, pinsOf } from "../explanation/conditions";

export interface Part {
  /** A net's or an instance's name, or `output NAME`. It outlasts edits elsewhere in the text. */
  id: string;
  nodes: number[];
  /** An index into the circuit's cells, or -1. */
  cell: number;
}

/** A pin of a part, and the node that the text connects it to. */
export interface Connection {
  pin: number;
  net: number;
}

export class Parts {
  readonly byId = new Map<string, Part>();
  private readonly partOf: Part[];
  private readonly shadows: Set<number>;
  private readonly inputs = new Map<Part, Connection[]>();
  private readonly outputs = new Map<Part, number[]>();

  constructor(readonly circuit: Circuit) {
    const { type, names, stemSite, nodeCell, cells, primaryInputs, primaryOutputs } = circuit;
    this.partOf = new Array<Part>(type.length);
    this.shadows = new Set(Array.from(circuit.standIns.values(), ({ node }) => node));
    const cellParts = cells.map(({ name }, cell) => this.named(name, cell));
    for (const node of circuit.outputs.subarray(0, primaryOutputs))
      this.put(node, this.named(`output ${names[node]}`));

    const drivers = new Map<string, Part>();
    for (let node = primaryInputs; node < type.length; node++) {
      if (!stemSite[node] && nodeCell[node] < 0) continue;
      const part = cellParts[nodeCell[node]] ?? this.named(names[this.blackBoxOf(node) ?? node]);
      drivers.set(names[node], this.put(node, part));
    }
    // A bidirectional port has a driver on each side.
    for (let node = 0; node < primaryInputs; node++)
      this.put(node, this.named(drivers.has(names[node]) ? `input ${names[node]}` : names[node]));
    for (let node = 0; node < type.length; node++) {
      if (this.partOf[node]) continue;
      const base = names[node].replace(/#\d+$/, "");
      const lender = drivers.get(names[node]) ?? drivers.get(base) ?? this.byId.get(base);
      this.put(node, lender ?? this.modelAround(base) ?? this.named(base));
    }
  }

  of(node: number): Part {
    return this.partOf[node];
  }

  /** The nets that a part drives. */
  outputsOf(part: Part): number[] {
    if (!this.outputs.has(part)) {
      const { stemSite, nodeCell, primaryInputs } = this.circuit;
      const nets = part.nodes.filter((node) => stemSite[node] || nodeCell[node] >= 0 || node < primaryInputs);
      const isReadOutside = (node: number) =>
        !this.shadows.has(node) && loadsOf(this.circuit, node).some((load) => this.of(load) !== part);
      // A mere wire carries no faults, and is known only by being read.
      this.outputs.set(part, nets.length > 0 || part.cell >= 0 ? nets : part.nodes.filter(isReadOutside));
    }
    return this.outputs.get(part)!;
  }

  /** In the order of the text. */
  inputsOf(part: Part): Connection[] {
    if (!this.inputs.has(part)) this.inputs.set(part, this.findInputs(part));
    return this.inputs.get(part)!;
  }

  driversOf(part: Part): Part[] {
    return [...new Set(this.inputsOf(part).map(({ net }) => this.of(net)))];
  }

  readersOf(net: number): Part[] {
    const { fanout, fanoutStart, owner, type } = this.circuit;
    // The pin that closes a loop reads an unknown value that stands in for the net.
    const cuts = this.of(net).nodes.filter((node) => node !== net && (type[node] as Gate) === Gate.Unknown);
    const pins = [net, ...cuts].flatMap((node) => [
      ...fanout.subarray(fanoutStart[node], fanoutStart[node + 1]),
    ]);
    const readers = new Set(pins.map((pin) => this.of(owner[pin])));
    return [...readers].filter((part) => this.inputsOf(part).some((input) => input.net === net));
  }

  loadsOf(part: Part): Part[] {
    return [...new Set(this.outputsOf(part).flatMap((net) => this.readersOf(net)))];
  }

  /** Whether a scan test starts or ends here, as at a flop. */
  isBoundary({ nodes }: Part): boolean {
    return nodes.some((node) => node < this.circuit.inputCount);
  }

  private findInputs(part: Part): Connection[] {
    const { circuit } = this;
    const { fanin, owner, type, names, pinSite, pinNumber, pinCell } = circuit;
    const written: Connection[] = [];
    const others = new Map<number, Connection>();
    for (const pin of part.nodes.flatMap((node) => pinsOf(circuit, node))) {
      const source = this.of(fanin[pin]);
      const nets = this.outputsOf(source);
      const isSite = (pinSite[pin] as PinSite) !== PinSite.Never;
      const isCut = isSite && (type[fanin[pin]] as Gate) === Gate.Unknown;
      const net = nets.find((each) => each === fanin[pin] || (isCut && names[each] === names[fanin[pin]]));
      if (net === undefined || (source === part && (!isSite || this.blackBoxOf(net) === owner[pin])))
        continue;
      if (isSite || pinCell[pin] >= 0) written.push({ pin, net });
      else if (!others.has(net)) others.set(net, { pin, net });
    }
    // A clock tree's shadow reads the side inputs of its gates once more.
    for (const { net } of written) others.delete(net);
    const inOrder = written.sort((a, b) => pinNumber[a.pin] - pinNumber[b.pin]);
    return part.cell >= 0 ? inOrder : [...inOrder, ...others.values()];
  }

  /** The sink of the black box that a net comes out of: both are at the same connection in the text. */
  private blackBoxOf(node: number): number | undefined {
    const { type, nodeSpans } = this.circuit;
    if ((type[node] as Gate) !== Gate.Unknown) return undefined;
    return loadsOf(this.circuit, node).find(
      (load) => (type[load] as Gate) === Gate.Hidden && nodeSpans[2 * load] === nodeSpans[2 * node],
    );
  }

  /** The cell whose Verilog model a net is inside. */
  private modelAround(name: string): Part | undefined {
    for (let dot = name.lastIndexOf("."); dot > 0; dot = name.lastIndexOf(".", dot - 1)) {
      const part = this.byId.get(name.slice(0, dot));
      if (part && part.cell >= 0) return part;
    }
    return undefined;
  }

  private named(id: string, cell = -1): Part {
    let part = this.byId.get(id);
    if (!part) this.byId.set(id, (part = { id, nodes: [], cell }));
    return part;
  }

  private put(node: number, part: Part): Part {
    part.nodes.push(node);
    return (this.partOf[node] = part);
  }
}
