/**
 * Redundant replacements by local don't cares (Radecka and Zilic, "Identifying Redundant Gate Replacements in
 * Verification by Error Modeling", ITC 2001, section 3). A replacement that differs from its gate only where nobody
 * cares is redundant. If it differs on one cube of the care set, where the gate has one value, it is the output
 * stuck-at fault under that cube, and one search decides. Any other is taken to be testable.
 *
 * The paper keeps don't cares as BDDs. Here a search settles each combination of a gate's inputs, once: whether it
 * can occur and be seen at the end of the gate's fan-out-free region. Like the paper's, the set is a safe subset.
 */
import type { Graph } from "../circuit/circuit";
import type { Replacement } from "../faults/replacement";
import { evaluate } from "../formats/cells/truth-table";
import { and, not, pin, type Formula } from "../formats/formula";
import { popcount } from "../simulation/pattern-set";
import { Search } from "../simulation/search-result";
import { Distinguisher, type Effort } from "./distinguisher";
import { indexes } from "./gates";

const MAX_NETS = 6;

export class DontCares {
  private readonly distinguisher: Distinguisher;
  private readonly cares = new Map<string, boolean>();

  /** The graph has no unknowns and no pin constraints; see `view.ts`. */
  constructor(
    private readonly graph: Graph,
    effort: Effort,
  ) {
    this.distinguisher = new Distinguisher(graph, effort);
  }

  /** `own` is the gate's function of the replacement's nets. */
  async judge(
    replacement: Replacement,
    own: Formula,
  ): Promise<"redundant" | "detected" | "aborted" | "unproved"> {
    const width = replacement.nets.length;
    if (width > MAX_NETS) return "unproved";
    const valueAt = (formula: Formula, minterm: number) =>
      evaluate(formula, (at) => ((minterm >> at) & 1) === 1);
    const distance: number[] = [];
    for (const minterm of indexes(1 << width))
      if (valueAt(replacement.flips, minterm) && (await this.isCare(replacement, minterm)))
        distance.push(minterm);
    if (distance.length === 0) return "redundant";

    const [first] = distance;
    const free = distance.reduce((bits, minterm) => bits | (minterm ^ first), 0);
    const isStuck = distance.every((minterm) => valueAt(own, minterm) === valueAt(own, first));
    if (distance.length !== 1 << popcount(free) || !isStuck) return "unproved";
    const test = await this.distinguisher.tellApart(undefined, {
      ...replacement,
      flips: cube(width, first, free),
    });
    return typeof test !== "number" ? "detected" : test === Search.Exhausted ? "redundant" : "aborted";
  }

  private async isCare({ node, nets }: Replacement, minterm: number): Promise<boolean> {
    const key = `${node} ${nets.join()} ${minterm}`;
    if (!this.cares.has(key)) {
      const { fanoutStart, fanout, owner } = this.graph;
      let root = node;
      while (fanoutStart[root + 1] - fanoutStart[root] === 1) root = owner[fanout[fanoutStart[root]]];
      // Where the region leads nowhere, nothing is to be observed.
      const until = fanoutStart[root + 1] > fanoutStart[root] ? root : undefined;
      const flips = cube(nets.length, minterm, 0);
      this.cares.set(
        key,
        (await this.distinguisher.tellApart(undefined, { node, nets, flips }, until)) !== Search.Exhausted,
      );
    }
    return this.cares.get(key)!;
  }
}

/** The pins outside `free` have their values in `minterm`. */
function cube(width: number, minterm: number, free: number): Formula {
  return and(
    indexes(width).flatMap((at) => ((free >> at) & 1 ? [] : (minterm >> at) & 1 ? pin(at) : not(pin(at)))),
  );
}
