/**
 * Sequences in which not every clock pulses in every cycle. Each flop gets a multiplexer that keeps its value, and
 * each edge of each clock gets a column that says whether it comes. The new nodes follow the old ones.
 */
import type { Graph, StateElement } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import type { Machine } from "./machine";

/** `clock` is a primary input, or -1 for flops that have no single one. */
export type ClockEdge = Pick<StateElement, "clock" | "isFalling">;

export const edgeKey = ({ clock, isFalling }: ClockEdge) => 2 * clock + Number(isFalling);

export function edgesOf(elements: readonly StateElement[]): ClockEdge[] {
  const flops = elements.filter(({ isLatch }) => !isLatch);
  return [
    ...new Map(
      flops.map(({ clock, isFalling }) => [edgeKey({ clock, isFalling }), { clock, isFalling }]),
    ).values(),
  ];
}

/** The machine's inputs are followed by one for each of `edgesOf(elements)`. `imageOf` renumbers a fault. */
export function withClockEnables(
  machine: Machine,
  elements: readonly StateElement[],
): { machine: Machine; imageOf: (fault: number) => number } {
  const old = machine.graph;
  const types: Gate[] = [];
  const ends: number[] = [];
  const fanin: number[] = [];
  const owner: number[] = [];
  const add = (type: Gate, ...inputs: number[]) => {
    const node = old.type.length + types.push(type) - 1;
    for (const input of inputs) owner[fanin.push(input) - 1] = node;
    ends.push(old.fanin.length + fanin.length);
    return node;
  };
  const comes = new Map(edgesOf(elements).map((edge) => [edgeKey(edge), add(Gate.Input)]));
  const stays = new Map(Array.from(comes, ([key, node]) => [key, add(Gate.Not, node)]));
  const next = Int32Array.from(elements, (element) => {
    if (element.isLatch) return element.next;
    const key = edgeKey(element);
    return add(
      Gate.Or,
      add(Gate.And, comes.get(key)!, element.next),
      add(Gate.And, stays.get(key)!, element.value),
    );
  });

  const graph: Graph = {
    ...old,
    type: Uint8Array.from([...old.type, ...types]),
    faninStart: Int32Array.from([...old.faninStart, ...ends]),
    fanin: Int32Array.from([...old.fanin, ...fanin]),
    owner: Int32Array.from([...old.owner, ...owner]),
    fanoutStart: new Int32Array(old.fanoutStart.length + types.length),
    fanout: new Int32Array(old.fanout.length + fanin.length),
  };
  linkFanout(graph);
  return {
    machine: { ...machine, graph, next, inputs: Int32Array.from([...machine.inputs, ...comes.values()]) },
    imageOf: (fault) => (fault >> 1 < old.type.length ? fault : fault + 2 * types.length),
  };
}
