/** Collects nets and gates in any order. `levelize.ts` turns them into a circuit. */
import { pinUses } from "../formats/cells/truth-table";
import type { Formula } from "../formats/formula";
import { LIMITS } from "../formats/limits";
import { problem, type Problem } from "../formats/problem";
import type { Span } from "../formats/source";
import { numeral } from "../formats/wording";
import { PinSite, type CellInstance, type NetPath, type Scope, type TopPort } from "./circuit";
import { Gate } from "./gate";
import { TimingNotes } from "./timing";

/** One bit of a net, at one place in the text. */
export interface Signal extends Span {
  net: number;
  /** For a pin that is not the plain input of a primitive. */
  site?: PinSite;
  pinNumber?: number;
  /** For a pin of a cell, an index into `cells`. */
  cell?: number;
}

export interface NetProbe {
  path: NetPath;
  net: number;
  isVariable?: boolean;
}

export interface FlopRecord extends Span {
  name: string;
  scanned: boolean;
  /** The gates that are its column in a pattern and in a response. */
  state: number;
  capture: number;
  /** Nets: what it shows, once any reset has acted, and what a clock edge would store. */
  value: number;
  next: number;
  clock?: number;
  /** Written with `negedge`. A cell has an inverter before `clock` instead. */
  isFalling?: boolean;
  /** A buffer's pin, at first tied to 1, that says whether the clock's pulse arrives. Absent if ideal. */
  pulsePin?: number;
  /** Nets that set or reset it while they are 1. */
  asynchronous: number[];
  scan?: { input: Signal; enable?: number; enableValue?: 0 | 1 };
  q?: NetProbe;
  qn?: NetProbe;
  d?: NetProbe;
}

export interface LatchRecord extends Span {
  name: string;
  /** Nets, as for a flop, and the one that opens it. */
  state: number;
  value: number;
  enable: number;
  asynchronous: number[];
}

/** Unlike other problems, this one ends elaboration. */
export class TooLarge extends Error {
  readonly problem: Problem;

  constructor(span: Span) {
    super(`The flattened design has more than ${numeral(LIMITS.flatSize)} nets, gates or instances.`);
    this.problem = problem("invalid-netlist", span, this.message);
  }
}

export const NO_GATE = -1;
const FORMULA_GATES = { and: Gate.And, or: Gate.Or, xor: Gate.Xor };
const INVERTED_GATES = { and: Gate.Nand, or: Gate.Nor, xor: Gate.Xnor };

export class CircuitBuilder {
  readonly netNames: string[] = [];
  /** For each net, its first driver. */
  readonly driver: number[] = [];
  /** Gates that drive a net that already has a driver. */
  readonly rivals: number[] = [];
  /** Nets that a black box or a timing check may drive. */
  readonly exposed: Signal[] = [];

  readonly types: Gate[] = [];
  readonly gateNets: number[] = [];
  readonly gateSpans: number[] = [];
  readonly gateScopes: number[] = [];
  readonly stemSites: number[] = [];
  readonly faninStart: number[] = [0];

  readonly pinNets: number[] = [];
  readonly pinSpans: number[] = [];
  readonly pinSites: PinSite[] = [];
  readonly pinNumbers: number[] = [];
  readonly pinCells: number[] = [];

  readonly primaryInputs: number[] = [];
  readonly primaryOutputs: number[] = [];
  /** Those of the primary outputs that are bidirectional. */
  readonly pads: number[] = [];
  readonly ports: TopPort[] = [];
  readonly flops: FlopRecord[] = [];
  /** The gates that give latches their values. */
  readonly latches = new Set<number>();
  readonly latchRecords: LatchRecord[] = [];
  /** Nets on the clock pins of clock gates. */
  readonly gatedClocks: number[] = [];
  /** Nets that enable latches, or that seem to clock black boxes. */
  readonly otherClocks: number[] = [];
  /** Nets on power and ground pins, each with one such pin. */
  readonly supplies = new Map<number, Signal>();
  /** Buffers that only join two names of one wire. */
  readonly aliases: number[] = [];
  readonly cells: CellInstance[] = [];
  /** The cell that drives a net. */
  readonly netCells = new Map<number, number>();
  /** Set within a cell's Verilog model, whose gates carry no faults. */
  insideCell = false;
  gateCount = 0;
  readonly timing = new TimingNotes();

  readonly scopes: Scope[] = [];
  /** The scope that new gates belong to. */
  scope = 0;
  /** Start, end and net of each mention. */
  readonly mentions: number[] = [];
  readonly wholeMentions: number[] = [];
  private readonly temporaries = new Map<string, number>();

