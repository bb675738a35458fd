/**
 * LAMP's event-driven simulator (Chappell, Elmendorf and Schmidt, 1974, sections III and IV). Each tick checks for
 * races and oscillation, commits every change that is due, and evaluates only what reads those. Every step works on
 * whole signals, so each faulty circuit gets just the waveforms that it would get alone.
 */
import { Gate } from "../circuit/gate";
import type { Cancellation } from "../runtime/cancellation";
import { Heap } from "../runtime/heap";
import { Device } from "./gates";
import { delayed, EITHER, type Step } from "./inertia";
import { CHANGE, findLatches, races, type GateLatch } from "./latches";
import type { Machines } from "./machines";
import type { Network } from "./network";
import { entry, everywhere, inject, map, merge, same, table, Value, type Signal } from "./signals";

export type Upset = "race" | "oscillation";

export interface Observer {
  changed?(node: number, old: Signal, next: Signal): void;
  /** A node is forced to X, in the circuits where `where` is not unset. */
  upset?(kind: Upset, node: number, where: Signal): void;
}

export interface SimulatorOptions {
  /** Ticks after which whatever still changes is taken to oscillate. */
  settleLimit?: number;
  /** The latches to analyse for races. By default, all. */
  latches?: GateLatch[];
  cancellation?: Pick<Cancellation, "check">;
}

const KEEP = table((next: Value, old) => (next === Value.Unset ? old : next));
const UNSET_TO_X = table((value: Value) => (value === Value.Unset ? Value.X : value));

export class Simulator {
  readonly values: Signal[];
  readonly latches: GateLatch[];
  now = 0;
  observer: Observer = {};
  private readonly histories: Step[][];
  private readonly latchOf = new Map<number, GateLatch>();
  /** LAMP's timing lists: for each tick, the nodes whose output may change. */
  private readonly agenda = new Map<number, Set<number>>();
  private readonly ticks = new Heap();
  private readonly ranks: Int32Array;
  private readonly isWoken: Uint8Array;
  private readonly wokenInstant = new Heap();
  private wokenTimed: number[] = [];
  /** Nodes that are held at X to end an oscillation. */
  private readonly held = new Set<number>();
  private mayBeUnset = false;

  constructor(
    readonly network: Network,
    readonly machines: Machines,
    private readonly options: SimulatorOptions = {},
  ) {
    const { inputs, instant } = network;
    this.values = inputs.map(() => everywhere(Value.Unset));
    this.histories = this.values.map((signal) => [{ time: -Infinity, signal }]);
    this.ranks = new Int32Array(inputs.length).fill(-1);
    instant.forEach((node, rank) => (this.ranks[node] = rank));
    this.isWoken = new Uint8Array(inputs.length);
    this.latches = options.latches ?? findLatches(network);
    for (const latch of this.latches) for (const gate of latch.gates) this.latchOf.set(gate, latch);
  }

  /** Section 3.1. A given state spreads while all else is unset, and then the loops that it missed become X. */
  initialize(state: ReadonlyMap<number, Value> = new Map()): void {
    this.mayBeUnset = state.size > 0;
    const rest = this.mayBeUnset ? Value.Unset : Value.X;
    this.values.forEach((_, node) => this.force(node, everywhere(state.get(node) ?? rest)));
    this.settle();
    if (!this.mayBeUnset) return;
    for (const node of this.network.looped) this.force(node, map(this.values[node], UNSET_TO_X));
    this.settle();
  }

  /** Changes inputs, all at one instant, and runs until nothing moves. The first call must give every input. */
  apply(inputs: Iterable<readonly [number, Value]>): void {
    this.now++;
    for (const [input, value] of inputs) this.commit(input, this.machines.withStem(input, everywhere(value)));
    this.settle();
    this.mayBeUnset = false;
  }

  /** Takes the dropped machines off every list. */
  purge(): void {
    const { isLive } = this.machines;
    const live = (signal: Signal) =>
      signal.list.every(isLive) ? signal : { good: signal.good, list: signal.list.filter(isLive) };
    this.machines.purge();
    this.values.forEach((signal, node) => {
      this.values[node] = live(signal);
      if (this.ranks[node] < 0) for (const step of this.histories[node]) step.signal = live(step.signal);
    });
  }

  private force(node: number, signal: Signal): void {
    const forced = this.machines.withStem(node, signal);
    this.histories[node] = [{ time: -Infinity, signal: forced }];
    this.commit(node, forced);
    if (this.network.operations[node] !== Gate.Input) this.wake(node);
  }

