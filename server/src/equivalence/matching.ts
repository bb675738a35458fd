/** Pairs the ports and flops of two circuits. */
import type { Circuit } from "../circuit/circuit";
import { counted, listed, quote } from "../formats/wording";
import type { Side } from "./cut-points";

export type MatchBy = "name" | "order";

/** Each pair is a position among the first circuit's inputs, outputs or flops, then one among the second's. */
export interface Matching {
  inputs: [number, number][];
  outputs: [number, number][];
  flops: [number, number][];
  /** What has no partner, in words. */
  mismatches: { side: 0 | 1; message: string }[];
}

type Ports = Pick<Side, "circuit" | "isBench">;

interface Item {
  position: number;
  /** Best first. */
  names: string[];
  /** It needs no partner. */
  isOptional?: boolean;
}

export const flopName = ({ names, outputs, primaryOutputs }: Circuit, flop: number) =>
  names[outputs[primaryOutputs + flop]];

/** `held` says which inputs are constrained. Those, and the clocks that BENCH leaves out, need no partner. */
export function matchCircuits(sides: [Ports, Ports], by: MatchBy, held: (name: string) => boolean): Matching {
  const mismatches: Matching["mismatches"] = [];
  const match = (noun: string, itemsOf: (circuit: Circuit, other: Ports) => Item[]) => {
    const items = sides.map(({ circuit }, side) => itemsOf(circuit, sides[1 - side]));
    return (by === "name" ? byName : byOrder)(items, noun, mismatches);
  };
  const inputs = match("input", ({ names, primaryInputs, clocks }, other) =>
    names.slice(0, primaryInputs).map((name, position) => ({
      position,
      names: [name],
      isOptional: held(name) || (other.isBench && clocks.includes(position)),
    })),
  );
  const outputs = match("output", ({ names, outputs, primaryOutputs }) =>
    Array.from(outputs.subarray(0, primaryOutputs), (node, position) => ({ position, names: [names[node]] })),
  );
  // A library flop is named after its instance and a written one after its net, so either name will do.
  const flops = match("flop", (circuit) =>
    circuit.flops.map(({ q }, position) => ({
      position,
      names: [flopName(circuit, position), ...(q && q.node >= 0 ? [circuit.names[q.node]] : [])],
    })),
  );
  return { inputs, outputs, flops, mismatches };
}

function byName(items: Item[][], noun: string, mismatches: Matching["mismatches"]): [number, number][] {
  const left = items.map((list) => new Set(list));
  const pairs: [number, number][] = [];
  for (const depth of [1, 2]) {
    const named = new Map<string, Item[]>();
    for (const item of left[1])
      for (const name of item.names.slice(0, depth))
        if (!named.get(name)?.push(item)) named.set(name, [item]);
    for (const item of left[0]) {
      const candidates = item.names.slice(0, depth).flatMap((name) => named.get(name) ?? []);
      const partner = candidates.find((other) => left[1].has(other));
      if (!partner) continue;
      pairs.push([item.position, partner.position]);
      left[0].delete(item);
      left[1].delete(partner);
    }
  }
  for (const side of [0, 1] as const) {
    const names = [...left[side]].filter(({ isOptional }) => !isOptional).map(({ names }) => quote(names[0]));
    if (names.length === 0) continue;
    const message = `The other netlist has no ${noun}${names.length > 1 ? "s" : ""} ${listed(names, 6)}.`;
    mismatches.push({ side, message });
  }
  return pairs;
}

function byOrder(items: Item[][], noun: string, mismatches: Matching["mismatches"]): [number, number][] {
  const [first, second] =
    items[0].length === items[1].length
      ? items
      : items.map((list) => list.filter((item) => !item.isOptional));
  if (first.length === second.length) return first.map(({ position }, at) => [position, second[at].position]);
  mismatches.push({
    side: 0,
    message: `This netlist has ${counted(first.length, noun)}, and the other has ${second.length}.`,
  });
  return [];
}
