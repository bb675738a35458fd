/** What a part is, and what its pins are called. */
import { controllingValue, inversion, PinSite, spanAt } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { GATE_NAMES } from "../diagnosis/defect-names";
import { pinsOf } from "../explanation/conditions";
import type { Sources } from "../formats/source";
import type { DrawnPart, GateSymbol } from "./drawing";
import type { Part, Parts } from "./parts";

export interface Identity extends Pick<DrawnPart, "symbol" | "label" | "instance"> {
  inputNames?: string[];
  outputNames?: (string | undefined)[];
}

const SOURCES: Partial<Record<Gate, string>> = { [Gate.Zero]: "0", [Gate.One]: "1", [Gate.Unknown]: "X" };
const LETTERS = "ABCDEFGH";
const LONGEST_FUNCTION = 28;
/** The name of a connection is no further than this before its net. */
const LOOK_BACK = 80;

export function identify(parts: Parts, part: Part, sources: Sources): Identity {
  const { circuit } = parts;
  const { type, names, pinNumber, pinSite } = circuit;
  const [inputs, outputs, [first]] = [parts.inputsOf(part), parts.outputsOf(part), part.nodes];
  const has = (gate: Gate) => part.nodes.some((node) => (type[node] as Gate) === gate);
  const connectionAt = (spans: Int32Array, index: number) => {
    const { start } = spanAt(spans, index);
    const before = sources.textOf({
      start: Math.max(sources.fileAt(start).base, start - LOOK_BACK),
      end: start,
    });
    return /\.\s*(\w+)\s*\(\s*\\?$/.exec(before)?.[1];
  };
  const outputNames = outputs.map((net) => connectionAt(circuit.nodeSpans, net));

  if (part.cell >= 0) {
    const { name, type: label, pins } = circuit.cells[part.cell];
    const inputNames = inputs.map(({ pin }) => pins[pinNumber[pin]]);
    return { symbol: "box", label, instance: name, inputNames, outputNames };
  }
  if (first < circuit.primaryInputs) return { symbol: "input", label: names[first] };
  if (circuit.outputs.subarray(0, circuit.primaryOutputs).includes(first))
    return { symbol: "output", label: names[first] };
  if (has(Gate.Hidden) && part.nodes.every((node) => names[node] !== part.id || !outputs.includes(node))) {
    const isBlackBox = part.nodes.every(
      (node) => outputs.includes(node) || (type[node] as Gate) === Gate.Hidden,
    );
    const inputNames = inputs.map(({ pin }) => connectionAt(circuit.pinSpans, pin) ?? "");
    return {
      symbol: "box",
      label: isBlackBox ? "black box" : "storage",
      instance: part.id,
      inputNames,
      outputNames,
    };
  }

  const gate: Gate = type[outputs[0]];
  const own = outputs.length === 1 ? pinsOf(circuit, outputs[0]) : [];
  const symbol = GATE_NAMES.get(gate) as GateSymbol | undefined;
  if (symbol && own.length === inputs.length && inputs.every(({ pin }) => own.includes(pin)))
    return { symbol };
  if (inputs.length === 0 && SOURCES[gate]) return { symbol: "box", label: SOURCES[gate] };

  const isClock = (pin: number) => (pinSite[pin] as PinSite) === PinSite.Never;
  const isStorage =
    has(Gate.Input) ||
    (has(Gate.Hidden) && [Gate.Buf, Gate.Unknown].includes(gate) && inputs.some(({ pin }) => !isClock(pin)));
  if (isStorage) {
    const inputNames = inputs.map(({ pin }) =>
      isClock(pin) ? "CK" : (["D", "G"][pinNumber[pin]] ?? "ASYNC"),
    );
    const label = has(Gate.Input) ? "DFF" : inputNames.includes("G") ? "latch" : "DFF, no scan";
    return { symbol: "box", label, inputNames, outputNames: ["Q"] };
  }
  if (has(Gate.Unknown) && !has(Gate.Hidden)) return { symbol: "box", label: "tri-state" };
  const label = inputs.length <= LETTERS.length ? spell(parts, part) : undefined;
  const mux = inputs.length === 3 && /^\((\w)&(\w)\)\|\(~\1&(\w)\)$/.exec(label ?? "");
  if (mux)
    return {
      symbol: "box",
      label: "MUX",
      inputNames: [..."ABC"].map((pin) => "S10"[mux.slice(1).indexOf(pin)]),
    };
  return label && label.length <= LONGEST_FUNCTION
    ? { symbol: "box", label, inputNames: [...LETTERS] }
    : { symbol: "box", label: "logic" };
}

/** The function of a table or an operator, with a letter for each input. */
function spell(parts: Parts, part: Part): string | undefined {
  const { circuit } = parts;
  const letters = new Map(parts.inputsOf(part).map(({ pin }, at) => [pin, LETTERS[at]]));
  let room = LONGEST_FUNCTION;
  const text = (node: number, isOutermost = false): string => {
    const gate: Gate = circuit.type[node];
    if (--room < 0) return "";
    const terms = pinsOf(circuit, node).map((pin) => letters.get(pin) ?? text(circuit.fanin[pin]));
    const joined = terms.join("^&|"[controllingValue(gate) + 1]);
    const isBare = terms.length === 1 || (isOutermost && !inversion(gate));
    return SOURCES[gate] ?? `${inversion(gate) ? "~" : ""}${isBare ? joined : `(${joined})`}`;
  };
  const [output] = parts.outputsOf(part);
  const whole = output === undefined ? undefined : text(output, true);
  return room < 0 ? undefined : whole;
}
