/** One pattern, tried on settings of the parameters: whether it detects them, and with which of its inputs. */
import { controllingValue, type Graph } from "../circuit/circuit";
import { createPatterns } from "../formats/patterns";
import type { Cube } from "../simulation/kernel";
import { ParametricSimulation, X } from "./parametric-simulation";

export class Trial {
  private readonly simulation: ParametricSimulation;

  constructor(private readonly graph: Graph) {
    this.simulation = new ParametricSimulation(graph);
  }

  /** The inputs that the cube leaves out are 0. */
  apply(cube: Cube): void {
    const pattern = createPatterns(this.graph.inputCount, 1);
    for (const literal of cube) pattern.ones[literal >> 1] = literal & 1;
    this.simulation.load(pattern);
  }

  detects(fault: readonly number[], output: number): boolean {
    const { simulation } = this;
    const good = simulation.valueOf(output, 0);
    return good !== X && simulation.trying(fault, () => simulation.valueOf(output, 0)) === 1 - good;
  }

  /** Inputs that are enough for the output's value, with the fault and without. */
  justify(fault: readonly number[], output: number): Cube {
    const needed = new Set<number>();
    this.traceBack(output, needed);
    this.simulation.trying(fault, () => this.traceBack(output, needed));
    return Int32Array.from(
      [...needed].filter((node) => node < this.graph.inputCount),
      (input) => 2 * input + this.simulation.valueOf(input, 0),
    );
  }

  /** Of the inputs that each decide a gate, one is enough: if possible, one that is `needed` already. */
  private traceBack(output: number, needed: Set<number>): void {
    const { type, faninStart, fanin } = this.graph;
    const traced = new Set([output]);
    for (const node of traced) {
      const inputs = fanin.subarray(faninStart[node], faninStart[node + 1]);
      const controlling = controllingValue(type[node]);
      const deciding = inputs.filter((input) => this.simulation.valueOf(input, 0) === controlling);
      const chosen = deciding.find((input) => needed.has(input)) ?? deciding.at(-1);
      for (const input of chosen === undefined ? inputs : [chosen]) {
        traced.add(input);
        needed.add(input);
      }
    }
  }
}
