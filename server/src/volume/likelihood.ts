/**
 * The chance that a defect at one place gives a log, for each behaviour.
 *
 * Yu et al. take the one smallest neighbourhood function that fits a log, and name the type by the nets in it. A
 * few dozen patterns fit many functions, though, and the smallest is most often a constant. So here every function
 * that a behaviour allows is counted, and the chance is the share of them that fit.
 */
import { controllingValue, inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { NetValues } from "../diagnosis/net-values";
import { forEachPattern, hasPattern, sizeOf, sizeOfBoth, type PatternSet } from "../simulation/pattern-set";
import type { Sites } from "./sites";
import { Behaviour } from "./types";

/** What a log says of a line. */
export interface LineView {
  /** The patterns in which a flip of the line is seen. */
  observed: PatternSet;
  /** The failing patterns in which it gives just their fails. */
  explained: PatternSet;
}

/** An open line follows up to this many nets. */
export const MOST_FOLLOWED = 5;
const SIMPLE_GATES = [Gate.And, Gate.Nand, Gate.Or, Gate.Nor, Gate.Xor, Gate.Xnor];
/** So that a long log's chance does not round to nothing. */
const LEAST_CHANCE = 1e-200;

/** How many of its coupled nets an open line may follow the majority of. */
export function majoritySizes(coupled: number): number[] {
  return coupled < 3 ? [coupled] : coupled < MOST_FOLLOWED ? [3] : [3, MOST_FOLLOWED];
}

export type Chances = [Behaviour, number][];

export class Likelihoods {
  private readonly fails: number;

  /** `values` must hold the nets around each place that is asked about. */
  constructor(
    private readonly sites: Sites,
    private readonly values: NetValues,
    private readonly failing: PatternSet,
  ) {
    this.fails = sizeOf(failing);
  }

  /** For a line that explains every failing pattern. */
  ofLine(line: number, observed: PatternSet): Chances {
    const net = this.sites.netOf(line);
    const [low, high] = [0, 1].map((value) => {
      const where = this.values.where(net, value);
      return { all: sizeOfBoth(observed, where), active: sizeOfBoth(this.failing, where) };
    });
    let [stuck, erratic] = [0, atSomeRate(low.active + high.active, low.all + high.all) / 3];
    for (const { active, all } of [low, high]) {
      if (active !== this.fails) continue;
      if (active === all) stuck += 1 / 2;
      erratic += atSomeRate(active, all) / 3;
    }
    return [[Behaviour.Stuck, stuck], [Behaviour.Erratic, erratic], ...this.ofOpen(line, observed)];
  }

  /** For a cell whose output explains every failing pattern. It is wrong in some states of its inputs. */
  ofCell(net: number, observed: PatternSet): Chances {
    const inputs = this.sites.inputsOf(net);
    const states = new Map<number, boolean>();
    let fits = true;
    forEachPattern(observed, (pattern) => {
      const [state, fails] = [this.stateOf(inputs, pattern), hasPattern(this.failing, pattern)];
      if (states.get(state) === !fails) fits = false;
      states.set(state, fails);
    });
    if (!fits) return [];
    const all = Math.max(2 ** inputs.length, states.size);
    const wrong = [...states.values()].filter(Boolean).length;
    const sound = wrong === 0 ? 2 ** -all : 0;
    return [
      [Behaviour.OneState, wrong === 0 ? 1 - states.size / all : wrong === 1 ? 1 / all : 0],
      [Behaviour.AnyStates, (2 ** -states.size - sound) / (1 - 2 ** -all)],
      [Behaviour.Inverted, Number(wrong === states.size)],
      [
        Behaviour.OtherGate,
        inputs.length > 1 ? this.asOtherGate(net, observed) : Number(wrong === states.size),
      ],
    ];
  }

  /** The share of the other simple gates that would give the log. */
  private asOtherGate(net: number, observed: PatternSet): number {
    const { sites, values, failing } = this;
    const inputs = sites.inputsOf(net).map((input) => values.where(input, 1));
    const gates = SIMPLE_GATES.filter((gate: number) => gate !== sites.circuit.type[net]);
    const fits = (gate: Gate) =>
      observed.every((patterns, row) => {
        const words = inputs.map((input) => input[row]);
        const output = words.reduce((a, b) =>
          isParity(gate) ? a ^ b : controllingValue(gate) ? a | b : a & b,
        );
        return (patterns & (output ^ -inversion(gate) ^ values.where(net, 1)[row] ^ failing[row])) === 0;
      });
    return gates.filter(fits).length / gates.length;
  }

  /** Whether the nets differ in every failing pattern, as they must for a bridge to act. */
  mayBridge(a: number, b: number): boolean {
    return [0, 1].every((value) => {
      const [inA, inB] = [this.values.where(a, value), this.values.where(b, value)];
      return this.failing.every((bits, row) => (bits & inA[row] & inB[row]) === 0);
    });
  }

  /** For a bridge that is drawn from the victim to the other. Where they differ, one of them flips, or neither. */
  ofBridge(victim: number, other: number, own: LineView, theirs: LineView): Chances {
    const { failing, values } = this;
    if (failing.some((bits, row) => bits & ~own.explained[row] & ~theirs.explained[row])) return [];
    const fitting = ({ observed, explained }: LineView) =>
      failing.map((bits, row) => explained[row] | (~bits & ~observed[row]));
    const outcomes = [fitting(own), fitting(theirs), failing.map((bits) => ~bits)];
    const [whenLow, whenHigh] = [0, 1].map((value) => {
      const [inVictim, inOther] = [values.where(victim, value), values.where(other, 1 - value)];
      return failing.map(
        (_, row) => inVictim[row] & inOther[row] & (own.observed[row] | theirs.observed[row]),
      );
    });
    const [low, high] = [whenLow, whenHigh].map((patterns) => {
      const [flips, wins, rests] = outcomes.map((fits) =>
        Number(patterns.every((bits, row) => !(bits & ~fits[row]))),
      );
      return { flips, wins, rests };
    });

    // The drivers' inputs set their strengths, so each state of those has an outcome of its own.
    const inputs = [victim, ...this.sites.inputsOf(victim), ...this.sites.inputsOf(other)];
    const possible = new Map<number, boolean[]>();
    for (const patterns of [whenLow, whenHigh]) {
      forEachPattern(patterns, (pattern) => {
        const state = this.stateOf(inputs, pattern);
        const before = possible.get(state);
        possible.set(
          state,
          outcomes.map((fits, at) => hasPattern(fits, pattern) && (before?.[at] ?? true)),
        );
      });
    }
    let strength = 1;
    for (const fits of possible.values()) strength *= fits.filter(Boolean).length / outcomes.length;
    return [
      [Behaviour.WiredAnd, high.flips * low.wins],
      [Behaviour.WiredOr, low.flips * high.wins],
      [Behaviour.Dominant, low.flips * high.flips],
      [Behaviour.OneWay, (low.flips * high.rests + high.flips * low.rests) / 2],
      [Behaviour.Strength, strength],
    ];
  }

  /** The line is 1 when enough of some coupled nets are: most of them, or with a trapped charge any other number. */
  private ofOpen(line: number, observed: PatternSet): Chances {
    const coupled = this.sites.coupledTo(line);
    const good = this.values.where(this.sites.netOf(line), 1);
    const carried = good.map((bits, row) => bits ^ this.failing[row]);
    const fits = thresholdFits(
      coupled.map((net) => [this.values.where(net, 0), this.values.where(net, 1)]),
      observed,
      carried,
    );
    const sizes = majoritySizes(coupled.length);
    const majorities = sizes.map((size) => fits[size][(size >> 1) + 1]);
    const others = fits.flatMap((row, size) =>
      size < 2 ? [] : row.filter((_, least) => least > 0 && least <= size && 2 * least !== size + 1),
    );
    const majority = mean(majorities);
    return [
      [Behaviour.Majority, majority],
      [Behaviour.Threshold, others.length > 0 ? mean(others) : majority],
    ];
  }

  private stateOf(nets: readonly number[], pattern: number): number {
    let state = 0;
    for (const net of nets) {
      const value = hasPattern(this.values.where(net, 1), pattern)
        ? 1
        : hasPattern(this.values.where(net, 0), pattern)
          ? 0
          : 2;
      state = (Math.imul(state, 3) + value) | 0;
    }
    return state;
  }
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The chance of acting in just these `active` of `all` patterns, at a rate that is uniform from 0 to 1. */
function atSomeRate(active: number, all: number): number {
  let chance = 1 / (all + 1);
  for (let at = 1; at <= active; at++) chance *= at / (all - active + at);
  return Math.max(chance, LEAST_CHANCE);
}

/**
 * For each size and each least number of ones, the share of the subsets of the nets whose vote is `wanted` in
 * all of some patterns. A net that is X may have voted either way.
 */
export function thresholdFits(
  nets: readonly (readonly [zeros: PatternSet, ones: PatternSet])[],
  patterns: PatternSet,
  wanted: PatternSet,
): number[][] {
  const most = Math.min(nets.length, MOST_FOLLOWED);
  const width = most + 2;
  const fits = Array.from({ length: most + 1 }, () => new Array<number>(width).fill(0));
  const subsets = new Array<number>(most + 1).fill(0);
  const rows = Array.from(patterns.keys()).filter((row) => patterns[row] !== 0);
  // The most ones that there may be where the vote must be 1, and the fewest where it must be 0.
  const votes = nets.map(([zeros, ones]) =>
    Int32Array.from(rows, (row) => (wanted[row] & ~zeros[row]) | (~wanted[row] & ones[row])),
  );
  const cares = Int32Array.from(rows, (row) => patterns[row]);
  const goals = Int32Array.from(rows, (row) => wanted[row]);
  const { length } = rows;
  /** By size, then by count: the patterns in which at least so many of the subset are 1. */
  const reached = new Int32Array((most + 1) * width * length);
  for (let size = 0; size <= most; size++)
    reached.fill(-1, size * width * length, (size * width + 1) * length);

  const visit = (size: number, next: number) => {
    subsets[size]++;
    const here = size * width * length;
    for (let least = 1; least <= Math.max(size, 1); least++) {
      let at = 0;
      while (at < length && ((reached[here + least * length + at] ^ goals[at]) & cares[at]) === 0) at++;
      if (at === length) fits[size][least]++;
    }
    if (size === most) return;
    for (let net = next; net < nets.length; net++) {
      const vote = votes[net];
      for (let from = here + length, least = 1; least <= size + 1; least++) {
        for (let at = 0; at < length; at++, from++)
          reached[from + width * length] = reached[from] | (reached[from - length] & vote[at]);
      }
      visit(size + 1, net + 1);
    }
  };
  visit(0, 0);
  return fits.map((row, size) => row.map((count) => count / subsets[size]));
}
