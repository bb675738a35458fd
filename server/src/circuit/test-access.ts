/** Works out how a tester gets at the circuit: which flops are scanned, the clocks, the chains, what is held. */
import { problem, type Problem } from "../formats/problem";
import type { Span } from "../formats/source";
import { matches } from "../formats/wildcard";
import { quote } from "../formats/wording";
import type { CircuitBuilder, FlopRecord } from "./builder";
import { isSink, type Circuit } from "./circuit";
import { ClockTree, type StandIn } from "./clocks";
import { checkControl } from "./control-checks";
import { keepDummyLoads } from "./dummy-loads";
import { Gate } from "./gate";
import { levelize, type Levelized } from "./levelize";
import { cutPulseGenerators } from "./pulse-generators";
import { findReadBacks } from "./read-back";
import { ChainTracer, type TracedChain } from "./scan-chains";
import { heedClockGates, stateElements } from "./state-elements";
import { Holder, steadyValues } from "./steady";

export interface TestAccessOptions {
  scan?: "auto" | "full" | "none";
  /** Flop names, where `*` stands for any text. */
  unscanned?: readonly string[];
  /** By input name. */
  constraints?: Readonly<Record<string, 0 | 1>>;
  /** Fill in `Circuit.stateElements`. */
  sequential?: boolean;
  /** Keep delays and cut loops, for an event-driven simulation. */
  timing?: boolean;
}

/** `top` is where to report an option that does not fit the design. */
export function finishCircuit(
  builder: CircuitBuilder,
  options: TestAccessOptions,
  top: Span,
  problems: Problem[],
): Circuit {
  const draft = levelize(builder, problems);
  const gatesBefore = builder.types.length;
  const constraints = resolveConstraints(draft.circuit, options.constraints ?? {}, top, problems);
  const tree = builder.flops.some(({ clock }) => clock !== undefined)
    ? new ClockTree(builder, draft)
    : undefined;
  const clocks = tree?.clocks ?? [];
  const shift = tree && holdForShift(draft, builder.flops, clocks, constraints);
  if (tree) checkControl(draft, builder.flops, tree, shift!.steady, problems);
  const chains = chooseScanned(builder, draft, options, shift?.steady, problems);
  if (tree && options.sequential) heedClockGates(builder, draft, tree);
  const standIns = builder.flops.some(({ pulsePin }) => pulsePin !== undefined) ? tree!.buildShadow() : [];
  keepDummyLoads(builder, draft, tree);
  cutPulseGenerators(builder, draft);

  const scanned = builder.flops.filter((flop) => flop.scanned);
  const isUnchanged = builder.types.length === gatesBefore && scanned.length === builder.flops.length;
  const final = isUnchanged ? draft : levelize(builder, problems);
  const { circuit } = final;
  const literals = (held: ReadonlyMap<number, number>) =>
    Array.from(held, ([input, value]) => 2 * input + value);
  const columns = new Map(scanned.map((flop, column) => [flop, column]));
  circuit.clocks = clocks;
  circuit.chains = chains.map((chain) => ({
    ...chain,
    flops: chain.flops.map((flop) => columns.get(flop)!),
  }));
  circuit.shift = shift ? literals(shift.held) : [];
  circuit.scanEnables = chains.length > 0 ? shift!.enables : [];
  scanned.forEach(({ clock }, column) => {
    if (clock !== undefined) circuit.flops[column].clock = tree!.clockOf(draft.nodeOfNet(clock));
  });
  placeStandIns(final, standIns);
  if (options.timing) circuit.timing = builder.timing.resolve(builder, final);
  circuit.readBacks = findReadBacks(builder, final);
  const resting = clocks.filter((clock) => settleClock(circuit, clock));
  circuit.held = Int32Array.from(
    literals(new Map([...resting.map((clock) => [clock, 0] as const), ...constraints])),
  );
  if (options.sequential) circuit.stateElements = stateElements(builder, draft, final, tree);
  return circuit;
}

function resolveConstraints(
  { names, primaryInputs }: Circuit,
  wanted: Readonly<Record<string, 0 | 1>>,
  top: Span,
  problems: Problem[],
) {
  const inputs = names.slice(0, primaryInputs);
  const held = new Map<number, number>();
  for (const [name, value] of Object.entries(wanted)) {
    const columns = inputs.flatMap((input, column) =>
      input === name || input.startsWith(`${name}[`) ? [column] : [],
    );
    for (const column of columns) held.set(column, value);
    if (columns.length === 0)
      problems.push(
        problem("unknown-name", top, `The constraint on ${quote(name)} is ignored: there is no such input.`),
      );
  }
  return held;
}

