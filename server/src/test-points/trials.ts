/** Random patterns on a design with test points. The design's inputs get the same values whatever the points. */
import type { Graph } from "../circuit/circuit";
import { faultOrigin } from "../faults/fault-list";
import { createPatterns, type Patterns } from "../formats/patterns";
import type { Cancellation } from "../runtime/cancellation";
import { detectionSets, forEachEffect } from "../simulation/effects";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import { popcount, rowsOf, sizeOf } from "../simulation/pattern-set";
import { Random } from "../simulation/random";
import { holdInputs, responses } from "../simulation/stimulus";
import { Member, Team } from "../simulation/team";
import { instrument, type Instrumented, type Point } from "./points";

/** Several sets of patterns, so that points are not fitted to the luck of one. */
export const SAMPLES = 4;
/** Enough to see a bias; COP works out the rest. */
const PROBING_PATTERNS = 1024;
/** A value that is seen less often gives no measure of its probability. */
const LEAST_SEEN = 8;

export interface TrialOptions {
  seed: number;
  patterns: number;
  cancellation: Cancellation;
}

export class Trials {
  private samples: { random: Random; inputs: Patterns; controls: Int32Array[] }[] = [];
  private readonly seeds: Random;

  constructor(
    readonly design: Graph,
    readonly options: TrialOptions,
  ) {
    this.seeds = new Random(options.seed);
    this.draw();
  }

  /** Replaces the samples by new ones. */
  draw(): void {
    const { design, options, seeds } = this;
    this.samples = Array.from({ length: SAMPLES }, () => {
      const random = new Random(seeds.below(2 ** 32));
      const inputs = holdInputs(random.patterns(design.inputCount, options.patterns), design.held);
      return { random, inputs, controls: [] };
    });
  }

  /** A column for each of the design's inputs, then for each control input. */
  patterns(sample: number, width: number): Patterns {
    const { random, inputs, controls } = this.samples[sample];
    const added = width - inputs.width;
    while (controls.length < added) controls.push(random.patterns(1, inputs.count).ones);
    const patterns = createPatterns(width, inputs.count);
    for (let row = 0; row < rowsOf(inputs.count); row++) {
      patterns.ones.set(inputs.ones.subarray(row * inputs.width, (row + 1) * inputs.width), row * width);
      for (let at = 0; at < added; at++) patterns.ones[row * width + inputs.width + at] = controls[at][row];
    }
    return patterns;
  }

  /** For each sample, those of its faults that it misses. */
  async missed(points: readonly Point[], faults: readonly Int32Array[]): Promise<Int32Array[]> {
    const { graph, faultOf } = instrument(this.design, points);
    const team = new Team(graph, [], this.options.cancellation);
    const missed: Int32Array[] = [];
    for (const [sample, own] of faults.entries()) {
      const first = await firstDetections(team, this.patterns(sample, graph.inputCount), own.map(faultOf));
      missed.push(own.filter((_, at) => first[at] === NEVER));
    }
    return missed;
  }

  /** For each fault, how many patterns of a sample detect it. */
  detections(points: readonly Point[], faults: Int32Array, sample: number): number[] {
    const { graph, faultOf } = instrument(this.design, points);
    const patterns = this.patterns(sample, graph.inputCount);
    return detectionSets(this.member(graph), patterns, faults.map(faultOf)).map(sizeOf);
  }

  /**
   * For each fault, how many patterns carry its effect to each of the nodes. They are all observed at once, so one
   * simulation tries every observe point. The nodes must hold each fault's origin.
   */
  reach(
    points: readonly Point[],
    faults: Int32Array,
    sample: number,
    nodes: number[],
  ): Map<number, number>[] {
    const { graph, faultOf } = instrument(this.design, [...points, { kind: "observe", nodes }]);
    const [member, patterns] = [this.member(graph), this.patterns(sample, graph.inputCount)];
    const targets = faults.map(faultOf);
    const flips = detectionSets(member, patterns, targets).map((set, at) => ({
      node: faultOrigin(graph, targets[at]),
      patterns: set,
    }));
    const first = graph.outputs.length - nodes.length;
    const counts = flips.map(() => new Map<number, number>());
    forEachEffect(member, patterns, flips, (at, _, column, bits) => {
      if (column < first) return;
      const node = nodes[column - first];
      counts[at].set(node, (counts[at].get(node) ?? 0) + popcount(bits));
    });
    return counts;
  }

  /** How often each node is 0 and 1, laid out as COP's controllabilities; 0 where that is too seldom to tell. */
  frequencies({ graph }: Instrumented, sample: number): Float64Array {
    const count = Math.min(PROBING_PATTERNS, this.options.patterns & ~31);
    const { ones, unknown, width } = responses(
      this.member(graph),
      { ...this.patterns(sample, graph.inputCount), count },
      Int32Array.from(graph.type.keys()),
    );
    const seen = new Float64Array(2 * width);
    for (let at = 0; at < ones.length; at++) {
      seen[2 * (at % width)] += popcount(~(ones[at] | (unknown?.[at] ?? 0)));
      seen[2 * (at % width) + 1] += popcount(ones[at]);
    }
    return seen.map((times) => (times < LEAST_SEEN ? 0 : times / count));
  }

  private member(graph: Graph): Member {
    return new Member(graph, this.options.cancellation);
  }
}
