import fc from "fast-check";
import { expect, test } from "vitest";
import { BddLimit, Bdds, EMPTY, FULL } from "../../server/src/logic/bdd";
import { primeCover } from "../../server/src/logic/bdd-primes";
import { countSolutions, satisfy, shapeOf } from "../../server/src/logic/bdd-queries";
import { runs } from "../support/models";

const LEVELS = [0, 1, 2, 3, 4];
const POINTS = [...Array(2 ** LEVELS.length).keys()];
const tables = fc.array(fc.boolean(), { minLength: POINTS.length, maxLength: POINTS.length });
const literalsOf = (point) => LEVELS.map((level) => 2 * level + ((point >> level) & 1));
const fromTable = (bdds, table) =>
  POINTS.reduce((f, point) => (table[point] ? bdds.or(f, bdds.cube(literalsOf(point))) : f), EMPTY);
const toTable = (bdds, f) =>
  POINTS.map((point) => LEVELS.reduce((g, level) => bdds.branch(g, level, (point >> level) & 1), f) === FULL);

test("operations agree with truth tables, and equal functions are one edge, also after a release", () => {
  fc.assert(
    fc.property(tables, tables, fc.subarray(LEVELS), (a, b, gone) => {
      const bdds = new Bdds({ nodeLimit: 1e5 });
      const f = fromTable(bdds, a);
      const mark = bdds.size;
      const g = fromTable(bdds, b);
      const mask = gone.reduce((bits, level) => bits | (1 << level), 0);
      const made = [
        bdds.and(f, g),
        bdds.or(f, g ^ 1),
        bdds.xor(f ^ 1, g),
        bdds.andExists(f, g, bdds.set(gone)),
      ];
      const expected = [
        POINTS.map((at) => a[at] && b[at]),
        POINTS.map((at) => a[at] || !b[at]),
        POINTS.map((at) => a[at] === b[at]),
        POINTS.map((at) => POINTS.some((other) => ((other ^ at) & ~mask) === 0 && a[other] && b[other])),
      ];
      const kept = bdds.release(mark, made);
      expect(bdds.size).toBeLessThanOrEqual(
        kept.reduce((sum, each) => sum + shapeOf(bdds, each).nodes, mark),
      );
      expect(kept.map((each) => toTable(bdds, each))).toEqual(expected);
      expect(expected.map((table) => fromTable(bdds, table))).toEqual(kept);
      expect(bdds.shift(bdds.shift(f, 3), -3)).toBe(f);
      expect(countSolutions(bdds, f, LEVELS.length)).toBe(BigInt(a.filter(Boolean).length));
      const values = new Uint8Array(LEVELS.length);
      satisfy(bdds, f, values);
      expect(a[values.reduce((point, value, level) => point | (value << level), 0)]).toBe(f !== EMPTY);
    }),
    runs(100),
  );
});

/** Two words that are equal, in the worst order. */
const equalWords = (bdds, width) =>
  [...Array(width).keys()].reduce(
    (f, bit) => bdds.and(f, bdds.xor(bdds.variable(bit), bdds.variable(width + bit)) ^ 1),
    FULL,
  );

test("the tables grow up to the node limit, and no further", () => {
  const bdds = new Bdds({ nodeLimit: 30_000 });
  const f = equalWords(bdds, 11);
  expect(countSolutions(bdds, f, 22)).toBe(2048n);
  expect(equalWords(bdds, 11)).toBe(f);
  expect(() => equalWords(bdds, 16)).toThrow(BddLimit);
  expect(bdds.peak).toBe(30_000);
});

test("the essential primes are those that alone cover some point, and the secondary ones cover the rest", () => {
  const cubes = LEVELS.reduce(
    (all, level) => all.flatMap((cube) => [cube, [...cube, 2 * level], [...cube, 2 * level + 1]]),
    [[]],
  );
  const covers = (cube, point) => cube.every((literal) => literalsOf(point).includes(literal));
  fc.assert(
    fc.property(tables, (table) => {
      const implies = (cube) => POINTS.every((point) => table[point] || !covers(cube, point));
      const primes = cubes.filter(
        (cube) => implies(cube) && !cube.some((_, at) => implies(cube.toSpliced(at, 1))),
      );
      const alone = POINTS.map((point) => primes.filter((cube) => covers(cube, point))).filter(
        (all) => all.length === 1,
      );
      const bdds = new Bdds({ nodeLimit: 1e5 });
      const { essential, secondary } = primeCover(bdds, fromTable(bdds, table), 100);
      expect(new Set(essential.map(String))).toEqual(new Set(alone.map(String)));
      expect(primes).toEqual(expect.arrayContaining(secondary));
      expect(POINTS.map((point) => [...essential, ...secondary].some((cube) => covers(cube, point)))).toEqual(
        table,
      );
    }),
    runs(40),
  );
});
