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
/** Another net is named too if this share of the same logs fits it. */
const TIED = 0.8;
/** Our weights for cells are rough, so a smaller excess says little, however sure it is. */
const LEAST_RATIO = 1.5;
/** Setting a type of cell aside changes the mix, which changes what is set aside. */
const ROUNDS_FOR_CELLS = 6;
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
  /** How much of each clue nothing systematic accounts for. */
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
    const onNets = weights.map((weight) => 1 - weight);
    const cellTypes = this.hotCellTypes();
    const random = total(weights);
    const counts = sumByType(this.shares).map((share) => share * random);
    onNets.forEach((weight, clue) => {
      if (weight > 0)
        this.typesOf(clue, this.shares).forEach((chance, type) => (counts[type] += weight * chance));
    });
    counts[CELL] += Math.max(clues.length - total(counts), 0);
    const all = Math.max(clues.length, 1);
    return {
      shares: counts.map((count) => count / all),
      errors: standardErrors(chances, weights, this.shares).map((error) => (error * random) / all),
      alone: (clue) => this.typesOf(clue, EVEN),
      nets,
      cellTypes,
    };
  }

  private typesOf(clue: number, shares: readonly number[]): number[] {
    return sumByType(posterior(shares, this.chances.subarray(clue * WIDTH, (clue + 1) * WIDTH)));
  }

  private hotNets(): HotNet[] {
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
    const found: HotNet[] = [];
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
      const likely = new Set(suspect.clues.filter((_, at) => blamed[at] > 0.5));
      // Like logs tell no more of the place than one does, so their number must not settle a tie.
      const support = ({ clues: fitting, ratios, prior }: typeof suspect) =>
        ratios.filter((_, at) => likely.has(fitting[at])).map((ratio) => ratio * prior);
      const tied = Array.from(suspects.values(), (other) => ({
        other,
        chances: other === suspect ? [] : support(other),
      }))
        .filter(({ chances }) => chances.length > TIED * likely.size)
        .sort((a, b) => total(b.chances) - total(a.chances))
        .map(({ other }) => other);
      const expected = suspect.prior * clues.length;
      found.push({
        nets: [suspect, ...tied].map(({ net }) => net),
        type: this.likeliestType(suspect.clues, blamed),
        clues: [...likely],
        defects: total(
          suspect.ratios.map(
            (ratio, at) => blamed[at] + (own[at] - blamed[at]) * Math.min(ratio * suspect.prior, 1),
          ),
        ),
        expected,
        chance: chanceOf(best, places),
      });
      suspect.clues.forEach((clue, at) => (weights[clue] -= blamed[at]));
      open = judged.slice(1).map((each) => each.suspect);
    }
    return found;
  }

  private likeliestType(clues: readonly number[], weights: readonly number[]): number {
    const votes = DEFECT_TYPES.map(() => 0);
    clues.forEach((clue, at) =>
      this.typesOf(clue, EVEN).forEach((chance, type) => (votes[type] += weights[at] * chance)),
    );
    return votes.indexOf(Math.max(...votes));
  }

  /** The question is whether the cell defects, however many they are, favour one type of cell. */
  private hotCellTypes(): Summary["cellTypes"] {
    const { clues, sites, calibration, weights } = this;
    const open = new Map(
      Array.from(calibration.cellTypes.keys(), (name) => [name, new Map<number, number>()]),
    );
    clues.forEach(({ nets }, clue) => {
      for (let row = 0; row < nets.length; row += ROW) {
        const there = nets[row + 1 + CELL] > 0 && open.get(sites.cellTypeOf(nets[row]));
        if (there) there.set(clue, (there.get(clue) ?? 0) + nets[row + 1 + CELL] / 1000);
      }
    });
    const cellChances = () => clues.map((_, clue) => this.typesOf(clue, this.shares)[CELL]);

    const found: Summary["cellTypes"] = [];
    for (;;) {
      const before = Array.from(weights);
      const isCell = cellChances();
      const best = Array.from(open, ([name, there]) => {
        const usual = this.usualShare(name);
        const ratios = isCell.map((chance, clue) => 1 - chance + (chance * (there.get(clue) ?? 0)) / usual);
        const excess = excessOf(ratios, before, 0);
        const chance = chanceOf(excess, calibration.cellTypes.size);
        const extra = chance < FALSE_ALARMS / 2 ? refineShare(ratios, before, 0, excess.share) : 0;
        return {
          name,
          there,
          chance,
          evidence: excess.evidence,
          ratio: (extra + (1 - extra) * usual) / usual,
        };
      })
        .filter(({ ratio }) => ratio >= LEAST_RATIO)
        .sort((a, b) => b.evidence - a.evidence)
        .at(0);
      if (!best) return found;
      const { name, there, chance } = best;
      open.delete(name);
      for (let round = 0; round < ROUNDS_FOR_CELLS; round++) {
        const drawn = sumByType(this.shares)[CELL] * this.usualShare(name);
        const ratios = cellChances().map((each, clue) => (each * (there.get(clue) ?? 0)) / drawn);
        const share = refineShare(ratios, before, 0, drawn);
        ratios.forEach((ratio, clue) => (weights[clue] = before[clue] * (1 - blame(share, ratio))));
        this.shares = fitShares(this.chances, weights);
      }
      const extra = total(before) - total(weights);
      const ofCells = sumByType(this.shares)[CELL] * total(weights);
      const usual = this.usualShare(name);
      found.push({ name, defects: extra + usual * ofCells, expected: usual * (extra + ofCells), chance });
    }
  }

  /** Of the cell defects that fail a chip, the share that is in cells of one type if they fall at random. */
  private usualShare(name: string): number {
    const { shares, calibration } = this;
    const { share, caught } = calibration.cellTypes.get(name)!;
    const own = sumByType(shares.map((each, at) => (each * share * caught[at]) / calibration.caught[at]));
    return Math.max(own[CELL] / sumByType(shares)[CELL], Number.EPSILON);
  }
}
