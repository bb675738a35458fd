/**
 * The formula of the implicit search: parameters, copies of an output's cone under single tests, and a miter. All are
 * made by the one encoder's gates, on two rails where an X can reach, and share structure.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { FALSE, HashedCnf, TRUE, type Literal } from "../logic/cnf";
import { encodeGate, setKnown, type Rails } from "../logic/encoder";
import type { Parametric } from "./parametric";
import { X } from "./parametric-simulation";
import type { TestResponses } from "./test-responses";

/** What the formulas of one search share. */
export class Workspace {
  readonly graph: Graph;
  /** By node: the site of a parameter, or -1. */
  readonly siteAt: Int32Array;
  /** By node: whether it is a parameter that may still be 1. */
  readonly isSuspect: Uint8Array;
  readonly good: Rails;
  readonly faulty: Rails;
  readonly differs: Int32Array;
  private readonly seen: Int32Array;
  private readonly rivals: (Set<number> | undefined)[];
  private walks = 0;

  constructor(
    readonly model: Parametric,
    readonly multiplicity: number,
  ) {
    const nodes = (this.graph = model.graph).type.length;
    this.siteAt = new Int32Array(nodes).fill(-1);
    model.parameters.forEach((node, index) => (this.siteAt[node] = model.siteOf[index]));
    this.rivals = new Array<undefined>(nodes).fill(undefined);
    this.isSuspect = new Uint8Array(nodes);
    this.good = new Int32Array(2 * nodes);
    this.faulty = new Int32Array(2 * nodes);
    this.differs = new Int32Array(nodes);
    this.seen = new Int32Array(nodes);
  }

  /** Whether the model says that two parameters are never both 1. */
  areRivals(parameter: number, other: number): boolean {
    this.rivals[parameter] ??= new Set(this.model.rivalsOf?.(this.siteAt[parameter]));
    return this.rivals[parameter].has(this.siteAt[other]);
  }

  /** In order, a node and all that it reads, looking no further behind those that are not `isOpen`. */
  coneOf(root: number, isOpen?: (node: number) => boolean): Int32Array {
    const { faninStart, fanin } = this.graph;
    const { seen } = this;
    const walk = ++this.walks;
    const cone = [root];
    for (const node of cone) {
      if (isOpen && !isOpen(node)) continue;
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        if (seen[fanin[pin]] === walk) continue;
        seen[fanin[pin]] = walk;
        cone.push(fanin[pin]);
      }
    }
    return Int32Array.from(cone).sort();
  }
}

export interface OutputMiter {
  /** "The output is surely wrong." */
  goal: Literal;
  cone: Int32Array;
  inputs: number[];
  inputLiterals: Literal[];
}

export class FaultFormula {
  readonly cnf = new HashedCnf();
  /** The parameters that are in the formula, and their literals. The others are free to be 0. */
  readonly parameters = new Map<number, Literal>();
  private readonly sites = new Map<number, Literal>();
  private readonly inputs = new Map<number, Literal>();
  /** Sinz's sequential counter: at least 1, 2, … of the sites so far are faulty. */
  private atLeast: Literal[] = [];

  constructor(readonly space: Workspace) {}

  literalOf(parameter: number): Literal {
    if (!this.space.isSuspect[parameter]) return FALSE;
    let literal = this.parameters.get(parameter);
    if (literal === undefined) {
      this.parameters.set(parameter, (literal = this.cnf.variable()));
      const { multiplicity, model, siteAt } = this.space;
      if (multiplicity < Infinity || model.rivalsOf)
        this.cnf.clause([-literal, this.site(siteAt[parameter])]);
    }
    return literal;
  }

  clear(parameter: number): void {
    const literal = this.parameters.get(parameter);
    if (this.parameters.delete(parameter)) this.cnf.clause([-literal!]);
  }

  /** How many parameters `passes` would add to the formula. */
  newParameters({ suspected }: TestResponses, test: number, output: number): number {
    const { space, parameters } = this;
    const cone = space.coneOf(output, (node) => suspected.valueOf(node, test) === X);
    return cone.reduce((count, node) => count + Number(space.isSuspect[node] && !parameters.has(node)), 0);
  }

  /** States that a test does not show an output to be wrong. Only what is X under the suspects is copied. */
  passes(responses: TestResponses, test: number, output: number): void {
    const { graph, faulty, siteAt } = this.space;
    const { suspected, good } = responses;
    const has = (pin: number, value: number) => faulty[2 * graph.fanin[pin] + value];
    for (const node of this.space.coneOf(output, (node) => suspected.valueOf(node, test) === X)) {
      const value = suspected.valueOf(node, test);
      if (value !== X) setKnown(faulty, node, value ? TRUE : FALSE);
      else if (siteAt[node] >= 0) setKnown(faulty, node, this.literalOf(node));
      else if ((graph.type[node] as Gate) === Gate.Not)
        for (let rail = 0; rail < 2; rail++) faulty[2 * node + rail] = has(graph.faninStart[node], 1 - rail);
      else if (graph.faninStart[node] === graph.faninStart[node + 1])
        faulty.fill(FALSE, 2 * node, 2 * node + 2);
      else encodeGate(graph, node, faulty, this.cnf, has);
    }
    this.cnf.clause([-faulty[2 * output + 1 - good.valueOf(output, test)]]);
  }

