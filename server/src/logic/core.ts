/** A minimal unsatisfiable core, by deletion: an assumption goes if the others still conflict without it. */
import type { Literal } from "./cnf";
import type { Incremental } from "./solver";

/**
 * Undefined unless the items are proved to conflict. The last are dropped first. One stays if the solver runs out of
 * effort on the others, so the result always conflicts.
 */
export function minimalCore<Item>(
  formula: Incremental,
  items: readonly Item[],
  literalOf: (item: Item) => Literal,
  conflicts: number,
): Item[] | undefined {
  const refute = (some: readonly Item[]) => {
    if (formula.solve(some.map(literalOf), conflicts) !== "unsatisfiable") return undefined;
    const used = new Set(formula.core());
    return some.filter((item) => used.has(literalOf(item)));
  };
  let core = refute(items);
  for (const item of core?.toReversed() ?? [])
    if (core!.includes(item)) core = refute(core!.filter((other) => other !== item)) ?? core;
  return core;
}
