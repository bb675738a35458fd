/**
 * Runs the patterns as a tester would, so that the names of procedures mean nothing. Only a `Shift` block is
 * not run cycle by cycle: its body runs once, and the scan data is taken whole.
 */
import { MAX_PROBLEMS, ProblemError, type Problem } from "../problem";
import type { ScanTestSet, Strobes } from "../scan-tests";
import type { Span } from "../source";
import { counted, numeral, quote } from "../wording";
import { Assembler, samePulses } from "./assembler";
import { checkDepth, invalid, STEP, type Budget } from "./budget";
import { expand, type Assignment } from "./data";
import { Parameters, type Column } from "./parameters";
import { Pins, type Cycle } from "./pins";
import type { Program } from "./program";
import { chainValues } from "./scan-data";
import type { Statement } from "./statements";
import { LAUNCH_TABLE } from "./timing";

/** One call of a procedure or macro. */
interface Frame {
  parameters: Parameters;
  /** The signals that the routine's `Shift` block feeds, with the data passed for each. */
  streams: Map<number, Column | undefined>;
  /** Vectors outside the block that take scan data: an early measure, or a first or last shift. */
  extras: Step[];
  shifted?: Step[];
  body: Statement[];
  /** When each stream takes its values. Vectors after the block still add to these lists. */
  strobes: Map<number, Strobes[]>;
}

interface Step {
  cycle: Cycle;
  /** The streams that it takes a value from. */
  takes: number[];
}

export class Player {
  private readonly pins: Pins;
  private readonly assembler: Assembler;
  private readonly inputOf: Map<number, number>;
  private readonly scanPins = new Set<number | undefined>();
  /** The statement of the pattern that is running. */
  private statement: Span = { start: 0, end: 0 };
  /** Collects the cycles of a `Shift` block while it runs. */
  private shifting?: Step[];
  private cycleCount = 0;

  constructor(
    private readonly program: Program,
    private readonly budget: Budget,
    private readonly problems: Problem[],
    twoCycles = false,
  ) {
    const { inputs, outputs } = (this.pins = new Pins(program.signals));
    const names = inputs.map((signal) => program.signals[signal].name);
    this.assembler = new Assembler(names, outputs.length, program.chains.length, twoCycles);
    this.inputOf = new Map(inputs.map((signal, input) => [signal, input]));
    for (const { scanIn, scanOut } of program.chains) this.scanPins.add(scanIn).add(scanOut);
  }

  play(): ScanTestSet {
    const { program, pins, assembler } = this;
    for (const pattern of program.patterns) {
      this.budget.spend(program.signals.length, this.statement);
      pins.state = pins.blankState(pins.state.table);
      this.run(pattern, undefined, 0);
    }
    assembler.finish();
    const named = (signal: number) => {
      const { name, start, end } = program.signals[signal];
      return { name, start, end };
    };
    const chains = program.chains.map(({ chain }) => chain);
    return {
      inputs: pins.inputs.map(named),
      outputs: pins.outputs.map(named),
      chains,
      shift: chains.some((chain) => !chain.parallel) ? assembler.shift : undefined,
      fixed: assembler.fixed ?? "x".repeat(pins.inputs.length),
      tests: assembler.tests,
      cycleCount: this.cycleCount,
    };
  }

  private run(body: Statement[], frame: Frame | undefined, depth: number): void {
    for (const statement of body) {
      checkDepth(depth, statement);
      this.budget.spend(STEP, statement);
      if (!frame) this.statement = statement;
      switch (statement.kind) {
        case "WaveformTable": {
          const { table } = statement;
          this.pins.state.table = this.program.tables.get(table.name);
          if (!this.pins.state.table)
            throw invalid(table, `No waveform table is named ${quote(table.name)}.`);
          break;
        }
        case "Condition":
        case "Fixed":
          this.assign(statement.assignments, frame, statement.kind === "Fixed");
          break;
        case "Vector":
          this.vector(statement, this.assign(statement.assignments, frame, false), frame);
          break;
        case "Loop":
          this.budget.spend(statement.count * 16, statement);
          for (let turn = 0; turn < statement.count; turn++) this.run(statement.body, frame, depth + 1);
          break;
        case "Shift":
          this.shift(statement, frame, depth);
          break;
        case "Call":
        case "Macro":
          this.call(statement, frame, depth);
      }
      if (!frame) this.assembler.endStatement();
    }
  }