  /**
   * The good and the faulty cone of an output, with a chain of differences from it back to a parameter. With
   * `zeros` a parameter that is not 1 is X, unless its literal there is true.
   */
  miter(cone: Int32Array, zeros?: Map<number, Literal>): OutputMiter {
    const { graph, good, faulty, differs, siteAt } = this.space;
    const { cnf } = this;
    const { faninStart, fanin } = graph;
    const miter: OutputMiter = { goal: FALSE, cone, inputs: [], inputLiterals: [] };
    const hasGood = (pin: number, value: number) => good[2 * fanin[pin] + value];
    const hasFaulty = (pin: number, value: number) => faulty[2 * fanin[pin] + value];
    for (const node of cone) {
      const type: Gate = graph.type[node];
      if (type === Gate.Input) {
        setKnown(good, node, this.input(node));
        miter.inputs.push(node);
        miter.inputLiterals.push(good[2 * node + 1]);
      } else if (type === Gate.Unknown) good.fill(FALSE, 2 * node, 2 * node + 2);
      else if (type === Gate.Zero || type === Gate.One)
        setKnown(good, node, type === Gate.One ? TRUE : FALSE);
      else encodeGate(graph, node, good, cnf, hasGood);

      const causes: Literal[] = [];
      let isSame = true;
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        isSame &&= hasGood(pin, 0) === hasFaulty(pin, 0) && hasGood(pin, 1) === hasFaulty(pin, 1);
        if (differs[fanin[pin]] !== FALSE) causes.push(differs[fanin[pin]]);
      }
      if (siteAt[node] >= 0) {
        setKnown(faulty, node, (differs[node] = this.literalOf(node)));
        if (zeros?.has(node)) faulty[2 * node] = zeros.get(node)!;
      } else if (isSame) {
        faulty.set(good.subarray(2 * node, 2 * node + 2), 2 * node);
        differs[node] = FALSE;
      } else {
        encodeGate(graph, node, faulty, cnf, hasFaulty);
        differs[node] =
          faninStart[node + 1] - faninStart[node] === 1
            ? (causes[0] ?? FALSE)
            : this.difference(node, causes);
      }
    }
    miter.goal = differs[cone[cone.length - 1]];
    return miter;
  }

  private difference(node: number, causes: Literal[]): Literal {
    const { good, faulty } = this.space;
    const { cnf } = this;
    if (causes.length === 0) return FALSE;
    const differs = cnf.variable();
    cnf.clause([-differs, ...causes]);
    for (let value = 0; value < 2; value++)
      cnf.clause([-differs, good[2 * node + value], faulty[2 * node + value]]);
    for (const rails of [good, faulty]) {
      if (rails[2 * node] !== -rails[2 * node + 1])
        cnf.clause([-differs, rails[2 * node], rails[2 * node + 1]]);
    }
    return differs;
  }

  private input(node: number): Literal {
    if (this.inputs.size === 0)
      for (const literal of this.space.graph.held) this.inputs.set(literal >> 1, literal & 1 ? TRUE : FALSE);
    if (!this.inputs.has(node)) this.inputs.set(node, this.cnf.variable());
    return this.inputs.get(node)!;
  }

  private site(site: number): Literal {
    const { cnf, sites, atLeast } = this;
    const { multiplicity, model } = this.space;
    if (sites.has(site)) return sites.get(site)!;
    const isFaulty = cnf.variable();
    for (const rival of model.rivalsOf?.(site) ?? [])
      if (sites.has(rival)) cnf.clause([-isFaulty, -sites.get(rival)!]);
    sites.set(site, isFaulty);
    if (multiplicity === Infinity) return isFaulty;
    if (atLeast.length === multiplicity) cnf.clause([-isFaulty, -atLeast[multiplicity - 1]]);
    this.atLeast = Array.from({ length: Math.min(multiplicity, sites.size) }, (_, fewer) => {
      const reached = cnf.variable();
      cnf.clause([-(atLeast[fewer] ?? FALSE), reached]);
      cnf.clause([-isFaulty, -(fewer === 0 ? TRUE : atLeast[fewer - 1]), reached]);
      return reached;
    });
    return isFaulty;
  }
}
