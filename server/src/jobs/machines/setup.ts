/** Reads a design as a machine, and settles how it is reset. */
import { loadSolver } from "../../logic/solver";
import { clockDomains, setupOf, unknownsOf, type Reset, type Setup } from "../../machines/setup";
import type { Effort } from "../../machines/system";
import type { RtlSource } from "../../rtl/front-end";
import { initialValues } from "../../rtl/state-labels";
import { Deadline } from "../../runtime/deadline";
import { GoodMachine } from "../../sequential/good-machine";
import { X } from "../../sequential/machine";
import { countKnown } from "../../sequential/reset";
import type { NetlistOptions } from "../api";
import type { JobContext } from "../job";
import { readMachine, startOf, type MachineDesign } from "../sequential/machine";
import type { Assumptions, MachineOptions } from "./api";
import { MACHINE_DEFAULTS } from "./options";

export interface ResetDesign extends MachineDesign {
  setup: Setup;
  assumptions: Assumptions;
  /** The RTL as Yosys elaborated it, if there is any. */
  modulesOfRtl: RtlSource[];
  /** For each instance, its module and the bits of the machine's state by the names that they have there. */
  instances: { module: string; bits: Map<string, number> }[];
}

export async function readResetDesign(
  options: NetlistOptions & MachineOptions,
  context: JobContext<never>,
): Promise<ResetDesign> {
  let modulesOfRtl: RtlSource[] = [];
  const design = await readMachine(options, context, { onRtl: (sources) => (modulesOfRtl = sources) });
  const { circuit, elements } = design;
  const instances = circuit.scopes.map(({ module }) => ({ module, bits: new Map<string, number>() }));
  elements.forEach(({ state, isLatch }, bit) => {
    const path = isLatch ? undefined : circuit.flops[state - circuit.primaryInputs].q?.path;
    const own = path?.slice(path.findLastIndex((part) => typeof part === "string"));
    if (own)
      instances[circuit.scope[state]].bits.set(
        own.map((part, at) => (at ? `[${part}]` : part)).join(""),
        bit,
      );
  });
  const initial = new Uint8Array(elements.length).fill(X);
  const written = initialValues(modulesOfRtl);
  for (const { module, bits } of instances)
    for (const [name, bit] of bits) initial[bit] = written.get(module)?.get(name) ?? X;

  return { ...design, ...startFrom(design, chooseReset(design, options, initial)), modulesOfRtl, instances };
}

/** A design that starts from its initial values, with its reset applied after them, if it has one. */
export function throughReset(design: ResetDesign): ResetDesign {
  if (design.assumptions.from !== "initial") return design;
  return { ...design, ...startFrom(design, chooseReset(design, {}, design.setup.reset.powerUp, true)) };
}

function startFrom(
  { circuit, machine, elements }: MachineDesign,
  { reset, summary, state }: ReturnType<typeof chooseReset>,
) {
  const setup = setupOf(circuit, machine, elements, reset);
  const constraints = Array.from(circuit.held)
    .filter((literal) => !circuit.clocks.includes(literal >> 1))
    .map((literal) => [circuit.names[literal >> 1], (literal & 1) as 0 | 1] as const);
  const assumptions: Assumptions = {
    ...summary,
    resetCycles: reset.cycles,
    state: Array.from(state, (value) => "01x"[value]).join(""),
    flops: elements.map(({ name }) => name),
    ...(constraints.length > 0 && { constraints: Object.fromEntries(constraints) }),
    clocks: Math.max(1, clockDomains(setup.domains).size),
    unknowns: unknownsOf(machine).length + setup.latches.length + (circuit.readBacks?.length ?? 0),
  };
  return { setup, assumptions };
}

function chooseReset(
  design: MachineDesign,
  options: MachineOptions,
  initial: Uint8Array,
  prefersReset = false,
) {
  const { from, reset, state, inputs } = startOf(design, {
    start: options.start ?? "reset",
    reset: options.reset,
  });
  const isGiven = options.reset !== undefined || (options.start ?? "reset") !== "reset";
  const without = (powerUp: Uint8Array, source: Assumptions["from"]) => ({
    reset: { powerUp, cycles: 0, held: [], active: inputs?.resets ?? [] } satisfies Reset,
    summary: { from: source, isGiven },
    state: powerUp,
  });
  // A reset can come later too, so to start from the initial values leaves out nothing that it leads to.
  const startsElsewhere = initial.some((value, bit) => value !== X && state[bit] === 1 - value);
  const isPreferred = !inputs || (!prefersReset && (startsElsewhere || !initial.includes(X)));
  if (!isGiven && countKnown(initial) > 0 && isPreferred) return without(initial, "initial");
  if (!inputs) return without(state, from);

  const held = [...inputs.quiet, ...inputs.resets];
  const vector = new Uint8Array(design.machine.inputs.length).fill(X);
  for (const literal of held) vector[literal >> 1] = literal & 1;
  const good = new GoodMachine(design.machine, initial);
  let cycles = 0;
  do good.step((column) => vector[column]);
  while ((cycles++, state.some((value, bit) => value !== X && good.state[bit] !== value)));
  return {
    reset: { powerUp: initial, cycles, held, active: inputs.resets } satisfies Reset,
    summary: { from, isGiven, reset },
    state: good.state,
  };
}

export async function effortOf(
  { settings }: MachineDesign,
  { nodeLimit = MACHINE_DEFAULTS.nodeLimit, depth = MACHINE_DEFAULTS.depth, timeLimit }: MachineOptions,
  { cancellation }: JobContext<never>,
): Promise<Effort> {
  const deadline = new Deadline(timeLimit);
  return {
    nodeLimit,
    depth,
    conflictLimit: settings.conflictLimit,
    seed: settings.seed,
    solver: await loadSolver(cancellation),
    isLate: () => (cancellation.check(), deadline.passed),
  };
}
