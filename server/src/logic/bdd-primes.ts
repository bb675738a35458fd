/**
 * Two-level covers from BDDs, without listing all primes. An irredundant cover of primes comes from Minato and
 * Morreale's recursion (Minato, "Fast Generation of Prime-Irredundant Covers from Binary Decision Diagrams", 1993).
 * Every essential prime is in it, and is known by a point whose neighbours outside the prime are all off.
 */
import { BddLimit, EMPTY, FULL, type Bdd, type Bdds } from "./bdd";

/** Literals, each `2 * level + value`, from the top level down. */
export type Cube = number[];

interface Cover {
  cubes: Cube[];
  sum: Bdd;
}

/** Primes of `upper` that cover `lower`, of which none can go. */
function irredundantCover(bdds: Bdds, lower: Bdd, upper: Bdd, mostCubes: number): Cube[] {
  const known = new Map<number, Cover>();
  function cover(on: Bdd, allowed: Bdd): Cover {
    if (on === EMPTY) return { cubes: [], sum: EMPTY };
    if (allowed === FULL) return { cubes: [[]], sum: FULL };
    const key = on * 2 ** 26 + allowed;
    if (known.has(key)) return known.get(key)!;
    const level = Math.min(bdds.level(on), bdds.level(allowed));
    const [ons, alloweds] = [on, allowed].map((f) => [0, 1].map((value) => bdds.branch(f, level, value)));
    const sides = [0, 1].map((value) =>
      cover(bdds.and(ons[value], alloweds[1 - value] ^ 1), alloweds[value]),
    );
    const [low, high] = sides.map(({ sum }, value) => bdds.and(ons[value], sum ^ 1));
    const rest = cover(bdds.or(low, high), bdds.and(alloweds[0], alloweds[1]));
    const cubes = sides
      .flatMap((side, value) => side.cubes.map((cube) => [2 * level + value, ...cube]))
      .concat(rest.cubes);
    if (cubes.length > mostCubes) throw new BddLimit();
    const result = { cubes, sum: bdds.or(bdds.node(level, sides[0].sum, sides[1].sum), rest.sum) };
    known.set(key, result);
    return result;
  }
  return cover(lower, upper).cubes;
}

function isEssential(bdds: Bdds, prime: Cube, f: Bdd): boolean {
  const variables = bdds.set(prime.map((literal) => literal >> 1));
  let alone = FULL;
  for (let at = 0; at < prime.length && alone !== EMPTY; at++)
    alone = bdds.and(alone, bdds.andExists(f, bdds.cube(prime.with(at, prime[at] ^ 1)), variables) ^ 1);
  return alone !== EMPTY;
}

/** The essential primes of a function, and primes that cover what those leave, its cyclic core among it. */
export function primeCover(bdds: Bdds, f: Bdd, mostCubes: number): { essential: Cube[]; secondary: Cube[] } {
  const essential = irredundantCover(bdds, f, f, mostCubes).filter((prime) => isEssential(bdds, prime, f));
  const core = essential.reduce((left, prime) => bdds.and(left, bdds.cube(prime) ^ 1), f);
  return { essential, secondary: irredundantCover(bdds, core, f, mostCubes) };
}
