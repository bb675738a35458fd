/** Every multiple stuck-at fault that is still possible, as one formula, with the terms of `stuck-lines.ts`. */
import { isSink, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { pinFault } from "../faults/fault-list";
import { atMost } from "../logic/cardinality";
import { FALSE, HashedCnf, TRUE, type Literal } from "../logic/cnf";
import { encodeGate } from "../logic/encoder";
import type { Datalog } from "./datalog";
import { NORMAL, stuckBit, type Frontier, type Knowledge, type Sites } from "./stuck-lines";
import { readings, setSource } from "./value-sets";

/** Something that may yet be true of the chip. */
export interface Question {
  literal: Literal;
  ruleOut(knowledge: Knowledge): void;
  /** The fault, if the question is whether a pin is on the frontier. */
  fault?: number;
  /** If it is whether a line is stuck: the literal for its being normal. */
  normal?: Literal;
}

export class Situations {
  readonly cnf = new HashedCnf();
  /** Nearest the outputs first, since what is ruled out there helps further in. */
  readonly questions: Question[] = [];
  /** The literals that `read` needs. */
  readonly watched: Literal[];
  /** By fault number: the line is stuck so; it is forced so. */
  private readonly stuck: Int32Array;
  private readonly forced: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly sites: Sites,
    private readonly known: Knowledge,
    private readonly multiplicity: number,
  ) {
    this.stuck = new Int32Array(2 * sites.stuck.length).fill(FALSE);
    this.forced = this.stuck.slice();
    this.force();
    this.pose();
    const lines = this.questions.filter(({ normal }) => normal !== undefined);
    if (multiplicity < lines.length)
      atMost(
        this.cnf,
        lines.map(({ literal }) => literal),
        multiplicity,
      );
    this.watched = [...this.questions.map(({ literal }) => literal), ...lines.map(({ normal }) => normal!)];
  }

  /** Assumptions that make these faults the only ones. */
  exactly(faults: readonly number[]): Literal[] {
    const images = new Set(faults.map((fault) => this.sites.imageOf(fault)));
    const literals = Array.from(this.stuck, (literal, fault) => (images.has(fault) ? literal : -literal));
    return literals.filter((literal) => literal !== TRUE);
  }

  /** A solution's frontier, and the questions that it answers with yes. */
  read(values: readonly boolean[]): { frontier: Frontier; shown: Question[] } {
    const shown = this.questions.filter((_, at) => values[at]);
    const frontier = shown.flatMap(({ fault }) => fault ?? []);
    // With a fault to spare, any line that is forced or hidden could be stuck too.
    const hasRoom = shown.filter(({ normal }) => normal !== undefined).length < this.multiplicity;
    const lines = hasRoom ? this.questions.filter(({ normal }) => normal !== undefined) : [];
    return { frontier, shown: shown.concat(lines.filter((_, at) => !values[this.questions.length + at])) };
  }

  /** Adds a copy of the circuit, whose outputs must be able to read as they did in one pattern. */
  require(log: Datalog, pattern: number): void {
    const { graph, cnf } = this;
    const { type, faninStart, outputs } = graph;
    const [row, bit] = [pattern >> 5, 1 << pattern];
    const rails = new Int32Array(2 * type.length);
    for (let node = 0; node < type.length; node++) {
      if (faninStart[node] < faninStart[node + 1]) {
        encodeGate(graph, node, rails, cnf, (pin, value) => this.pinHas(pin, value, rails));
        continue;
      }
      setSource(log, type[node], node, row, rails);
      const [canBe0, canBe1] = [rails[2 * node] & bit, rails[2 * node + 1] & bit];
      rails.set([canBe1 ? FALSE : TRUE, canBe0 ? FALSE : TRUE], 2 * node);
    }
    outputs.forEach((node, column) => {
      for (let value = 0; value < 2; value++)
        if (readings(log, column, row, value) & bit) cnf.clause([-rails[2 * node + 1 - value]]);
    });
  }

  /** Only the pins of normal gates matter, so a state that is ruled out for them need not be written. */
  private pinHas(pin: number, value: number, rails: Int32Array): Literal {
    const { graph, cnf, forced } = this;
    const state = this.known.states[pin];
    const driver = 2 * graph.fanin[pin];
    const isKnown = !(state & NORMAL) || rails[driver] === -rails[driver + 1];
    if (isKnown && value === 0) return -this.pinHas(pin, 1, rails);
    const at = (each: number) => (state & stuckBit(each) ? forced[pinFault(graph, pin, each)] : FALSE);
    if (!(state & NORMAL)) return state === stuckBit(1) ? TRUE : at(1);
    return cnf.or([at(value), cnf.and([-at(1 - value), rails[driver + value]])]);
  }

  /** Forcing is simulation in three values, in which a line that is not forced is X. */
  private force(): void {
    const { graph, forced } = this;
    const { type, faninStart, fanin } = graph;
    for (let node = 0; node < type.length; node++) {
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        forced.copyWithin(pinFault(graph, pin, 0), 2 * fanin[pin], 2 * fanin[pin] + 2);
        this.addSite(type.length + pin);
      }
      if (faninStart[node] < faninStart[node + 1] && !isSink(type[node]))
        encodeGate(graph, node, forced, this.cnf, (pin, value) => forced[pinFault(graph, pin, value)]);
      this.addSite(node);
    }
  }

  private addSite(line: number): void {
    const { cnf, stuck, forced } = this;
    const [zero, one] = [2 * line, 2 * line + 1];
    if (this.known.cleared[line]) {
      for (const fault of [zero, one]) cnf.clause([-forced[fault]]);
      forced.fill(FALSE, zero, one + 1);
      return;
    }
    for (const fault of [zero, one])
      if (this.sites.stuck[line] & stuckBit(fault & 1)) stuck[fault] = cnf.variable();
    cnf.clause([-stuck[zero], -stuck[one]]);
    for (const fault of [zero, one])
      forced[fault] = cnf.or([stuck[fault], cnf.and([-stuck[fault ^ 1], forced[fault]])]);
  }

  /** Says which lines are normal, asserts what is known of that, and asks the rest. */
  private pose(): void {
    const { graph, cnf, forced, known, questions } = this;
    const { type, faninStart, fanout, fanoutStart } = graph;
    const normalPins = new Int32Array(fanout.length);
    const isFree = (line: number) => cnf.and([-forced[2 * line], -forced[2 * line + 1]]);
    for (let node = type.length - 1; node >= 0; node--) {
      const loads = Array.from(
        fanout.subarray(fanoutStart[node], fanoutStart[node + 1]),
        (pin) => normalPins[pin],
      );
      let normal = (type[node] as Gate) === Gate.Output ? TRUE : cnf.and([isFree(node), cnf.or(loads)]);
      if (known.isNormal[node]) {
        cnf.clause([normal]);
        normal = TRUE;
      } else questions.push({ literal: -normal, ruleOut: ({ isNormal }) => (isNormal[node] = 1) });
      this.askOfLine(node, normal);

      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        const offer = (bit: number, literal: Literal, fault?: number) => {
          if (!(known.states[pin] & bit)) cnf.clause([-literal]);
          else if (!known.cleared[type.length + pin])
            questions.push({ literal, fault, ruleOut: ({ states }) => (states[pin] &= ~bit) });
        };
        for (const value of [0, 1]) {
          const fault = pinFault(graph, pin, value);
          offer(stuckBit(value), cnf.and([normal, forced[fault]]), fault);
        }
        offer(NORMAL, (normalPins[pin] = cnf.and([normal, isFree(type.length + pin)])));
        this.askOfLine(type.length + pin, normalPins[pin]);
      }
    }
  }

  /** With no bound on the faults, a line can be stuck unless it is normal, and the other questions tell that. */
  private askOfLine(line: number, normal: Literal): void {
    const literal =
      this.multiplicity === Infinity ? FALSE : this.cnf.or([this.stuck[2 * line], this.stuck[2 * line + 1]]);
    if (literal !== FALSE)
      this.questions.push({ literal, normal, ruleOut: ({ cleared }) => (cleared[line] = 1) });
  }
}
