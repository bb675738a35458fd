/** The work of `predict`. */
import { spanAt } from "../../circuit/circuit";
import { Aig, ONE, type Edge } from "../../equivalence/aig";
import type { Observation } from "../../findings/finding";
import { counted, numeral, quote } from "../../formats/wording";
import { BddLimit } from "../../logic/bdd";
import { factoredFaults } from "../../machines/factored-faults";
import { asStuckLines, MOST_PRIMES, primeFaults, type PrimeFault } from "../../machines/prime-faults";
import { factsOn, reachableStates } from "../../machines/reachable";
import { SequenceSearch, type Verdict } from "../../machines/sequences";
import type { Setup } from "../../machines/setup";
import { SymbolicMachine, type Copy } from "../../machines/symbolic-machine";
import type { Effort, System } from "../../machines/system";
import { parallelEngine } from "../../sequential/parallel";
import { errorIn } from "../errors";
import type { JobContext } from "../job";
import { findingsOf } from "../origins";
import { summarize } from "../report";
import type { PredictOptions, PredictReport, PrimeFaultEntry } from "./api";
import { exploreStates } from "./fault-verdicts";
import { conditionOf, placeLabels, registersOf } from "./named-states";
import { MACHINE_DEFAULTS } from "./options";
import { effortOf, readResetDesign, type ResetDesign } from "./setup";
import { describeStart } from "./text";

const STATUSES = { detected: "testable", unsure: "testable", never: "untestable", open: "open" } as const;

const share = (part: number, all: number) => (all > 0 ? (100 * part) / all : 100);

export async function predict(options: PredictOptions, context: JobContext<never>): Promise<PredictReport> {
  const design = await readResetDesign(options, context);
  const { circuit, machine, assumptions } = design;
  const effort = await effortOf(design, options, context);
  // As in the paper, the reset gives the first state and is no part of the logic.
  const idle = assumptions.from === "reset" ? design.setup.reset.active.map((literal) => literal ^ 1) : [];
  const reset = {
    powerUp: Uint8Array.from(assumptions.state, (bit) => Number(bit === "1")),
    cycles: 0,
    held: [],
    active: [],
  };
  const graph = { ...machine.graph, held: Int32Array.from([...machine.graph.held, ...idle]) };
  const setup: Setup = {
    ...design.setup,
    machine: { ...machine, graph },
    reset,
    domains: [],
    isAsynchronous: false,
    latches: [],
  };

  const aig = new Aig(machine.inputs.length);
  const { good } = new SymbolicMachine(aig, setup, "chip", {
    input: (column) => aig.variable(column),
    powerUp: () => ONE,
  });
  const system = { aig, latches: good.latches };
  context.progress({ phase: "primes", done: 0, total: 1 });
  const used = options.plain ? ONE : usedCodes(design, system, good, effort, context);
  const { facts, isLarge } = exploreStates({ ...design, setup }, effort);
  const reachable = isLarge() ? ONE : aig.all(factsOn(system, facts()));
  const model = modelOf(design, system, good, { used, reachable }, options, context);

  const dormant = model.faults.filter(({ isDormant }) => isDormant && !options.everyFault);
  const verdicts = new Map(
    dormant.map((fault): [PrimeFault, Verdict] => [fault, { kind: "never", proof: "bdd" }]),
  );
  const others = model.faults.filter((fault) => !verdicts.has(fault));
  let nodes = 0;
  for (const { machine: twoLevel, faults, lines } of asStuckLines(model.covers, others)) {
    const search = new SequenceSearch({ ...setup, machine: twoLevel, clocks: [], hidden: [] }, lines, {
      ...effort,
      engine: parallelEngine,
      cancellation: context.cancellation,
      clusterBits: options.clusterBits,
      facts,
      isLarge,
      onProgress: (done) =>
        context.progress({ phase: "prime faults", done: verdicts.size + done, total: model.faults.length }),
    });
    if (!options.everyFault) search.tryRandomSequences();
    search.search(!options.everyFault);
    faults.forEach((fault, at) => verdicts.set(fault, search.verdicts[at]));
    nodes += search.nodes;
  }

  const sinks = [
    ...Array.from(machine.outputs, (node) => ({
      name: circuit.names[node],
      ...spanAt(circuit.nodeSpans, node),
    })),
    ...design.elements,
  ];
  const variableName = (variable: number) =>
    variable >= model.covers.inputs
      ? assumptions.flops[variable - model.covers.inputs]
      : model.nodes[variable] <= aig.variables
        ? circuit.names[model.nodes[variable] - 1]
        : `unknown#${variable}`;
  const entries = model.faults.map((fault): PrimeFaultEntry => {
    const { functions, prime, variable, stuck } = fault;
    const literals = prime
      ?.toSorted((a, b) => a - b)
      .map((each) => `${each & 1 ? "" : "!"}${variableName(each >> 1)}`);
    return {
      functions: functions.map((at) => sinks[at].name),
      ...(literals && { prime: literals.join(" ") }),
      ...(variable !== undefined && { variable: variableName(variable) }),
      stuck,
      status: STATUSES[verdicts.get(fault)!.kind],
    };
  });
  const count = (wanted: PrimeFaultEntry["status"]) =>
    entries.filter(({ status }) => status === wanted).length;
  const groups = factoredFaults(model);
  const testable = groups.filter((own) =>
    own.some((each) => STATUSES[verdicts.get(each)!.kind] === "testable"),
  ).length;
  return {
    schema: 1,
    circuit: summarize(circuit),
    assumptions,
    primes: { essential: model.essential, secondary: model.secondary },
    faults: {
      all: entries.length,
      testable: count("testable"),
      untestable: count("untestable"),
      open: count("open"),
      discarded: model.discarded,
    },
    coverage: share(count("testable"), entries.length),
    ...(!options.plain && {
      factored: { all: groups.length, testable, coverage: share(testable, groups.length) },
    }),
    nodes,
    findings: findingsOf(design, design.observations.concat(losses(design, sinks, entries))),
    ...(options.list && { faultList: entries }),
  };
}

