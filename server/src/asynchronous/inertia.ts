/**
 * Inertial delays with a least and a most time to rise and to fall. Each rail of the output has its own: it may be 1
 * once the gate's function may have been 1 for the least time to rise, and until that has been 0 for the most time to
 * fall. So an output is X between the two times, and a pulse shorter than the least time vanishes.
 */
import type { Delay } from "../formats/verilog/delay";
import { merge, table, Value, type Signal } from "./signals";

/** A value that a gate's function took, from a tick on. */
export interface Step {
  time: number;
  signal: Signal;
}

const BOTH = table((a, b) => a & b);
export const EITHER = table((a, b) => a | b);
const ARRIVING = table((old: Value, next: Value) =>
  old === Value.Unset && next !== old ? Value.X : Value.Unset,
);
const RAILS = table((high, low) => (high & 2) | (low & 1));

/** The output at a tick. Steps that can no longer matter leave the history. */
export function delayed(
  output: Signal,
  history: Step[],
  delay: Delay,
  now: number,
  mayBeUnset: boolean,
): Signal {
  const longest = Math.max(delay.riseMax, delay.fallMax);
  while (history.length > 1 && history[1].time <= now - longest) history.shift();
  if (history.length === 1) return history[0].signal;
  const over = (ticks: number, operation: Uint8Array) => {
    let at = history.length - 1;
    let { signal } = history[at];
    while (at > 0 && history[at].time > now - ticks) signal = merge(signal, history[--at].signal, operation);
    return signal;
  };
  const rails = (high: number, low: number, operation: Uint8Array) =>
    high === low ? over(high, operation) : merge(over(high, operation), over(low, operation), RAILS);
  const lingering = merge(output, rails(delay.fallMax, delay.riseMax, EITHER), BOTH);
  const next = merge(rails(delay.riseMin, delay.fallMin, BOTH), lingering, EITHER);
  if (!mayBeUnset) return next;
  // An unset output has no rail to linger, and must not pass through a known value on its way to X.
  return merge(next, merge(merge(output, next, ARRIVING), over(longest, EITHER), BOTH), EITHER);
}