  constructor(public recordMentions = false) {}

  net(name: string, span: Span): number {
    if (this.netNames.length >= LIMITS.flatSize) throw new TooLarge(span);
    this.driver.push(NO_GATE);
    return this.netNames.push(name) - 1;
  }

  /** A net for a subexpression, named after the net that it helps to compute. */
  temporary(of: string, { start, end }: Span): Signal {
    const base = of.replace(/#\d+$/, "");
    const count = (this.temporaries.get(base) ?? 0) + 1;
    this.temporaries.set(base, count);
    return { net: this.net(`${base}#${count}`, { start, end }), start, end };
  }

  /** The nets on every kind of clock pin. */
  clockNets(): number[] {
    return this.flops.flatMap(({ clock }) => clock ?? []).concat(this.gatedClocks, this.otherClocks);
  }

  mention({ start, end }: Span, net: number): void {
    if (this.recordMentions) this.mentions.push(start, end, net);
  }

  gate(type: Gate, output: Signal, inputs: readonly Signal[], stemSite = true): number {
    const gate = this.types.push(type) - 1;
    if (gate >= LIMITS.flatSize || this.pinNets.length >= 4 * LIMITS.flatSize) throw new TooLarge(output);
    this.gateNets.push(output.net);
    this.gateSpans.push(output.start, output.end);
    this.gateScopes.push(this.scope);
    this.stemSites.push(stemSite && !this.insideCell ? 1 : 0);
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      this.pinNets.push(input.net);
      this.pinSpans.push(input.start, input.end);
      this.pinSites.push(this.insideCell ? PinSite.Never : (input.site ?? PinSite.Branch));
      this.pinCells.push(input.cell ?? -1);
      this.pinNumbers.push(input.pinNumber ?? index);
    }
    this.faninStart.push(this.pinNets.length);
    if (this.driver[output.net] === NO_GATE) this.driver[output.net] = gate;
    else this.rivals.push(gate);
    return gate;
  }

  /** A gate inside a construct that the user sees as one: it carries no faults and borrows the name. */
  inner(type: Gate, of: Signal, inputs: readonly Signal[]): Signal {
    const output = {
      net: this.net(this.netNames[of.net], of),
      start: of.start,
      end: of.end,
      site: PinSite.Never,
    };
    this.gate(type, output, inputs, false);
    return output;
  }

  sink(type: Gate.Output | Gate.Hidden, name: string, input: Signal): number {
    return this.gate(
      type,
      { net: this.net(name, input), start: input.start, end: input.end },
      [input],
      false,
    );
  }

  /** One gate to the user, several to us. Faults sit on its pins and its output alone. */
  macro(formula: Formula, output: Signal, inputs: readonly Signal[]): void {
    this.drive(output, formula, this.pinsFor([formula], output, inputs));
  }

  /** A pin that formulas read more than once gets a buffer, so that its fault reaches every use. */
  pinsFor(formulas: readonly Formula[], of: Signal, inputs: readonly Signal[]): Signal[] {
    const uses = inputs.map(() => 0);
    for (const formula of formulas) for (const pin of pinUses(formula)) uses[pin]++;
    return inputs.map((input, pinNumber) => {
      const pin = { pinNumber, ...input };
      return uses[pinNumber] === 1 ? pin : this.inner(Gate.Buf, of, [pin]);
    });
  }

  /** A pin past the end of `pins` is an unknown value. */
  drive(output: Signal, formula: Formula, pins: readonly Signal[]): number {
    const [type, operands] = topGate(formula);
    return this.gate(
      type,
      output,
      operands.map((operand) => this.compute(operand, output, pins)),
    );
  }

  /** As `drive`, onto an inner net. */
  compute(formula: Formula, of: Signal, pins: readonly Signal[]): Signal {
    if (formula.op === "pin") return pins.at(formula.pin) ?? this.inner(Gate.Unknown, of, []);
    const [type, operands] = topGate(formula);
    return this.inner(
      type,
      of,
      operands.map((operand) => this.compute(operand, of, pins)),
    );
  }
}

function topGate(formula: Formula): [Gate, Formula[]] {
  switch (formula.op) {
    case "pin":
      return [Gate.Buf, [formula]];
    case "constant":
      return [formula.value ? Gate.One : Gate.Zero, []];
    case "not": {
      const { operand } = formula;
      return "operands" in operand ? [INVERTED_GATES[operand.op], operand.operands] : [Gate.Not, [operand]];
    }
    default:
      return [FORMULA_GATES[formula.op], formula.operands];
  }
}
