/**
 * The default engine: parallel-fault simulation (Seshu, 1965) in the SIMD kernel.
 *
 * The good machine runs first. Three-valued logic is monotonic, so a faulty machine can only be better known than
 * the good one until the fault's line has the opposite, known value; and such a difference travels only through
 * nodes that the good machine knows. Faults that this or `excitation.ts` rules out are not simulated at all.
 */
import type { Task, Team } from "../simulation/team";
import type { AndGraph } from "./and-graph";
import {
  noGrades,
  type EngineControls,
  type FaultGrades,
  type SequenceGrades,
  type SequenceRun,
} from "./engine";
import { DIFFERENCE_SIZE, FaultGroups, LANES } from "./fault-groups";
import { X } from "./machine";
import { MachineKernel, ROW_CYCLES, type Survey } from "./machine-kernel";

/** Bounds on a batch of faults, which goes through the vectors together: its state, and its gates in one cycle. */
const BATCH_BYTES = 64 << 20;
const BATCH_GATES = 16 << 20;

/** For each node, whether a path of nodes that are ever known leads from it to an output or to the final state. */
function exposedNodes(logic: AndGraph, { wasOne, finalState }: Survey): Uint8Array {
  const { nodeCount, literals, firstState, firstGate, firstOutput, firstNext } = logic;
  const exposed = new Uint8Array(nodeCount);
  const open: number[] = [];
  const visit = (node: number) => {
    if (exposed[node] || !(wasOne[2 * node] | wasOne[2 * node + 1])) return;
    exposed[node] = 1;
    open.push(node);
  };
  for (let node = firstOutput; node < nodeCount; node++) if (finalState[node - firstNext] !== X) visit(node);
  for (let node = open.pop(); node !== undefined; node = open.pop()) {
    if (node >= firstGate) for (let pin = 2 * node; pin < 2 * node + 2; pin++) visit(literals[pin] >> 1);
    else if (node >= firstState) visit(firstNext + node - firstState);
  }
  return exposed;
}

/** Indexes into the faults. Neighbours share a group, and groups are dealt out in turn, so batches are alike. */
function planBatches(
  kernel: MachineKernel,
  faults: Int32Array,
  survey: Survey,
  threads: number,
): Int32Array[] {
  const { logic, machine } = kernel;
  const exposed = exposedNodes(logic, survey);
  const keys: number[] = [];
  faults.forEach((fault, index) => {
    if (!survey.shows(fault)) return;
    let place = 0;
    logic.forEachStuckPin(fault, (pin, value) => {
      if (place === 0 && exposed[pin >> 1] && survey.wasOne[logic.literals[pin] ^ value]) place = pin >> 1;
    });
    if (place > 0) keys.push(place * faults.length + index);
  });
  const order = Int32Array.from(Float64Array.from(keys).sort(), (key) => key % faults.length);
  const groups = Math.ceil(order.length / LANES);
  const bytes = 4 * DIFFERENCE_SIZE * (machine.state.length + 1);
  const most = Math.max(8, Math.min(BATCH_BYTES / bytes, BATCH_GATES / logic.nodeCount));
  const count = Math.min(groups, threads * Math.ceil(groups / most / threads));
  const run = Math.min(8, Math.ceil(groups / count / 8));
  const batches = Array.from({ length: count }, (): number[] => []);
  order.forEach((index, at) => batches[Math.floor(at / (run * LANES)) % count].push(index));
  return batches.map((batch) => Int32Array.from(batch));
}

function simulateBatch(
  run: SequenceRun,
  batch: Int32Array,
  { cancellation, onProgress }: EngineControls,
): FaultGrades {
  const kernel = MachineKernel.of(run.machine);
  const groups = new FaultGroups(
    kernel,
    batch.map((index) => run.faults[index]),
  );
  kernel.restart(run.start);
  for (let first = 0; first < run.vectors.count; first += ROW_CYCLES) {
    cancellation.check();
    onProgress?.(first);
    if (groups.simulateRow(run, first) === 0) break;
  }
  return groups.finish();
}

function gather(
  run: SequenceRun,
  survey: Survey,
  batches: Int32Array[],
  parts: FaultGrades[],
): SequenceGrades {
  const grades = noGrades(run.faults.length);
  batches.forEach((batch, at) => {
    for (const key of ["status", "pattern", "blocksInitialisation"] as const)
      batch.forEach((index, member) => (grades[key][index] = parts[at][key][member]));
  });
  return { ...grades, responses: survey.responses, finalState: survey.finalState };
}

/** Progress through one batch, as a share of the vectors of all. */
const within = (
  controls: EngineControls,
  run: SequenceRun,
  batch: number,
  batches: number,
): EngineControls => ({
  cancellation: controls.cancellation,
  onProgress: (done) => controls.onProgress?.(Math.floor((batch * run.vectors.count + done) / batches)),
});

export function parallelEngine(run: SequenceRun, controls: EngineControls): SequenceGrades {
  const kernel = MachineKernel.of(run.machine);
  const survey = kernel.survey(run, controls.cancellation);
  const batches = planBatches(kernel, run.faults, survey, 1);
  const parts = batches.map((batch, at) =>
    simulateBatch(run, batch, within(controls, run, at, batches.length)),
  );
  return gather(run, survey, batches, parts);
}

interface Work {
  run: SequenceRun;
  batches: Int32Array[];
}

/** Only the job's own thread has a listener, which cannot be sent. */
const listeners = new WeakMap<Work, (batch: number) => EngineControls>();

export const sequenceTask: Task<Work, Map<number, FaultGrades>> = {
  name: "sequence",
  run({ cancellation }, work, claim) {
    const parts = new Map<number, FaultGrades>();
    for (let at = claim(); at < work.batches.length; at = claim())
      parts.set(at, simulateBatch(work.run, work.batches[at], listeners.get(work)?.(at) ?? { cancellation }));
    return parts;
  },
};

/** As `parallelEngine`, on every thread of a team. */
export async function parallelOnTeam(
  team: Team,
  run: SequenceRun,
  controls: EngineControls,
): Promise<SequenceGrades> {
  const kernel = MachineKernel.of(run.machine);
  const survey = kernel.survey(run, controls.cancellation);
  const work = { run, batches: planBatches(kernel, run.faults, survey, team.size) };
  const rounds = Math.ceil(work.batches.length / team.size);
  listeners.set(work, (batch) => within(controls, run, Math.floor(batch / team.size), rounds));
  const parts: FaultGrades[] = [];
  for (const each of await team.run(sequenceTask, work, work.batches.length))
    for (const [at, part] of each) parts[at] = part;
  return gather(run, survey, work.batches, parts);
}
