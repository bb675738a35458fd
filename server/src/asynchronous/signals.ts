/**
 * A net's value in the good circuit and in every faulty one at once: LAMP's true value with its fault list
 * (Chappell, Elmendorf and Schmidt, "LAMP: Logic-Circuit Simulators", 1974, section IV).
 *
 * LAMP lists hard and star faults, and only on known nets. Here an entry holds the faulty value itself, so one
 * merge serves every list rule and nothing is lost at an X. A star fault is an entry whose value is X.
 */

/** Two rails: bit 0 says that the net may be 0, and bit 1 that it may be 1. */
export enum Value {
  /** LAMP's 2, the unknown that does not propagate: no value has arrived yet. */
  Unset,
  Zero,
  One,
  /** LAMP's 3. */
  X,
}

export const known = (bit: number): Value => (bit ? Value.One : Value.Zero);
export const isKnown = (value: Value) => value === Value.Zero || value === Value.One;
export const symbolOf = (value: Value) => "x01x"[value];

/** Never changed once made, so that nets can share one. */
export interface Signal {
  good: Value;
  /** In rising order, an `entry` for each faulty circuit that has another value. */
  list: readonly number[];
}

/** Four bits of value, so that a merge can carry two values on to the next. */
export const entry = (machine: number, value: number) => (machine << 4) | value;
export const machineOf = (listed: number) => listed >> 4;
export const valueOf = (listed: number): Value => listed & 15;

const NONE: readonly number[] = [];
const EVERYWHERE = [Value.Unset, Value.Zero, Value.One, Value.X].map((good): Signal => ({
  good,
  list: NONE,
}));
export const everywhere = (value: Value) => EVERYWHERE[value];

export function table(operation: (a: number, b: number) => number): Uint8Array {
  return new Uint8Array(256).map((_, at) => operation(at >> 4, at & 15));
}

/** Applies a `table` in every circuit. */
export function merge(a: Signal, b: Signal, operation: Uint8Array): Signal {
  const good: Value = operation[(a.good << 4) | b.good];
  const { list: left } = a;
  const { list: right } = b;
  if (left.length + right.length === 0) return { good, list: NONE };
  const list: number[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const first = i < left.length ? left[i] >> 4 : 0x7ffffff;
    const second = j < right.length ? right[j] >> 4 : 0x7ffffff;
    const x = first <= second ? left[i++] & 15 : a.good;
    const y = second <= first ? right[j++] & 15 : b.good;
    const value: Value = operation[(x << 4) | y];
    if (value !== good) list.push(entry(Math.min(first, second), value));
  }
  return { good, list };
}

export const map = (signal: Signal, operation: Uint8Array) => merge(signal, EVERYWHERE[0], operation);

/** Gives some circuits, in rising order, a value of their own. */
export function inject(signal: Signal, entries: readonly number[] | undefined): Signal {
  if (!entries?.length) return signal;
  const list: number[] = [];
  let at = 0;
  for (const forced of entries) {
    for (; at < signal.list.length && signal.list[at] >> 4 <= forced >> 4; at++)
      if (signal.list[at] >> 4 < forced >> 4) list.push(signal.list[at]);
    if (valueOf(forced) !== signal.good) list.push(forced);
  }
  while (at < signal.list.length) list.push(signal.list[at++]);
  return { good: signal.good, list };
}

export function valueIn({ good, list }: Signal, machine: number): Value {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (machineOf(list[middle]) < machine) low = middle + 1;
    else high = middle;
  }
  return low < list.length && machineOf(list[low]) === machine ? valueOf(list[low]) : good;
}

export function same(a: Signal, b: Signal): boolean {
  if (a.good !== b.good || a.list.length !== b.list.length) return false;
  if (a.list !== b.list)
    for (let at = 0; at < a.list.length; at++) if (a.list[at] !== b.list[at]) return false;
  return true;
}
