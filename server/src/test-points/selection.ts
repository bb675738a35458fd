/**
 * Greedy choice of test points by fault simulation. Candidates are tried on the faults that one sample of patterns
 * misses. The best few then meet every fault and every sample, since a control point also hides faults: it blocks its
 * net in half of the patterns. Where no single point gains anything, a few are tried together for one fault.
 */
import { pinFault, stemFault } from "../faults/fault-list";
import { controlCandidates, observeCandidates, type Candidate, type Question } from "./candidates";
import { portsOf, type Point, type PointAt } from "./points";
import { SAMPLES, type Trials } from "./trials";

/** In one round: the missed faults that candidates are tried on, the control points tried, and the finalists. */
const [MOST_FAULTS, MOST_CONTROLS, FINALISTS] = [1000, 24, 4];
/** A round goes on taking points while they gain this share of its first. */
const NEARLY_AS_GOOD = 0.8;
/** The points tried together, and the faults given up on before the search is. */
const [MOST_TOGETHER, MOST_GIVEN_UP] = [6, 24];
/** With this many detections in one sample, hardly any other sample misses a fault. */
export const SAFE_DETECTIONS = 5;
/** Standard deviations by which the samples must clear the target. */
const MARGIN = 3;

export interface Step<Site extends Point> {
  point: Site;
  /** How many fewer faults are missed than with only the points before it: the mean of the samples. */
  gain: number;
}

interface Outcome<Site extends Point> {
  steps: Step<Site>[];
  /** By sample. */
  missed: Int32Array[];
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const everySample = (faults: Int32Array) => new Array<Int32Array>(SAMPLES).fill(faults);
/** That another sample detects a fault, given its detections in this one. */
const chanceOf = (detections: number) => 1 - Math.exp(-detections);
const sizesOf = (lists: Int32Array[]) => lists.map(({ length }) => length);
const pointsOf = <Site extends Point>({ steps }: Outcome<Site>) => steps.map(({ point }) => point);

export class Selection<Site extends Point> {
  private now: Outcome<Site>;
  private readonly givenUp = new Set<number>();

  private constructor(
    private readonly trials: Trials,
    private readonly faults: Int32Array,
    private readonly isTestable: (fault: number) => boolean,
    private readonly pointAt: PointAt<Site>,
    private readonly mostPorts: number,
    private bare: Outcome<Site>,
  ) {
    this.now = bare;
  }

  /** `faults` has one of each class that counts towards coverage. */
  static async start<Site extends Point>(
    trials: Trials,
    faults: Int32Array,
    isTestable: (fault: number) => boolean,
    pointAt: PointAt<Site>,
    mostPorts: number,
  ): Promise<Selection<Site>> {
    const missed = await trials.missed([], everySample(faults));
    return new Selection(trials, faults, isTestable, pointAt, mostPorts, { steps: [], missed });
  }

  get steps(): readonly Step<Site>[] {
    return this.now.steps;
  }

  /** Whether other patterns, too, can be expected to reach this percentage. */
  meets(target: number, missed = this.now.missed): boolean {
    const sizes = sizesOf(missed);
    const variance = (mean(sizes.map((size) => (size - mean(sizes)) ** 2)) * SAMPLES) / (SAMPLES - 1);
    return mean(sizes) + MARGIN * Math.sqrt(variance) <= (this.faults.length * (100 - target)) / 100;
  }

  /** Drops the points that later ones have made needless, and measures the gains of the others anew. */
  async prune(target: number): Promise<void> {
    let points = pointsOf(this.now);
    for (const point of points.slice(0, -1)) {
      const rest = points.filter((other) => other !== point);
      const missed = await this.trials.missed(rest, everySample(this.withSplits(this.faults, rest)));
      if (this.meets(target, missed) || mean(sizesOf(missed)) <= mean(sizesOf(this.now.missed)))
        points = rest;
    }
    if (points.length < this.steps.length) this.now = await this.extended(points, this.bare);
  }

  /** Goes on with new samples, which may miss faults that the old ones were lucky with. */
  async resample(): Promise<void> {
    this.trials.draw();
    this.bare = { steps: [], missed: await this.trials.missed([], everySample(this.faults)) };
    this.now = await this.extended(pointsOf(this.now), this.bare);
  }

