/**
 * Functional delay faults (Fujita, "Automatic Test Pattern Generation for Delay Faults at the Functional Level",
 * 2016), with a parameter on every input of a gate, flop or output. Under FDF2 a late input reads, in the second cycle,
 * what it had in the first, which is fault-free. Under FDF1 there is one cycle, and the input is inverted.
 */
import { isParity, isSink, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { twoFrames } from "../delay/two-frames";
import { pinFault } from "../faults/fault-list";
import { faultSpan, formatFault, nameFault } from "../faults/names";
import type { FaultModel } from "./fault-model";
import { ParametricBuilder, type Parametric } from "./parametric";
import { isClockLine, isWrittenPin } from "./written-gates";

export function fdf1Model(circuit: Circuit, multiplicity: number): FaultModel {
  const pins = new Set(sitePins(circuit, multiplicity === Infinity, (type) => isParity(type)));
  const builder = new ParametricBuilder(circuit);
  const model = builder.build({
    pin: (pin, value) => (pins.has(pin) ? builder.gate(Gate.Xor, value, builder.parameter(pin)) : value),
  });
  return described(circuit, model, "inverted");
}

export function fdf2Model(circuit: Circuit): FaultModel {
  const { graph, first, secondLine } = twoFrames(circuit);
  const inSecondFrame = (pin: number) => secondLine(circuit.type.length + pin) - graph.type.length;
  const pins = new Map(sitePins(circuit, false).map((pin) => [inSecondFrame(pin), pin]));
  const builder = new ParametricBuilder(graph);
  const model = builder.build({
    pin(copy, value) {
      const pin = pins.get(copy);
      if (pin === undefined) return value;
      return builder.choose(builder.parameter(pin), builder.wire(first[circuit.fanin[pin]]), value);
    },
  });
  return described(circuit, model, "late");
}

/**
 * A fault on the input of a buffer or an inverter, or of a gate that `passesOn`, is the same as one on its load, and is
 * left out. With `anyNumber` of faults that holds for any number of loads.
 */
function sitePins(circuit: Circuit, anyNumber: boolean, passesOn?: (type: Gate) => boolean): number[] {
  const { type, owner, faninStart, fanoutStart, fanout } = circuit;
  const isSite = (pin: number) => isWrittenPin(circuit, pin) && !isClockLine(circuit, type.length + pin);
  return Array.from(owner.keys()).filter((pin) => {
    const node = owner[pin];
    const loads = fanout.subarray(fanoutStart[node], fanoutStart[node + 1]);
    const passes =
      !isSink(type[node]) && (faninStart[node + 1] - faninStart[node] === 1 || passesOn?.(type[node]));
    return isSite(pin) && !(passes && (anyNumber || loads.length === 1) && loads.every(isSite));
  });
}

/** A site is a pin of the circuit. */
function described(circuit: Circuit, model: Parametric, word: string): FaultModel {
  return {
    ...model,
    describe(parameter) {
      const fault = pinFault(circuit, model.siteOf[parameter], 0);
      return {
        ...faultSpan(circuit, fault),
        name: formatFault(nameFault(circuit, fault)).replace(/\/0$/, word),
      };
    },
  };
}