/** The codes of each enumerated register that have a name, or that its own logic can give it. */
function usedCodes(
  design: ResetDesign,
  system: System,
  good: Copy,
  effort: Effort,
  context: JobContext<never>,
): Edge {
  const { aig } = system;
  const labels = placeLabels(design, context.cancellation).filter(({ isEnumerated }) => isEnumerated);
  const registers = new Map(
    labels.flatMap((label) => registersOf(design, labels, label)).map((bits) => [bits[0], bits]),
  );
  const cubes = labels.flatMap((label) => label.cubes);
  const nodeLimit = Math.max(effort.nodeLimit, MACHINE_DEFAULTS.nodeLimit);
  return aig.all(
    [...registers.values()].map((bits) => {
      const { fact } = reachableStates(system, bits, { ...effort, nodeLimit });
      const named = cubes.filter((cube) => cube.length === bits.length && bits.includes(cube[0] >> 1));
      return fact ? aig.or(factsOn(system, [fact])[0], conditionOf(aig, good, named)) : ONE;
    }),
  );
}

/** There is no prediction without the primes, so only a higher node limit counts here, and no time limit. */
function modelOf(
  { circuit }: ResetDesign,
  system: System,
  good: Copy,
  states: { used: Edge; reachable: Edge },
  { netlist, plain, nodeLimit = 0 }: PredictOptions,
  { cancellation }: JobContext<never>,
) {
  try {
    return primeFaults(
      system,
      good.outputs.map(([edge]) => edge),
      states,
      {
        refine: !plain,
        nodeLimit: Math.max(nodeLimit, MACHINE_DEFAULTS.nodeLimit),
        isLate: () => (cancellation.check(), false),
      },
    );
  } catch (error) {
    if (!(error instanceof BddLimit)) throw error;
    throw errorIn(
      netlist,
      `${quote(circuit.scopes[0].module)} is too large to write as sums of primes (${numeral(MOST_PRIMES)} to a function, within --node-limit), as a datapath is. Choose its controller with --top.`,
    );
  }
}

/** One finding for each register or output whose logic loses coverage. */
function losses(
  { assumptions }: ResetDesign,
  sinks: { name: string; start: number; end: number }[],
  entries: PrimeFaultEntry[],
) {
  const wordOf = (name: string) => name.replace(/\[-?\d+\]$/, "");
  // A register that is also a port is placed at the register.
  const words = new Map(sinks.map((sink) => [wordOf(sink.name), sink]));
  return [...words].flatMap(([word, { start, end }]): Observation[] => {
    const own = entries.filter(({ functions }) => functions.some((name) => wordOf(name) === word));
    const lost = own.filter(({ status }) => status === "untestable").length;
    const message = `Expect logic for ${quote(word)} that only scan can test: no sequence from ${describeStart(assumptions)} shows ${numeral(lost)} of the ${counted(own.length, "fault")} of its primes.`;
    return lost > 0 ? [{ rule: "scan-only-fault", start, end, message }] : [];
  });
}
