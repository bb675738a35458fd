/** The work of `atpg --sequential`. */
import { Status } from "../../faults/verdicts";
import { formatFault, nameFault } from "../../faults/names";
import { patternRows } from "../../formats/patterns";
import { formatTestFile } from "../../formats/test-file";
import { dropIdleSequences, gradeSequence, type Sequence } from "../../machines/sequences";
import { X } from "../../sequential/machine";
import { parallelEngine } from "../../sequential/parallel";
import { NEVER } from "../../simulation/fault-simulation";
import type { AtpgOptions } from "../api";
import { errorIn } from "../errors";
import { withListedFaults, writeFaults } from "../fault-files";
import type { JobContext } from "../job";
import type { MachineOptions, StatesReport } from "./api";
import { exploreStates, prepareSearch, reportFaults } from "./fault-verdicts";
import { effortOf, readResetDesign, type ResetDesign } from "./setup";

export async function writeSequences(
  options: AtpgOptions & MachineOptions,
  context: JobContext<never>,
): Promise<StatesReport & { patterns: number }> {
  const { files, cancellation } = context;
  if (!/\.test$/i.test(options.output))
    throw errorIn(options.output, "Test sequences are written as a .test file. Choose a name that ends so.");
  const whole = await readResetDesign(options, context);
  const design = { ...whole, ...withListedFaults(whole, options, files) };
  files.checkOutput(options.output);
  const { setup, faultList } = design;
  const effort = await effortOf(design, options, context);
  const faults = await prepareSearch(design, exploreStates(design, effort), effort, context);
  const { search } = faults;
  // What lies too deep for SAT, or past the time limit, may still fall to a long sequence.
  search.tryRandomSequences();
  search.setAside();
  search.search();

  const simulation = { engine: parallelEngine, cancellation };
  const detected = faults.classes.filter((_, at) => search.verdicts[at].kind === "detected");
  const sequences = dropIdleSequences(
    setup,
    search.sequences,
    detected.map((at) => faultList.targets[at]),
    simulation,
  );

  // The report speaks of the file. Where nothing is known at power-up, each sequence follows on from the last.
  const restarts = setup.reset.powerUp.some((value) => value !== X);
  const runs = restarts
    ? sequences.map(({ vectors }) => vectors)
    : [sequences.flatMap(({ vectors }) => vectors)];
  const graded = {
    status: new Uint8Array(faultList.targets.length),
    first: faultList.targets.map(() => NEVER),
  };
  const outputs: string[] = [];
  for (const run of runs) {
    const left = faults.classes.filter((at) => (graded.status[at] as Status) !== Status.Detected);
    const { status, pattern, responses } = gradeSequence(
      setup,
      run,
      left.map((at) => faultList.targets[at]),
      simulation,
    );
    left.forEach((at, index) => {
      if ((status[index] as Status) === Status.Undetected || status[index] === graded.status[at]) return;
      graded.status[at] = status[index];
      graded.first[at] = outputs.length + pattern[index];
    });
    for (const row of patternRows(responses)) outputs.push(row);
  }
  files.write(options.output, formatSequences(design, sequences, outputs, restarts));

  const { report, status } = reportFaults(design, faults, options, effort, { graded });
  writeFaults(design, options, status, files);
  const summary = {
    count: sequences.length,
    longest: sequences.at(0)?.vectors.length ?? 0,
    random: sequences.filter(({ fault }) => fault === undefined).length,
  };
  return { ...report, patterns: outputs.length, machine: { ...report.machine, sequences: summary } };
}

function formatSequences(
  { circuit, machine, setup }: ResetDesign,
  sequences: Sequence[],
  outputs: string[],
  restarts: boolean,
) {
  const namesOf = (nodes: Int32Array) => Array.from(nodes, (node) => circuit.names[node]);
  const lines = formatTestFile({
    circuit: `${circuit.scopes[0].module}, a clock cycle to a line`,
    inputNames: namesOf(machine.inputs),
    outputNames: namesOf(machine.outputs),
    inputs: sequences.flatMap(({ vectors }) => vectors),
    outputs,
  }).split("\n");
  let next = lines.length - 1 - outputs.length;
  const initial = Array.from(setup.reset.powerUp, (value) => "01x"[value]).join("");
  return [
    ...lines.slice(0, next),
    ...(restarts ? [`* initial: ${initial}`] : []),
    ...sequences.flatMap(({ vectors, fault }, at) => [
      ...(restarts && at > 0 ? ["* reset"] : []),
      fault === undefined
        ? "* A random sequence"
        : `* A shortest test of ${formatFault(nameFault(circuit, fault))}`,
      ...lines.slice(next, (next += vectors.length)),
    ]),
    "",
  ].join("\n");
}
