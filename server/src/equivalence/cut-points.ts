/**
 * Names for the unknown values and hidden sinks of a circuit. Two circuits share an unknown of the same name,
 * which is sound if all that decides it is proved equal too: every hidden sink must have a partner, and a black
 * box's names hold its module, its parameters and its pin.
 */
import { spanAt, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Span } from "../formats/source";

/** A circuit, with what its text says that its graph does not. */
export interface Side {
  circuit: Circuit;
  isBench: boolean;
  /** For a hidden sink of this name at this place, if it is a black box's pin: the pin, and what the box is. */
  boxPin: (name: string, span: Span) => { port: string; identity: string } | undefined;
  isFallingClock: (span: Span) => boolean;
}

export interface CutPoint {
  key: string;
  /** For people. */
  label: string;
  node: number;
}

export interface HiddenSink extends CutPoint {
  /** Set if this is the clock of that flop. */
  clockOf?: number;
  isInverted?: boolean;
}

export interface CutPoints {
  sinks: HiddenSink[];
  unknowns: CutPoint[];
  /** By the pin that reads a driven pad. The node is the one that drives it. */
  readBacks: Map<number, CutPoint>;
}

/** `flopKeys` names each flop as the other circuit does. */
export function findCutPoints(side: Side, flopKeys: readonly number[]): CutPoints {
  const sinks = findSinks(side, flopKeys);
  return { sinks, unknowns: findUnknowns(side.circuit, sinks), readBacks: findPads(side.circuit) };
}

/** Makes keys distinct by counting those that come again. */
function numbering(): (key: string) => string {
  const counts = new Map<string, number>();
  return (key) => `${key} ${counts.set(key, (counts.get(key) ?? -1) + 1).get(key)}`;
}

const nodesOf = ({ type }: Circuit, wanted: Gate) =>
  Array.from(type.keys()).filter((node) => (type[node] as Gate) === wanted);

function findSinks({ circuit, boxPin, isFallingClock }: Side, flopKeys: readonly number[]): HiddenSink[] {
  const { names, faninStart, fanin, pinSpans, primaryInputs, primaryOutputs, outputs } = circuit;
  const flops = new Map<string, number>();
  flopKeys.forEach((_, flop) =>
    flops.set(names[primaryInputs + flop], flop).set(names[outputs[primaryOutputs + flop]], flop),
  );
  const numbered = numbering();
  return nodesOf(circuit, Gate.Hidden).map((node): HiddenSink => {
    const [name, pin] = [names[node], faninStart[node]];
    const box = boxPin(name, spanAt(pinSpans, pin));
    if (box)
      return { node, key: numbered(`box ${name} ${box.port} ${box.identity}`), label: `${name}.${box.port}` };
    const flop = flops.get(name);
    if (flop === undefined) return { node, key: numbered(`net ${name}`), label: name };
    const key = numbered(`flop ${flopKeys[flop]}`);
    if (!key.endsWith(" 0")) return { node, key, label: name };
    // A flop with a reset reads its clock through a buffer.
    const driver = fanin[pin];
    const pins =
      circuit.stemSite[driver] || faninStart[driver] === faninStart[driver + 1]
        ? [pin]
        : [pin, faninStart[driver]];
    const isInverted = pins.some((each) => isFallingClock(spanAt(pinSpans, each)));
    return { node, key, label: name, clockOf: flop, isInverted };
  });
}

function findUnknowns(circuit: Circuit, sinks: readonly HiddenSink[]): CutPoint[] {
  const { names, nodeSpans, fanin, faninStart } = circuit;
  // The directions of a box's pins are not known, so the net is named by all the pins that may drive it.
  const boxPins = new Map<number, string[]>();
  for (const { key, node } of sinks) {
    const driver = fanin[faninStart[node]];
    if (key.startsWith("box ") && !boxPins.get(driver)?.push(key)) boxPins.set(driver, [key]);
  }
  const numbered = numbering();
  return nodesOf(circuit, Gate.Unknown)
    .sort((a, b) => nodeSpans[2 * a] - nodeSpans[2 * b] || a - b)
    .map((node) => ({
      node,
      key: boxPins.get(node)?.sort().join("\n") ?? numbered(`net ${names[node].replace(/#\d+$/, "")}`),
      label: names[node],
    }));
}

/** What is read from a pad may be anything, as in `cutReadBacks`, but is the same in both circuits. */
function findPads({ readBacks = new Int32Array(), names, outputs, type, fanin, faninStart }: Circuit) {
  const drivers = new Set(Array.from(readBacks, (pin) => fanin[pin]));
  const pads = new Map<number, CutPoint>();
  for (const output of drivers.size > 0 ? outputs : []) {
    for (let at = output; at === output || (type[at] as Gate) === Gate.Buf;) {
      const node = (at = fanin[faninStart[at]]);
      if (drivers.has(node) && pads.get(node)?.key !== `pad ${names[node]} ${names[node]}`)
        pads.set(node, { node, key: `pad ${names[output]} ${names[node]}`, label: names[node] });
    }
  }
  return new Map(Array.from(readBacks, (pin) => [pin, pads.get(fanin[pin])!]));
}
