/**
 * Shows that some values conflict in steps that a person can check, each across one gate. Where direct implication
 * is not enough, both values of one net are tried, as in the first level of recursive learning (Kunz and Pradhan,
 * IEEE TCAD, 1994). Implications towards the inputs go first, so that the clash tends to fall on a shared stem.
 */
import { controllingValue, inversion, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { loadsOf, pinsOf, type Assignment } from "./conditions";

export interface Fact extends Assignment {
  /** The gate whose function gives it, or -1 if it was given. */
  gate: number;
  premises: Fact[];
  /** Premises come before what follows from them. */
  order: number;
}

export interface Chain {
  /** One of two cases. */
  supposing?: Assignment;
  /** In order, from the given values to the clash, and none that it does not need. */
  facts: Fact[];
  /** The node that would have to be both 0 and 1. */
  clash: number;
}

/** The nodes that are visited in the search for a net to split on. */
const SPLIT_EFFORT = 400_000;

/** One chain, or one for each value of a net; none if that much reasoning finds no conflict. */
export function refute(graph: Graph, given: readonly Assignment[]): Chain[] {
  const region = new Set(given.map(({ node }) => node));
  for (const node of region) for (const pin of pinsOf(graph, node)) region.add(graph.fanin[pin]);
  const ties = [...region].filter((node) => isTie(graph.type[node]));
  const attempt = (supposing?: Assignment) => {
    const implier = new Implier(graph, region);
    const chain = implier.run(ties, supposing ? [...given, supposing] : given);
    return chain && { ...chain, supposing };
  };
  const direct = attempt();
  if (direct) return [direct];

  let best: Chain[] = [];
  const length = (chains: Chain[]) => chains.reduce((sum, { facts }) => sum + facts.length, 0);
  for (const node of [...region].slice(0, Math.ceil(SPLIT_EFFORT / region.size))) {
    const low = attempt({ node, value: 0 });
    const high = low && attempt({ node, value: 1 });
    if (high && (best.length === 0 || length([low, high]) < length(best))) best = [low, high];
  }
  return best;
}

/** By node, the values that follow from the design's own zeros and ones. */
export function tiedValues(graph: Graph): ReadonlyMap<number, Fact> {
  const implier = new Implier(graph);
  const ties: number[] = [];
  graph.type.forEach((gate, node) => isTie(gate) && ties.push(node));
  implier.run(ties, []);
  return implier.known;
}

const isTie = (gate: Gate) => gate === Gate.Zero || gate === Gate.One;

/** The facts and all that they rest on, in order. */
export function ancestry(facts: readonly Fact[]): Fact[] {
  const all = new Set(facts);
  for (const { premises } of all) for (const premise of premises) all.add(premise);
  return [...all].sort((a, b) => a.order - b.order);
}

class Implier {
  readonly known = new Map<number, Fact>();
  private clash?: [Fact, Fact];
  /** The gates to look at. Each direction has its own place in the list. */
  private readonly touched: number[] = [];
  private backwards = 0;
  private forwards = 0;

  constructor(
    private readonly graph: Graph,
    private readonly region?: ReadonlySet<number>,
  ) {}

  run(ties: readonly number[], given: readonly Assignment[]): Chain | undefined {
    for (const node of ties)
      this.assign(node, Number((this.graph.type[node] as Gate) === Gate.One), node, []);
    this.propagate();
    for (const { node, value } of given) this.assign(node, value, -1, []);
    this.propagate();
    return this.clash && { facts: ancestry(this.clash), clash: this.clash[0].node };
  }

  private propagate(): void {
    const { touched } = this;
    while (!this.clash && this.forwards < touched.length) {
      if (this.backwards < touched.length) this.justify(touched[this.backwards++]);
      else this.evaluate(touched[this.forwards++]);
    }
  }

  private assign(node: number, value: number, gate: number, premises: Fact[]): void {
    const earlier = this.known.get(node);
    if (this.clash || earlier?.value === value) return;
    const fact = { node, value, gate, premises, order: this.known.size };
    if (earlier) return void (this.clash = [earlier, fact]);
    this.known.set(node, fact);
    this.touched.push(node);
    for (const load of loadsOf(this.graph, node)) if (this.region?.has(load) ?? true) this.touched.push(load);
  }

  /** A net that enters an AND or an OR twice counts once. */
  private inputsOf(gate: number): number[] {
    const { type, fanin, faninStart } = this.graph;
    const inputs = fanin.subarray(faninStart[gate], faninStart[gate + 1]);
    return [...(controllingValue(type[gate]) < 0 ? inputs : new Set(inputs))];
  }

  private justify(gate: number): void {
    const output = this.known.get(gate);
    if (!output || output.gate === gate) return;
    const type: Gate = this.graph.type[gate];
    const controlling = controllingValue(type);
    const wanted = output.value ^ inversion(type);
    const inputs = this.inputsOf(gate);
    if (controlling >= 0 && wanted !== controlling) {
      for (const input of inputs) this.assign(input, wanted, gate, [output]);
      return;
    }
    // The input that was known last, or is not yet, has to make up for the others.
    const orderOf = (node: number) => this.known.get(node)?.order ?? this.known.size;
    const last = inputs.sort((a, b) => orderOf(a) - orderOf(b)).pop();
    const others = inputs.flatMap((input) => this.known.get(input) ?? []);
    if (last === undefined || others.length < inputs.length) return;
    if (others.some(({ value }) => value === controlling)) return;
    this.assign(last, controlling < 0 ? wanted ^ parity(others) : wanted, gate, [output, ...others]);
  }

  private evaluate(gate: number): void {
    if (this.known.has(gate)) return;
    const type: Gate = this.graph.type[gate];
    const controlling = controllingValue(type);
    const inputs = this.inputsOf(gate);
    const facts = inputs.flatMap((input) => this.known.get(input) ?? []);
    const deciding = facts.find(({ value }) => value === controlling);
    if (deciding) this.assign(gate, controlling ^ inversion(type), gate, [deciding]);
    else if (facts.length === inputs.length)
      this.assign(gate, (controlling < 0 ? parity(facts) : 1 - controlling) ^ inversion(type), gate, facts);
  }
}

const parity = (facts: readonly Fact[]) => facts.reduce((odd, { value }) => odd ^ value, 0);
