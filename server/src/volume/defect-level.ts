/**
 * How many defects a set of patterns lets through (Yu, Lin, Tam, Poku and Blanton, "Controlling DPPM through Volume
 * Diagnosis", 2009). Each state of a site's relevant neighbourhood activates a defect there with a chance of one
 * half, so the defect escapes n different states in which the site is observed with a chance of 2^-n.
 *
 * We depart from the paper where that rule misleads selection. A supply bridge is always active. Half of a cell's
 * defects show in one state only. An unknown defect has no neighbourhood, and acts at a rate that is uniform from 0
 * to 1. Sites of bridges and unknown defects are faults, since a net that is only ever seen at 1 hides half of them.
 * And what cannot change any output is no defect: an untestable fault, or a cell that is wrong in none of its states.
 */
import type { FaultList } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import { Random } from "../simulation/random";
import type { Sites } from "./sites";
import type { Trace } from "./traces";
import { byType, DEFECT_TYPES, total, type DefectType, type Mix } from "./types";

/** A site with this many states is taken to hide no more than it does then. */
const MOST_STATES = 16;

/** By fault class. */
export interface Testability {
  status: Uint8Array;
  chainTested: Uint8Array;
}

/** The chance that a chip passes, if defects fall independently on very many sites and a share of them escapes. */
export const shipChance = (yieldShare: number, escaping: number) => yieldShare ** (1 - escaping);

/** Bad chips in a million that pass. */
export const dppmOf = (yieldShare: number, shipped: number) => (1e6 * (shipped - yieldShare)) / shipped;

/** The chance that a defect is active in none of the states that are seen, out of those that are possible. */
type Escaping = (seen: number, possible: number) => number;

function inAnyStates(seen: number, possible: number): number {
  const harmless = possible > 30 ? 0 : 1 / (1 << possible);
  return Math.max((seen > 30 ? 0 : 1 / (1 << seen)) - harmless, 0) / (1 - harmless);
}

const inOneState: Escaping = (seen, possible) => (seen === MOST_STATES ? 0 : 1 - seen / possible);

const ESCAPING: Record<DefectType, Escaping> = {
  supply: (seen) => Number(seen === 0),
  bridge: inAnyStates,
  open: inAnyStates,
  cell: (seen, possible) => (inAnyStates(seen, possible) + inOneState(seen, possible)) / 2,
  unknown: (seen) => 1 / (seen + 1),
};

interface Site {
  line: number;
  weight: number;
  /** The classes of the faults whose detection observes it. */
  faults: number[];
  /** Its relevant neighbourhood. Without one, every pattern is a new state. */
  nets?: number[];
  /** How many states there are, if they are few. */
  states?: number;
}

/** The sites of one type, with the states that the patterns so far have shown each in. */
class SiteTable {
  readonly weights: Float64Array;
  /** Two for each site, which may be the same. */
  readonly faults: Int32Array;
  private readonly lines: Int32Array;
  private siteAt?: Map<number, number>;
  private readonly netStart: Int32Array;
  private readonly nets: Int32Array;
  private readonly possible: Float64Array;
  /** Without neighbourhoods there are no states to store, and so no bound. */
  private readonly most: number;
  private readonly seen: Int32Array;
  private readonly observations: Int32Array;
  private readonly states: Int32Array;
  private readonly uses: Int32Array;

  /** `keys` has a random word for each node. A state is known by the sum of those that are 1. */
  constructor(
    sites: readonly Site[],
    allWeight: number,
    private readonly keys: Int32Array,
    private readonly escapes: Escaping,
  ) {
    this.weights = Float64Array.from(sites, ({ weight }) => weight / allWeight);
    this.lines = Int32Array.from(sites, ({ line }) => line);
    this.faults = Int32Array.from(sites.flatMap(({ faults }) => [faults[0], faults.at(-1)!]));
    this.nets = Int32Array.from(sites.flatMap(({ nets = [] }) => nets));
    this.netStart = new Int32Array(sites.length + 1);
    sites.forEach(({ nets = [] }, at) => (this.netStart[at + 1] = this.netStart[at] + nets.length));
    this.possible = Float64Array.from(sites, ({ states = Infinity }) => states);
    this.seen = new Int32Array(sites.length);
    this.observations = new Int32Array(sites.length);
    this.states = new Int32Array(this.nets.length > 0 ? sites.length * MOST_STATES : 0);
    this.most = this.nets.length > 0 ? MOST_STATES : Infinity;
    this.uses = new Int32Array(this.states.length);
  }