  /** What was held at X is let go once more, so that it stays X only if its loop keeps it so. */
  private settle(): void {
    this.propagate();
    this.run();
    if (this.held.size > 0) this.run();
    if (!this.mayBeUnset) this.distrustClocks();
  }

  /** A clock that stays X was not on its way down after all, and may have had any edges. */
  private distrustClocks(): void {
    const { values, network } = this;
    // Each round may make more clocks X, as along a ripple counter.
    for (let rounds = network.edges.length; rounds > 0; rounds--) {
      const stale = network.edges.filter((node) => !same(values[node], map(values[node], UNSET_TO_X)));
      if (stale.length === 0) return;
      for (const node of stale) this.force(node, map(values[node], UNSET_TO_X));
      this.propagate();
      this.run();
    }
  }

  private run(): void {
    const { settleLimit = this.network.settleLimit, cancellation } = this.options;
    const limit = this.now + settleLimit;
    for (const node of this.held) this.schedule(node, this.now + 1);
    this.held.clear();
    while (this.ticks.size > 0) {
      cancellation?.check();
      this.now = this.ticks.pop();
      const changes = new Map<number, Signal>();
      for (const node of this.agenda.get(this.now)!)
        changes.set(
          node,
          delayed(
            this.values[node],
            this.histories[node],
            this.network.delays[node]!,
            this.now,
            this.mayBeUnset,
          ),
        );
      this.agenda.delete(this.now);
      if (this.latchOf.size > 0) this.checkRaces(changes);
      for (const [node, next] of changes) this.commit(node, this.now > limit ? this.damp(node, next) : next);
      this.propagate();
    }
  }

  private checkRaces(changes: Map<number, Signal>): void {
    for (const node of changes.keys()) {
      const latch = this.latchOf.get(node);
      if (latch?.gates[0] !== node || !changes.has(latch.gates[1])) continue;
      const [first, second] = latch.gates.map((gate) => merge(this.values[gate], changes.get(gate)!, CHANGE));
      const exempt = this.machines.on(latch.lines).map((machine) => entry(machine, Value.Unset));
      const racing = inject(races(latch, first, second), exempt);
      if (same(racing, everywhere(Value.Unset))) continue;
      for (const gate of latch.gates) {
        changes.set(gate, merge(changes.get(gate)!, racing, EITHER));
        this.schedule(gate, this.now + 1);
        this.observer.upset?.("race", gate, racing);
      }
    }
  }

  /** Sections 3.4 and 4.3: past the limit, an output that changes becomes X and stays so. */
  private damp(node: number, next: Signal): Signal {
    const damped = merge(this.values[node], next, EITHER);
    this.observer.upset?.("oscillation", node, merge(this.values[node], damped, CHANGE));
    if (!same(damped, next)) this.held.add(node);
    return damped;
  }

  private commit(node: number, next: Signal): void {
    const old = this.values[node];
    if (same(old, next)) return;
    this.values[node] = next;
    this.observer.changed?.(node, old, next);
    for (const reader of this.network.readers[node]) this.wake(reader);
  }

  private wake(node: number): void {
    if (this.isWoken[node]) return;
    this.isWoken[node] = 1;
    if (this.ranks[node] < 0) this.wokenTimed.push(node);
    else this.wokenInstant.push(this.ranks[node]);
  }

  private propagate(): void {
    const { instant, delays } = this.network;
    while (this.wokenInstant.size > 0) {
      const node = instant[this.wokenInstant.pop()];
      this.commit(node, this.evaluate(node, this.values[node]));
    }
    for (const node of this.wokenTimed) {
      const history = this.histories[node];
      const last = history[history.length - 1].signal;
      const signal = this.evaluate(node, last);
      if (same(last, signal)) continue;
      history.push({ time: this.now, signal });
      const { riseMin, riseMax, fallMin, fallMax } = delays[node]!;
      this.schedule(node, this.now + riseMin);
      for (const ticks of [riseMax, fallMin, fallMax])
        if (ticks !== riseMin) this.schedule(node, this.now + ticks);
    }
    this.wokenTimed = [];
  }

  private evaluate(node: number, last: Signal): Signal {
    this.isWoken[node] = 0;
    const signal = this.machines.evaluate(node, this.values);
    const keeps = this.mayBeUnset && this.network.operations[node] !== Device.Short;
    return keeps ? merge(signal, last, KEEP) : signal;
  }

  private schedule(node: number, tick: number): void {
    if (this.agenda.get(tick)?.add(node)) return;
    this.agenda.set(tick, new Set([node]));
    this.ticks.push(tick);
  }
}
