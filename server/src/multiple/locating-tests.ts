/**
 * Locating tests (Cha, "Multiple Fault Diagnosis in Combinational Networks", 1974, section 4.5): one test for each prime
 * fault, which as far as possible detects no other and can be masked by no other. Each test then answers for one fault,
 * whatever else is wrong with the chip.
 *
 * Cha gives the gates beside the path all-controlling inputs. Here a test climbs to that by simulation: among copies
 * with a few inputs flipped, it takes the one in which the fewest other prime faults change the outputs that this
 * one reaches, counted once without the fault and once with it.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin } from "../faults/fault-list";
import { createPatterns, type Patterns } from "../formats/patterns";
import { blockSize } from "../simulation/kernel";
import { lowestBit } from "../simulation/pattern-set";
import type { Random } from "../simulation/random";
import { Member } from "../simulation/team";
import { selectorGraph } from "./selector-graph";

/** The faults that one graph can switch on. Each makes every pattern wider, and each graph needs a kernel. */
const BATCH = 128;
const MOST_STEPS = 24;
/** Half of a block is without the fault, and half with it. */
const LANES = blockSize(true) / 2;
const ROWS = LANES / 32;

export interface LocatingTest {
  /** Of `0` and `1`. */
  pattern: string;
  /** It detects no other prime fault at the outputs that its own reaches. */
  isAlone: boolean;
}

/** `testOf` gives any test for a prime fault, by its index, or nothing if it has none. */
export function* locatingTests(
  graph: Graph,
  primes: Int32Array,
  testOf: (index: number) => string | undefined,
  random: Random,
): Generator<LocatingTest> {
  for (let first = 0; first < primes.length; first += BATCH) {
    const climber = new Climber(graph, primes, primes.subarray(first, first + BATCH), random);
    for (let index = first; index < Math.min(first + BATCH, primes.length); index++) {
      const test = testOf(index);
      if (test !== undefined) yield climber.climb(index, index - first, test);
    }
  }
}

class Climber {
  /** The circuit, with one more input for each fault of the batch that switches it on. */
  private readonly member: Member;
  private readonly images: Int32Array;
  private readonly block: Patterns;

  constructor(
    private readonly circuit: Graph,
    private readonly primes: Int32Array,
    batch: Int32Array,
    private readonly random: Random,
  ) {
    // A tuple of two gets a selector, and the selectors follow the inputs.
    const tuples = [
      ...Array.from(batch, (fault) => [fault, fault]),
      ...Array.from(primes, (fault) => [fault]),
    ];
    const { graph, faults } = selectorGraph({ ...circuit, readBacks: undefined }, tuples);
    const inputCount = circuit.inputCount + batch.length;
    this.member = new Member({ ...graph, type: graph.type.fill(Gate.Input, 0, inputCount), inputCount });
    this.images = faults.subarray(batch.length);
    this.block = createPatterns(inputCount, 2 * LANES);
  }

  climb(index: number, selector: number, test: string): LocatingTest {
    const { circuit, primes, images, random } = this;
    const { reached, support } = surroundings(circuit, faultOrigin(circuit, primes[index]));
    const others = images.filter((_, at) => at !== index && support[faultOrigin(circuit, primes[at])] === 1);
    const faults = Int32Array.from([images[index], ...others]);
    const held = new Set(circuit.held.map((literal) => literal >> 1));
    const free = Int32Array.from(test, (_, input) => input).filter(
      (input) => support[input] && !held.has(input),
    );
    const masked = createPatterns(circuit.outputs.length, 2 * LANES);
    masked.ones.forEach((_, at) => (masked.ones[at] = reached[circuit.outputs[at % masked.width]] - 1));

    const pattern = Uint8Array.from(test, Number);
    let helpful: number[] = [];
    for (let step = 0; ; step++) {
      const moves = movesFrom(random.shuffle(free), helpful);
      this.simulate(pattern, moves, selector);
      this.member.kernel.mask(masked);
      const { detects, counts } = this.count(faults);
      const cost = (lane: number) =>
        (detects[lane >> 5] >>> lane) & 1 ? counts[lane] + counts[LANES + lane] : Infinity;
      const better = moves
        .map((_, lane) => lane)
        .filter((lane) => cost(lane) < cost(0))
        .sort((a, b) => cost(a) - cost(b));
      if (better.length === 0 || step === MOST_STEPS)
        return { pattern: pattern.join(""), isAlone: counts[0] === 0 };
      const taken = moves[better[0]];
      for (const input of taken) pattern[input] ^= 1;
      helpful = better.flatMap((lane) =>
        moves[lane].length === 1 && !taken.includes(moves[lane][0]) ? moves[lane] : [],
      );
    }
  }

