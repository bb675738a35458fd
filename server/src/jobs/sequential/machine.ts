/** Reads a design as a state machine, and settles the state that it starts in. */
import type { StateElement } from "../../circuit/circuit";
import { quote } from "../../formats/wording";
import { machineOf, uniformState, X, type Machine } from "../../sequential/machine";
import { findReset } from "../../sequential/reset";
import type { NetlistOptions } from "../api";
import { readDesign, requireCircuit, type Design, type ReadingOptions } from "../design";
import { InputError } from "../errors";
import type { JobContext } from "../job";
import type { ProjectSettings } from "../project";
import type { StartOptions, StartSummary } from "./api";

export interface MachineDesign extends Design {
  machine: Machine;
  /** For each bit of the machine's state. */
  elements: StateElement[];
  /** Those that are always X, each with its `obstacle`. No proof may rest on them. */
  unmodelled: StateElement[];
}

/**
 * Without `partialScan` every flop keeps its state, and scan pins are inputs like any other. The circuit is then
 * also the full-scan view of the same design, whatever the settings say of scan.
 */
export async function readMachine(
  options: NetlistOptions & ProjectSettings & { partialScan?: boolean },
  context: JobContext<never>,
  reading: ReadingOptions = {},
): Promise<MachineDesign> {
  const { partialScan = false } = options;
  const scan = partialScan ? {} : { scan: "full" as const, unscanned: [] };
  const design = requireCircuit(
    await readDesign({ ...options, ...scan }, context, { ...reading, sequential: true }),
  );
  const unmodelled = design.circuit.stateElements!.filter(
    ({ obstacle, isScanned }) => obstacle && !(partialScan && isScanned),
  );
  return { ...design, ...machineOf(design.circuit, partialScan), unmodelled };
}

export interface Start extends StartSummary {
  /** For each bit of the machine's state 0, 1 or X. */
  state: Uint8Array;
  /** The inputs of a reset, each `2 * input + value`: those that make it, and the others that are held. */
  inputs?: { resets: number[]; quiet: number[] };
}

/** A design without a reset input, as most BENCH files are, resets to all zeros; `from` then says so. */
export function startOf(
  { circuit, machine }: MachineDesign,
  { reset, start = reset ? "reset" : "unknown" }: StartOptions,
): Start {
  if (reset && start !== "reset") throw new InputError(`error: --reset does not go with --start ${start}.`);
  if (start !== "reset") return { from: start, state: uniformState(machine, start === "zero" ? 0 : X) };
  const inputs = circuit.names.slice(0, circuit.primaryInputs);
  const given = Object.entries(reset ?? {}).map(([name, value]) => {
    if (!inputs.includes(name))
      throw new InputError(`error: The reset ${quote(name)} is not an input of the design.`);
    return 2 * inputs.indexOf(name) + value;
  });
  const { resets, state, quiet } = findReset(circuit, machine, given.length > 0 ? given : undefined);
  if (resets.length === 0) return { from: "zero", state: uniformState(machine, 0) };
  const held = resets.map((literal) => [inputs[literal >> 1], (literal & 1) as 0 | 1] as const);
  return { from: "reset", reset: Object.fromEntries(held), state, inputs: { resets, quiet } };
}
