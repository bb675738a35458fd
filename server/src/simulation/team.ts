/**
 * The threads that work on one circuit: the job's own and its helpers. All run the same task and claim its
 * items from a shared counter. A task's outcome must not depend on who claims what.
 */
import { graphOf, reaching, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { Cancellation, sharedInts } from "../runtime/cancellation";
import type { Thread } from "../runtime/thread";
import { Kernel } from "./kernel";

export interface Task<Input, Output> {
  name: string;
  run(member: Member, input: Input, claim: Claim): Output | Promise<Output>;
}

/** Gives the next item that no thread has taken, counting from 0. */
export type Claim = () => number;

/** One thread's tools for the circuit. */
export class Member {
  readonly kernel: Kernel;
  /** Whether an unknown value can reach an output. */
  readonly hasUnknowns: boolean;
  /** Set on the job's own thread while a task runs: hears which item it has come to. */
  onClaim?: (item: number) => void;
  private readonly tools = new Map<unknown, unknown>();

  constructor(
    readonly graph: Graph,
    readonly cancellation = new Cancellation(),
  ) {
    this.kernel = new Kernel(graph);
    const observed = graph.type.includes(Gate.Unknown) ? reaching(graph, Gate.Output) : undefined;
    this.hasUnknowns =
      !!observed && graph.type.some((type: Gate, node) => type === Gate.Unknown && observed[node]);
  }

  /** Whatever `create` makes, made once for this thread. */
  tool<Tool>(create: (member: Member) => Tool): Tool {
    if (!this.tools.has(create)) this.tools.set(create, create(this));
    return this.tools.get(create) as Tool;
  }

  perform<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    counter: Int32Array,
  ): Output | Promise<Output> {
    return task.run(this, input, () => {
      this.cancellation.check();
      const item = Atomics.add(counter, 0, 1);
      this.onClaim?.(item);
      return item;
    });
  }
}

export interface TaskRequest {
  task: string;
  input: unknown;
  counter: Int32Array;
  /** Comes with a team's first task. */
  circuit?: { graph: Graph; cancellation: Int32Array };
}

/** From this many nodes on, a kernel takes a hundred megabytes. */
const LARGE_GRAPH = 250_000;

export class Team {
  readonly leader: Member;
  private briefed = false;

  constructor(
    graph: Graph,
    private readonly helpers: readonly Thread[] = [],
    cancellation = new Cancellation(),
  ) {
    this.leader = new Member(graphOf(graph), cancellation);
  }

  get size(): number {
    return this.helpers.length + 1;
  }

  /** Frees the helpers' copies of a large circuit while this thread works alone. A later task starts them anew. */
  rest(): void {
    if (!this.briefed || this.leader.graph.type.length < LARGE_GRAPH) return;
    for (const helper of this.helpers) helper.stop();
    this.briefed = false;
  }

  /** Runs a task on every thread. `items` is how many it has, since a single one is not worth sharing. */
  async run<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    items: number,
    onClaim?: (item: number) => void,
  ): Promise<Output[]> {
    const { leader } = this;
    const request: TaskRequest = { task: task.name, input, counter: sharedInts(1) };
    const helpers = items > 1 ? this.helpers : [];
    if (helpers.length > 0 && !this.briefed) {
      request.circuit = { graph: leader.graph, cancellation: leader.cancellation.flag };
      this.briefed = true;
    }
    const calls = helpers.map((helper) => helper.call(request) as Promise<Output>);
    leader.onClaim = onClaim;
    const own = (async () => leader.perform(task, input, request.counter))();
    // Every thread must be idle before the next task, or the next job, is sent.
    const outcomes = await Promise.allSettled([own, ...calls]);
    leader.cancellation.check();
    return outcomes.map((outcome) => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    });
  }
}

/** The helper's side of `Team.run`. */
export function taskHandler(tasks: readonly Task<never, unknown>[]): (request: TaskRequest) => unknown {
  let member: Member;
  return ({ task, input, counter, circuit }) => {
    if (circuit) member = new Member(circuit.graph, new Cancellation(circuit.cancellation));
    return member.perform(
      tasks.find(({ name }) => name === task)!,
      input as never,
      counter,
    );
  };
}
