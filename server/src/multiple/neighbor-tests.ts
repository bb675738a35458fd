/**
 * Tests that make a hard proof easy. Each differs from an earlier one in one input of an output's cone, and the pair
 * clears the suspects along a path by simulation alone. Those that clear the most are taken first.
 */
import { Gate } from "../circuit/gate";
import type { AddedTests } from "./added-tests";
import type { Workspace } from "./fault-formula";
import type { SearchState } from "./output-session";
import { PairSimulation } from "./pair-simulation";
import { X } from "./parametric-simulation";

/** A round takes the neighbors that clear this share of what its best does. */
const ROUND_SHARE = 0.6;
/** The model's own reasoning is slow, so it waits for this many new tests, or until no neighbor clears anything. */
const RECONSIDER_AFTER = 16;

interface Neighbor {
  test: number;
  input: number;
}

export function addNeighbors(space: Workspace, state: SearchState, added: AddedTests, output: number): void {
  const { responses, suspects, checkTime } = state;
  const { type, inputCount } = space.graph;
  const cone = space.coneOf(output);
  if (cone.some((node) => (type[node] as Gate) === Gate.Unknown)) return;
  const inputs = cone.filter((node) => node < inputCount);
  const held = new Map(Array.from(space.graph.held, (literal) => [literal >> 1, literal & 1]));
  const cubeOf = (test: number, flipped = -1) =>
    inputs.map((input) => 2 * input + (responses.good.valueOf(input, test) ^ Number(input === flipped)));
  const isUsable = (test: number) =>
    responses.measures(test, output) &&
    inputs.every((input) => {
      const value = responses.good.valueOf(input, test);
      return value !== X && value === (held.get(input) ?? value);
    });

  const simulation = new PairSimulation(space, responses, cone);
  const clearedBy = ({ test, input }: Neighbor) => {
    checkTime();
    return simulation.clearedBy(test, input);
  };
  const known = new Set<string>();
  const neighbors: Neighbor[] = [];
  const offer = (test: number) => {
    checkTime();
    if (!isUsable(test) || known.has(cubeOf(test).join())) return;
    known.add(cubeOf(test).join());
    for (const input of inputs)
      if (!held.has(input) && simulation.changes(test, input)) neighbors.push({ test, input });
  };
  const take = (neighbor: Neighbor) => {
    const cube = cubeOf(neighbor.test, neighbor.input);
    if (!known.has(cube.join())) offer(added.place(cube));
    for (let cleared; (cleared = clearedBy(neighbor)).length > 0;) suspects.clear(cleared);
  };

  added.fill(inputs);
  for (let test = 0; test < responses.count; test++) offer(test);
  for (let taken = Infinity; taken > 0;) {
    suspects.reconsider(output);
    taken = 0;
    while (taken < RECONSIDER_AFTER) {
      const ranked = neighbors
        .map((neighbor) => ({ neighbor, gain: clearedBy(neighbor).length }))
        .filter(({ gain }) => gain > 0)
        .sort((a, b) => b.gain - a.gain);
      if (ranked.length === 0) break;
      const least = ROUND_SHARE * ranked[0].gain;
      for (const { neighbor, gain } of ranked) {
        if (gain < least || clearedBy(neighbor).length < least) continue;
        take(neighbor);
        taken++;
      }
      suspects.clearBySimulation(suspects.of(output));
    }
  }
}
