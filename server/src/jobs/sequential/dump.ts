/**
 * Turns a VCD dump into cycles. Each clock edge that some flop stores on gives one, with the values that the ports
 * had just before it. An asynchronous reset, or a latch's input, that comes and goes between edges gives a cycle
 * without a clock.
 */
import { packPatterns } from "../../formats/patterns";
import { problem, ProblemError } from "../../formats/problem";
import type { SourceFile, Span } from "../../formats/source";
import { levelOf, VcdReader, type VcdListener, type VcdScope } from "../../formats/vcd";
import { listed, quote } from "../../formats/wording";
import { edgesOf, type ClockEdge } from "../../sequential/clock-enables";
import type { Expectation } from "../pattern-files";
import type { SequentialOptions } from "./api";
import { commonEdge, edgeBetween, type Sequence } from "./cycles";
import { chooseScope, findBit, findClock, type DumpBit } from "./dump-scope";
import type { MachineDesign } from "./machine";

/** Signals are numbered: the inputs, the outputs, then a clock that is no input. */
interface Plan {
  bits: (DumpBit | undefined)[];
  inputs: number;
  outputs: number;
  /** For each edge, the signals that may make it. */
  edges: { signals: number[]; isFalling: boolean }[];
  /** The inputs that act without a clock. */
  immediate: number[];
}

const GAP = "The dump has a gap here, after which the design's state is not known. Dump without $dumpoff.";

class Sampler implements VcdListener {
  readonly rows: string[] = [];
  readonly edges: string[] = [];
  readonly expected: Expectation[] = [];
  private readonly readers = new Map<string, number[]>();
  /** Up to this moment, and within it. */
  private readonly levels: string[];
  private readonly changes = new Map<number, string>();
  private hasBegun = false;
  private gap?: Span;
  /** Whether an immediate input has a value that no cycle has had. */
  private isPending = false;

  constructor(private readonly plan: Plan) {
    this.levels = plan.bits.map(() => "x");
    plan.bits.forEach((bit, signal) => {
      if (bit && !this.readers.get(bit.code)?.push(signal)) this.readers.set(bit.code, [signal]);
    });
  }

  change(code: string, value: string): void {
    for (const signal of this.readers.get(code) ?? [])
      this.changes.set(signal, levelOf(value, this.plan.bits[signal]!.position));
  }

  pause(at: Span): void {
    if (this.rows.length > 0) this.gap ??= at;
    this.hasBegun = this.isPending = false;
  }

  endOfStep(at: Span): void {
    const { plan, levels, changes } = this;
    if (changes.size === 0) return;
    const after = (signal: number) => changes.get(signal) ?? levels[signal];
    const moves = plan.immediate.some((signal) => after(signal) !== levels[signal]);
    if (this.hasBegun) {
      const edges = plan.edges
        .map(({ signals, isFalling }) =>
          commonEdge(signals.map((signal) => edgeBetween(levels[signal], after(signal), isFalling))),
        )
        .join("");
      if (/[1x]/.test(edges) && !this.isStartingUp(edges)) this.sample(at, edges, true);
      else if (moves && this.isPending) this.sample(at, edges.replaceAll("x", "0"), plan.edges.length === 0);
    }
    for (const [signal, level] of changes) levels[signal] = level;
    changes.clear();
    this.isPending ||=
      moves && (this.rows.length > 0 || plan.immediate.some((signal) => levels[signal] !== "x"));
    this.hasBegun = true;
  }

  /** Without a clock, the last values have no change to end them. */
  finish(at: Span): void {
    if (this.plan.edges.length === 0 && this.isPending) this.sample(at, "", true);
  }

  /** A clock that gets its first value makes no edge. */
  private isStartingUp(edges: string): boolean {
    return this.rows.length === 0 && !edges.includes("1");
  }

  private sample(at: Span, edges: string, isMeasured: boolean): void {
    if (this.gap) throw new ProblemError("invalid-pattern", this.gap, GAP);
    const { inputs, outputs } = this.plan;
    const row = this.levels.join("");
    this.rows.push(row.slice(0, inputs));
    this.edges.push(edges);
    this.expected.push({
      bits: isMeasured ? row.slice(inputs, inputs + outputs) : "x".repeat(outputs),
      spanOf: () => at,
    });
    this.isPending = false;
  }
}