  /** Records a fault in the data after which the rest of the file still makes sense. */
  private report({ problem }: ProblemError): void {
    if (this.problems.length >= MAX_PROBLEMS - 1) throw invalid(problem, problem.message);
    if (!this.problems.some(({ start }) => start === problem.start)) this.problems.push(problem);
  }

  private reportWidth(data: Assignment, wanted: number, found: number): void {
    const values = counted(wanted, "value");
    this.report(invalid(data, `Expected ${values} for ${quote(data.target.name)}, found ${numeral(found)}.`));
  }

  /** Returns the streams that the assignments take from. */
  private assign(assignments: Assignment[], frame: Frame | undefined, fix: boolean): number[] {
    const { pins } = this;
    const takes: number[] = [];
    const assigned = new Set<number>();
    for (const data of assignments) {
      const { target } = data;
      const characters = this.charactersOf(data);
      if (characters.length !== target.signals.length) {
        this.reportWidth(data, target.signals.length, characters.length);
        continue;
      }
      const row = { data, offset: 0 };
      target.signals.forEach((signal, position) => {
        const mark = characters[position];
        if (mark === "#" && frame?.streams.has(signal)) {
          takes.push(signal);
          return pins.set(signal, undefined);
        }
        const isParameter = mark === "#" || mark === "%";
        if (isParameter && !frame)
          throw invalid(data, `'${mark}' has a meaning only in a procedure or macro.`);
        const setting = isParameter
          ? frame!.parameters.take(signal, target, mark)
          : { code: mark.charCodeAt(0), row };
        if (!setting) return;
        pins.set(signal, setting, assigned.has(signal));
        if (pins.signals[signal].direction === "InOut") assigned.add(signal);
        if (fix) pins.state.fixed.set(signal, setting);
      });
    }
    return takes;
  }

  /** One mark stands for all the signals of a group. */
  private charactersOf(data: Assignment): string {
    const { length } = data.target.signals;
    this.budget.spend(STEP + 2 * length, data);
    const characters = expand(data, this.budget);
    return characters === "#" || characters === "%" ? characters.repeat(length) : characters;
  }

  private vector(at: Span, takes: number[], frame: Frame | undefined): void {
    this.budget.spend(4 * STEP + 2 * this.program.signals.length + this.program.chains.length, at);
    const cycle = this.pins.cycle(at);
    const pulses = cycle.pulses.length > 0;
    const number = this.shifting ? -1 : this.cycleCount++;
    if (this.shifting || takes.length > 0) {
      if (cycle.measures) throw invalid(cycle.outputs, "Only scan outputs can be measured while shifting.");
      (this.shifting ?? frame!.extras).push({ cycle, takes });
      if (!this.shifting)
        for (const signal of takes) frame!.strobes.get(signal)!.push({ first: number, step: 1, count: 1 });
    } else if (!frame?.streams.size) {
      const underLaunchTable = !!cycle.waveforms && cycle.waveforms === this.program.tables.get(LAUNCH_TABLE);
      this.assembler.cycle(cycle, number, this.statement, underLaunchTable);
    } else if (pulses && !frame.shifted) {
      throw invalid(
        at,
        "A clock is pulsed before shifting, as for scan compression, which is not supported.",
      );
    } else if (pulses || cycle.measures) this.assembler.cycle(cycle, number, this.statement);
  }

