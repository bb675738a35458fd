/**
 * COP (Brglez, "On Testability Analysis of Combinational Networks", ISCAS 1984): the probabilities that a random
 * pattern sets a net and observes it, taking a gate's inputs as independent. It is exact without reconvergent
 * fan-out and an estimate with it.
 */
import { controllingValue, inversion, isSink, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultNet, stuckValue } from "../faults/fault-list";

export interface Cop {
  /** Node `n` is 0 with the probability at `2 * n` and 1 with that at `2 * n + 1`; the rest is unknown. */
  controllability: Float64Array;
  /** By line: the stems, then the pins. */
  observability: Float64Array;
}

/** `measured` is laid out as `controllability`. Where both of a node's are above 0, they replace the estimate. */
export function cop(graph: Graph, measured?: Float64Array): Cop {
  const controllability = controllabilities(graph, measured);
  return { controllability, observability: observabilities(graph, controllability) };
}

export function detectionProbability(
  graph: Graph,
  { controllability, observability }: Cop,
  fault: number,
): number {
  return controllability[2 * faultNet(graph, fault) + 1 - stuckValue(fault)] * observability[fault >> 1];
}

/** Written so that two tiny probabilities do not round to zero. */
const either = (a: number, b: number) => a + b - a * b;

function controllabilities({ type, faninStart, fanin }: Graph, measured?: Float64Array): Float64Array {
  const chance = new Float64Array(2 * type.length);
  for (let node = 0; node < type.length; node++) {
    const gate: Gate = type[node];
    const first = faninStart[node];
    if (measured && measured[2 * node] > 0 && measured[2 * node + 1] > 0) {
      chance[2 * node] = measured[2 * node];
      chance[2 * node + 1] = measured[2 * node + 1];
      continue;
    }
    if (first === faninStart[node + 1]) {
      chance[2 * node] = gate === Gate.Input ? 0.5 : gate === Gate.Zero ? 1 : 0;
      chance[2 * node + 1] = gate === Gate.Input ? 0.5 : gate === Gate.One ? 1 : 0;
      continue;
    }
    const controlling = controllingValue(gate);
    let zero = chance[2 * fanin[first]];
    let one = chance[2 * fanin[first] + 1];
    for (let pin = first + 1; pin < faninStart[node + 1]; pin++) {
      const pinZero = chance[2 * fanin[pin]];
      const pinOne = chance[2 * fanin[pin] + 1];
      if (controlling < 0) {
        const even = zero * pinZero + one * pinOne;
        one = zero * pinOne + one * pinZero;
        zero = even;
      } else {
        zero = controlling === 0 ? either(zero, pinZero) : zero * pinZero;
        one = controlling === 1 ? either(one, pinOne) : one * pinOne;
      }
    }
    // Rounding errors in the pair would double at each level of reconvergence.
    const total = zero + one;
    const scale = total > 1 - 1e-9 ? 1 / total : 1;
    chance[2 * node + inversion(gate)] = zero * scale;
    chance[2 * node + 1 - inversion(gate)] = one * scale;
  }
  return chance;
}

function observabilities({ type, faninStart, fanin }: Graph, chance: Float64Array): Float64Array {
  const seen = new Float64Array(type.length + fanin.length);
  const pins = seen.subarray(type.length);
  for (let node = type.length - 1; node >= 0; node--) {
    const gate: Gate = type[node];
    if (isSink(gate)) seen[node] = gate === Gate.Output ? 1 : 0;
    const controlling = controllingValue(gate);
    const passes = (input: number) =>
      controlling < 0 ? chance[2 * input] + chance[2 * input + 1] : chance[2 * input + 1 - controlling];
    // Products of the pins before and after each pin, in two sweeps.
    for (let pin = faninStart[node], before = seen[node]; pin < faninStart[node + 1]; pin++) {
      pins[pin] = before;
      before *= passes(fanin[pin]);
    }
    for (let pin = faninStart[node + 1] - 1, after = 1; pin >= faninStart[node]; pin--) {
      pins[pin] *= after;
      after *= passes(fanin[pin]);
      seen[fanin[pin]] = either(seen[fanin[pin]], pins[pin]);
    }
  }
  return seen;
}
