/** Settles one pair of faults: a pattern that tells them apart, a proof that none does, or neither. */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import type { Replacement } from "../faults/replacement";
import { Encoder } from "../logic/encoder";
import { loadSolver } from "../logic/solver";
import type { Cancellation } from "../runtime/cancellation";
import type { Cube } from "../simulation/kernel";
import { Search } from "../simulation/search-result";
import { Searcher } from "../simulation/searcher";
import { PairMiter, type Bounds, type Miter } from "./pair-miter";

export interface Effort {
  /** For one pair. */
  conflictLimit: number;
  cancellation: Cancellation;
}

/** Past this, CaDiCaL's better search repays the writing of its formula. */
const KERNEL_CONFLICTS = 3000;
/** Most equivalences have a local cause, and a window costs the same in a circuit of any size. */
const WINDOWS = [16, 128];
const WINDOW_CONFLICTS = 100;
/** A window is tried only in a circuit with this many times as many nodes. */
const WINDOW_GAIN = 50;

export class Distinguisher {
  private readonly miters: PairMiter;
  private readonly windows: number[];
  private readonly searcher = new Searcher();

  /** The graph has no pin constraints; see `view.ts`. A pattern must do without the values of its unknowns. */
  constructor(
    graph: Graph,
    private readonly effort: Effort,
  ) {
    this.miters = new PairMiter(graph);
    this.windows = WINDOWS.filter((window) => window * WINDOW_GAIN < graph.type.length);
  }

  /** The arguments are as for `PairMiter.build`. */
  async tellApart(
    first: Replacement | undefined,
    second: Replacement,
    until?: number,
  ): Promise<Cube | Search> {
    const { conflictLimit, cancellation } = this.effort;
    cancellation.check();
    if (this.windows.some((window) => this.isEqualNearby(first, second, { until, window })))
      return Search.Exhausted;
    const miter = this.miters.build(first, second, { until });
    const search = (type: Uint8Array) =>
      this.searcher.searchTest(
        { ...miter.graph, type },
        miter.fault,
        Math.min(conflictLimit, KERNEL_CONFLICTS),
      );
    let test = search(miter.graph.type);
    if (test === Search.NeedsUnknown) {
      // A test must work whatever the unknown nets are, so also when all are 1, and when all are 0.
      const failsWith = (value: Gate) =>
        search(miter.graph.type.map((gate: Gate) => (gate === Gate.Unknown ? value : gate))) ===
        Search.Exhausted;
      test = failsWith(Gate.One) || failsWith(Gate.Zero) ? Search.Exhausted : await this.bySat(miter);
    } else if (test === Search.GaveUp && conflictLimit > KERNEL_CONFLICTS) test = await this.bySat(miter);
    return typeof test === "number"
      ? test
      : test.map((literal) => 2 * miter.inputs[literal >> 1] + (literal & 1));
  }

  private isEqualNearby(first: Replacement | undefined, second: Replacement, bounds: Bounds): boolean {
    const { graph, fault } = this.miters.build(first, second, bounds);
    const conflicts = Math.min(this.effort.conflictLimit, WINDOW_CONFLICTS);
    return this.searcher.searchTest(graph, fault, conflicts) === Search.Exhausted;
  }

  private async bySat({ graph: part, fault }: Miter): Promise<Cube | Search> {
    const graph = {
      ...part,
      fanoutStart: new Int32Array(part.type.length + 1),
      fanout: new Int32Array(part.fanin.length),
      outputs: new Int32Array(),
      held: new Int32Array(),
    };
    linkFanout(graph);
    const { cnf, inputs, inputLiterals } = new Encoder(graph).encode(fault, "tester");
    const solver = await loadSolver(this.effort.cancellation);
    const answer = solver.solve(cnf, this.effort.conflictLimit, inputLiterals);
    if (typeof answer === "string") return answer === "unknown" ? Search.GaveUp : Search.Exhausted;
    return Int32Array.from(inputs, (input, at) => 2 * input + Number(answer[at]));
  }
}
