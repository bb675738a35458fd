/**
 * Two tests that differ in one input, and in the value that they expect of an output (the vector pairs of Cox and
 * Rajski, "A Method of Fault Analysis for Test Generation and Fault Diagnosis", IEEE TCAD, 1988).
 *
 * A node is *steady* if it has the same known value in both, or reads only steady nodes. That holds whatever the
 * suspects behind it are, even where its value is not known. A parameter that makes the output steady fails one of the
 * two tests, and so is cleared.
 */
import { controllingValue, inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Workspace } from "./fault-formula";
import { NodeQueue } from "./node-queue";
import type { TestResponses } from "./test-responses";

/** The bits of a word are the good circuit, the one with X for all suspects, and that with one suspect at 1 each. */
const GOOD = 1;
const SUSPECTED = 2;
const FIRST_TRIED = 2;
const MOST_TRIED = 30;

/** The words of a node: where it is surely 0 and surely 1 in the first test, the same in the second, and where steady. */
const SECOND = 2;
const STEADY = 4;
const WORDS = 5;

export class PairSimulation {
  private readonly words: Int32Array;
  /** By node: the last run that gave it its words. */
  private readonly stamps: Int32Array;
  private readonly isInCone: Uint8Array;
  private readonly queue: NodeQueue;
  private readonly output: number;
  private runs = 0;
  private test = 0;
  private tried: number[] = [];
  /** How many suspects the run has met, and after how many it starts to try them. */
  private met = 0;
  private after = 0;

  /** No X may come into the cone, neither from an unknown source nor from a test that is asked about. */
  constructor(
    private readonly space: Workspace,
    private readonly responses: TestResponses,
    cone: Int32Array,
  ) {
    const nodes = space.graph.type.length;
    this.words = new Int32Array(WORDS * nodes);
    this.stamps = new Int32Array(nodes);
    this.isInCone = new Uint8Array(nodes);
    for (const node of cone) this.isInCone[node] = 1;
    this.queue = new NodeQueue(nodes);
    this.output = cone[cone.length - 1];
  }

  /** Whether the good output changes when this input of the test does. */
  changes(test: number, input: number): boolean {
    return (this.run(test, input, Infinity) & GOOD) === 0;
  }

  /** Suspects that a test and its neighbor clear. */
  clearedBy(test: number, input: number): number[] {
    const cleared: number[] = [];
    for (let after = 0; after === 0 || after < this.met; after += MOST_TRIED) {
      const steady = this.run(test, input, after);
      if (steady & GOOD) break;
      cleared.push(...this.tried.filter((_, at) => (steady >>> (FIRST_TRIED + at)) & 1));
    }
    return cleared;
  }

  /** Follows the change as far as it may go, and returns where the output is steady. */
  private run(test: number, input: number, after: number): number {
    const { words, stamps, queue, output } = this;
    const { fanoutStart, fanout, owner } = this.space.graph;
    this.runs++;
    this.test = test;
    this.tried = [];
    this.met = 0;
    this.after = after;
    const enough = after < Infinity ? SUSPECTED : GOOD;
    const at = this.read(input);
    words[at + SECOND] = words[at + 1];
    words[at + SECOND + 1] = words[at];
    words[at + STEADY] = 0;
    for (queue.push(input); queue.size > 0;) {
      const node = queue.pop();
      if (node !== input) this.evaluate(node);
      if (words[WORDS * node + STEADY] & enough) continue;
      for (let load = fanoutStart[node]; load < fanoutStart[node + 1]; load++)
        if (this.isInCone[owner[fanout[load]]]) queue.push(owner[fanout[load]]);
    }
    return stamps[output] === this.runs ? words[WORDS * output + STEADY] : -1;
  }

  /** Where the words of a node are. One that the change has not reached is steady. */
  private read(node: number): number {
    const { words, stamps, space, test } = this;
    const at = WORDS * node;
    if (stamps[node] === this.runs) return at;
    stamps[node] = this.runs;
    const { type, faninStart, fanin } = space.graph;
    if (space.isSuspect[node]) this.suppose(node);
    else if ((type[node] as Gate) === Gate.Not && space.isSuspect[fanin[faninStart[node]]]) {
      const from = this.read(fanin[faninStart[node]]);
      words[at] = words[from + 1];
      words[at + 1] = words[from];
    } else {
      const good = this.responses.good.valueOf(node, test);
      const suspected = this.responses.suspected.valueOf(node, test);
      for (let value = 0; value < 2; value++)
        words[at + value] = suspected === value ? -1 : good === value ? GOOD : 0;
    }
    words[at + SECOND] = words[at];
    words[at + SECOND + 1] = words[at + 1];
    words[at + STEADY] = -1;
    return at;
  }

  /** A suspect is 1 in a bit of its own, while they last, and 0 in those of its rivals. */
  private suppose(parameter: number): void {
    const { words, tried, space } = this;
    let zero = GOOD;
    for (let at = 0; at < tried.length; at++)
      if (space.areRivals(parameter, tried[at])) zero |= 1 << (FIRST_TRIED + at);
    words[WORDS * parameter] = zero;
    const isTried = this.met++ >= this.after && tried.length < MOST_TRIED;
    words[WORDS * parameter + 1] = isTried ? 1 << (FIRST_TRIED + tried.push(parameter) - 1) : 0;
  }

  private evaluate(node: number): void {
    const { words } = this;
    const { faninStart, fanin } = this.space.graph;
    const type: Gate = this.space.graph.type[node];
    const [first, end] = [faninStart[node], faninStart[node + 1]];
    const controlling = controllingValue(type) === 1 ? 1 : 0;
    const forced = controlling ^ inversion(type);
    const parity = isParity(type);
    const at = WORDS * node;
    let steady = -1;
    for (let pin = first; pin < end; pin++) steady &= words[this.read(fanin[pin]) + STEADY];
    for (let test = 0; test <= SECOND; test += SECOND) {
      // For a parity gate, `any` is "surely even so far" and `all` is "surely odd".
      let any = parity ? -1 : 0;
      let all = ~any;
      for (let pin = first; pin < end; pin++) {
        const forcing = words[WORDS * fanin[pin] + test + controlling];
        const passing = words[WORDS * fanin[pin] + test + 1 - controlling];
        const even = (any & forcing) | (all & passing);
        all = parity ? (any & passing) | (all & forcing) : all & passing;
        any = parity ? even : any | forcing;
      }
      words[at + test + forced] = any;
      words[at + test + 1 - forced] = all;
    }
    words[at + STEADY] = steady | (words[at] & words[at + SECOND]) | (words[at + 1] & words[at + SECOND + 1]);
    this.stamps[node] = this.runs;
  }
}
