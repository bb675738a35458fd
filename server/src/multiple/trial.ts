/** One pattern, tried on settings of the parameters: whether it detects them, and with which of its inputs. */
import { controllingValue, type Graph } from "../circuit/circuit";
import { createPatterns } from "../formats/patterns";
import type { Cube } from "../simulation/kernel";
import { ParametricSimulation, X } from "./parametric-simulation";

export class Trial {
  private readonly simulation: ParametricSimulation;

  constructor(private readonly graph: Graph) {
    this.simulation = new ParametricSimulation(graph);
    this.simulation.load(createPatterns(graph.inputCount, 1));
  }

  /** The cube has all inputs of the cone, and what follows must be about that cone's output. */
  apply(cube: Cube, cone: Int32Array): void {
    this.simulation.replace(cube, cone);
  }

  detects(fault: readonly number[], output: number): boolean {
    const { simulation } = this;
    const good = simulation.valueOf(output, 0);
    return good !== X && simulation.trying(fault, () => simulation.valueOf(output, 0)) === 1 - good;
  }

  /** Inputs that are enough for the output's value, with the fault and without, whatever the `unsure` parameters are. */
  justify(fault: readonly number[], output: number, unsure: readonly number[] = []): Cube {
    const needed = new Set<number>();
    this.traceBack(output, needed);
    this.simulation.set(unsure, X);
    this.simulation.trying(fault, () => this.traceBack(output, needed));
    this.simulation.set(unsure, 0);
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
      const controlling = controllingValue(type[node]);
      let chosen = -1;
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        if (this.simulation.valueOf(fanin[pin], 0) === controlling && !needed.has(chosen))
          chosen = fanin[pin];
      }
      if (chosen >= 0) traced.add(chosen);
      else for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) traced.add(fanin[pin]);
      needed.add(node);
    }
  }
}