  private simulate(pattern: Uint8Array, moves: number[][], selector: number): void {
    const { ones, width } = this.block;
    ones.fill(0);
    for (let row = 0; row < ROWS; row++) pattern.forEach((bit, input) => (ones[row * width + input] = -bit));
    moves.forEach((inputs, lane) => {
      for (const input of inputs) ones[(lane >> 5) * width + input] ^= 1 << lane;
    });
    ones.copyWithin(ROWS * width, 0, ROWS * width);
    for (let row = ROWS; row < 2 * ROWS; row++) ones[row * width + pattern.length + selector] = -1;
    this.member.kernel.simulate(this.block, true);
  }

  /** The lanes that detect the first fault, and how many of the others each detects. */
  private count(faults: Int32Array) {
    const { kernel } = this.member;
    const first = kernel.detect(faults);
    const detects = kernel.detectingPatterns(faults[0])?.slice() ?? new Int32Array(ROWS);
    const counts = new Int32Array(2 * LANES);
    const shared = [0, 0];
    for (let at = 1; at < faults.length; at++) {
      if (first[at] < 0) continue;
      const words = kernel.detectingPatterns(faults[at])!;
      // Most lanes agree with the first of their half, so only the differences are counted.
      for (let row = 0; row < 2 * ROWS; row++) {
        const own = words[row - (row % ROWS)] & 1;
        if (row % ROWS === 0) shared[row / ROWS] += own;
        for (let bits = words[row] ^ -own; bits !== 0; bits &= bits - 1)
          counts[32 * row + lowestBit(bits)] += 1 - 2 * own;
      }
    }
    return { detects, counts: counts.map((count, lane) => count + shared[Math.floor(lane / LANES)]) };
  }
}

/** The inputs that each lane flips: none, more and more of those that helped last time, each alone, then pairs. */
function movesFrom(inputs: Int32Array, helpful: readonly number[]): number[][] {
  const moves: number[][] = [[]];
  for (let size = 2; size < 2 * helpful.length; size *= 2) moves.push(helpful.slice(0, size));
  for (let at = 0; at < inputs.length && moves.length < LANES; at++) moves.push([inputs[at]]);
  for (let gap = 1; gap < inputs.length && moves.length < LANES; gap++) {
    for (let at = gap; at < inputs.length && moves.length < LANES; at++)
      moves.push([inputs[at - gap], inputs[at]]);
  }
  return moves;
}

/** What a node reaches, and all that the outputs among those depend on. */
function surroundings({ type, faninStart, fanin, outputs }: Graph, origin: number) {
  const reached = new Uint8Array(type.length);
  reached[origin] = 1;
  for (let node = origin + 1; node < type.length; node++) {
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) reached[node] |= reached[fanin[pin]];
  }
  const support = new Uint8Array(type.length);
  for (const node of outputs) support[node] = reached[node];
  for (let node = type.length - 1; node >= 0; node--) {
    for (let pin = faninStart[node]; support[node] && pin < faninStart[node + 1]; pin++)
      support[fanin[pin]] = 1;
  }
  return { reached, support };
}
