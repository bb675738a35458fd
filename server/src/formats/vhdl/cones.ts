/** Writes the logic behind the nets that probes found, on wires of its own, so that the circuit never reads them. */
import { Mark } from "../../formats/rtl/text";
import type { Dependence } from "./dependence";
import { digitsOf, type Net } from "./ghdl-netlist";
import { expressionOf, literal, type Read } from "./operators";
import type { Scope } from "./scope";
import { temporary, type TextBuilder } from "./text-builder";

/** Further back than this, a net counts as unknown. */
const MAX_DEPTH = 200;

export class Cones {
  private readonly wires = new Map<Net | string, string>();
  private readonly open = new Set<Net>();
  private count = 0;

  constructor(
    private readonly scope: Scope,
    private readonly dependence: Dependence,
    private readonly out: TextBuilder,
  ) {}

  /** A wire that may have any value: the same one for the same key. */
  unknown(key?: string, width = 1): string {
    if (key === undefined) return this.wire(width);
    if (!this.wires.has(key)) this.wires.set(key, this.wire(width));
    return this.wires.get(key)!;
  }

  /** One text may mean another thing in another process. */
  forgetKeys(): void {
    for (const key of this.wires.keys()) if (typeof key === "string") this.wires.delete(key);
  }

  wireFor(net: Net, isSigned = false): string {
    return isSigned || digitsOf(net) ? this.wire(net.width, this.read(net), 0, isSigned) : this.read(net);
  }

  private wire(width: number, value?: string, marks = 0, isSigned = false): string {
    const name = temporary(`w${this.count++}`);
    const declaration = `wire ${isSigned ? "signed" : ""} [ ${width - 1} : 0 ] ${name} ;`;
    const words = value ? `${declaration} assign ${name} = ${value} ;` : declaration;
    this.out.write(words, this.scope.entity.name, Mark.Generated, marks);
    return name;
  }

  private readonly read: Read = (net, offset = 0, width = net.width) => {
    const digits = digitsOf(net)?.slice(net.width - offset - width, net.width - offset);
    if (digits !== undefined) return /[xz]/.test(digits) ? this.wire(width) : literal(digits);
    if (this.open.has(net)) return this.wire(width);
    const name = this.wires.get(net) ?? this.follow(net);
    return width === net.width ? name : `${name} [ ${offset + width - 1} : ${offset} ]`;
  };

  private follow(net: Net): string {
    const { gate } = net;
    const token = gate?.origin?.token;
    const isSignal = /^\$i?(signal|output)$/.test(gate?.type ?? "");
    const name = gate?.path.at(-1);
    const isKnown =
      gate &&
      this.open.size < MAX_DEPTH &&
      (!isSignal || this.dependence.isFixed(typeof name === "string" ? name : (token?.text ?? "")));
    this.open.add(net);
    const value = isKnown ? expressionOf(gate, this.read) : undefined;
    this.open.delete(net);
    this.wires.set(net, this.wire(net.width, value, this.scope.marksAt(token)));
    return this.wires.get(net)!;
  }
}