/** Scan enables come before the user's constraints, which are for capture and usually hold them off. */
function holdForShift(
  { circuit, nodeOfNet }: Levelized,
  flops: readonly FlopRecord[],
  clocks: number[],
  constraints: Map<number, number>,
) {
  const held = new Map<number, number>(clocks.map((clock) => [clock, 0]));
  const holder = new Holder(circuit, held);
  holder.hold(
    flops.flatMap(({ scan }) =>
      scan?.enable === undefined ? [] : 2 * nodeOfNet(scan.enable) + (scan.enableValue ?? 1),
    ),
  );
  const enables = [...held.keys()].slice(clocks.length);
  for (const [input, value] of constraints) if (!held.has(input)) held.set(input, value);
  holder.hold(flops.flatMap(({ asynchronous }) => asynchronous.map((net) => 2 * nodeOfNet(net))));
  return { held, enables, steady: steadyValues(circuit, held) };
}

/** Turns the flops that are not scanned into unknowns, and returns the chains of the others. */
function chooseScanned(
  builder: CircuitBuilder,
  draft: Levelized,
  options: TestAccessOptions,
  steady: Int8Array | undefined,
  problems: Problem[],
): TracedChain[] {
  const { scan = "auto", unscanned = [] } = options;
  const patterns = unscanned.map((glob) => glob.split("*"));
  const isExcluded = ({ name, q }: FlopRecord) =>
    scan === "none" ||
    patterns.some(
      (parts) => matches(parts, name) || (q !== undefined && matches(parts, builder.netNames[q.net])),
    );
  const candidates = builder.flops.filter((flop) => !isExcluded(flop));
  const tracer = scan === "auto" && steady && new ChainTracer(draft, candidates, steady);
  const chains = tracer ? tracer.chains() : [];
  const scanned = new Set(tracer && tracer.isStitched ? chains.flatMap(({ flops }) => flops) : candidates);
  if (tracer && tracer.isStitched) {
    for (const broken of tracer.breaks(scanned)) problems.push(broken);
    for (const flop of candidates) {
      if (!flop.scan)
        problems.push(
          problem(
            "unscanned-flop",
            flop,
            `${quote(flop.name)} is not a scan flop, so tests can neither set nor see it.`,
          ),
        );
    }
  }
  for (const flop of builder.flops) {
    if (scanned.has(flop)) continue;
    flop.scanned = false;
    builder.types[flop.state] = Gate.Unknown;
    builder.types[flop.capture] = Gate.Hidden;
  }
  return chains;
}

function placeStandIns({ circuit, gateOf, nodeOfNet }: Levelized, standIns: StandIn[]): void {
  const nodeOf = new Int32Array(standIns.length > 0 ? gateOf.length : 0);
  if (standIns.length > 0) gateOf.forEach((gate, node) => (nodeOf[gate] = node));
  for (const { gate, position, net, isPulse } of standIns) {
    const line =
      position < 0 ? nodeOf[gate] : circuit.type.length + circuit.faninStart[nodeOf[gate]] + position;
    circuit.standIns.set(line, { node: nodeOfNet(net), isPulse });
  }
}

/**
 * An input that does nothing but clock ideal flops carries no faults, as in BENCH. Returns whether patterns
 * must keep the clock at rest, which they need not if it is ideal and logic reads it too.
 */
function settleClock(circuit: Circuit, clock: number): boolean {
  const { fanout, fanoutStart, owner, type, stemSite, pinSite } = circuit;
  if (circuit.standIns.has(clock)) return true;
  const isClockPin = (pin: number) =>
    !pinSite[pin] &&
    !stemSite[owner[pin]] &&
    (isSink(type[owner[pin]]) || circuit.faninStart[owner[pin] + 1] - circuit.faninStart[owner[pin]] === 1);
  if (!fanout.subarray(fanoutStart[clock], fanoutStart[clock + 1]).every(isClockPin)) return false;
  stemSite[clock] = 0;
  return true;
}
