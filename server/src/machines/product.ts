/**
 * Sequential equivalence: two machines run side by side from reset on the same inputs, and no output may ever differ
 * (Coudert, Berthet and Madre, 1989). Their flops need not correspond.
 */
import { Aig, ONE } from "../equivalence/aig";
import type { View } from "../logic/encoder";
import { decideBySat } from "./decide";
import { clockDomains, type Setup } from "./setup";
import { differ, namedVariables, SymbolicMachine } from "./symbolic-machine";
import type { Effort, Outcome } from "./system";
import { traverse } from "./traversal";

/** What has the same name in both machines is taken to be the same. */
export interface ProductSide {
  setup: Setup;
  inputs: string[];
  /** Two flops of one name that no reset reaches power up alike. */
  flops: string[];
  /** The columns to compare, in the same order for both. */
  outputs: number[];
}

/** If they differ, `vectors` has for each machine a shortest sequence that shows it, from the start of the reset. */
export function compareMachines(
  sides: readonly ProductSide[],
  view: View,
  effort: Effort,
): { outcome: Outcome; vectors?: string[][] } {
  const aig = new Aig(0);
  const variable = namedVariables(aig);
  // A gate that mixes clocks is no input, and is one machine's own.
  const clockOf = (side: ProductSide, domain: number) =>
    `${side.inputs.at(domain >> 1) ?? `gate ${sides.indexOf(side)} ${domain >> 1}`} ${domain & 1}`;
  const clocks = new Set(
    sides.flatMap((side) => [...clockDomains(side.setup.domains)].map((each) => clockOf(side, each))),
  );
  const isAsynchronous = sides.some(({ setup }) => setup.isAsynchronous);
  const pulseOf = (side: ProductSide, domain: number) => {
    if (clocks.size <= 1) return isAsynchronous ? variable("clock") ^ 1 : ONE;
    return domain < 0 ? ONE : variable(`clock ${clockOf(side, domain)}`) ^ 1;
  };
  const activeLow = new Set(
    sides.flatMap(({ setup, inputs }) =>
      setup.reset.active.flatMap((each) => (each & 1 ? [] : inputs[each >> 1])),
    ),
  );
  const machines = sides.map(
    (side) =>
      new SymbolicMachine(aig, side.setup, view, {
        input: (column, cycle) =>
          variable(`input ${cycle} ${side.inputs[column]}`) ^ Number(activeLow.has(side.inputs[column])),
        powerUp: (bit) => variable(`flop ${side.flops[bit]}`),
        pulse: (domain) => pulseOf(side, domain),
      }),
  );
  const [first, second] = machines.map(({ good }) => good);
  const partners = new Map(sides[0].flops.map((name, bit) => [name, first.state[bit][0]]));
  const twins = new Map(sides[1].flops.map((name, bit) => [second.state[bit][0], partners.get(name)]));
  const latches = second.latches.map((latch) => ({ ...latch, twin: twins.get(latch.now) }));
  const system = { aig, latches: [...first.latches, ...latches] };
  const [a, b] = machines.map(({ good }, side) => sides[side].outputs.map((column) => good.outputs[column]));
  const targets = [{ condition: differ(aig, a, b) }];

  const [outcome] = decideBySat(
    system,
    targets,
    effort,
    traverse(system, targets, effort, true).outcomes,
    true,
  );
  const vectors =
    outcome.kind === "reached" ? machines.map((each) => each.vectorsOf(outcome.trace!)) : undefined;
  return { outcome, vectors };
}
