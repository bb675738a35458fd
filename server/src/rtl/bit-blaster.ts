/** Turns the bits of an RTL module into gates, each when it is first asked for. */
import {
  ANY,
  FIRST_WIRE_BIT,
  FLOATING,
  isSignal,
  ONE,
  UNKNOWN,
  type Bit,
  type Bits,
  type RtlCell,
  type RtlModule,
  type Switch,
} from "../formats/rtl/rtlil";
import { choiceOf, decide, DONT_CARE, type Choice } from "./decisions";
import type { Driver, Drivers } from "./drivers";
import { FALSE, TRUE, type Edge, type Logic } from "./logic";
import { Operators, type Word } from "./operators";

/** Deeper than this, a bit is cut off and lowered apart, to spare the stack. */
const MAX_DEPTH = 150;
const [UNSEEN, OPEN] = [-2, -3];

/** A value that is not always given: by a latch, or by a tri-state driver. */
export interface Conditional {
  when: Edge;
  value: Edge;
}

export abstract class BitBlaster {
  readonly operators: Operators;
  private readonly values: Int32Array;
  private readonly outputs = new Map<RtlCell, Word>();
  private readonly choices = new Map<Switch, Choice>();
  private depth = 0;

  constructor(
    readonly module: RtlModule,
    readonly drivers: Drivers,
    readonly logic: Logic,
  ) {
    this.values = new Int32Array(module.wireOf.length).fill(UNSEEN);
    this.operators = new Operators(logic, () => logic.variable());
  }

  /** The value of a bit that is a signal of the user's, or that has no single driver. */
  protected abstract net(bit: Bit): Edge;
  /** Stands for a bit whose logic is not followed here. */
  protected abstract cut(bit: Bit): Edge;
  protected abstract readMemory(cell: RtlCell): Word;

  value(bit: Bit): Edge {
    if (bit < FIRST_WIRE_BIT) return bit <= ONE ? bit : this.logic.variable();
    const { values } = this;
    if (values[bit] >= 0) return values[bit];
    if (values[bit] === OPEN || this.depth > MAX_DEPTH) return (values[bit] = this.cut(bit));
    values[bit] = OPEN;
    this.depth++;
    const edge = this.isNet(bit) ? this.net(bit) : this.driven(bit, this.drivers.of(bit)[0]);
    this.depth--;
    return values[bit] >= 0 ? values[bit] : (values[bit] = edge);
  }

  word(bits: Bits): Word {
    return bits.map((bit) => this.value(bit));
  }

  /** What one driver gives its bit. */
  driven(bit: Bit, driver: Driver): Edge {
    switch (driver.kind) {
      case "wire":
      case "level":
        return this.value(driver.value);
      case "cell":
        return this.output(driver.cell)[driver.position];
      case "decision": {
        // Yosys leaves a write port's address and data as x while it is off.
        const isPort = /\$mem(wr|2reg_wr)\$/.test(this.module.wireOf[bit].name);
        const read = (each: Bit) => (isPort && each === UNKNOWN ? DONT_CARE : this.value(each));
        return Math.max(
          FALSE,
          decide(this.logic, driver.assignments, (each) => this.choice(each), read),
        );
      }
      default:
        return this.logic.variable();
    }
  }

  /** As `driven`, where the driver may choose the bit's own value, or z. */
  conditional(bit: Bit, driver: Driver): Conditional & { floats: boolean } {
    for (const gap of [
      ...(driver.kind === "level" ? [bit] : []),
      ...(this.module.hasFloating ? [FLOATING] : []),
    ]) {
      const when = this.follow(driver, (each) => (each === gap ? FALSE : TRUE));
      if (when === TRUE || when === DONT_CARE) continue;
      const value = this.follow(driver, (each) => (each === gap ? DONT_CARE : this.value(each)));
      return { when, value: Math.max(FALSE, value), floats: gap === FLOATING };
    }
    return { when: TRUE, value: this.driven(bit, driver), floats: false };
  }

  choice(decision: Switch): Choice {
    let choice = this.choices.get(decision);
    if (!choice) {
      const { subject, labels } = this.compared(decision);
      this.logic.place = decision.at && decision.cases[0]?.at ? decision.cases[0].at : decision.at;
      this.choices.set(decision, (choice = choiceOf(this.logic, subject, labels)));
    }
    return choice;
  }

  output(cell: RtlCell): Word {
    let word = this.outputs.get(cell);
    if (!word) {
      if (cell.type.startsWith("$memrd")) word = this.readMemory(cell);
      else {
        const [a, b, select] = this.operands(cell);
        this.logic.place = cell.at;
        word = this.operators.apply(cell, a, b, select);
      }
      this.outputs.set(cell, word);
    }
    return word;
  }

  /** The cell's inputs `A`, `B` and `S`. */
  operands({ ports }: RtlCell): Word[] {
    return ["A", "B", "S"].map((port) => this.word(ports.get(port) ?? []));
  }

  protected compared({ subject, cases }: Switch): { subject: Word; labels: Word[][] } {
    // In hardware, a label with an x or a z matches nothing.
    const possible = (label: Bits) => !label.includes(UNKNOWN) && !label.includes(FLOATING);
    return {
      subject: this.word(subject),
      labels: cases.map(({ labels }) => labels.filter(possible).map((label) => this.label(label))),
    };
  }

  protected label(bits: Bits): Word {
    return bits.map((bit) => (bit === ANY ? DONT_CARE : this.value(bit)));
  }

  private isNet(bit: Bit): boolean {
    const drivers = this.drivers.of(bit);
    const wire = this.module.wireOf[bit];
    if (wire.attributes.has("nosync")) return drivers.length === 0;
    return drivers.length !== 1 || drivers[0].kind === "register" || isSignal(wire);
  }

  /** The multiplexers behind a driver, with other values at their ends. */
  private follow(first: Driver, end: (bit: Bit) => Edge): Edge {
    const { logic } = this;
    const seen = new Map<Bit, Edge>();
    let depth = 0;
    const read = (bit: Bit): Edge => {
      if (bit < FIRST_WIRE_BIT || this.isNet(bit) || depth > MAX_DEPTH) return end(bit);
      if (!seen.has(bit)) {
        depth++;
        seen.set(bit, through(this.drivers.of(bit)[0]) ?? end(bit));
        depth--;
      }
      return seen.get(bit)!;
    };
    const through = (driver: Driver): Edge | undefined => {
      if (driver.kind === "wire" || driver.kind === "level") return read(driver.value);
      if (driver.kind === "decision")
        return decide(logic, driver.assignments, (each) => this.choice(each), read);
      if (driver.kind !== "cell" || driver.cell.type !== "$mux") return undefined;
      const [low, high] = ["A", "B"].map((port) => read(driver.cell.ports.get(port)![driver.position]));
      if (low === high || low === DONT_CARE || high === DONT_CARE) return Math.max(low, high);
      const select = this.value(driver.cell.ports.get("S")![0]);
      logic.place = driver.cell.at;
      return logic.mux(select, high, low);
    };
    return through(first) ?? DONT_CARE;
  }
}
