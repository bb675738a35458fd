/** What an export and the reading of its results must agree on. */
import type { EmulationMap } from "../../emulation/map-file";
import { edgeKey } from "../../sequential/clock-enables";
import { scanMachine } from "../../sequential/machine";
import type { CircuitSummary, NetlistOptions } from "../api";
import { readDesign, requireCircuit } from "../design";
import { hashOfCircuit, hashOfInputs } from "../input-hash";
import type { JobContext } from "../job";
import { summarize } from "../report";
import { readMachine, type MachineDesign } from "../sequential/machine";
import { DEFAULT_MEGAHERTZ, type EmulationTime } from "./api";

/** Without `sequential`, a machine that remembers nothing. The hash is taken before patterns add their constraints. */
export async function readEmulated(
  { sequential, partialScan, ...options }: NetlistOptions & EmulationMap["reading"],
  context: JobContext<never>,
): Promise<{ design: MachineDesign; designHash: string }> {
  let design: MachineDesign;
  if (sequential) design = await readMachine({ ...options, partialScan }, context);
  else {
    const scanned = requireCircuit(await readDesign(options, context));
    design = { ...scanned, machine: scanMachine(scanned.circuit), elements: [], unmodelled: [] };
  }
  const { circuit, faultList, machine, elements } = design;
  const designHash = hashOfInputs(
    hashOfCircuit(circuit),
    faultList.faults,
    faultList.targets,
    machine.next,
    elements.map(edgeKey),
  );
  return { design, designHash };
}

export function summaryOf(
  { circuit }: MachineDesign,
  { sequential, partialScan }: EmulationMap["reading"],
): CircuitSummary {
  const unscanned = { flops: 0, scanChains: 0, unscannedFlops: circuit.flops.length };
  return { ...summarize(circuit), ...(sequential && !partialScan && unscanned) };
}

export const signatureOf = (map: Omit<EmulationMap, "signature">) =>
  hashOfInputs(
    { ...map, signature: undefined, faults: undefined },
    Int32Array.from(map.faults, ({ id }) => id),
  ).slice(0, 16);

export function timeOf(cycles: number, megahertz = DEFAULT_MEGAHERTZ): EmulationTime {
  return { cycles, megahertz, modelledSeconds: cycles / (1e6 * megahertz) };
}