  escaping(): number {
    return this.weights.reduce((sum, _, site) => sum + this.hidden(site, this.seen[site]), 0);
  }

  /** Adds a pattern, or with -1 takes away one that was added. */
  count({ values, detected, bit }: Trace, step: 1 | -1): void {
    const { faults, seen, states, uses } = this;
    for (let site = 0; site < seen.length; site++) {
      if (((detected[faults[2 * site]] | detected[faults[2 * site + 1]]) & bit) === 0) continue;
      this.observations[site] += step;
      if (states.length === 0) seen[site] += step;
      else if (step < 0 || seen[site] < MOST_STATES) {
        // A full table misses later uses of its states. It may then forget one early, but never keeps one too long.
        const state = this.stateOf(site, values, bit);
        const at = this.find(site, state);
        if (at < 0 && step > 0) {
          const free = site * MOST_STATES + seen[site]++;
          states[free] = state;
          uses[free] = 1;
        } else if (at >= 0 && (uses[at] += step) === 0) {
          const last = site * MOST_STATES + --seen[site];
          states[at] = states[last];
          uses[at] = uses[last];
        }
      }
    }
  }

  /** How much less would escape with a pattern. */
  gain({ values, detected, bit }: Trace): number {
    const { faults, seen, most } = this;
    let gain = 0;
    for (let site = 0; site < seen.length; site++) {
      if (seen[site] >= most || ((detected[faults[2 * site]] | detected[faults[2 * site + 1]]) & bit) === 0)
        continue;
      if (this.states.length === 0 || this.find(site, this.stateOf(site, values, bit)) < 0)
        gain += this.nextGain(site);
    }
    return gain;
  }

  /** Adds to each fault class a guess of what one more detection would gain. Where states repeat, few are left. */
  addPromise(into: Float64Array, scale: number): void {
    const { faults, seen, observations } = this;
    for (let site = 0; site < seen.length; site++) {
      if (seen[site] >= this.most) continue;
      const promise = (scale * this.nextGain(site)) / (1 + observations[site] - seen[site]) ** 2;
      into[faults[2 * site]] += promise;
      if (faults[2 * site + 1] !== faults[2 * site]) into[faults[2 * site + 1]] += promise;
    }
  }

  /** How often a line is observed while just these of its nets are 1, and what once more would gain. */
  inState(line: number, ones: readonly number[]): { uses: number; gain: number } {
    const site = (this.siteAt ??= new Map(Array.from(this.lines, (each, at) => [each, at]))).get(line);
    if (site === undefined) return { uses: Infinity, gain: 0 };
    const at = this.find(
      site,
      ones.reduce((state, net) => (state + this.keys[net]) | 0, 0),
    );
    return at < 0 ? { uses: 0, gain: this.nextGain(site) } : { uses: this.uses[at], gain: 0 };
  }

  private nextGain(site: number): number {
    return this.hidden(site, this.seen[site]) - this.hidden(site, this.seen[site] + 1);
  }

  private hidden(site: number, states: number): number {
    return this.weights[site] * this.escapes(Math.min(states, this.most), this.possible[site]);
  }

  private stateOf(site: number, values: Int32Array, bit: number): number {
    const { nets, keys, netStart } = this;
    let state = 0;
    for (let at = netStart[site], end = netStart[site + 1]; at < end; at++)
      state = (state + (values[nets[at]] & bit ? keys[nets[at]] : 0)) | 0;
    return state;
  }

  private find(site: number, state: number): number {
    for (let at = site * MOST_STATES, end = at + this.seen[site]; at < end; at++)
      if (this.states[at] === state) return at;
    return -1;
  }

  clear(): void {
    this.seen.fill(0);
    this.observations.fill(0);
  }
}

