/** What `simulate` and `atpg` share for transition faults: the list, the team on two frames, and the report. */
import { classify, type Classification } from "../../atpg/classify";
import { listTransitionFaults, transitionGraph, TRANSITIONS } from "../../delay/transition-faults";
import { Status } from "../../faults/verdicts";
import type { Observation } from "../../findings/finding";
import { transitionFindings } from "../../findings/transition-findings";
import type { Deadline } from "../../runtime/deadline";
import { Team } from "../../simulation/team";
import type { AtpgOptions, ListOptions, Report, SimulateOptions } from "../api";
import { concernsDesigner, readDesign, requireCircuit, type Design } from "../design";
import { InputError } from "../errors";
import { withListedFaults, writeFaults } from "../fault-files";
import { startHelpers, type JobContext } from "../job";
import { baseReport, listReport } from "../report";

/** The design, with transition faults as its list. */
export async function openDesign(
  options: SimulateOptions | AtpgOptions,
  context: JobContext<never>,
): Promise<Design> {
  const refused = {
    "--multiplicity": (options.multiplicity ?? 1) !== 1,
    "--neighbors": options.neighbors !== undefined,
    "--radius": options.radius !== undefined,
    "--arithmetic": "arithmetic" in options && options.arithmetic !== undefined,
    "--lfsr": "lfsr" in options && options.lfsr !== undefined,
    "--engine": "engine" in options && (options.engine ?? "parallel") !== "parallel",
    [`--collapse ${options.collapse}`]: options.collapse === "dominance" || options.collapse === "checkpoint",
  };
  const stray = Object.keys(refused).find((flag) => refused[flag]);
  if (stray) throw new InputError(`error: ${stray} cannot go with --model ${options.model}.`);
  const design = requireCircuit(await readDesign(options, context));
  const faultList = listTransitionFaults(design.circuit, design.faultList);
  return withListedFaults({ ...design, faultList }, options, context.files);
}

/** Faults go by their numbers in the circuit itself. */
export class Frames {
  readonly team: Team;
  readonly imagesOf: (faults: Int32Array) => Int32Array;

  /** A pattern file must have been read by now, since it may hold pins. */
  constructor(
    private readonly design: Design,
    private readonly context: JobContext<never>,
    private readonly deadline: Deadline,
  ) {
    const { graph, imagesOf } = transitionGraph(design.circuit);
    this.team = new Team(graph, startHelpers(design.settings.threads, design.isLarge), context.cancellation);
    this.imagesOf = imagesOf;
  }

  async classify(faults: Int32Array, verdictsOnly = false): Promise<Classification> {
    const total = faults.length;
    const found = await classify(this.team, this.imagesOf(faults), {
      ...this.design.settings,
      verdictsOnly,
      deadline: this.deadline,
      onRound: (phase, left) => this.context.progress({ phase, done: total - left, total }),
    });
    const status = found.status.map((each: Status) =>
      each === Status.Untestable ? Status.Constrained : each,
    );
    return { ...found, status };
  }

  /** Many transition faults have no test, and patterns are not to be blamed for those. */
  async excuse(faults: Int32Array, status: Uint8Array): Promise<void> {
    const missed = faults
      .map((_, index) => index)
      .filter((index) => (status[index] as Status) === Status.Undetected);
    const found = await this.classify(
      missed.map((index) => faults[index]),
      true,
    );
    found.status.forEach((verdict: Status, at) => {
      if (verdict === Status.Constrained) status[missed[at]] = verdict;
    });
  }

  findings(status: Uint8Array): Observation[] {
    return transitionFindings(this.design, status).filter((each) => concernsDesigner(this.design, each));
  }

  report(
    options: ListOptions,
    verdicts: Parameters<typeof listReport>[2],
    observations: Observation[],
  ): Report {
    const { design } = this;
    writeFaults(design, options, verdicts.status, this.context.files);
    const report = baseReport(design, verdicts.status, design.observations.concat(observations));
    const { detected, collapsed, constrained } = report.faults;
    const { faultList } = listReport(design, options, verdicts);
    return {
      ...report,
      transition: {
        launch: "capture",
        efficiency: collapsed === constrained ? 100 : (100 * detected) / (collapsed - constrained),
        ...(this.deadline.passed && { timedOut: true }),
      },
      ...(faultList && {
        faultList: faultList.map((entry) => ({ ...entry, transition: TRANSITIONS[entry.stuck] })),
      }),
    };
  }
}