  /** Adds at least one point, or returns false. `isEnough` may end the round early. */
  async grow(isEnough: () => boolean): Promise<boolean> {
    if (portsOf(pointsOf(this.now)) >= this.mostPorts) return false;
    const sizes = sizesOf(this.now.missed);
    const sample = sizes.indexOf(Math.max(...sizes));
    const missed = this.now.missed[sample];
    const stride = Math.ceil(missed.length / MOST_FAULTS);
    const faults = missed.filter((_, at) => at % stride === 0);
    if (faults.length === 0) return false;

    const served = new Set<number>();
    const worthOf = ({ point, detections }: Candidate<Site>) => {
      let worth = 0;
      for (const [fault, count] of detections) if (!served.has(fault)) worth += chanceOf(count);
      return worth / point.nodes.length;
    };
    const candidates = this.candidates([], faults, sample);
    let ranked = rank(candidates, worthOf);
    const singles = finalistsOf(ranked).map(({ point }) => [point]);
    const series = this.series(faults, sample, ranked.length > 0 ? worthOf(ranked[0]) : 0);
    const best = await this.bestOf(series ? [...singles, series] : singles);
    if (!best || this.rateOf(best) <= 0) return this.growTogether(faults, sample);
    if (best.steps.length > this.steps.length + 1) {
      this.now = best;
      return true;
    }

    let taken = candidates.find(({ point }) => point === best.steps.at(-1)!.point)!;
    const [worth, rate] = [worthOf(taken), this.rateOf(best)];
    for (let next = best; this.rateOf(next) >= NEARLY_AS_GOOD * rate;) {
      this.now = next;
      for (const fault of taken.detections.keys()) served.add(fault);
      const fits = this.fitsWith(pointsOf(this.now));
      ranked = rank(
        ranked.filter(({ point }) => fits(point)),
        worthOf,
      );
      if (isEnough() || ranked.length === 0 || worthOf((taken = ranked[0])) < NEARLY_AS_GOOD * worth) break;
      next = await this.extended([taken.point]);
    }
    return true;
  }

  /** Adds the fewest points found that make most of these faults safe; of equals, those that gain most in all. */
  async serve(faults: Int32Array): Promise<void> {
    const best = await this.bestOf(this.remedies(faults, 0, SAFE_DETECTIONS));
    if (best) this.now = best;
  }

  /**
   * Control points multiply each other's effect, as on the inputs of a wide AND. These are the most promising, each
   * given those before it, if some of them together are worth more for each port than `least`.
   */
  private series(faults: Int32Array, sample: number, least: number): Site[] | undefined {
    let best: Site[] | undefined;
    for (const series: Site[] = []; series.length < MOST_TOGETHER;) {
      const [next] = controlCandidates(this.trials, this.question(series, faults, sample), 1);
      if (!next) break;
      series.push(next.point);
      const worth =
        [...next.detections.values()].reduce((sum, count) => sum + chanceOf(count), 0) / portsOf(series);
      if (series.length > 1 && worth > least) [best, least] = [[...series], worth];
    }
    return best;
  }

  private async growTogether(faults: Int32Array, sample: number): Promise<boolean> {
    for (const fault of faults) {
      if (this.givenUp.size >= MOST_GIVEN_UP) break;
      if (this.givenUp.has(fault)) continue;
      const best = await this.bestOf(this.remedies(Int32Array.of(fault), sample, 1));
      if (best && this.rateOf(best) > 0) {
        this.now = best;
        return true;
      }
      this.givenUp.add(fault);
    }
    return false;
  }

  /** Lists of points that each give as many of the faults as can be had enough detections. */
  private remedies(faults: Int32Array, sample: number, enough: number): Site[][] {
    const curedBy = ({ detections }: Candidate<Site>) =>
      [...detections.values()].filter((count) => count >= enough).length;
    for (const lead: Site[] = []; lead.length < MOST_TOGETHER;) {
      const candidates = this.candidates(lead, faults, sample);
      const ranked = rank(candidates, curedBy);
      const best = ranked.filter((candidate) => curedBy(candidate) === curedBy(ranked[0]));
      if (best.length > 0) {
        // Observe points nearer the outputs serve more of the other faults.
        const observers = best.filter(({ point }) => point.kind === "observe");
        observers.sort((a, b) => b.point.nodes[0] - a.point.nodes[0]);
        const controls = best.filter(({ point }) => point.kind !== "observe");
        return [observers, controls]
          .flatMap((each) => each.slice(0, FINALISTS))
          .map(({ point }) => [...lead, point]);
      }
      const next = candidates.find(({ point }) => point.kind !== "observe");
      if (!next) break;
      lead.push(next.point);
    }
    return [];
  }

