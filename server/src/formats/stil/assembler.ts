/** Groups tester cycles and scan operations into tests, and refuses sequences that a test cannot express. */
import {
  spanOfValue,
  type Pulse,
  type ScanTest,
  type Shift,
  type SourceValues,
  type TestCycles,
} from "../scan-tests";
import type { Span } from "../source";
import { numeral, quote } from "../wording";
import { invalid, STIL_LIMITS } from "./budget";
import type { Cycle } from "./pins";

type ChainData = (SourceValues | undefined)[];

interface OpenTest extends Span {
  load?: ChainData;
  launch?: Cycle;
  /** The cycle whose inputs are the test's. */
  applied?: Cycle;
  measured?: Cycle;
  pulsed?: Cycle;
  measures?: number[];
}

const isKnown = (values?: SourceValues) => values !== undefined && /[01]/.test(values.bits);

export function samePulses(a: readonly Pulse[], b: readonly Pulse[]): boolean {
  return a.length === b.length && a.every(({ input, idle }, i) => input === b[i].input && idle === b[i].idle);
}

/** The values on which both agree, and `x` elsewhere. */
function common(a: string | undefined, b: string): string {
  return a === undefined || a === b ? b : a.replace(/[01]/g, (bit, i: number) => (bit === b[i] ? bit : "x"));
}

const SECOND_CYCLE =
  "This is a second capture cycle after one load. Two-cycle tests go with a delay model, such as --model transition.";

export class Assembler {
  readonly tests: ScanTest[] = [];
  shift?: Shift;
  fixed?: string;
  private open?: OpenTest;
  /** Until the first scan or measure, cycles may be mere set-up. */
  private started = false;
  private stored = 0;
  private readonly noData: ChainData;

  constructor(
    private readonly inputNames: string[],
    private readonly outputCount: number,
    chainCount: number,
    private readonly twoCycles = false,
  ) {
    this.noData = new Array<undefined>(chainCount).fill(undefined);
  }

  /** Between loads, all cycles are one test. Elsewhere, each statement of the pattern starts another. */
  endStatement(): void {
    if (!this.open?.load && !this.shift) this.close();
  }

  /** A call without data has returned. At the start, it and one vector before it only set the pins up. */
  endSetUp(): void {
    if (
      this.started ||
      (this.open?.pulsed ?? this.open?.launch) ||
      this.tests.length > 1 ||
      this.tests[0]?.pulses.length
    )
      return;
    this.discard();
  }

  /** `underLaunchTable` says that the cycle has the timing that we write for a launch. */
  cycle(cycle: Cycle, number: number, statement: Span, underLaunchTable = false): void {
    const { measures, pulses } = cycle;
    if (underLaunchTable && !measures && pulses.length === 0 && !this.shift?.pulses.length) {
      if (!this.twoCycles) throw invalid(statement, SECOND_CYCLE);
      (this.open ??= { start: statement.start, end: statement.end }).launch = cycle;
      this.started = true;
      return;
    }
    if (measures && pulses.length > 0 && !(cycle.strobe <= cycle.lead)) {
      throw invalid(
        cycle.outputs,
        Number.isNaN(cycle.strobe - cycle.lead)
          ? "Cannot tell whether outputs are measured before the clock: write the waveforms' times as numbers."
          : "Outputs are measured after the clock pulse of this cycle, which is not supported.",
      );
    }
    for (const { input, idle } of this.shift?.pulses ?? []) {
      if (cycle.inputs.bits[input] !== String(1 - idle)) continue;
      const message = `The clock ${quote(this.inputNames[input])} is held active. Only pulses are supported.`;
      throw invalid(spanOfValue(cycle.inputs, input), message);
    }
    this.started ||= measures;

    const active = measures || pulses.length > 0;
    if (this.twoCycles && active && this.open?.load && this.open.pulsed && !this.open.launch) {
      const { start, end, load, pulsed } = this.open;
      this.open = { start, end, load, launch: pulsed };
    }
    const conflict = this.open && active ? this.conflict(this.open, cycle) : undefined;
    if (conflict && this.open?.load) throw invalid(statement, conflict);
    if (conflict) this.close();
    const open = (this.open ??= { start: statement.start, end: statement.end });
    if (active || !(open.measured ?? open.pulsed)) open.applied = cycle;
    if (measures) open.measured = cycle;
    if (measures) (open.measures ??= []).push(number);
    if (pulses.length > 0) open.pulsed = cycle;
  }

