/** Decides which wires run backwards. A loop is broken at a flop, and away from the sensitised path if it can be. */
import type { DrawnPart } from "./drawing";

/** The parts' indexes, in an order that all other wires follow. */
export function flowOrder(parts: DrawnPart[]): number[] {
  const wires = parts.flatMap(({ inputs, isFlop }, to) =>
    inputs.flatMap(({ from, isActive }) => {
      if (!from) return [];
      const readiness = !isFlop && !parts[from.part].isFlop ? 0 : isActive ? 1 : isFlop ? 3 : 2;
      return { from: from.part, to, readiness };
    }),
  );
  const drivers = parts.map(() => new Set<number>());
  const behind = (roots: Iterable<number>) => {
    const [seen, order] = [new Set<number>(), [] as number[]];
    const visit = (part: number) => {
      if (seen.size === seen.add(part).size) return;
      drivers[part].forEach(visit);
      order.push(part);
    };
    for (const root of roots) visit(root);
    return order;
  };
  for (const { from, to } of wires.sort((a, b) => a.readiness - b.readiness))
    if (!behind([from]).includes(to)) drivers[to].add(from);
  return behind(parts.keys());
}
