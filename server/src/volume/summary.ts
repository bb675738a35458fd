/**
 * From the clues of all logs to the mix, and to the nets and cell types that fail more than their share.
 *
 * Nets are taken one at a time, the surest first, and the defects that each accounts for are set aside. So a
 * systematic defect is named once, and its many like logs bend neither the mix nor the figures of its cell's type.
 */
import type { Calibration } from "./calibration";
import { ROW, type Clue } from "./classifier";
import { blame, chanceOf, excessOf, FALSE_ALARMS, refineShare } from "./excess";
import { EVEN, fitShares, posterior, standardErrors } from "./mix";
import type { Sites } from "./sites";
import { DEFECT_TYPES, sumByType, total, TYPE_OF } from "./types";

const MOST_HOT_NETS = 50;
/** A net is as good as the best if the logs are at most this much less likely with it, for each defect. */
const TIED = Math.log(2);
/** Our weights for cells are rough, so a smaller excess says little, however sure it is. */
const LEAST_RATIO = 1.5;
const CELL = DEFECT_TYPES.indexOf("cell");
const WIDTH = TYPE_OF.length;

export interface Outlier {
  /** How many defects seem to be there, and how many would be at random. */
  defects: number;
  expected: number;
  /** The most often that a uniform population shows as much, anywhere. */
  chance: number;
}

export interface HotNet extends Outlier {
  /** The likeliest, then those that the logs cannot tell from it. */
  nets: number[];
  type: number;
  /** Indexes of the clues that are more likely from it than not. */
  clues: number[];
}

export interface Summary {
  /** These have a number for each type. */
  shares: number[];
  errors: number[];
  /** For each clue, the chance of each type if all are equally common. */
  alone(clue: number): number[];
  nets: HotNet[];
  cellTypes: (Outlier & { name: string })[];
}

export function summarizeClues(clues: readonly Clue[], sites: Sites, calibration: Calibration): Summary {
  return new Population(clues, sites, calibration).summarize();
}

class Population {
  /** For each clue and behaviour, the chance of its fails among the chips that fail. */
  private readonly chances: Float64Array;
  /** How much of each clue no hot net accounts for. */
  private readonly weights: Float64Array;
  private shares: number[];

  constructor(
    private readonly clues: readonly Clue[],
    private readonly sites: Sites,
    private readonly calibration: Calibration,
  ) {
    this.chances = new Float64Array(clues.length * WIDTH);
    clues.forEach(({ chances }, clue) =>
      chances.forEach((chance, at) => (this.chances[clue * WIDTH + at] = chance / calibration.caught[at])),
    );
    this.weights = new Float64Array(clues.length).fill(1);
    this.shares = fitShares(this.chances, this.weights);
  }

  summarize(): Summary {
    const { chances, weights, clues } = this;
    const nets = this.hotNets();
    if (nets.length > 0) this.shares = fitShares(chances, weights);
    const random = total(weights);
    const counts = sumByType(this.shares).map((share) => share * random);
    for (const { type, extra } of nets) counts[type] += extra;
    const all = Math.max(clues.length, 1);
    return {
      shares: counts.map((count) => count / all),
      errors: standardErrors(chances, weights, this.shares).map((error) => (error * random) / all),
      alone: (clue) => this.typesOf(clue, EVEN),
      nets,
      cellTypes: this.hotCellTypes(),
    };
  }

  private typesOf(clue: number, shares: readonly number[]): number[] {
    return sumByType(posterior(shares, this.chances.subarray(clue * WIDTH, (clue + 1) * WIDTH)));
  }

