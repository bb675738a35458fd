/**
 * The parameters that may still be 1 in a chip that passes the tests. One is *cleared* once no setting that has it at 1
 * passes, and is 0 from then on, which shrinks every later formula. Parameters go by their nodes.
 */
import type { Workspace } from "./fault-formula";
import type { TestResponses } from "./test-responses";

export class Suspects {
  /** Hears of each parameter that is cleared. */
  onCleared?: (parameter: number) => void;
  private behind = new Map<number, number[]>();

  constructor(
    private readonly space: Workspace,
    private readonly responses: TestResponses,
    private readonly checkTime: () => void,
  ) {}

  has(parameter: number): boolean {
    return this.space.isSuspect[parameter] === 1;
  }

  /** Clears what simulation can of them, and returns the outputs that the rest reach. */
  start(parameters: readonly number[]): number[] {
    const { fanoutStart, fanout, owner, outputs } = this.space.graph;
    for (const parameter of parameters) this.space.isSuspect[parameter] = 1;
    this.responses.suspect(parameters);
    this.behind = new Map();
    this.clearBySimulation(parameters);
    const reached = new Set(parameters.filter((parameter) => this.has(parameter)));
    for (const node of reached)
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) reached.add(owner[fanout[at]]);
    return Array.from(outputs).filter((output) => reached.has(output));
  }

  /** Those in the cone of an output, in order. */
  of(output: number): number[] {
    const earlier = this.behind.get(output) ?? Array.from(this.space.coneOf(output));
    const now = earlier.filter((node) => this.has(node));
    this.behind.set(output, now);
    return now;
  }

  clear(parameters: readonly number[]): void {
    const all = [...new Set([...parameters, ...(this.space.model.onCleared?.(parameters) ?? [])])];
    this.drop(all.filter((parameter) => this.has(parameter)));
  }

  /** As `clear`, but nothing may be concluded from it. */
  drop(parameters: readonly number[]): void {
    for (const parameter of parameters) {
      this.space.isSuspect[parameter] = 0;
      this.onCleared?.(parameter);
    }
    this.responses.clear(parameters);
  }

  /** Clears what the tests that were added since rule out of an output's suspects, with no solver. */
  reconsider(output: number): void {
    const { model } = this.space;
    const all = Array.from(model.parameters).filter((parameter) => this.has(parameter));
    this.clear(model.onTests?.(this.responses.all, all, this.of(output)) ?? []);
    this.clearBySimulation(this.of(output));
  }

  /** Cha's fixpoint, with X for the other suspects: each that is cleared makes more values known. */
  clearBySimulation(parameters: readonly number[]): void {
    let open = parameters.filter((parameter) => this.has(parameter));
    for (let before = Infinity; open.length < before; open.reverse()) {
      before = open.length;
      for (const parameter of open) {
        this.checkTime();
        if (this.has(parameter) && this.responses.alwaysDetect(parameter)) this.clear([parameter]);
      }
      open = open.filter((parameter) => this.has(parameter));
    }
  }
}
