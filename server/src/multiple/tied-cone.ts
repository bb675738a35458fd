/**
 * The pairs that hold a fault without a test. With that fault in it, the circuit still has its function, so such a
 * pair is detectable just if the other fault is, as a single fault there. One small graph, with the first line tied,
 * then answers for all its partners.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { Search } from "../simulation/search-result";
import { Searcher } from "../simulation/searcher";
import { IMPOSSIBLE, scoap, type Scoap } from "../testability/scoap";

/** A pair that needs more goes on to the full provers. */
const CONFLICTS = 300;

export class TiedCone {
  private readonly searcher = new Searcher();
  private readonly guidance: Scoap;
  private readonly held: Map<number, number>;
  /** For each node of the cone, its number there; else -1. */
  private readonly copyOf: Int32Array;
  private nodes: Int32Array = new Int32Array();
  private faninStart = new Int32Array();

  constructor(private readonly graph: Graph) {
    this.guidance = scoap(graph);
    this.held = new Map(Array.from(graph.held, (literal) => [literal >> 1, literal & 1]));
    this.copyOf = new Int32Array(graph.type.length).fill(-1);
  }

  /** Takes the outputs that the faults reach, which is Radoyska and Fillyov's Z-set, and all that those read. */
  collect(faults: readonly number[]): void {
    const { graph, copyOf } = this;
    const { type, faninStart, fanin, fanoutStart, fanout, owner } = graph;
    for (const node of this.nodes) copyOf[node] = -1;
    const enlist = (list: number[], node: number) => {
      if (copyOf[node] < 0) copyOf[node] = list.push(node);
    };
    const reached: number[] = [];
    for (const fault of faults) enlist(reached, faultOrigin(graph, fault));
    for (const node of reached)
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) enlist(reached, owner[fanout[at]]);
    for (const node of reached) copyOf[node] = -1;
    const cone: number[] = [];
    for (const node of reached) if ((type[node] as Gate) === Gate.Output) enlist(cone, node);
    for (const node of cone)
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) enlist(cone, fanin[pin]);
    this.nodes = Int32Array.from(cone).sort();
  }

  get hasUnknowns(): boolean {
    return this.nodes.some((node) => (this.graph.type[node] as Gate) === Gate.Unknown);
  }

  has(fault: number): boolean {
    return this.copyOf[faultOrigin(this.graph, fault)] >= 0;
  }

  /** Prepares the cone for `isSilent`, with one fault in it if given. */
  load(tied = -1): void {
    const { graph, copyOf, held, guidance } = this;
    const isFree = (node: number) => node < graph.inputCount && !held.has(node);
    const inputs = this.nodes.filter(isFree);
    const size = this.nodes.length + 1;
    const type = new Uint8Array(size);
    const faninStart = (this.faninStart = new Int32Array(size + 1));
    const [controllability, observability] = [new Int32Array(2 * size), new Int32Array(size)];
    const fanin: number[] = [];
    const owner: number[] = [];
    const constant = inputs.length;
    const [tiedNode, tiedPin] = [tied >> 1, faultPin(graph, tied)];
    const copy = (node: number, to: number) => {
      copyOf[node] = to;
      const value = node < graph.inputCount ? held.get(node) : undefined;
      type[to] = value === undefined ? graph.type[node] : value ? Gate.One : Gate.Zero;
      for (let pin = graph.faninStart[node]; pin < graph.faninStart[node + 1]; pin++) {
        fanin.push(pin === tiedPin || graph.fanin[pin] === tiedNode ? constant : copyOf[graph.fanin[pin]]);
        owner.push(to);
      }
      faninStart[to + 1] = fanin.length;
      controllability[2 * to] = guidance.controllability[2 * node];
      controllability[2 * to + 1] = guidance.controllability[2 * node + 1];
      observability[to] = guidance.observability[node];
    };
    inputs.forEach(copy);
    type[constant] = stuckValue(tied) ? Gate.One : Gate.Zero;
    controllability[2 * constant + 1 - stuckValue(tied)] = IMPOSSIBLE;
    let next = constant + 1;
    for (const node of this.nodes) if (!isFree(node)) copy(node, next++);
    this.searcher.load({
      type,
      faninStart,
      fanin: Int32Array.from(fanin),
      owner: Int32Array.from(owner),
      inputCount: inputs.length,
      controllability,
      observability,
    });
  }

  /** True only with a proof that a further fault changes no output of the cone, whatever the unknown nets are. */
  isSilent(fault: number): boolean {
    const { graph, faninStart } = this;
    const [pin, origin] = [faultPin(graph, fault), faultOrigin(graph, fault)];
    const node = this.copyOf[origin];
    if (node < 0) return true;
    const line = pin < 0 ? node : faninStart.length - 1 + faninStart[node] + pin - graph.faninStart[origin];
    return this.searcher.searchLoaded(2 * line + stuckValue(fault), CONFLICTS) === Search.Exhausted;
  }
}
