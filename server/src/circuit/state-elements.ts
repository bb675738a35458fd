/**
 * The flops and latches, for simulation in which a vector is one pulse of every clock. Where that does not say
 * when an element stores, it gets an obstacle, and nobody may take its value for known.
 */
import { mux, pin as formulaPin } from "../formats/formula";
import type { CircuitBuilder, FlopRecord } from "./builder";
import { inversion, isParity, PinSite, type Circuit, type StateElement } from "./circuit";
import type { ClockTree } from "./clocks";
import { Gate } from "./gate";
import type { Levelized } from "./levelize";
import { rootLiterals, steadyValues } from "./steady";

/** Bits for the ways in which a node follows a clock. */
const [WITH, AGAINST] = [1, 2];

/** A scan test takes the clock of a written flop to arrive. Over many cycles its gating counts, as a cell's does. */
export function heedClockGates(
  builder: CircuitBuilder,
  { circuit, nodeOfNet }: Levelized,
  tree: ClockTree,
): void {
  const roots = rootLiterals(circuit);
  for (const flop of builder.flops) {
    if (flop.clock === undefined || flop.pulsePin !== undefined) continue;
    const clock = nodeOfNet(flop.clock);
    if (!tree.carriesClock(clock) || roots[clock] >> 1 < circuit.primaryInputs) continue;
    builder.scope = builder.gateScopes[flop.capture];
    const pin = builder.faninStart[flop.capture];
    const [start, end] = builder.pinSpans.slice(2 * pin, 2 * pin + 2);
    const of = { net: builder.gateNets[flop.capture], start, end };
    const next = builder.inner(Gate.Buf, of, [
      { ...of, net: builder.pinNets[pin], site: builder.pinSites[pin] },
    ]);
    const pulse = builder.inner(Gate.Buf, of, [builder.inner(Gate.One, of, [])]);
    flop.pulsePin = builder.pinNets.length - 1;
    const kept = { ...of, net: flop.value, site: PinSite.Never };
    builder.pinNets[pin] = builder.compute(mux(formulaPin(0), formulaPin(1), formulaPin(2)), of, [
      pulse,
      next,
      kept,
    ]).net;
    builder.pinSites[pin] = PinSite.Never;
  }
}

/** The clock tree is numbered as `draft`; the result, as `final`. */
export function stateElements(
  builder: CircuitBuilder,
  draft: Levelized,
  final: Levelized,
  tree?: ClockTree,
): StateElement[] {
  const clocks = tree?.clocks ?? [];
  const phases = clockPhases(draft.circuit, clocks, (node) => tree!.carriesClock(node));
  const nodeOfGate = (gate: number) => final.nodeOfNet(builder.gateNets[gate]);
  const roots = rootLiterals(draft.circuit);

  const clocking = (
    flop: FlopRecord,
  ): Pick<StateElement, "clock" | "mixedClock" | "isFalling" | "obstacle"> => {
    if (flop.clock === undefined) return { clock: -1, isFalling: false };
    const node = draft.nodeOfNet(flop.clock);
    const timing = { clock: tree!.clockOf(node), isFalling: (phases[node] === AGAINST) !== !!flop.isFalling };
    if (phases[node] === 0) return { ...timing, obstacle: "is not clocked from an input" };
    if (phases[node] === (WITH | AGAINST))
      return { ...timing, obstacle: "may store on either edge of its clock" };
    return timing.clock < 0 ? { ...timing, mixedClock: roots[node] >> 1 } : timing;
  };
  const flops = builder.flops.map((flop): StateElement => ({
    name: flop.name,
    start: flop.start,
    end: flop.end,
    state: nodeOfGate(flop.state),
    next: nodeOfGate(flop.capture),
    value: final.nodeOfNet(flop.value),
    isScanned: flop.scanned,
    isLatch: false,
    asynchronous: flop.asynchronous.map(final.nodeOfNet),
    scanEnable:
      flop.scan?.enable === undefined
        ? undefined
        : 2 * final.nodeOfNet(flop.scan.enable) + (flop.scan.enableValue ?? 1),
    ...clocking(flop),
  }));
  blockLateFlops(final.circuit, flops);
  return flops.concat(latches(builder, final, clocks));
}

function clockPhases(circuit: Circuit, clocks: number[], isFollowed: (node: number) => boolean): Uint8Array {
  const { type, faninStart, fanin } = circuit;
  const phases = new Uint8Array(type.length);
  for (const clock of clocks) phases[clock] = WITH;
  for (let node = circuit.inputCount; node < type.length && clocks.length > 0; node++) {
    if (!isFollowed(node)) continue;
    let phase = 0;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) phase |= phases[fanin[pin]];
    if (phase && isParity(type[node])) phase = WITH | AGAINST;
    phases[node] = inversion(type[node]) ? ((phase & WITH) << 1) | (phase >> 1) : phase;
  }
  return phases;
}

/** A falling edge comes after the rising one, so it would store values that the cycle does not work out. */
function blockLateFlops({ type, faninStart, fanin }: Circuit, flops: StateElement[]): void {
  if (!flops.some(({ isFalling }) => isFalling)) return;
  const hasChanged = new Uint8Array(type.length);
  for (const { state, isFalling } of flops) if (!isFalling) hasChanged[state] = 1;
  for (let node = 0; node < type.length; node++)
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
      hasChanged[node] |= hasChanged[fanin[pin]];
  for (const flop of flops)
    if (flop.isFalling && hasChanged[flop.next])
      flop.obstacle ??= "stores on the falling edge what other flops stored on the rising edge";
}

/** One that is open while the clocks rest needs no memory, as in a clock gate. */
function latches(
  builder: CircuitBuilder,
  { circuit, nodeOfNet }: Levelized,
  clocks: number[],
): StateElement[] {
  if (builder.latchRecords.length === 0) return [];
  const phases = clockPhases(circuit, clocks, () => true);
  const atRest = steadyValues(circuit, new Map(clocks.map((clock) => [clock, 0])));
  return builder.latchRecords
    .filter(({ enable }) => atRest[nodeOfNet(enable)] !== 1)
    .map(({ name, start, end, state, value, enable, asynchronous }) => ({
      name,
      start,
      end,
      state: nodeOfNet(state),
      next: nodeOfNet(value),
      value: nodeOfNet(value),
      isScanned: false,
      isLatch: true,
      clock: -1,
      isFalling: false,
      asynchronous: asynchronous.map(nodeOfNet),
      ...(phases[nodeOfNet(enable)] !== 0 && { obstacle: "is a latch that opens during the clock's pulse" }),
    }));
}