  scan(
    load: ChainData,
    unload: ChainData,
    strobes: TestCycles["unloads"],
    shift: Shift,
    statement: Span,
  ): void {
    if (this.shift && !samePulses(this.shift.pulses, shift.pulses)) {
      throw invalid(statement, "This shifts with other clocks than an earlier load, which is not supported.");
    }
    const { open } = this;
    const observed = unload.find(isKnown);
    if (!this.started && !observed) this.discard();
    else if (open && (open.load ?? open.measured ?? open.pulsed)) this.close(unload, strobes);
    else if (observed) throw invalid(observed, "Values are expected here, but no test comes before them.");
    this.started = true;
    this.shift = { inputs: common(this.shift?.inputs, shift.inputs), pulses: shift.pulses };
    this.open = load.some(Boolean) ? { start: statement.start, end: statement.end, load } : undefined;
  }

  finish(): void {
    const { open } = this;
    if (!this.shift || (open?.load ?? open?.measured ?? open?.pulsed)) this.close();
  }

  /** Why a cycle that measures or pulses cannot be part of the open test. */
  private conflict({ measured, pulsed }: OpenTest, cycle: Cycle): string | undefined {
    if (pulsed) {
      if (cycle.pulses.length === 0)
        return "This measures outputs after the capture clock, which is not supported.";
      return this.twoCycles
        ? "This is a third capture cycle after one load, which is not supported."
        : SECOND_CYCLE;
    }
    if (!measured) return undefined;
    if (cycle.measures && cycle.outputs.bits !== measured.outputs.bits) {
      return "This measures outputs a second time after one load, which is not supported.";
    }
    const clocks = new Set(cycle.pulses.map(({ input }) => input));
    const [before, now] = [measured.inputs.bits, cycle.inputs.bits];
    for (let input = 0; input < now.length; input++) {
      if (before[input] === now[input] || (before[input] === "x" && clocks.has(input))) continue;
      return `${quote(this.inputNames[input])} changes after the outputs are measured, which is not supported.`;
    }
    return undefined;
  }

  private discard(): void {
    this.tests.length = 0;
    this.open = this.fixed = undefined;
  }

  private close(unload = this.noData, unloads: TestCycles["unloads"] = []): void {
    const { open } = this;
    if (!open) return;
    this.open = undefined;
    const { start, end, load = this.noData, launch, applied, measured, pulsed, measures = [] } = open;
    const unknown = (length: number) => ({
      bits: "x".repeat(length),
      start,
      end,
      locate: () => ({ start, end }),
    });
    const inputs = applied?.inputs ?? unknown(this.inputNames.length);
    const outputs = (measured ?? applied)?.outputs ?? unknown(this.outputCount);
    if (applied) this.fixed = common(this.fixed, applied.fixed);
    if (launch) this.fixed = common(this.fixed, launch.fixed);
    for (const values of [launch?.inputs, inputs, outputs, ...load, ...unload])
      this.stored += values?.bits.length ?? 0;
    if (this.tests.length >= STIL_LIMITS.tests || this.stored > STIL_LIMITS.storedValues) {
      const { tests, storedValues } = STIL_LIMITS;
      throw invalid(
        open,
        `A file may hold at most ${numeral(tests)} tests and ${numeral(storedValues)} values.`,
      );
    }
    this.tests.push({
      start,
      end,
      load,
      ...(launch && { launch: { inputs: launch.inputs, pulses: launch.pulses } }),
      inputs,
      outputs,
      pulses: pulsed?.pulses ?? [],
      unload,
      cycles: { measures, unloads },
    });
  }
}
