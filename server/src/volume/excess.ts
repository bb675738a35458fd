/**
 * Whether a place fails more than its share, by a likelihood ratio.
 *
 * For each defect, let r be how much likelier its fails are if it is at the place than if it fell at random. If an
 * extra share x of all defects is there, the logs are likelier by the product of 1 - x + x r. With no extra share,
 * r and so that product have a mean of at most 1, whatever x is. By Markov's inequality the product's mean over
 * some values of x then reaches k with a chance of at most 1 / k, and for any of n places at most n / k. This needs
 * no large counts, and a log that fits many places counts for little at each.
 */

/** From a half down to one in a million. */
const SHARES = Array.from({ length: 20 }, (_, at) => 2 ** -(at + 1));

/** How often a population without a systematic defect may show one, on a net or on a cell type. */
export const FALSE_ALARMS = 0.01;

export interface Excess {
  /** The logarithm of the likelihood ratio. */
  evidence: number;
  /** The likeliest extra share. */
  share: number;
}

/** `ratios` leaves out `others` defects, for which r is 0. Each weight says how much of a defect counts. */
export function excessOf(ratios: readonly number[], weights: readonly number[], others: number): Excess {
  const at = (share: number) =>
    ratios.reduce(
      (sum, ratio, index) => sum + weights[index] * Math.log1p(share * (ratio - 1)),
      others * Math.log1p(-share),
    );
  const logs = SHARES.map(at);
  const highest = Math.max(...logs);
  const mean = logs.reduce((sum, each) => sum + Math.exp(each - highest), 0) / logs.length;
  return { evidence: highest + Math.log(mean), share: SHARES[logs.indexOf(highest)] };
}

/** Climbs from a rough share to the likeliest. */
export function refineShare(
  ratios: readonly number[],
  weights: readonly number[],
  others: number,
  rough: number,
): number {
  const all = weights.reduce((sum, weight) => sum + weight, others);
  let share = rough;
  for (let round = 0; round < 200; round++)
    share = ratios.reduce((sum, ratio, at) => sum + weights[at] * blame(share, ratio), 0) / all;
  return share;
}

/** The chance that a defect is one of the extra ones. */
export const blame = (share: number, ratio: number) => (share * ratio) / (1 - share + share * ratio);

/** The most often that chance alone gives such evidence at any of so many places. */
export const chanceOf = ({ evidence }: Excess, places: number) => Math.min(1, places * Math.exp(-evidence));