/** The escapes of a set of patterns, which come and go one at a time. */
export class DefectLevel {
  /** For each fault class, how many of the patterns detect it. */
  readonly detections: Int32Array;
  private readonly tables: Record<DefectType, SiteTable>;
  /** The types that the mix has. */
  private readonly present: DefectType[];

  /** `mix` adds up to 1. */
  constructor(
    sites: Sites,
    { classOf, targets }: FaultList,
    { status, chainTested }: Testability,
    private readonly mix: Mix,
  ) {
    this.detections = new Int32Array(targets.length);
    this.present = DEFECT_TYPES.filter((type) => mix[type] > 0);
    const keys = new Int32Array(sites.linesOn.length);
    new Random(1).fill(keys);
    this.tables = byType((type) => {
      const all = (mix[type] > 0 ? sitesOf(type, sites) : [])
        .map((site) => ({
          ...site,
          faults: site.faults
            .map((fault) => classOf[fault])
            .filter((each) => (status[each] as Status) !== Status.Untestable),
        }))
        .filter(({ faults }) => faults.length > 0);
      // Shifting sets a scan path in so many states that we take its defects to be caught.
      const open = all.filter(({ faults }) => !faults.some((each) => chainTested[each]));
      return new SiteTable(open, total(all.map(({ weight }) => weight)), keys, ESCAPING[type]);
    });
  }

  /** For each type in the mix, the share of its defects that escapes. */
  escapingByType(): Mix {
    return byType((type) => this.tables[type].escaping());
  }

  /** The share of all defects that escapes. */
  escaping(): number {
    return total(this.present.map((type) => this.mix[type] * this.tables[type].escaping()));
  }

  count(trace: Trace, step: 1 | -1): void {
    const { detections } = this;
    for (let each = 0; each < detections.length; each++)
      if (trace.detected[each] & trace.bit) detections[each] += step;
    for (const type of this.present) this.tables[type].count(trace, step);
  }

  /** By how much a pattern would lower the share of all defects that escapes. */
  gain(trace: Trace): number {
    return total(this.present.map((type) => this.mix[type] * this.tables[type].gain(trace)));
  }

  /** For each fault class, a guess of the gain from detecting it once more. */
  promise(): Float64Array {
    const promise = new Float64Array(this.detections.length);
    for (const type of this.present) this.tables[type].addPromise(promise, this.mix[type]);
    return promise;
  }

  /** For the cell that drives a net, while just these inputs are 1. One that hides nothing has endless uses. */
  cellInState(net: number, ones: readonly number[]): { uses: number; gain: number } {
    const { uses, gain } = this.tables.cell.inState(net, ones);
    return { uses, gain: this.mix.cell * gain };
  }

  /** Starts again, with these patterns. */
  reset(traces: Iterable<Trace>): this {
    this.detections.fill(0);
    for (const type of this.present) this.tables[type].clear();
    for (const trace of traces) this.count(trace, 1);
    return this;
  }
}

/** With faults, not yet their classes. */
function sitesOf(type: DefectType, sites: Sites): Site[] {
  const lines = Array.from(sites.lines);
  const stems = lines.filter((line) => sites.isStem(line));
  const faultsOf = (line: number) => [2 * line, 2 * line + 1];
  switch (type) {
    case "supply":
    case "unknown":
      return lines.flatMap(faultsOf).map((fault) => ({ line: fault >> 1, weight: 1, faults: [fault] }));
    case "bridge":
      return stems
        .filter((net) => sites.neighborsOf(net).length > 0)
        .flatMap((net) => {
          const nets = sites.aroundBridge(net);
          return faultsOf(net).map((fault) => ({
            line: net,
            weight: sites.linesOn[net],
            faults: [fault],
            nets,
          }));
        });
    case "open":
      return lines.map((line) => {
        const nets = [sites.netOf(line), ...sites.coupledTo(line)];
        return { line, weight: 1, faults: faultsOf(line), nets, states: 2 ** nets.length };
      });
    case "cell":
      return stems.flatMap((net) => {
        const nets = sites.inputsOf(net);
        return nets.length > 0
          ? { line: net, weight: nets.length, faults: faultsOf(net), nets, states: 2 ** nets.length }
          : [];
      });
  }
}
