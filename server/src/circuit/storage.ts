/**
 * Flops and latches for one scan test. A flop's state is set by the pattern, and what it would hold after the
 * clock is observed. A latch is transparent while it is enabled, and unknown otherwise.
 */
import { constant, mux, pin, type Formula } from "../formats/formula";
import type { CircuitBuilder, FlopRecord, Signal } from "./builder";
import { PinSite } from "./circuit";
import { Gate } from "./gate";

/** Formulas read `pins`, then the stored value, then an unknown. The pins must bear many readers. */
export interface Storage {
  /** Gives the element its name and place. */
  of: Signal;
  pins: readonly Signal[];
  isLatch: boolean;
  clock: Formula;
  next: Formula;
  /** The value under the asynchronous controls, given what it would be without them. */
  override: (otherwise: Formula) => Formula;
  controls: Formula[];
  /** The clock always arrives, whatever gates it passes. */
  isIdeal: boolean;
}

const hidden = (signal: Signal): Signal => ({ ...signal, site: PinSite.Never });

/** Returns the stored value as the outputs see it. */
export function buildStorage(
  builder: CircuitBuilder,
  storage: Storage,
): { value: Signal; flop?: FlopRecord } {
  const { of, pins, override } = storage;
  const name = builder.netNames[of.net];
  const compute = (formula: Formula, stored: Signal) => builder.compute(formula, of, [...pins, stored]);
  const stored = pin(pins.length);
  const state = builder.inner(storage.isLatch ? Gate.Unknown : Gate.Input, of, []);
  const stateGate = builder.driver[state.net];
  const clock = compute(storage.clock, state);
  const asynchronous = storage.controls.map((control) => compute(control, state));
  builder.sink(Gate.Hidden, name, clock);

  if (storage.isLatch) {
    const next = compute(storage.next, state);
    builder.otherClocks.push(clock.net);
    for (const signal of [next, ...asynchronous]) builder.sink(Gate.Hidden, name, signal);
    const open = builder.compute(mux(pin(0), pin(1), pin(2)), of, [clock, next, state]);
    const value = builder.inner(Gate.Buf, of, [compute(override(stored), open)]);
    builder.latches.add(builder.driver[value.net]);
    builder.latchRecords.push({
      name,
      start: of.start,
      end: of.end,
      state: state.net,
      value: value.net,
      enable: clock.net,
      asynchronous: asynchronous.map(({ net }) => net),
    });
    builder.timing.latches.push({
      state: state.net,
      value: value.net,
      data: next.net,
      clock: clock.net,
      open: open.net,
    });
    return { value };
  }

  const value = compute(override(stored), state);
  // Every test pulses the clock, which may load what a reset would have. The chip is also reset with none.
  if (asynchronous.length > 0) builder.sink(Gate.Hidden, name, value);
  const next = compute(storage.next, value);
  let loaded = next;
  let pulsePin: number | undefined;
  if (!storage.isIdeal) {
    const pulse = builder.inner(Gate.Buf, of, [builder.inner(Gate.One, of, [])]);
    pulsePin = builder.pinNets.length - 1;
    loaded = builder.compute(mux(pin(0), pin(1), pin(2)), of, [pulse, next, value]);
  }
  const capture = builder.sink(Gate.Output, name, compute(override(stored), loaded));
  const flop: FlopRecord = {
    name,
    start: of.start,
    end: of.end,
    scanned: true,
    state: stateGate,
    capture,
    pulsePin,
    value: value.net,
    next: next.net,
    clock: clock.net,
    asynchronous: asynchronous.map(({ net }) => net),
  };
  builder.flops.push(flop);
  return { value, flop };
}

export interface WrittenStorage {
  output: Signal;
  data: Signal;
  clock?: Signal;
  isLatch?: boolean;
  /** In priority order. */
  overrides: { when: Signal; value: Signal | 0 | 1 }[];
}

/** A BENCH flop, or one bit of an `always` block. Its clock is ideal, as BENCH does not even write it. */
export function writtenStorage(builder: CircuitBuilder, written: WrittenStorage): FlopRecord | undefined {
  const { output, data, clock, isLatch = false, overrides } = written;
  if (!isLatch && overrides.length === 0) return plainFlop(builder, output, data, clock);
  const pins: Signal[] = [];
  const read = (signal: Signal) =>
    pin(pins.push(builder.inner(Gate.Buf, output, [{ pinNumber: pins.length, ...signal }])) - 1);
  const next = read(data);
  const edge = read(isLatch ? clock! : hidden(clock!));
  const controls = overrides.map(({ when }) => read(when));
  const forced = overrides.map(({ value }) => (typeof value === "number" ? constant(value) : read(value)));
  const override = (otherwise: Formula) =>
    controls.reduceRight((rest, when, at) => mux(when, forced[at], rest), otherwise);
  const { value, flop } = buildStorage(builder, {
    of: output,
    pins,
    isLatch,
    clock: edge,
    next,
    override,
    controls,
    isIdeal: true,
  });
  builder.gate(Gate.Buf, output, [value]);
  return flop;
}

function plainFlop(builder: CircuitBuilder, output: Signal, data: Signal, clock?: Signal): FlopRecord {
  const name = builder.netNames[output.net];
  const state = builder.gate(Gate.Input, output, []);
  const capture = builder.sink(Gate.Output, name, data);
  if (clock) builder.sink(Gate.Hidden, name, hidden(clock));
  const flop: FlopRecord = {
    name,
    start: output.start,
    end: output.end,
    scanned: true,
    state,
    capture,
    value: output.net,
    next: data.net,
    clock: clock?.net,
    asynchronous: [],
  };
  builder.flops.push(flop);
  return flop;
}
