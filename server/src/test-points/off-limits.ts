/** The nets that a control point must leave alone, since forcing them would upset the test itself. */
import { reaching, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { steadyValues, VARIES } from "../circuit/steady";

/** Marks all that feeds a clock, a reset, a latch or a black box, and all that shifting depends on. */
export function offLimits(circuit: Circuit): Uint8Array {
  const { chains, shift, outputs, primaryOutputs, type, faninStart, fanin } = circuit;
  const marked = reaching(circuit, Gate.Hidden);
  if (chains.length === 0) return marked;
  const steady = steadyValues(circuit, new Map(shift.map((literal) => [literal >> 1, literal & 1])));
  const shifts = new Uint8Array(type.length);
  for (const { scanOut, flops } of chains)
    for (const column of [scanOut, ...flops.map((flop) => primaryOutputs + flop)])
      shifts[outputs[column]] = 1;
  for (let node = type.length - 1; node >= 0; node--) {
    if (!shifts[node]) continue;
    marked[node] = 1;
    // A steady gate is held by its steady inputs, and shuts the others out.
    for (const input of fanin.subarray(faninStart[node], faninStart[node + 1]))
      if (steady[node] === VARIES || steady[input] !== VARIES) shifts[input] = 1;
  }
  return marked;
}
