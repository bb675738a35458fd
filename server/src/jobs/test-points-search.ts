/** When to stop adding test points: at a target that the edited text meets, or once one place is served. */
import { nameFault } from "../faults/names";
import type { TextEdit } from "../formats/text-edits";
import { counted } from "../formats/wording";
import type { Hierarchy } from "../test-points/hierarchy";
import { insertPoints } from "../test-points/insertion";
import { portsOf } from "../test-points/points";
import { SAFE_DETECTIONS, type Selection, type Step } from "../test-points/selection";
import type { Site } from "../test-points/sites";
import type { Trials } from "../test-points/trials";
import type { RandomCoverage, TestPointsReport } from "./test-points-api";
import { editedVersion, randomCoverage, type Version } from "./test-points-draft";

/** Of the faults at one place, as in the bits of a bus or the instances of a module. */
const MOST_IN_FOCUS = 64;
/** How often new samples are drawn when the old ones meet the target and the edited text does not. */
const MOST_REDRAWS = 4;

interface Edited {
  steps: readonly Step<Site>[];
  version: Version;
  edits: TextEdit[];
  ports: string[][];
  after: RandomCoverage;
}

type Findings = Pick<TestPointsReport, "target" | "focus" | "note">;

export class Search {
  private latest: Edited;

  constructor(
    private readonly original: Version,
    private readonly hierarchy: Hierarchy,
    private readonly trials: Trials,
    readonly selection: Selection<Site>,
    before: RandomCoverage,
  ) {
    this.latest = { steps: selection.steps, version: original, edits: [], ports: [], after: before };
  }

  private get points(): Site[] {
    return this.selection.steps.map(({ point }) => point);
  }

  async edited(): Promise<Edited> {
    const { points } = this;
    if (this.latest.steps === this.selection.steps) return this.latest;
    const { edits, ports } = insertPoints(this.hierarchy, points);
    const version = await editedVersion(this.original, edits);
    const { faults, coverage } = await randomCoverage(version, this.trials.options.patterns);
    return (this.latest = {
      steps: this.selection.steps,
      version,
      edits,
      ports,
      after: { faults, coverage },
    });
  }

  /** The samples must meet the target, and then the edited text, on patterns that had no part in the choice. */
  async reach(coverage: number, most: number): Promise<Findings> {
    const { selection } = this;
    const meets = () => selection.meets(coverage);
    const isMet = async () => (await this.edited()).after.coverage.test >= coverage;
    const growUntil = async (isDone: () => boolean | Promise<boolean>) => {
      do
        this.original.context.progress({ phase: "choosing points", done: portsOf(this.points), total: most });
      while (!(await isDone()) && (await selection.grow(meets)));
    };
    await growUntil(meets);
    await selection.prune(coverage);
    for (let redraws = 0; ; redraws++) {
      await growUntil(async () => meets() && (await isMet()));
      if (redraws === MOST_REDRAWS || !meets() || portsOf(this.points) >= most || (await isMet())) break;
      await selection.resample();
    }
    if (await isMet()) return { target: { coverage, isMet: true } };
    const note =
      portsOf(this.points) >= most
        ? `The limit of ${counted(most, "point")} is used up; --max-points raises it.`
        : "No further point was found that the text can take and that gains anything.";
    return { target: { coverage, isMet: false }, note };
  }

  async serve(chosen: number[], isTestable: (fault: number) => boolean): Promise<Findings> {
    const { trials } = this;
    const { circuit, faultList } = this.original.design;
    const testable = chosen.filter(isTestable);
    if (testable.length === 0)
      return { note: "The faults here are untestable. 'faultlens why' explains them." };
    const targets = Int32Array.from(testable, (fault) => faultList.targets[faultList.classOf[fault]]);
    // A stem is observed and controlled apart from the class that it is in. Only a clock line needs its stand-in.
    const faults = targets.map((each, at) => (circuit.standIns.has(testable[at] >> 1) ? each : testable[at]));
    const counts = trials.detections([], faults, 0);
    const order = [...faults.keys()].sort((a, b) => counts[a] - counts[b]);
    const hard = order.filter((at) => counts[at] < SAFE_DETECTIONS).slice(0, MOST_IN_FOCUS);
    if (hard.length > 0) await this.selection.serve(Int32Array.from(hard, (at) => faults[at]));

    const now = trials.detections(this.points, faults, 0);
    const shown = hard.find((at) => now[at] >= SAFE_DETECTIONS) ?? order[0];
    const focus = { fault: nameFault(circuit, testable[shown]), before: counts[shown], after: now[shown] };
    if (hard.length === 0) return { focus, note: "Random patterns test this well enough without a point." };
    return this.points.length > 0
      ? { focus }
      : { focus, note: "No point was found that the text can take and that helps." };
  }
}
