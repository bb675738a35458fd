/** Counts the readers of a module's nets, to find the statements that drive nothing once others are edited. */
import type { Expression } from "../formats/netlist";
import { netOf, referencesIn, type Reference } from "../formats/verilog/terminals";

/** Stands for any bit of a net. */
const ALL = "all";
type Index = number | typeof ALL;

interface Net<Driver> {
  reads: number;
  bits: Map<Index, number>;
  drivers: Map<Index, Driver[]>;
}

export const numberIn = (expression?: Expression) =>
  expression?.kind === "literal" && /^[01]+$/.test(expression.bits)
    ? parseInt(expression.bits, 2)
    : undefined;

const indexOf = (reference: Reference): Index =>
  (reference.kind === "select" && !reference.right ? numberIn(reference.left) : undefined) ?? ALL;

export class Readers<Driver> {
  private readonly nets = new Map<string, Net<Driver>>();

  add(read?: Expression): void {
    for (const reference of referencesIn(read)) this.count(reference, 1);
  }

  /** A reader of all of a net, which never goes. */
  keep(name: string): void {
    this.add({ kind: "name", name, start: 0, end: 0 });
  }

  addDriver(output: Expression, driver: Driver): void {
    for (const reference of referencesIn(output)) {
      const { drivers } = this.netOf(reference);
      if (!drivers.get(indexOf(reference))?.push(driver)) drivers.set(indexOf(reference), [driver]);
    }
  }

  /** Returns the drivers that may now have no reader. */
  remove(read: Expression): Driver[] {
    return referencesIn(read).flatMap((reference) => {
      const [index, { drivers }] = [indexOf(reference), this.netOf(reference)];
      if (this.count(reference, -1) > 0) return [];
      return index === ALL
        ? [...drivers.values()].flat()
        : [index, ALL].flatMap((each) => drivers.get(each as Index) ?? []);
    });
  }

  isRead(output: Expression): boolean {
    return referencesIn(output).some((reference) => {
      const [index, { reads, bits }] = [indexOf(reference), this.netOf(reference)];
      return index === ALL ? reads > 0 : !!bits.get(index) || !!bits.get(ALL);
    });
  }

  driversOf(net: Reference): Driver[] {
    return [...this.netOf(net).drivers.values()].flat();
  }

  private count(reference: Reference, step: number): number {
    const [index, net] = [indexOf(reference), this.netOf(reference)];
    net.reads += step;
    return net.bits.set(index, (net.bits.get(index) ?? 0) + step).get(index)!;
  }

  private netOf(reference: Reference): Net<Driver> {
    const name = netOf(reference);
    if (!this.nets.has(name)) this.nets.set(name, { reads: 0, bits: new Map(), drivers: new Map() });
    return this.nets.get(name)!;
  }
}