function immediateInputs({ circuit, elements }: MachineDesign): number[] {
  const { fanin, owner, type, primaryInputs, clocks } = circuit;
  const acts = new Uint8Array(type.length);
  for (const { asynchronous, isLatch, next } of elements)
    for (const node of isLatch ? [next] : asynchronous) acts[node] = 1;
  for (let pin = fanin.length - 1; pin >= 0; pin--) acts[fanin[pin]] |= acts[owner[pin]];
  return Array.from({ length: primaryInputs }, (_, input) => input).filter(
    (input) => acts[input] && !clocks.includes(input),
  );
}

function requireInputs(scope: VcdScope, missing: string[]): void {
  if (missing.length === 0) return;
  const message = `The scope ${quote(scope.path)} lacks the design's input ${listed(missing.map(quote))}. Dump the design's instance, or name it with --scope.`;
  throw new ProblemError("invalid-pattern", scope, message);
}

/** Throws a `ProblemError`. */
export function readDump(file: SourceFile, design: MachineDesign, options: SequentialOptions): Sequence {
  const { circuit, machine, elements } = design;
  const reader = new VcdReader(file);
  const ports = [...machine.inputs, ...machine.outputs].map((node) => circuit.names[node]);
  const inputs = machine.inputs.length;
  const scope = chooseScope(reader.scopes, circuit, ports, options.scope);
  const bits = ports.map((name) => findBit(scope, name));
  const held = new Map(Array.from(circuit.held, (literal) => [literal >> 1, String(literal & 1)]));
  const own = edgesOf(elements);
  // A design without flops is sampled at a clock too, if its test bench has one.
  const isLatched = own.length === 0 && elements.length > 0;
  const needsClock = options.clock !== undefined || (circuit.clocks.length === 0 && !isLatched);
  const clock = needsClock ? findClock(reader.scopes, scope, options.clock) : undefined;
  if (!clock && circuit.clocks.length === 0 && own.length > 0)
    throw new ProblemError(
      "invalid-pattern",
      scope,
      "No signal here is named like a clock. Name it with --clock.",
    );
  const isOptional = (input: number) => (circuit.clocks.includes(input) ? !!clock : held.has(input));
  requireInputs(
    scope,
    ports.filter((_, at) => at < inputs && !bits[at] && !isOptional(at)),
  );

  const clocks = clock ? [bits.push(clock.bit) - 1] : circuit.clocks;
  const sampledAt: ClockEdge[] =
    own.length > 0 || clocks.length === 0 ? own : [{ clock: -1, isFalling: false }];
  const sampler = new Sampler({
    bits,
    inputs,
    outputs: machine.outputs.length,
    edges: sampledAt.map((edge) => ({ ...edge, signals: clock || edge.clock < 0 ? clocks : [edge.clock] })),
    immediate: sampledAt.length === 0 ? [...machine.inputs] : immediateInputs(design),
  });
  reader.play(sampler);
  sampler.finish({
    start: file.base + file.text.trimEnd().length,
    end: file.base + file.text.trimEnd().length,
  });
  const names = clock ? [clock.name] : clocks.map((input) => ports[input]);
  if (sampler.rows.length === 0) {
    const cause = names.length > 0 ? `${listed(names.map(quote))} never ticks` : "no input ever has a value";
    throw new ProblemError("invalid-pattern", scope, `This dump has no cycles: ${cause}.`);
  }

  // Clocks are simulated at rest, and a constraint stands in for an input that was not dumped.
  const fixed = [...held].filter(([input]) => !bits[input] || circuit.clocks.includes(input));
  const fix = (row: string) =>
    fixed.reduce((text, [input, value]) => text.slice(0, input) + value + text.slice(input + 1), row);
  const unseen = ports.filter((_, at) => at >= inputs && !bits[at]);
  const note = `The dump lacks the output ${listed(unseen.map(quote))}, so no fault is detected there.`;
  return {
    vectors: packPatterns(inputs, sampler.rows.map(fix)),
    edges: own.length > 0 ? sampler.edges : undefined,
    expected: sampler.expected,
    restarts: [],
    observations: unseen.length > 0 ? [problem("unknown-name", scope, note)] : [],
    dump: { scope: scope.path, clocks: names },
  };
}
