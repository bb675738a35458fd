/**
 * The circuit with its loops closed again and its delays in whole ticks. The circuit's nodes keep their numbers and
 * their pins their order, so its faults and names apply. Storage and shorts add nodes after them.
 */
import type { Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Timing } from "../circuit/timing";
import type { Delay } from "../formats/verilog/delay";
import { components, isLoop } from "./components";
import { Device, type Operation } from "./gates";

export interface Short {
  nets: [number, number];
  /** The value that wins. */
  dominant: 0 | 1;
}

export interface NetworkOptions {
  /** Of each gate that has none written. Default 1. */
  delay?: Delay;
  ignoreWritten?: boolean;
  shorts?: readonly Short[];
}

const fixed = (time: number): Delay => ({ riseMin: time, riseMax: time, fallMin: time, fallMax: time });
const ONE = fixed(1);
const FINEST = 1000;

export class Network {
  readonly operations: Operation[];
  readonly inputs: number[][];
  readonly readers: number[][];
  /** Absent for a node that takes no time. */
  readonly delays: (Delay | undefined)[];
  readonly ticksPerUnit: number;
  /** The nodes that take no time, each after those of them that it reads. */
  readonly instant: number[];
  /** For each node, the circuit's node that it is part of. */
  readonly origins: number[];
  /** The input that clocks the flops of BENCH, which has none written. */
  clock?: number;
  /** From a flop's or a latch's state and value to the nodes that hold them. */
  readonly holders = new Map<number, number[]>();
  /** From a net that may be shorted to the node that its loads read. */
  readonly shorted = new Map<number, number>();
  /** The nodes that remember which way a clock is going. */
  readonly edges: number[] = [];
  readonly looped = new Set<number>();
  /** Twice the time of the longest path, on which a loop counts with all of its gates. */
  readonly settleLimit: number;

  constructor(
    readonly circuit: Circuit,
    readonly options: NetworkOptions = {},
  ) {
    const { type, faninStart, fanin } = circuit;
    const timing = circuit.timing!;
    this.operations = Array.from(type);
    this.origins = this.operations.map((_, node) => node);
    this.inputs = this.origins.map((node) =>
      Array.from(fanin.subarray(faninStart[node], faninStart[node + 1])),
    );
    const delays = chooseDelays(circuit, timing, options);
    this.ticksPerUnit = resolution(delays);
    this.delays = delays.map((delay) => delay && inTicks(delay, this.ticksPerUnit));

    for (const { unknown, driver } of timing.cuts) this.set(unknown, Gate.Buf, [driver]);
    for (const { state, value, data, clock, open } of timing.latches) {
      this.set(open, Device.Latch, [clock!, data, state]);
      this.set(state, Gate.Buf, [value]);
      this.delays[state] = ONE;
      this.holders.set(value, [state]).set(state, [state]);
    }
    const hasRanges = this.delays.some(
      (each) => each && (each.riseMin < each.riseMax || each.fallMin < each.fallMax),
    );
    for (const flop of timing.flops) this.addFlop(flop, hasRanges);
    this.instant = this.orderInstant();
    this.settleLimit = 2 * this.findLoops() + 2;
    if (options.shorts?.length) {
      this.addShorts(options.shorts);
      this.instant = this.orderInstant();
    }
    this.readers = this.inputs.map((): number[] => []);
    this.inputs.forEach((inputs, node) => new Set(inputs).forEach((input) => this.readers[input].push(node)));
  }

  private set(node: number, operation: Operation, inputs: number[]): void {
    this.operations[node] = operation;
    this.inputs[node] = inputs;
  }

  private add(origin: number, operation: Operation, inputs: number[], delay?: Delay): number {
    this.operations.push(operation);
    this.inputs.push(inputs);
    this.delays.push(delay);
    return this.origins.push(origin) - 1;
  }

  /** A master and a slave latch, which come through a clock edge of unknown time if the data stands still. */
  private addFlop(
    { state, value, data, clock, controls, falling }: Timing["flops"][number],
    hasRanges: boolean,
  ): void {
    const written = clock ?? (this.clock ??= this.add(state, Gate.Input, []));
    const inverse = this.add(state, Gate.Not, [written]);
    const forced = controls.length > 0 ? this.add(state, Gate.Or, controls.slice()) : undefined;
    const holders: number[] = [];
    const latch = (enable: number, from: number) => {
      const before = this.add(state, Gate.Buf, [], ONE);
      const node = this.add(state, Device.Latch, [enable, from, before]);
      this.inputs[before] = [
        forced === undefined ? node : this.add(state, Device.Latch, [forced, value, node]),
      ];
      holders.push(before);
      return node;
    };
    const master = latch(falling ? written : inverse, data);
    const active = falling ? inverse : written;
    this.set(state, Gate.Buf, [latch(hasRanges ? this.addEdge(state, active) : active, master)]);
    this.holders.set(state, holders).set(value, holders);
  }

