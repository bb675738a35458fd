/**
 * Synthesis does not build two levels: a literal that many primes have is one line, and its fault is theirs all at
 * once. So each function is factored by its commonest literal, over and over (Brayton, "Factoring Logic Functions",
 * IBM J. Res. Dev., 1987), and the prime faults that fall on one line are a group. This step is not in Bietti et al.
 */
import type { PrimeFault, PrimeModel } from "./prime-faults";
import type { Product } from "./two-level";

/** One group for each collapsed fault of the factored forms. It is taken to have a test if any member has. */
export function factoredFaults({ covers, faults }: PrimeModel): PrimeFault[][] {
  const groups = faults.flatMap((fault) => (fault.prime ? [] : [[fault]]));
  const byPrime = new Map<Product | undefined, PrimeFault[]>();
  for (const fault of faults) if (!byPrime.get(fault.prime)?.push(fault)) byPrime.set(fault.prime, [fault]);
  const group = (primes: readonly Product[], holds: (variable?: number) => boolean) =>
    groups.push(
      primes.flatMap((prime) => byPrime.get(prime) ?? []).filter(({ variable }) => holds(variable)),
    );

  /** `taken` are the variables that have been factored out of all these primes. */
  const factor = (primes: readonly Product[], taken: number[], isSum: boolean) => {
    for (let left = primes; left.length > 0;) {
      const counts = new Map<number, number>();
      for (const literal of left.flat())
        if (!taken.includes(literal >> 1)) counts.set(literal, (counts.get(literal) ?? 0) + 1);
      if (counts.size === 0) return;
      const [best] = [...counts].reduce((a, b) => (b[1] > a[1] ? b : a));
      const own = left.filter((prime) => prime.includes(best));
      // One more input of the same AND has no stuck-at-0 of its own. Where an OR begins, it can be stuck at 1.
      const isTerm = isSum || own.length < primes.length;
      if (isTerm) group(own, (variable) => variable === undefined);
      if (isTerm && !isSum && left === primes)
        group(primes, (variable) => variable !== undefined && !taken.includes(variable));
      group(own, (variable) => variable === best >> 1);
      factor(own, [...taken, best >> 1], false);
      left = left.filter((prime) => !prime.includes(best));
    }
  };
  for (const primes of covers.sums) factor(primes, [], true);
  return groups.filter(({ length }) => length > 0);
}
