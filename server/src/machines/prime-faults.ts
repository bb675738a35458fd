/**
 * Faults that any synthesis of a controller will have in some form, since they are those of its essential primes
 * (Bietti, Ferrandi, Fummi and Sciuto, "VHDL Testability Analysis based on Fault Clustering and Implicit Fault
 * Injection", 1998): a prime loses a literal, a prime is lost, or a function sees a variable stuck.
 *
 * The paper's three refinements follow what synthesis does. Primes that cover the cyclic core count too, next-state
 * functions share their primes, and what shows only in unused state codes is left out.
 */
import type { Edge } from "../equivalence/aig";
import { pinFault, stemFault } from "../faults/fault-list";
import { EMPTY, type Bdd, type Bdds } from "../logic/bdd";
import { primeCover, type Cube } from "../logic/bdd-primes";
import { shapeOf } from "../logic/bdd-queries";
import type { System } from "./system";
import { limitedBdds, toBdds, type BddEffort } from "./traversal";
import { twoLevelMachine, type Covers, type Product, type TwoLevel } from "./two-level";
import { orderVariables } from "./variable-order";

/** A function with more is a datapath's, which no synthesis builds from primes. */
export const MOST_PRIMES = 2000;

export interface PrimeFault {
  /** Indexes into `Covers.sums`. */
  functions: number[];
  prime?: Product;
  variable?: number;
  stuck: 0 | 1;
  /** It changes nothing in any state that can be reached, which needs no traversal to tell. */
  isDormant?: boolean;
}

export interface PrimeModel {
  covers: Covers;
  /** The node in the system of each variable of the covers. */
  nodes: number[];
  essential: number;
  secondary: number;
  faults: PrimeFault[];
  discarded: number;
}

/** `used` holds in the state codes that are in use, and `reachable` in at least those that are reached. May throw `BddLimit`. */
export function primeFaults(
  system: System,
  outputs: readonly Edge[],
  { used, reachable }: { used: Edge; reachable: Edge },
  { refine, ...effort }: BddEffort & { refine: boolean },
): PrimeModel {
  const roots = [...outputs, ...system.latches.map(({ next }) => next), used, reachable];
  const states = system.latches.map(({ now }) => now >> 1);
  const order = orderVariables(system, roots);
  const nodes = order
    .filter((node) => !states.includes(node))
    .sort((a, b) => a - b)
    .concat(states);
  const bdds = limitedBdds(effort);
  const functions = toBdds(bdds, system, roots, new Map(order.map((node, level) => [node, level])));
  const [care, reached] = functions.splice(-2);

  const primes = new Map<string, { cube: Cube; functions: number[]; isEssential: boolean }>();
  functions.forEach((f, at) => {
    const { essential, secondary } = primeCover(bdds, f, MOST_PRIMES);
    for (const cube of [...essential, ...secondary]) {
      const key = `${refine && at >= outputs.length ? "next" : at} ${cube.join()}`;
      const prime = primes.get(key) ?? { cube, functions: [], isEssential: false };
      primes.set(key, prime);
      prime.functions.push(at);
      prime.isEssential ||= essential.includes(cube);
    }
  });
  const sums = functions.map((): Product[] => []);
  const cubes = functions.map((): Bdd[] => []);
  const variableAt = order.map((node) => nodes.indexOf(node));
  const entries = [...primes.values()].map((prime) => {
    const product = prime.cube.map((literal) => 2 * variableAt[literal >> 1] + (literal & 1));
    const isShared = refine && prime.functions[0] >= outputs.length;
    for (let at = outputs.length; isShared && at < functions.length; at++)
      if (!prime.functions.includes(at) && isPrimeOf(bdds, prime.cube, functions[at]))
        prime.functions.push(at);
    for (const at of prime.functions.sort((a, b) => a - b)) {
      sums[at].push(product);
      cubes[at].push(bdds.cube(prime.cube));
    }
    return { ...prime, product };
  });

  const faults: PrimeFault[] = [];
  let discarded = 0;
  /** `changes` gives the points of a set at which the fault changes a function. */
  const add = (fault: PrimeFault, changes: (at: number, within: Bdd) => Bdd) => {
    const actsIn = (states: Bdd) => fault.functions.some((at) => changes(at, states) !== EMPTY);
    if (!refine || actsIn(care)) faults.push({ ...fault, isDormant: !actsIn(reached) });
    else discarded++;
  };
  for (const { cube, product: prime, functions: own } of entries.filter(
    ({ isEssential }) => isEssential || refine,
  )) {
    const whole = bdds.cube(cube);
    add({ functions: own, prime, stuck: 0 }, (at, within) =>
      cubes[at].reduce(
        (left, other) => (other === whole ? left : bdds.and(left, other ^ 1)),
        bdds.and(whole, within),
      ),
    );
    prime.forEach((literal, position) => {
      const grown = bdds.cube(cube.toSpliced(position, 1));
      add({ functions: own, prime, variable: literal >> 1, stuck: (literal & 1) as 0 | 1 }, (at, within) =>
        bdds.and(bdds.and(grown, within), functions[at] ^ 1),
      );
    });
  }
  functions.forEach((f, at) => {
    for (const level of [...shapeOf(bdds, f).support].sort((a, b) => variableAt[a] - variableAt[b])) {
      for (const stuck of [0, 1] as const) {
        const cofactor = bdds.andExists(f, bdds.cube([2 * level + stuck]), bdds.set([level]));
        add({ functions: [at], variable: variableAt[level], stuck }, (_, within) =>
          bdds.and(bdds.xor(f, cofactor), within),
        );
      }
    }
  });
  const essential = entries.filter(({ isEssential }) => isEssential).length;
  const covers = { inputs: nodes.length - states.length, bits: states.length, sums };
  return { covers, nodes, essential, secondary: entries.length - essential, faults, discarded };
}

function isPrimeOf(bdds: Bdds, cube: Cube, f: Bdd): boolean {
  const implies = (literals: Cube) => bdds.and(bdds.cube(literals), f ^ 1) === EMPTY;
  return implies(cube) && !cube.some((_, at) => implies(cube.toSpliced(at, 1)));
}

/** The faults as stuck lines of two-level machines: one in which primes are shared, and one in which none is. */
export function asStuckLines(covers: Covers, faults: readonly PrimeFault[]) {
  return [false, true].map((apart) => {
    const twoLevel = twoLevelMachine(covers, apart);
    const own = faults.filter(({ prime }) => !prime === apart);
    return {
      machine: twoLevel.machine,
      faults: own,
      lines: Int32Array.from(own, (each) => lineOf(twoLevel, each)),
    };
  });
}

function lineOf({ machine: { graph }, gateOf, readers }: TwoLevel, fault: PrimeFault): number {
  const { functions, prime, variable, stuck } = fault;
  if (!prime) return stemFault(readers[functions[0]].get(variable!)!, stuck);
  const gate = gateOf.get(prime)!;
  if (variable === undefined) return stemFault(gate, 0);
  return pinFault(graph, graph.faninStart[gate] + prime.findIndex((literal) => literal >> 1 === variable), 1);
}