  /** While a clock is X on its way down, both latches would seem open, and the data would run through. */
  private addEdge(origin: number, clock: number): number {
    const last = this.add(origin, Gate.Buf, [], ONE);
    this.edges.push(last);
    return (this.inputs[last][0] = this.add(origin, Device.Edge, [clock, last]));
  }

  private addShorts(shorts: readonly Short[]): void {
    const { shorted } = this;
    const loads = this.inputs.slice();
    for (const { nets } of shorts) {
      nets.forEach((net, side) => {
        if (!shorted.has(net)) shorted.set(net, this.add(net, Device.Short, [net]));
        this.inputs[shorted.get(net)!].push(nets[1 - side]);
      });
    }
    for (const inputs of loads) inputs.forEach((input, at) => (inputs[at] = shorted.get(input) ?? input));
  }

  /** A loop must take some time, so one that is written without any gets a tick. */
  private orderInstant(): number[] {
    const { delays, inputs } = this;
    const order: number[] = [];
    const [ON_PATH, PLACED] = [1, 2];
    const states = new Uint8Array(inputs.length);
    const next = new Int32Array(inputs.length);
    for (let root = 0; root < inputs.length; root++) {
      const path = states[root] || delays[root] ? [] : [root];
      while (path.length > 0) {
        const node = path[path.length - 1];
        const input = inputs[node].at(next[node]++);
        states[node] = input === undefined ? PLACED : ON_PATH;
        if (input === undefined) order.push(path.pop()!);
        else if (states[input] === ON_PATH) delays[input] = ONE;
        else if (!states[input] && !delays[input]) path.push(input);
      }
    }
    return order.filter((node) => !delays[node]);
  }

  /** Returns the time of the longest path. */
  private findLoops(): number {
    const inputsOf = (node: number) => this.inputs[node];
    const arrival = new Float64Array(this.inputs.length);
    for (const component of components(this.inputs.keys(), inputsOf)) {
      let [start, length] = [0, 0];
      for (const node of component) {
        for (const input of inputsOf(node)) start = Math.max(start, arrival[input]);
        length += Math.max(this.delays[node]?.riseMax ?? 0, this.delays[node]?.fallMax ?? 0);
      }
      for (const node of component) arrival[node] = start + length;
      if (isLoop(component, inputsOf)) for (const node of component) this.looped.add(node);
    }
    return arrival.reduce((most, time) => Math.max(most, time), 0);
  }
}

/** Only what the user sees as a gate, a cell or a flop takes time. */
function chooseDelays(circuit: Circuit, timing: Timing, options: NetworkOptions): (Delay | undefined)[] {
  const { stemSite, faninStart } = circuit;
  const usual = options.delay ?? ONE;
  const delays = Array.from(stemSite, (isSite, node) =>
    isSite && faninStart[node + 1] > faninStart[node] ? usual : undefined,
  );
  for (const { state } of timing.flops) if (stemSite[state]) delays[state] = usual;
  for (const node of timing.aliases) if (circuit.nodeCell[node] < 0) delays[node] = undefined;
  for (const { delay, inner, outputs } of timing.statements) {
    for (const node of inner) delays[node] = undefined;
    for (const node of outputs) delays[node] = options.ignoreWritten ? usual : (delay ?? usual);
  }
  return delays;
}

const timesOf = ({ riseMin, riseMax, fallMin, fallMax }: Delay) => [riseMin, riseMax, fallMin, fallMax];

function resolution(delays: (Delay | undefined)[]): number {
  const times = [...new Set(delays)].flatMap((delay) => (delay ? timesOf(delay) : []));
  let scale = 1;
  while (scale < FINEST && times.some((time) => Math.abs(time * scale - Math.round(time * scale)) > 1e-6))
    scale *= 10;
  return scale;
}

function inTicks(delay: Delay, scale: number): Delay | undefined {
  if (delay.riseMax === 0 && delay.fallMax === 0) return undefined;
  const [riseMin, riseMax, fallMin, fallMax] = timesOf(delay).map((time) =>
    Math.max(1, Math.round(time * scale)),
  );
  return { riseMin, riseMax, fallMin, fallMax };
}
