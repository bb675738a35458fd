/** The faults of a piece of RTL: those on the gates that were lowered from it, in all its instances. */
import { faultNet, faultOrigin } from "../faults/fault-list";
import { faultSpan } from "../faults/names";
import { countFaults, type FaultCounts } from "../faults/verdicts";
import type { Span } from "../formats/source";
import type { Results } from "../jobs/inspect";

export function countsOf({ faultList, status }: Results, faults: readonly number[]): FaultCounts {
  const classes = new Set(faults.map((fault) => faultList.classOf[fault]));
  return countFaults(
    Uint8Array.from(classes, (faultClass) => status[faultClass]),
    faults.length,
  );
}

const byPlace = new WeakMap<Results, { starts: Int32Array; faults: Int32Array }>();

export function faultsIn(results: Results, { start, end }: Span): number[] {
  if (!byPlace.has(results)) {
    const { circuit, faultList } = results;
    const startOf = (fault: number) => faultSpan(circuit, fault).start;
    const faults = faultList.faults.toSorted((a, b) => startOf(a) - startOf(b));
    byPlace.set(results, { faults, starts: faults.map(startOf) });
  }
  const { starts, faults } = byPlace.get(results)!;
  const firstFrom = (offset: number) => {
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (starts[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return Array.from(faults.subarray(firstFrom(start), firstFrom(end)));
}

/** On the stems and branches of a signal's bits. */
export function faultsOn({ circuit, faultList }: Results, nodes: readonly number[]): number[] {
  const own = new Set(nodes);
  return Array.from(faultList.faults.filter((fault) => own.has(faultNet(circuit, fault))));
}

/** On the gates that compute a signal and have no name of the user's. */
export function faultsBehind({ circuit, faultList }: Results, nodes: readonly number[]): number[] {
  const { fanin, faninStart, names, inputCount, primaryInputs, primaryOutputs, outputs } = circuit;
  const isFlop = (node: number) => node >= primaryInputs && node < inputCount;
  const gates = new Set(
    nodes.map((node) => (isFlop(node) ? outputs[node - primaryInputs + primaryOutputs] : node)),
  );
  for (const node of gates)
    for (const input of fanin.subarray(faninStart[node], faninStart[node + 1]))
      if (names[input].includes("#")) gates.add(input);
  const own = new Set(nodes);
  return Array.from(
    faultList.faults.filter(
      (fault) => gates.has(faultOrigin(circuit, fault)) && !own.has(faultNet(circuit, fault)),
    ),
  );
}