  /** The observe points come first, so that of two equals the one that adds no delay is taken. */
  private candidates(lead: readonly Site[], faults: Int32Array, sample: number): Candidate<Site>[] {
    const question = this.question(lead, faults, sample);
    return [
      ...observeCandidates(this.trials, question),
      ...controlCandidates(this.trials, question, MOST_CONTROLS),
    ];
  }

  private question(lead: readonly Site[], faults: Int32Array, sample: number): Question<Site> {
    const points = [...pointsOf(this.now), ...lead];
    const fits = this.fitsWith(points);
    const pointAt: PointAt<Site> = (node, kind) => {
      const point = this.pointAt(node, kind);
      return point && fits(point) ? point : undefined;
    };
    return { points, faults, sample, pointAt };
  }

  /** A net takes one observe point and one control point. */
  private fitsWith(points: readonly Site[]): (point: Site) => boolean {
    const keysOf = ({ kind, nodes }: Site) => nodes.map((node) => 2 * node + Number(kind === "observe"));
    const taken = new Set(points.flatMap(keysOf));
    const room = this.mostPorts - portsOf(points);
    return (point) => point.nodes.length <= room && !keysOf(point).some((key) => taken.has(key));
  }

  private async bestOf(additions: Site[][]): Promise<Outcome<Site> | undefined> {
    let best: Outcome<Site> | undefined;
    for (const points of additions) {
      const outcome = await this.extended(points);
      if (!best || this.rateOf(outcome) > this.rateOf(best)) best = outcome;
    }
    return best;
  }

  private async extended(points: readonly Site[], outcome = this.now): Promise<Outcome<Site>> {
    for (const point of points) {
      const all = [...pointsOf(outcome), point];
      // An observe point loses no fault.
      const faults =
        point.kind === "observe"
          ? outcome.missed.map((open) => this.withSplits(open, [point]))
          : everySample(this.withSplits(this.faults, all));
      const missed = await this.trials.missed(all, faults);
      const gain = mean(sizesOf(outcome.missed)) - mean(sizesOf(missed));
      outcome = { steps: [...outcome.steps, { point, gain }], missed };
    }
    return outcome;
  }

  /** A point on a net with one load cuts its classes of faults in two. This adds a fault for the other half of each. */
  private withSplits(faults: Int32Array, points: readonly Site[]): Int32Array {
    const { design } = this.trials;
    const all = new Set(faults);
    for (const { kind, nodes } of points) {
      for (const node of nodes) {
        if (design.fanoutStart[node + 1] - design.fanoutStart[node] !== 1) continue;
        for (const stuck of kind === "observe" ? [0, 1] : [Number(kind === "control-0")]) {
          const [stem, load] = [
            stemFault(node, stuck),
            pinFault(design, design.fanout[design.fanoutStart[node]], stuck),
          ];
          if (this.isTestable(stem)) all.add(this.faults.includes(stem) ? load : stem);
        }
      }
    }
    return Int32Array.from(all);
  }

  /** Faults gained for each port added. */
  private rateOf(outcome: Outcome<Site>): number {
    const gain = mean(sizesOf(this.now.missed)) - mean(sizesOf(outcome.missed));
    return gain / portsOf(pointsOf(outcome).slice(this.now.steps.length));
  }
}

/** Best first, without those that are worth nothing. */
function rank<Item>(items: readonly Item[], worthOf: (item: Item) => number): Item[] {
  return items
    .map((item) => ({ item, worth: worthOf(item) }))
    .filter(({ worth }) => worth > 0)
    .sort((a, b) => b.worth - a.worth)
    .map(({ item }) => item);
}

/** The best observe point is always one, since the control points ahead of it may all lose more than they gain. */
function finalistsOf<Site extends Point>(ranked: Candidate<Site>[]): Candidate<Site>[] {
  const observer = ranked.find(({ point }) => point.kind === "observe");
  const controls = ranked.slice(0, FINALISTS).filter(({ point }) => point.kind !== "observe");
  return observer ? [observer, ...controls] : ranked.slice(0, FINALISTS);
}
