/**
 * The chain test shifts 0011 over and over through every chain. It finds the faults of the scan path, which
 * no capture can when the scan enable is held off. Its steady state is four shift cycles, which are simulated.
 */
import type { Circuit } from "../circuit/circuit";
import { Status } from "../faults/verdicts";
import { packPatterns, type Patterns } from "../formats/patterns";
import { firstDetections, NEVER } from "./fault-simulation";
import { holdInputs } from "./stimulus";
import type { Team } from "./team";

const PERIOD = 4;

/** The chain test's bit at a distance from scan-in. */
export const chainTestBit = (position: number) => (position >> 1) & 1;

/** Inputs that shifting does not care about are 0. Only the chains and their outputs are observed. */
export function shiftCycles({
  chains,
  shift,
  inputCount,
  primaryInputs,
  primaryOutputs,
  outputs,
}: Circuit): Patterns & { masked: Patterns } {
  const masked = new Array<number>(outputs.length).fill(1);
  const rows = Array.from({ length: PERIOD }, (_, phase) => {
    const row = new Array<number>(inputCount).fill(0);
    for (const { scanIn, scanOut, flops, inverted } of chains) {
      row[scanIn] = chainTestBit(phase);
      masked[scanOut] = 0;
      flops.forEach((flop, at) => {
        row[primaryInputs + flop] = chainTestBit(phase + at + 1) ^ Number(inverted[at]);
        masked[primaryOutputs + flop] = 0;
      });
    }
    return row.join("");
  });
  const patterns = holdInputs(packPatterns(inputCount, rows), shift);
  return {
    ...patterns,
    masked: packPatterns(
      outputs.length,
      rows.map(() => masked.join("")),
    ),
  };
}

/** Marks as detected the faults that only the chain test detects, and returns which they are. */
export async function creditChainTest(
  circuit: Circuit,
  team: Team,
  faults: Int32Array,
  status: Uint8Array,
): Promise<Uint8Array> {
  const credited = new Uint8Array(faults.length);
  if (circuit.chains.length === 0) return credited;
  const open = faults
    .map((_, index) => index)
    .filter((index) => ![Status.Detected, Status.Untestable].includes(status[index]));
  (
    await firstDetections(
      team,
      shiftCycles(circuit),
      open.map((index) => faults[index]),
    )
  ).forEach((first, at) => {
    if (first === NEVER) return;
    credited[open[at]] = 1;
    status[open[at]] = Status.Detected;
  });
  return credited;
}
