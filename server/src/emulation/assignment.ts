/** Gives each injector its address, by one of the methods, and says what that saves. */
import { Random } from "../simulation/random";
import { anneal, type OnStep } from "./annealing";
import { deltaPath } from "./delta-path";
import { inOrder, wireLength, type Assignment, type WireLength } from "./grid";
import type { InjectorGraph } from "./injector-graph";
import { minCut } from "./min-cut";

const METHODS = {
  "delta-path": deltaPath,
  annealing: anneal,
  "min-cut": (graph, _, onStep) => minCut(graph, onStep),
  random: ({ size }, random) => random.shuffle(inOrder(size)),
} satisfies Record<string, (graph: InjectorGraph, random: Random, onStep?: OnStep) => Assignment>;

export function assignInjectors(
  graph: InjectorGraph,
  method: keyof typeof METHODS,
  seed: number,
  onStep?: OnStep,
): { assignment: Assignment; length: WireLength; randomLength: WireLength } {
  const assignment = METHODS[method](graph, new Random(seed), onStep);
  const randomLength = wireLength(graph, METHODS.random(graph, new Random(seed)));
  return { assignment, length: wireLength(graph, assignment), randomLength };
}
