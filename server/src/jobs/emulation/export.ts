/** `emulate`: from a design and its patterns to a folder of Verilog. */
import { activatorModule } from "../../emulation/activator";
import { assignInjectors } from "../../emulation/assignment";
import { controllerModule } from "../../emulation/controller";
import { goesByPattern, layoutOf, lengthOf, memoryBits, type Emulator } from "../../emulation/emulator";
import { gridFor } from "../../emulation/grid";
import { injectionOffModule } from "../../emulation/injection-off";
import { injectorGraph } from "../../emulation/injector-graph";
import { circuitModule } from "../../emulation/instrument";
import { formatMap, MAP_FILE, type EmulationMap } from "../../emulation/map-file";
import { programModule } from "../../emulation/program";
import { readme } from "../../emulation/readme";
import { testBenchModule } from "../../emulation/test-bench";
import { nameFault } from "../../faults/names";
import { numeral } from "../../formats/wording";
import { Deadline } from "../../runtime/deadline";
import { errorIn, InputError } from "../errors";
import { withListedFaults } from "../fault-files";
import { hashOfInputs } from "../input-hash";
import type { JobContext } from "../job";
import { findingsOf } from "../origins";
import { machineFindings } from "../sequential/findings";
import type { MachineDesign } from "../sequential/machine";
import { checkUnscanned } from "../sequential/options";
import type { EmulateOptions, EmulateReport } from "./api";
import { readEmulated, signatureOf, summaryOf, timeOf } from "./design";
import { writeFolder } from "./folder";
import { readProgram } from "./program";

/** The longest array that every Verilog tool must take. */
const MAX_WORDS = 2 ** 24;

export async function exportEmulator(
  options: EmulateOptions,
  context: JobContext<never>,
): Promise<EmulateReport> {
  const { output, mode = "fes1", activator = "grid", sequential, partialScan } = options;
  const deadline = new Deadline(options.timeLimit);
  checkOptions(options);
  const { design: whole, designHash } = await readEmulated(options, context);
  const design = { ...whole, faultList: withListedFaults(whole, options, context.files).faultList };
  const { circuit, faultList, settings } = design;
  const { graded, start, mismatches, observations } = readProgram(options, design, context);
  const { program } = graded;
  const unplaced = { ...graded, drops: mode === "fes1", activator };
  checkSize(unplaced, design, options);

  const { assignment, wireLength } = assign(design, options, deadline, context);
  const emulator: Emulator = { ...unplaced, faults: assignment.map((each) => graded.faults[each]) };
  const layout = layoutOf(emulator);
  const grid = gridFor(assignment.length);
  const shiftCycles = "patterns" in program ? program.shiftCycles : 0;
  const patternsText = programModule(emulator, layout);
  const { scan, unscanned, constraints } = settings;
  const unsigned: Omit<EmulationMap, "signature"> = {
    top: circuit.scopes[0].module,
    designHash,
    programHash: hashOfInputs(patternsText, graded.start, activator),
    reading: { sequential, partialScan, scan, unscanned, constraints },
    mode,
    patterns: lengthOf(program) - shiftCycles,
    shiftCycles,
    mismatches,
    listed: options.faults === undefined ? undefined : [...faultList.faults],
    faults: Array.from(assignment, (faultClass, address) => {
      const id = faultList.representatives[faultClass];
      const { net, sink, pin, stuck } = nameFault(circuit, id);
      return {
        address,
        row: Math.floor(address / grid.columns),
        column: address % grid.columns,
        net,
        sink,
        pin,
        stuck,
        id,
      };
    }),
  };
  const signature = signatureOf(unsigned);
  // Clock enables from the patterns have no counterpart among the design's ports.
  const wrapper =
    emulator.machine === design.machine ? injectionOffModule(emulator, layout, circuit) : undefined;
  const texts = {
    "emulator.v": controllerModule(emulator, layout, signature),
    "circuit.v": circuitModule(emulator, layout, circuit.names),
    "activator.v": activatorModule(emulator),
    "patterns.v": patternsText,
    "bench.v": testBenchModule(emulator, layout),
    "injection_off.v": wrapper,
    [MAP_FILE]: formatMap({ signature, ...unsigned }),
    "README.md": readme(emulator, layout, unsigned.top, wrapper !== undefined),
  };
  context.cancellation.check();
  return {
    schema: 1,
    circuit: summaryOf(design, options),
    faults: { uncollapsed: faultList.faults.length, collapsed: assignment.length },
    patterns: unsigned.patterns,
    mismatches,
    mode,
    activator,
    ...(sequential && { start }),
    grid,
    wireLength,
    time: timeOf((assignment.length + 1) * lengthOf(program), options.megahertz),
    memoryBits: memoryBits(emulator, layout),
    unknownNets: layout.mayBeX.reduce((sum, each) => sum + each, 0),
    signature,
    ...writeFolder(output, texts, context.files),
    findings: findingsOf(
      design,
      (sequential ? machineFindings(design, partialScan) : design.observations).concat(observations),
    ),
  };
}

function checkOptions(options: EmulateOptions): void {
  const { patterns, lfsr, sequential, start, reset, partialScan, scope, clock } = options;
  if (patterns !== undefined && lfsr !== undefined)
    throw new InputError("error: Give only one of --patterns and --lfsr.");
  const own = { start, reset, "partial-scan": partialScan, scope, clock };
  const stray = Object.entries(own).find(([, value]) => value);
  if (stray && !sequential) throw new InputError(`error: --${stray[0]} needs --sequential.`);
  checkUnscanned(options);
}

function checkSize(emulator: Emulator, { sources }: MachineDesign, options: EmulateOptions): void {
  const netlist = sources.files[0].path;
  if (emulator.faults.length === 0)
    throw errorIn(options.faults ?? netlist, "There are no faults to emulate.");
  if (emulator.machine.outputs.length === 0) throw errorIn(netlist, "The design has no output to compare.");
  if (lengthOf(emulator.program) <= MAX_WORDS || (goesByPattern(emulator) && options.lfsr)) return;
  throw new InputError(
    `error: A memory holds at most ${numeral(MAX_WORDS)} patterns or responses. Only --lfsr with --mode fes2, and without --sequential, needs neither.`,
  );
}

function assign(
  { circuit, faultList, settings }: MachineDesign,
  { assignment: method = "delta-path" }: EmulateOptions,
  deadline: Deadline,
  context: JobContext<never>,
) {
  let isStopped = false;
  const graph = injectorGraph(circuit, faultList.targets);
  const { assignment, length, randomLength } = assignInjectors(
    graph,
    method,
    settings.seed,
    (done, total) => {
      context.cancellation.check();
      context.progress({ phase: "assigning injectors", done, total });
      return !(isStopped ||= deadline.passed);
    },
  );
  const saved = (kind: keyof typeof length) =>
    randomLength[kind] === 0 ? 0 : 100 * (1 - length[kind] / randomLength[kind]);
  const wireLength: EmulateReport["wireLength"] = {
    assignment: method,
    ...length,
    random: randomLength,
    saved: { squared: saved("squared"), linear: saved("linear") },
    ...(isStopped ? { stopped: true } : {}),
  };
  return { assignment, wireLength };
}
