/**
 * Proofs by fault dominance (Abramovici, Breuer and Friedman, 1990, chapter 4). Every test for a fault on a gate's
 * input also tests a fault on its output, so once the output's faults are proved untestable, the input's is too.
 */
import { inversion, isParity, isSink, type Graph } from "../circuit/circuit";
import { equivalentSuccessor, faultPin, stemFault, stuckValue } from "../faults/fault-list";

/** For each of some indexes into `faults`: those of them of which every test for it tests one, if there are any. */
export function dominatingFaults(graph: Graph, faults: Int32Array, among: Int32Array): Map<number, number[]> {
  // An input's transition need not be one of the output.
  if (graph.launch) return new Map();
  const lastEquivalent = (fault: number) => {
    for (let next = fault; next >= 0; next = equivalentSuccessor(graph, fault)) fault = next;
    return fault;
  };
  const indexOf = new Map(Array.from(among, (index) => [lastEquivalent(faults[index]), index]));
  const dominating = new Map<number, number[]>();
  for (const [fault, index] of indexOf) {
    const pin = faultPin(graph, fault);
    if (pin < 0) continue;
    const gate = graph.owner[pin];
    const type = graph.type[gate];
    if (isSink(type)) continue;
    const values = isParity(type) ? [0, 1] : [stuckValue(fault) ^ inversion(type)];
    const above = values.map((value) => indexOf.get(lastEquivalent(stemFault(gate, value))));
    if (above.every((each) => each !== undefined)) dominating.set(index, above);
  }
  return dominating;
}
