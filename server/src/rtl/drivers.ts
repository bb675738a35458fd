/** What drives each bit of an RTL module. A bit with none is an input, an instance's output, or undriven. */
import {
  FIRST_WIRE_BIT,
  type Bit,
  type Process,
  type RtlCell,
  type RtlModule,
  type Sync,
} from "../formats/rtl/rtlil";
import { assignmentsOf, type Assignment } from "./decisions";
import { Unsupported } from "./logic";
import { OPERATOR } from "./operators";

export interface Register {
  kind: "register";
  process: Process;
  clock: Sync;
  next: Bit;
  /** In priority order. */
  resets: { control: Sync; value: Bit }[];
}

export type Driver =
  | { kind: "wire"; value: Bit }
  | { kind: "cell"; cell: RtlCell; position: number }
  | { kind: "decision"; assignments: Assignment[] }
  /** By a process without a clock, which may leave the bit as it was. */
  | { kind: "level"; value: Bit }
  | Register;

export class Drivers {
  private readonly drivers: (Driver[] | undefined)[];
  /** The values of `initial` blocks and declarations. */
  readonly initial = new Map<Bit, Bit>();

  constructor(module: RtlModule) {
    this.drivers = new Array<undefined>(module.wireOf.length).fill(undefined);
    for (const { target, value } of module.connections)
      target.forEach((bit, at) => this.add(bit, { kind: "wire", value: value[at] }));
    for (const cell of module.cells) {
      const output = OPERATOR.test(cell.type) ? "Y" : cell.type.startsWith("$memrd") ? "DATA" : "";
      cell.ports.get(output)?.forEach((bit, position) => this.add(bit, { kind: "cell", cell, position }));
    }
    for (const process of module.processes) this.addProcess(process);
  }

  of(bit: Bit): readonly Driver[] {
    return this.drivers[bit] ?? [];
  }

  private add(bit: Bit, driver: Driver): void {
    if (bit >= FIRST_WIRE_BIT) (this.drivers[bit] ??= []).push(driver);
  }

  private addProcess(process: Process): void {
    for (const [bit, assignments] of assignmentsOf(process)) this.add(bit, { kind: "decision", assignments });
    const clocks = process.syncs.filter(({ type }) => type.endsWith("edge"));
    const controls = process.syncs.filter(({ type }) => type === "high" || type === "low");
    if (clocks.length > 1 || (clocks.length === 0 && controls.length > 0))
      throw new Unsupported("an always block with these edges", process.at);
    const resets = controls.map((control) => ({ control, values: updatesOf(control) }));
    for (const sync of process.syncs) {
      for (const [bit, value] of updatesOf(sync)) {
        if (sync.type === "init") this.initial.set(bit, value);
        else if (sync.type === "always") this.add(bit, { kind: "level", value });
        else if (sync === clocks[0]) {
          const own = resets.map(({ control, values }) => ({ control, value: values.get(bit) ?? bit }));
          this.add(bit, { kind: "register", process, clock: sync, next: value, resets: own });
        }
      }
    }
  }
}

function updatesOf({ updates }: Sync): Map<Bit, Bit> {
  const values = new Map<Bit, Bit>();
  for (const { target, value } of updates) target.forEach((bit, at) => values.set(bit, value[at]));
  return values;
}