  private hotNets(): (HotNet & { extra: number })[] {
    const { clues, sites, weights } = this;
    // The chance of a net is taken before the patterns have their say. That errs towards silence.
    const drawn = sumByType(this.shares.map((share, at) => share / this.calibration.caught[at]));
    const suspects = new Map<number, { net: number; prior: number; clues: number[]; ratios: number[] }>();
    clues.forEach(({ nets }, clue) => {
      const types = this.typesOf(clue, this.shares);
      for (let row = 0; row < nets.length; row += ROW) {
        const net = nets[row];
        if (!suspects.has(net)) {
          const prior = total(DEFECT_TYPES.map((type, at) => drawn[at] * sites.chanceOf(type, net)));
          suspects.set(net, { net, prior: Math.max(prior, 0.1 / sites.lines.length), clues: [], ratios: [] });
        }
        const suspect = suspects.get(net)!;
        suspect.clues.push(clue);
        suspect.ratios.push(
          total(types.map((chance, at) => (chance * nets[row + 1 + at]) / 1000)) / suspect.prior,
        );
      }
    });

    const places = sites.linesOn.filter(Boolean).length;
    const found: (HotNet & { extra: number })[] = [];
    // One log alone is no sign of anything systematic.
    let open = [...suspects.values()].filter((suspect) => suspect.clues.length > 1);
    while (found.length < MOST_HOT_NETS) {
      const all = total(weights);
      const judged = open
        .map((suspect) => {
          const own = suspect.clues.map((clue) => weights[clue]);
          const others = Math.max(all - total(own), 0);
          return { suspect, own, others, ...excessOf(suspect.ratios, own, others) };
        })
        .filter((each) => chanceOf(each, places) < FALSE_ALARMS / 2)
        .sort((a, b) => b.evidence - a.evidence || b.suspect.net - a.suspect.net);
      if (judged.length === 0) break;
      const [best] = judged;
      const { suspect, own, others } = best;
      const share = refineShare(suspect.ratios, own, others, best.share);
      const blamed = suspect.ratios.map((ratio, at) => own[at] * blame(share, ratio));
      const extra = total(blamed);
      const likely = new Set(suspect.clues.filter((_, at) => blamed[at] > 0.5));
      const tied = judged.filter(
        ({ evidence, suspect: other }) =>
          other === suspect ||
          (evidence >= best.evidence - TIED * extra &&
            other.clues.filter((clue) => likely.has(clue)).length > 0.9 * likely.size),
      );
      const expected = suspect.prior * clues.length;
      found.push({
        nets: tied.map((each) => each.suspect.net),
        type: this.typeAt(suspect.net, suspect.clues, blamed),
        clues: [...likely],
        defects: total(
          suspect.ratios.map(
            (ratio, at) => blamed[at] + (own[at] - blamed[at]) * Math.min(ratio * suspect.prior, 1),
          ),
        ),
        expected,
        chance: chanceOf(best, places),
        extra,
      });
      suspect.clues.forEach((clue, at) => (weights[clue] -= blamed[at]));
      open = judged.filter((each) => !tied.includes(each)).map((each) => each.suspect);
    }
    return found;
  }

  /** The type that most of some defects have, if they are at a net. */
  private typeAt(net: number, clues: readonly number[], weights: readonly number[]): number {
    const votes = DEFECT_TYPES.map(() => 0);
    clues.forEach((clue, at) => {
      const { nets } = this.clues[clue];
      const row = nets.findIndex((value, index) => index % ROW === 0 && value === net);
      this.typesOf(clue, EVEN).forEach(
        (chance, type) => (votes[type] += weights[at] * chance * nets[row + 1 + type]),
      );
    });
    return votes.indexOf(Math.max(...votes));
  }

  /** The question is whether the cell defects, however many they are, favour one type of cell. */
  private hotCellTypes(): Summary["cellTypes"] {
    const { clues, sites, shares, calibration } = this;
    const weights = Array.from(this.weights);
    const ofCells = sumByType(shares)[CELL];
    const isCell = clues.map((_, clue) => this.typesOf(clue, shares)[CELL]);
    const found: Summary["cellTypes"] = [];
    for (const [name, { share, caught }] of calibration.cellTypes) {
      const usual =
        sumByType(shares.map((each, at) => (each * share * caught[at]) / calibration.caught[at]))[CELL] /
        ofCells;
      if (!(usual > 0)) continue;
      const ratios = clues.map(({ nets }, clue) => {
        let there = 0;
        for (let row = 0; row < nets.length; row += ROW)
          if (nets[row + 1 + CELL] > 0 && sites.cellTypeOf(nets[row]) === name)
            there += nets[row + 1 + CELL] / 1000;
        return 1 - isCell[clue] + (isCell[clue] * Math.min(there, 1)) / usual;
      });
      const excess = excessOf(ratios, weights, 0);
      const chance = chanceOf(excess, calibration.cellTypes.size);
      if (chance >= FALSE_ALARMS / 2) continue;
      const extra = refineShare(ratios, weights, 0, excess.share);
      const all = ofCells * total(weights);
      const [defects, expected] = [all * (extra + (1 - extra) * usual), all * usual];
      if (defects >= LEAST_RATIO * expected) found.push({ name, defects, expected, chance });
    }
    return found.sort((a, b) => a.chance - b.chance || b.defects - a.defects);
  }
}
