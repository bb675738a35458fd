/** The design errors of a circuit: one gate, or one input of a gate, is not what the designer meant. */
import { isSink, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { and, not, or, pin, xor, type Formula } from "../formats/formula";
import {
  indexes,
  memoized,
  PRIMITIVES,
  sameFunction,
  substitute,
  type Gates,
  type Primitive,
  type WrittenGate,
} from "./gates";
import type { Viewed } from "./view";

export const ERROR_KINDS = [
  "wrong-gate",
  "inverted-input",
  "missing-input",
  "swapped-inputs",
  "wrong-wire",
] as const;
export type ErrorKind = (typeof ERROR_KINDS)[number];

/** The part of an error that is the same for all gates of a kind. */
export interface Mistake {
  kind: ErrorKind;
  /** What the gate computes instead. */
  to: Formula;
  primitive?: Primitive;
  /** Positions among the gate's pins. */
  input?: number;
  otherInput?: number;
}

export interface DesignError {
  gate: WrittenGate;
  mistake: Mistake;
  /** The node that a wrong wire comes from. */
  wire?: number;
}

export const replacementOf = (gates: Gates, view: Viewed, { gate, mistake, wire }: DesignError) =>
  gates.replace(view, gate, mistake.to, wire);

/** Wider gates get no errors on single inputs, whose formulas grow with the square of the width. */
const MAX_INPUTS = 64;
const MAX_SWAPPED_INPUTS = 8;
/** How many loads of a net are looked at for its neighbours. */
const MAX_LOADS = 16;

/** Gate by gate. `wires` is the most wrong wires for one input. */
export function listErrors(
  circuit: Circuit,
  gates: Gates,
  kinds: readonly ErrorKind[],
  wires: number,
): DesignError[] {
  const nearby = kinds.includes("wrong-wire") ? new NearbyNets(circuit) : undefined;
  const known = new Map<Formula, Mistake[]>();
  return gates.all().flatMap((gate) => {
    if (!known.has(gate.formula))
      known.set(
        gate.formula,
        mistakesOf(gates, gate).filter(({ kind }) => kinds.includes(kind)),
      );
    return known
      .get(gate.formula)!
      .flatMap((mistake): DesignError[] =>
        mistake.kind === "wrong-wire"
          ? nearby!.of(gate, mistake.input!, wires).map((wire) => ({ gate, mistake, wire }))
          : [{ gate, mistake }],
      );
  });
}

function mistakesOf(gates: Gates, gate: WrittenGate): Mistake[] {
  const { formula } = gate;
  const width = gate.pins.length;
  const mistakes = gates.substitutes(gate).map((primitive): Mistake => ({
    kind: "wrong-gate",
    to: gates.primitive(PRIMITIVES[primitive], width),
    primitive,
  }));
  const rewired = (to: Record<number, Formula>) => substitute(formula, (at) => to[at] ?? pin(at));
  for (const input of indexes(width <= MAX_INPUTS ? width : 0)) {
    // On a gate of one input, the first is the wrong gate again.
    if (width > 1) {
      mistakes.push({ kind: "inverted-input", to: rewired({ [input]: not(pin(input)) }), input });
      const to = without(formula, input);
      if (to) mistakes.push({ kind: "missing-input", to, input });
    }
    for (let otherInput = input + 1; otherInput < width && width <= MAX_SWAPPED_INPUTS; otherInput++) {
      const to = rewired({ [input]: pin(otherInput), [otherInput]: pin(input) });
      if (!sameFunction(formula, to, width)) mistakes.push({ kind: "swapped-inputs", to, input, otherInput });
    }
    mistakes.push({ kind: "wrong-wire", to: rewired({ [input]: pin(width) }), input });
  }
  return mistakes;
}

/** A plain gate with one input fewer. Nothing for a gate whose inputs are not all alike. */
function without(formula: Formula, input: number): Formula | undefined {
  if (formula.op === "not") {
    const plain = without(formula.operand, input);
    return plain && not(plain);
  }
  if (!("operands" in formula) || formula.operands.some(({ op }) => op !== "pin")) return undefined;
  return { and, or, xor }[formula.op](
    formula.operands.filter((each) => each.op !== "pin" || each.pin !== input),
  );
}

/** The nets that a designer might connect by mistake: the next bits of a bus, and those one gate away. */
class NearbyNets {
  /** A net no deeper than a gate cannot depend on it, so it closes no loop. */
  private readonly depth: Int32Array;
  private readonly bits = new Map<string, number>();
  /** Pads are left out, since what they read is not what drives them. */
  private readonly pads: Set<number>;
  private readonly around = memoized((net: number) => this.neighbors(net));

  constructor(private readonly circuit: Circuit) {
    const { type, fanin, owner, names, stemSite, readBacks } = circuit;
    const depth = (this.depth = new Int32Array(type.length));
    fanin.forEach((net, each) => (depth[owner[each]] = Math.max(depth[owner[each]], depth[net] + 1)));
    names.forEach((name, node) => {
      if (stemSite[node] && name.endsWith("]")) this.bits.set(name, node);
    });
    this.pads = new Set(readBacks?.map((each) => fanin[each]));
  }

  of({ node, pins }: WrittenGate, input: number, most: number): number[] {
    const { fanin, scope } = this.circuit;
    const { depth } = this;
    const own = pins.map((each) => fanin[each]);
    const fits = (net: number) =>
      net !== node && depth[net] <= depth[node] && scope[net] === scope[node] && !own.includes(net);
    return this.around(own[input]).filter(fits).slice(0, most);
  }

  private neighbors(net: number): number[] {
    const { type, faninStart, fanin, fanoutStart, fanout, owner, names, stemSite, clocks } = this.circuit;
    const inputsOf = (node: number) => [
      ...fanin.subarray(faninStart[node], Math.min(faninStart[node + 1], faninStart[node] + MAX_LOADS)),
    ];
    const [, bus, bit] = /^(.*)\[(\d+)\]$/.exec(names[net]) ?? [];
    const sameBus = bus
      ? [-1, 1].flatMap((step) => this.bits.get(`${bus}[${Number(bit) + step}]`) ?? [])
      : [];
    const loads = Array.from(
      fanout.subarray(fanoutStart[net], fanoutStart[net + 1]).subarray(0, MAX_LOADS),
      (each) => owner[each],
    );
    const all = new Set([
      ...sameBus,
      ...inputsOf(net),
      ...loads.flatMap((load) => [load, ...inputsOf(load)]),
    ]);
    return [...all].filter(
      (node) =>
        stemSite[node] &&
        !isSink(type[node]) &&
        (type[node] as Gate) !== Gate.Unknown &&
        !this.pads.has(node) &&
        !clocks.includes(node),
    );
  }
}