  private call(
    statement: Statement & { kind: "Call" | "Macro" },
    caller: Frame | undefined,
    depth: number,
  ): void {
    const { kind, routine, assignments } = statement;
    const { pins, budget } = this;
    const body = this.program.routines[kind].get(routine.name);
    if (!body) {
      throw invalid(
        routine,
        `No ${kind === "Call" ? "procedure" : "macro"} is named ${quote(routine.name)}.`,
      );
    }
    const parameters = new Parameters();
    for (const data of assignments) {
      const { length } = data.target.signals;
      budget.spend(STEP + length * (4 + assignments.length / 64), data);
      const characters = expand(data, budget);
      if (/[#%]/.test(characters))
        throw invalid(data, "Passing parameters on to another call is not supported.");
      if (characters.length > 0 && characters.length % length === 0) parameters.add(data, characters);
      else if (characters.length > 0 || length > 0) this.reportWidth(data, length, characters.length);
    }
    const streams = this.streamsOf(body, parameters);
    const strobes = new Map(Array.from(streams.keys(), (signal): [number, Strobes[]] => [signal, []]));
    const frame: Frame = { parameters, streams, extras: [], body, strobes };

    // A procedure starts afresh and leaves no trace. A macro works on the state of its caller.
    budget.spend(body.length + pins.signals.length, statement);
    const outer = pins.state;
    const { fixed } = outer;
    if (kind === "Call") pins.state = pins.blankState(outer.table);
    else outer.fixed = new Map(fixed);
    this.run(body, frame, depth + 1);
    pins.state = outer;
    outer.fixed = fixed;

    if (frame.shifted) this.checkShiftOrder(frame, frame.shifted);
    for (const { data, rows, used, characters } of parameters.all) {
      if (used === 0) this.report(invalid(data, `${quote(routine.name)} has no '#' or '%' for this data.`));
      else if (used < rows) this.reportWidth(data, used * data.target.signals.length, characters.length);
    }
    if (!caller && assignments.length === 0) this.assembler.endSetUp();
  }

  private streamsOf(body: Statement[], parameters: Parameters): Frame["streams"] {
    const streams: Frame["streams"] = new Map();
    for (const inner of body.flatMap((statement) => (statement.kind === "Shift" ? statement.body : []))) {
      if (inner.kind !== "Vector") continue;
      for (const data of inner.assignments) {
        const characters = this.charactersOf(data);
        data.target.signals.forEach((signal, position) => {
          if (characters[position] !== "#") return;
          if (streams.has(signal)) throw invalid(data, "Shifting twice in one procedure is not supported.");
          streams.set(signal, parameters.columnOf(signal, data.target));
        });
      }
    }
    return streams;
  }

  private shift(statement: Statement & { kind: "Shift" }, frame: Frame | undefined, depth: number): void {
    if (!frame?.streams.size || frame.shifted || this.shifting) {
      throw invalid(
        statement,
        "Expected one Shift block, with '#' for scan data, directly in a procedure or macro.",
      );
    }
    const { pins, program } = this;
    const steps: Step[] = (this.shifting = []);
    this.run(statement.body, frame, depth + 1);
    this.shifting = undefined;
    frame.shifted = steps;

    let longest = 0;
    for (const [signal, column] of frame.streams) {
      if (!column) continue;
      const { argument } = column;
      if (!this.scanPins.has(signal)) {
        const name = quote(program.signals[signal].name);
        throw invalid(argument.data, `${name} is given scan data, but no ScanChain starts or ends there.`);
      }
      argument.used = argument.rows;
      longest = Math.max(longest, argument.rows);
    }
    const shifts = program.chains.some(({ chain }) => chain.length === longest) ? longest : 0;
    const valuesAt = (pin: "scanIn" | "scanOut") =>
      program.chains.map(({ chain, [pin]: signal = -1 }) => {
        const column = frame.streams.get(signal);
        this.budget.spend(column ? STEP + column.argument.rows : 1, statement);
        try {
          return (
            column &&
            chainValues(pins, chain, signal, pin === "scanIn" ? "level" : "expected", column, shifts)
          );
        } catch (error) {
          if (!(error instanceof ProblemError)) throw error;
          this.report(error);
          return { bits: "", start: statement.start, end: statement.end };
        }
      });
    const [load, unload] = [valuesAt("scanIn"), valuesAt("scanOut")];

    const pulses = steps.flatMap(({ cycle }) => cycle.pulses);
    if (pulses.length === 0 && program.chains.some(({ chain }) => !chain.parallel)) {
      throw invalid(
        statement,
        "No clock is pulsed in this Shift block. A clock needs a waveform that returns.",
      );
    }
    if (new Set(pulses.map(({ input }) => input)).size < pulses.length) {
      throw invalid(statement, "A clock is pulsed twice for each shift, which is not supported.");
    }
    const clocked = steps.find(({ cycle }) => cycle.pulses.length > 0) ?? steps[0];
    const inputs = Buffer.from(clocked.cycle.inputs.bits, "latin1");
    for (const signal of frame.streams.keys()) {
      const input = this.inputOf.get(signal);
      if (input !== undefined) inputs.write("x", input);
    }
    this.countShifts(statement, frame, steps);
    const strobes = program.chains.map(({ scanOut = -1 }) => frame.strobes.get(scanOut));
    this.assembler.scan(load, unload, strobes, { inputs: inputs.toString("latin1"), pulses }, this.statement);
  }

  /** The block repeats until no stream has more data than the vectors around the block take. */
  private countShifts(block: Statement, { body, streams, strobes }: Frame, steps: Step[]): void {
    const later = new Map<number, number>();
    for (const statement of body.slice(body.indexOf(block) + 1)) {
      for (const data of statement.kind === "Vector" ? statement.assignments : []) {
        const characters = this.charactersOf(data);
        data.target.signals.forEach((signal, position) => {
          if (characters[position] === "#") later.set(signal, (later.get(signal) ?? 0) + 1);
        });
      }
    }
    let count = 0;
    for (const [signal, column] of streams) {
      const outside = strobes.get(signal)!.length + (later.get(signal) ?? 0);
      count = Math.max(count, (column?.argument.rows ?? 0) - outside);
    }
    steps.forEach(({ takes }, at) => {
      for (const signal of takes)
        strobes.get(signal)!.push({ first: this.cycleCount + at, step: steps.length, count });
    });
    this.cycleCount += count * steps.length;
  }

  /** We take the nth value out to be that of the nth cell. That holds if n - 1 shifts come before its strobe. */
  private checkShiftOrder({ extras, streams }: Frame, steps: Step[]): void {
    const pulses = steps.flatMap(({ cycle }) => cycle.pulses);
    const isInput = (signal: number) => this.program.signals[signal].direction === "In";
    for (const { cycle, takes } of extras) {
      if (cycle.pulses.length > 0 ? samePulses(cycle.pulses, pulses) : !takes.some(isInput)) continue;
      throw invalid(
        cycle,
        "This takes scan data with other clocks than the Shift block, which is not supported.",
      );
    }
    if (steps.length > 1 || pulses.length === 0) return;
    const [{ cycle }] = steps;
    const early = new Set(
      extras.flatMap((step) =>
        step.cycle.start < cycle.start && !step.cycle.pulses.length ? step.takes : [],
      ),
    );
    for (const signal of streams.keys()) {
      const strobe = cycle.waveforms?.get(signal)?.find((waveform) => waveform?.expected)?.strobe ?? NaN;
      if (early.has(signal) ? strobe < cycle.lead : strobe > cycle.trail) {
        const name = quote(this.program.signals[signal].name);
        throw invalid(
          cycle,
          `The strobe of ${name} ${early.has(signal) ? "repeats" : "misses"} the last cell of its chain.`,
        );
      }
    }
  }
}
