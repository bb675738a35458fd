/** Weighted random sequences from reset. Enables and modes must stay put to get anywhere, so some inputs seldom change. */
import type { Random } from "../simulation/random";
import type { Setup } from "./setup";

/** A longer reset flushes the flops that have none of their own, as those of a synchroniser. */
const MORE_RESET_CYCLES = 3;
const PERIODS = [1, 1, 1, 8, 64];
/** The chances of a 1, in sixteenths, that the inputs of a sequence choose from. */
const WEIGHTS = [[8], [1, 8, 15], [0, 0, 0, 2, 8], [16, 16, 16, 14, 8], [0, 8, 16]];

export function randomSequence({ machine, reset, clocks }: Setup, length: number, random: Random): string[] {
  const choices = random.pick(WEIGHTS)!;
  const weights = Array.from(machine.inputs, () => random.pick(choices)!);
  const periods = weights.map(() => random.pick(PERIODS)!);
  const resetting = reset.cycles > 0 ? reset.cycles + MORE_RESET_CYCLES : 0;
  const idle = [
    ...clocks.map((clock) => 2 * clock),
    ...reset.active.map((literal) => literal ^ 1),
    ...machine.graph.held,
  ];
  const values = new Uint8Array(weights.length);
  const draws = new Int32Array(weights.length);
  return Array.from({ length: resetting + length }, (_, cycle) => {
    random.fill(draws);
    draws.forEach((draw, column) => {
      if (cycle === 0 || (draw >>> 16) % periods[column] === 0)
        values[column] = Number(((draw >>> 8) & 15) < weights[column]);
    });
    const vector = values.slice();
    for (const literal of cycle < resetting ? idle.concat(reset.held) : idle)
      vector[literal >> 1] = literal & 1;
    return vector.join("");
  });
}
