/** The waveforms of the good circuit and of a few faulty ones, on one axis of time. */
import type { Change } from "../formats/vcd-writer";
import { Machines } from "./machines";
import type { Network } from "./network";
import { symbolOf, valueIn, type Signal } from "./signals";
import { Simulator } from "./simulator";
import { applyVector, type Trial } from "./vectors";

export interface Waveforms {
  /** In order of time. The variable of `nets[n]` is `n` in the good circuit, and `(m + 1) * nets.length + n` in machine `m`. */
  changes: Change[];
  /** When each vector is applied. */
  starts: number[];
  end: number;
}

/** Inputs change at a round period, which the slowest of them sets. Undefined if there are more than `most` changes. */
export function recordWaveforms(
  network: Network,
  faults: ArrayLike<number>,
  trial: Trial,
  nets: readonly number[],
  most = Infinity,
): Waveforms | undefined {
  const machines = new Machines(network, faults);
  const simulator = new Simulator(network, machines, trial);
  const places = new Map(nets.map((net, at) => [network.shorted.get(net) ?? net, at]));
  const steps: Change[][] = [[]];
  const strobed: number[] = [];
  let [start, longest, count] = [0, 0, 0];
  const record = (node: number, old: Signal | undefined, next: Signal) => {
    const place = places.get(node);
    // The good circuit is on no list.
    for (let machine = -1; place !== undefined && machine < machines.count; machine++) {
      const value = symbolOf(valueIn(next, machine));
      if (old && value === symbolOf(valueIn(old, machine))) continue;
      const time = simulator.now - start;
      steps[steps.length - 1].push({ time, variable: (machine + 1) * nets.length + place, value });
      longest = Math.max(longest, time);
      count++;
    }
  };
  const nextStep = () => {
    steps.push([]);
    start = simulator.now + 1;
  };

  simulator.initialize(trial.state);
  start = simulator.now;
  for (const node of places.keys()) record(node, undefined, simulator.values[node]);
  simulator.observer = { changed: record };
  nextStep();
  for (let index = 0; index < trial.vectors.count; index++) {
    strobed.push(steps.length - 1);
    applyVector(simulator, trial, index, nextStep);
    if (count > most) return undefined;
  }
  const scale = 10 ** Math.max(1, Math.floor(Math.log10(longest + 1)));
  const period = scale * Math.ceil((longest + 1) / scale);
  steps.forEach((changes, step) => changes.forEach((change) => (change.time += step * period)));
  return {
    changes: steps.flat(),
    starts: strobed.map((step) => step * period),
    end: (steps.length - 1) * period,
  };
}
