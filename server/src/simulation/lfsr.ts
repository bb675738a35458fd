/**
 * The patterns of a fault emulator's generator, bit for bit. A register that shifted once for each pattern would give
 * neighbouring inputs the same values a pattern apart. So each register leaps its whole length at once, which costs
 * one XOR a bit, and there is one register for every 89 inputs.
 */
import { createPatterns, type Patterns } from "../formats/patterns";
import { Random } from "./random";
import { holdInputs } from "./stimulus";

/** The sequence s[t] = s[t - lag] ^ s[t - degree]. */
export interface Recurrence {
  degree: number;
  lag: number;
}

/** x^89 + x^38 + 1 is irreducible, and 2^89 - 1 is prime, so that is the period with any leap. */
export const RECURRENCE: Recurrence = { degree: 89, lag: 51 };

export interface Lfsr {
  count: number;
  seed: number;
}

/** Replaces `degree` bits of the sequence, oldest first, with the next. */
export function leap(register: Uint8Array, { degree, lag }: Recurrence): void {
  for (let bit = 0; bit < lag; bit++) register[bit] ^= register[bit + degree - lag];
  for (let bit = lag; bit < degree; bit++) register[bit] ^= register[bit - lag];
}

/** What each register holds in the first pattern. Input `i` is bit `i % 89` of register `i / 89`. */
export function seedRegisters(seed: number, width: number): Uint8Array[] {
  const { degree } = RECURRENCE;
  const random = new Random(seed);
  return Array.from({ length: Math.ceil(width / degree) }, () => {
    const register = new Uint8Array(degree).map(() => random.below(2));
    // All zeros is the one state that it never leaves.
    if (!register.includes(1)) register[0] = 1;
    return register;
  });
}

/** `held` is as in `Graph`. */
export function lfsrPatterns({ count, seed }: Lfsr, width: number, held: Iterable<number>): Patterns {
  const patterns = createPatterns(width, count);
  seedRegisters(seed, width).forEach((register, index) => {
    const first = index * register.length;
    const used = Math.min(register.length, width - first);
    for (let pattern = 0; pattern < count; pattern++) {
      const row = (pattern >> 5) * width + first;
      for (let bit = 0; bit < used; bit++) patterns.ones[row + bit] |= register[bit] << pattern;
      leap(register, RECURRENCE);
    }
  });
  return holdInputs(patterns, held);
}
