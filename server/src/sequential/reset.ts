/**
 * The state after a reset. The reset inputs are held, with every other input unknown, until the state settles, so
 * that synchronous and asynchronous resets are treated alike, and a flop that no reset reaches stays unknown.
 */
import type { Circuit } from "../circuit/circuit";
import { rootLiterals } from "../circuit/steady";
import { GoodMachine } from "./good-machine";
import { uniformState, X, type Machine } from "./machine";

const RESET_NAME = /(^|[^a-z])([a-z]|sys|por|async|sync)?(rst|reset)[nbil]?($|[^a-z])/i;
/** A reset that needs more cycles than this leaves the rest unknown. */
const MAX_CYCLES = 64;

/** `held` are primary inputs, each `2 * input + value`; later ones win. */
export function stateUnder(machine: Machine, held: readonly number[]): Uint8Array {
  const inputs = new Uint8Array(machine.inputs.length).fill(X);
  for (const literal of held) inputs[literal >> 1] = literal & 1;
  const good = new GoodMachine(machine, uniformState(machine, X));
  // From all X, a bit that is known stays as it is.
  for (let cycle = 0, known = -1; cycle < MAX_CYCLES && known < countKnown(good.state); cycle++) {
    known = countKnown(good.state);
    good.step((column) => inputs[column]);
  }
  return good.state;
}

export const countKnown = (state: Uint8Array) => state.reduce((sum, value) => sum + (value === X ? 0 : 1), 0);

/**
 * `given` are the reset inputs and their active values. Without them, those serve that are named like a reset or
 * wired to an asynchronous pin, each at the value that initialises the most flops. `quiet` is what else is held
 * meanwhile.
 */
export function findReset(
  circuit: Circuit,
  machine: Machine,
  given?: readonly number[],
): { resets: number[]; state: Uint8Array; quiet: number[] } {
  const { primaryInputs, names, stateElements = [] } = circuit;
  const roots = rootLiterals(circuit);
  const atInputs = (literals: number[]) =>
    [...new Set(literals.map((literal) => roots[literal >> 1] ^ (literal & 1)))].filter(
      (literal) => literal >> 1 < primaryInputs,
    );
  const notShifting = atInputs(
    stateElements.flatMap(({ scanEnable }) => (scanEnable === undefined ? [] : scanEnable ^ 1)),
  );
  const wired = atInputs(
    stateElements.flatMap(({ asynchronous }) => asynchronous.map((node) => 2 * node + 1)),
  );
  const quiet = [...notShifting, ...wired.map((literal) => literal ^ 1), ...circuit.held];
  const under = (resets: readonly number[]) => stateUnder(machine, [...quiet, ...resets]);
  if (given) return { resets: [...given], state: under(given), quiet };

  const named = names.slice(0, primaryInputs).flatMap((name, input) => (RESET_NAME.test(name) ? input : []));
  let best = { resets: new Array<number>(), state: under([]) };
  for (const input of new Set([...named, ...wired.map((literal) => literal >> 1)])) {
    const before = best.resets;
    for (const literal of [2 * input + 1, 2 * input]) {
      const state = under([...before, literal]);
      if (countKnown(state) > countKnown(best.state)) best = { resets: [...before, literal], state };
    }
  }
  return { ...best, quiet };
}
