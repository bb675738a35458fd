/**
 * The mix of types in a population, by expectation maximisation (Dempster, Laird and Rubin, 1977). One log seldom
 * settles its type: an open that is seen twice looks stuck. But each mix predicts how many logs of each look there
 * will be, and the one that predicts best has no such bias. The shares of each type's behaviours are fitted too.
 */
import { DEFECT_TYPES, PRIOR, sumByType, total, TYPE_OF } from "./types";

/** A type's behaviours start as equals, with the weight of this many defects. */
const PRIOR_DEFECTS = 10;
const MOST_ROUNDS = 3000;
const TOLERANCE = 1e-6;
const WIDTH = TYPE_OF.length;

/** Every type as likely as another. */
export const EVEN = PRIOR.map((share) => share / DEFECT_TYPES.length);

/** For each behaviour, how likely it is to be behind some fails, given its share and its chance of giving them. */
export function posterior(shares: readonly number[], chances: ArrayLike<number>): number[] {
  const joint = shares.map((share, behaviour) => share * chances[behaviour]);
  const sum = total(joint);
  return joint.map((chance) => chance / sum);
}

/** `chances` has a row for each defect, and `weights` says how much of it counts. Returns a share for each behaviour. */
export function fitShares(chances: Float64Array, weights: Float64Array): number[] {
  const all = total(weights);
  let shares = EVEN;
  for (let round = 0; round < MOST_ROUNDS && all > 0; round++) {
    const counts = new Float64Array(WIDTH);
    for (let defect = 0, row = 0; defect < weights.length; defect++, row += WIDTH) {
      let sum = 0;
      for (let at = 0; at < WIDTH; at++) sum += shares[at] * chances[row + at];
      const scale = weights[defect] / sum;
      for (let at = 0; at < WIDTH; at++) counts[at] += scale * shares[at] * chances[row + at];
    }
    const ofType = sumByType(counts);
    const before = shares;
    shares = TYPE_OF.map((type, at) => {
      const within = (counts[at] + PRIOR_DEFECTS * PRIOR[at]) / (ofType[type] + PRIOR_DEFECTS);
      return Math.max(ofType[type] / all, TOLERANCE / 1000) * within;
    });
    if (shares.every((share, at) => Math.abs(share - before[at]) < TOLERANCE)) break;
  }
  return shares;
}

/** For each type, the standard error of its share, from the curvature of the likelihood at the fit. */
export function standardErrors(
  chances: Float64Array,
  weights: Float64Array,
  shares: readonly number[],
): number[] {
  const all = total(weights);
  const ofType = sumByType(shares);
  // The prior holds the behaviours of a type together, and no share can be off by more than 1.
  const curvature = TYPE_OF.map((type, a) =>
    TYPE_OF.map((other, b) => {
      const prior = PRIOR_DEFECTS / (ofType[type] + PRIOR_DEFECTS / (all + 1)) ** 2;
      return other !== type ? 0 : a === b ? prior * (1 / PRIOR[a] - 1) + 1 : -prior;
    }),
  );
  const slopes = shares.map(() => all);
  weights.forEach((weight, defect) => {
    const row = chances.subarray(defect * WIDTH, (defect + 1) * WIDTH);
    const sum = total(shares.map((share, at) => share * row[at]));
    for (let a = 0; a < WIDTH; a++) {
      slopes[a] -= (weight * row[a]) / sum;
      for (let b = 0; b < WIDTH; b++) curvature[a][b] += (weight * row[a] * row[b]) / sum ** 2;
    }
  });
  // A share that the logs press against 0 is held there by the slope.
  slopes.forEach((slope, at) => (curvature[at][at] += slope > 0 ? slope / (shares[at] + 1 / slope) : 0));
  // The variance of a type's sum, given that all shares add up to 1.
  const ofAll = solve(
    curvature,
    shares.map(() => 1),
  );
  return DEFECT_TYPES.map((_, type) => {
    const own = sumByType(
      solve(
        curvature,
        TYPE_OF.map((each) => Number(each === type)),
      ),
    )[type];
    return Math.sqrt(Math.max(own - sumByType(ofAll)[type] ** 2 / total(ofAll), 0));
  });
}

/** Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
function solve(matrix: readonly number[][], wanted: readonly number[]): number[] {
  const rows = matrix.map((row, at) => [...row, wanted[at]]);
  rows.forEach((pivot, at) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  });
  return rows.map((row, at) => row[rows.length] / row[at]);
}
