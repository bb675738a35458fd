/** Whether two circuits compute the same outputs and next states from the same inputs and states. */
import type { Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { createPatterns, packPatterns, patternAt } from "../formats/patterns";
import { counted, listed, quote } from "../formats/wording";
import { Kernel } from "../simulation/kernel";
import { Aig, ONE, ZERO, type Edge } from "./aig";
import type { ComparePoint, Comparison, Counterexample } from "./comparison";
import { findCutPoints, type CutPoints, type Side } from "./cut-points";
import { flopName, type Matching } from "./matching";
import { sweep, type SweepOptions } from "./sweep";

export interface CheckOptions extends Pick<
  SweepOptions,
  "solver" | "random" | "conflictLimit" | "onProgress"
> {
  /** The value that an input is held at. */
  heldAt: (name: string) => 0 | 1 | undefined;
}

/** A node of each circuit, as `2 * node`, plus 1 if it counts inverted. */
interface Point extends ComparePoint {
  lines: [number, number];
}

export function checkEquivalence(sides: [Side, Side], matching: Matching, options: CheckOptions): Comparison {
  const circuits = sides.map(({ circuit }) => circuit);
  const flopKeys = circuits.map(({ flops }) => flops.map((_, flop) => flop));
  for (const [first, second] of matching.flops) flopKeys[1][second] = first;
  const cuts = sides.map((side, at) => findCutPoints(side, flopKeys[at]));
  const { points, unpaired } = pairPoints(sides, matching, cuts);
  const miter = new Miter(circuits, matching, cuts, options);

  let counterexample: Counterexample | undefined;
  const unconfirmed: Point[] = [];
  const { open, merged } = sweep(
    miter.aig,
    points.map(({ lines }) => [miter.edgeOf(0, lines[0]), miter.edgeOf(1, lines[1])]),
    {
      ...options,
      onDifference(pair, values) {
        counterexample = miter.confirm(points, values);
        if (counterexample) return true;
        if (!miter.hasUnknowns)
          throw new Error(`Simulation rejects the counterexample at ${points[pair].name}.`);
        unconfirmed.push(points[pair]);
        return false;
      },
    },
  );
  const counts = { points: points.length, merged };
  if (counterexample) return { verdict: "different", ...counts, counterexample };

  const namesOf = (some: ComparePoint[]) => listed([...new Set(some.map(({ name }) => quote(name)))]);
  const doubts = [
    open.length > 0 &&
      `The conflict limit ran out on ${counted(open.length, "point")}: ${namesOf(open.map((pair) => points[pair]))}.`,
    unconfirmed.length > 0 &&
      `They differ at ${namesOf(unconfirmed)} for some values of black boxes' outputs or other unknown nets, which may never occur.`,
    unpaired.length > 0 &&
      `The other netlist has no like black box, latch, control or loop for ${namesOf(unpaired)}.`,
  ].filter((doubt) => doubt !== false);
  return doubts.length > 0
    ? { verdict: "undecided", ...counts, doubts }
    : { verdict: "equivalent", ...counts };
}

function pairPoints(sides: [Side, Side], matching: Matching, cuts: CutPoints[]) {
  const [first, second] = sides.map(({ circuit }) => circuit);
  const read = ({ fanin, faninStart }: Circuit, sink: number) => 2 * fanin[faninStart[sink]];
  const column = (kind: Point["kind"], a: number, b: number): Point => ({
    kind,
    name: first.names[first.outputs[a]],
    lines: [read(first, first.outputs[a]), read(second, second.outputs[b])],
  });
  const points = [
    ...matching.outputs.map(([a, b]) => column("output", a, b)),
    ...matching.flops.map(([a, b]) => column("flop", first.primaryOutputs + a, second.primaryOutputs + b)),
  ];

  const unpaired: ComparePoint[] = [];
  const byKey = cuts.map(({ sinks }) => new Map(sinks.map((sink) => [sink.key, sink])));
  sides.forEach(({ circuit }, side) => {
    for (const { key, label: name, node, clockOf, isInverted = false } of cuts[side].sinks) {
      const kind = clockOf === undefined ? "pin" : "clock";
      const partner = byKey[1 - side].get(key);
      const line = read(circuit, node) + Number(isInverted);
      if (partner && side === 0)
        points.push({
          kind,
          name,
          lines: [line, read(second, partner.node) + Number(partner.isInverted ?? 0)],
        });
      const isImplied = clockOf !== undefined && sides[1 - side].isBench && isPlainClock(circuit, line);
      if (!partner && !isImplied) unpaired.push({ kind, name });
    }
  });
  return { points, unpaired };
}

/** The rising edge of an input, which is all that BENCH can mean. */
function isPlainClock({ type, fanin, faninStart, primaryInputs }: Circuit, line: number): boolean {
  let [node, inverts] = [line >> 1, line & 1];
  for (; [Gate.Buf, Gate.Not].includes(type[node]); node = fanin[faninStart[node]])
    inverts ^= Number((type[node] as Gate) === Gate.Not);
  return node < primaryInputs && inverts === 0;
}

/** Both circuits in one graph, on shared variables. */
class Miter {
  readonly aig: Aig;
  readonly hasUnknowns: boolean;
  /** For each circuit, the edge of each node. */
  private readonly edges: Int32Array[];
  private kernels?: Kernel[];

  constructor(
    private readonly circuits: Circuit[],
    matching: Matching,
    cuts: CutPoints[],
    { heldAt }: CheckOptions,
  ) {
    const [first, second] = circuits;
    const keys = [
      ...new Set(cuts.flatMap((cut) => [...cut.unknowns, ...cut.readBacks.values()].map(({ key }) => key))),
    ];
    const inputs = first.inputCount + second.inputCount;
    const aig = (this.aig = new Aig(inputs + keys.length));
    const unknowns = new Map(keys.map((key, at) => [key, aig.variable(inputs + at)]));
    this.hasUnknowns = keys.length > 0;

    const edges = (this.edges = circuits.map(({ type }) => new Int32Array(type.length)));
    circuits.forEach(({ inputCount, primaryInputs, names }, side) => {
      for (let input = 0; input < inputCount; input++) {
        const held = input < primaryInputs ? heldAt(names[input]) : undefined;
        edges[side][input] = held ?? aig.variable(side * first.inputCount + input);
      }
    });
    for (const [a, b] of matching.inputs) {
      if (edges[1][b] <= ONE) edges[0][a] = edges[1][b];
      else edges[1][b] = edges[0][a];
    }
    for (const [a, b] of matching.flops)
      edges[1][second.primaryInputs + b] = edges[0][first.primaryInputs + a];

    circuits.forEach(({ type, inputCount, faninStart, fanin }, side) => {
      const own = edges[side];
      for (const { node, key } of cuts[side].unknowns) own[node] = unknowns.get(key)!;
      for (let node = inputCount; node < type.length; node++) {
        const gate: Gate = type[node];
        const read: Edge[] = [];
        for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
          const pad = cuts[side].readBacks.get(pin);
          read.push(pad ? unknowns.get(pad.key)! : own[fanin[pin]]);
        }
        if (read.length > 0) own[node] = aig.gate(gate, read);
        else if (gate !== Gate.Unknown) own[node] = gate === Gate.One ? ONE : ZERO;
      }
    });
  }

  edgeOf(side: number, line: number): Edge {
    return this.edges[side][line >> 1] ^ (line & 1);
  }

  /** Simulates the circuits themselves, with their unknown nets at X. */
  confirm(points: readonly Point[], values: Uint8Array): Counterexample | undefined {
    const { circuits, edges } = this;
    this.kernels ??= circuits.map((circuit) => new Kernel(circuit));
    const patterns = circuits.map(({ inputCount }, side) =>
      Array.from(
        edges[side].subarray(0, inputCount),
        (edge) => (edge <= ONE ? edge : values[(edge >> 1) - 1]) as 0 | 1,
      ),
    );
    const responses = this.kernels.map((kernel, side) => {
      const response = { ...createPatterns(points.length, 1), unknown: new Int32Array(points.length) };
      kernel.simulate(packPatterns(patterns[side].length, [patterns[side].join("")]), true);
      kernel.readValues(
        points.map(({ lines }) => lines[side] >> 1),
        response,
        0,
      );
      return patternAt(response, 0);
    });
    const differences = points.flatMap(({ kind, name, lines }, at): Counterexample["differences"] => {
      if (responses.some((response) => response[at] === "x")) return [];
      const [a, b] = responses.map((response, side) => Number(response[at]) ^ (lines[side] & 1));
      return a === b ? [] : [{ kind, name, values: [a, b] }];
    });
    if (differences.length === 0) return undefined;
    const [first] = circuits;
    const [pattern] = patterns;
    return {
      inputs: Object.fromEntries(
        pattern.slice(0, first.primaryInputs).map((value, input) => [first.names[input], value]),
      ),
      flops: Object.fromEntries(
        pattern.slice(first.primaryInputs).map((value, flop) => [flopName(first, flop), value]),
      ),
      differences,
    };
  }
}
