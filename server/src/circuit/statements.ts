/** Adds the gates, assignments and flops of one module instance to the circuit. */
import { fromTruthTable, type Formula } from "../formats/formula";
import type {
  Assignment,
  Expression,
  Flop,
  GateStatement,
  Instance,
  Name,
  Statement,
} from "../formats/netlist";
import { ProblemError } from "../formats/problem";
import { readDelay } from "../formats/verilog/delay";
import type { CircuitBuilder, Signal } from "./builder";
import { resize } from "./constants";
import { Gate } from "./gate";
import { Lowering } from "./lowering";
import type { ModuleScope } from "./module-scope";
import { writtenStorage } from "./storage";
import type { TriStateBuses } from "./tristate";

const GATES: Partial<Record<GateStatement["type"], Gate>> = {
  and: Gate.And,
  nand: Gate.Nand,
  or: Gate.Or,
  nor: Gate.Nor,
  xor: Gate.Xor,
  xnor: Gate.Xnor,
  buf: Gate.Buf,
  not: Gate.Not,
};

/** Whether an expression only names nets, so that it can be driven. */
export function isNets(expression: Expression): boolean {
  if (expression.kind === "concatenation") return !expression.repeat && expression.parts.every(isNets);
  return expression.kind === "name" || expression.kind === "select";
}

export class StatementBuilder {
  readonly lowering: Lowering;
  private readonly formulas: (Map<bigint, Formula> | undefined)[] = [];

  constructor(
    private readonly builder: CircuitBuilder,
    readonly scope: ModuleScope,
    readonly buses: TriStateBuses,
  ) {
    this.lowering = new Lowering(builder, scope);
  }

  add(statement: Exclude<Statement, Instance>): void {
    const { builder, scope } = this;
    const first = builder.types.length;
    this.build(statement);
    if ((statement.kind !== "gate" && statement.kind !== "assign") || !statement.delay) return;
    const { start, end, words } = statement.delay;
    const delay = readDelay(words.join(" "), (name) => Number(`0b${scope.parameter(name)?.bits}`));
    const outputs = scope.signals(statement.output).map(({ net }) => net);
    builder.timing.statements.push({ start, end, delay, outputs, inner: builder.gateNets.slice(first) });
  }

  private build(statement: Exclude<Statement, Instance>): void {
    if (statement.kind === "gate" && this.addPlainGate(statement)) return;
    const outputs = this.scope.signals(statement.output);
    if (this.builder.recordMentions) for (const { net } of outputs) this.builder.mention(statement, net);
    switch (statement.kind) {
      case "gate":
        return this.gates(statement, outputs);
      case "assign":
        return this.assign(statement, outputs);
      case "flop":
        return this.flops(statement, outputs);
      case "lut": {
        const inputs = statement.inputs.map((input) => this.scope.signals(input)[0]);
        this.builder.gateCount++;
        return this.builder.macro(this.formulaOf(statement.table, inputs.length), outputs[0], inputs);
      }
    }
  }

  /** Lowered RTL has thousands of tables, and few that differ. */
  private formulaOf(table: bigint, pins: number): Formula {
    const formulas = (this.formulas[pins] ??= new Map<bigint, Formula>());
    if (!formulas.has(table)) formulas.set(table, fromTruthTable(table, pins));
    return formulas.get(table)!;
  }

  /** Nearly every statement of a netlist is one gate on single wires, which needs no lists of bits. */
  private addPlainGate(statement: GateStatement): boolean {
    const { builder, scope } = this;
    const type = GATES[statement.type];
    if (type === undefined || statement.array || !scope.hasOnlyScalars) return false;
    const { output, inputs } = statement;
    if (output.kind !== "name") return false;
    for (let at = 0; at < inputs.length; at++) if (inputs[at].kind !== "name") return false;
    const driven = scope.signal(scope.wire(output), 0, output);
    builder.mention(statement, driven.net);
    const signals: Signal[] = [];
    for (let at = 0; at < inputs.length; at++)
      signals.push(scope.signal(scope.wire(inputs[at] as Name), 0, inputs[at]));
    builder.gate(type, driven, signals);
    builder.gateCount++;
    return true;
  }

  private gates(statement: GateStatement, outputs: Signal[]): void {
    const { builder, lowering } = this;
    const count = statement.array ? this.scope.indexes(statement.array).length : 1;
    const fail = (terminal: Expression, width: number) => {
      const wanted = count === 1 ? "A gate's terminal is one bit" : `This array has ${count} gates`;
      return new ProblemError("invalid-netlist", terminal, `${wanted}, but this is ${width} bits wide.`);
    };
    if (outputs.length !== count) throw fail(statement.output, outputs.length);
    const name = builder.netNames[outputs[0].net];
    const terminals = statement.inputs.map((input) => {
      const scalar = this.scope.scalar(input);
      if (scalar) return [scalar];
      const width = lowering.width(input);
      if (width === 1 || width === count) return lowering.read(input, width, name);
      // `and (y, a, 1)` is common, though the number has 32 bits.
      if (lowering.constant(input)) return lowering.read(input, 1, name);
      throw fail(input, width);
    });
    const type = GATES[statement.type];
    for (let index = 0; index < count; index++) {
      const inputs = terminals.map((bits) => bits[bits.length === 1 ? 0 : index]);
      if (type === undefined) {
        const polarity = {
          invert: statement.type.startsWith("not"),
          activeLow: statement.type.endsWith("0"),
        };
        this.buses.drive(outputs[index], inputs[0], inputs[1], polarity);
      } else {
        builder.gate(type, outputs[index], inputs);
        builder.gateCount++;
      }
    }
  }

  private assign({ value }: Assignment, outputs: Signal[]): void {
    const floats =
      value.kind === "operation" &&
      value.operator === "?" &&
      value.operands.map((arm) => this.isFloating(arm));
    if (!floats || floats[1] === floats[2]) return this.lowering.assign(outputs, value);
    const name = this.builder.netNames[outputs[0].net];
    const enable = this.lowering.truth(value.operands[0], name);
    const data = this.lowering.read(value.operands[floats[1] ? 2 : 1], outputs.length, name);
    outputs.forEach((output, bit) => this.buses.drive(output, data[bit], enable, { activeLow: floats[1] }));
  }

  private isFloating(expression: Expression): boolean {
    if (expression.kind === "concatenation") return expression.parts.every((part) => this.isFloating(part));
    return expression.kind === "literal" && /^z+$/.test(expression.bits);
  }

  private flops(flop: Flop, outputs: Signal[]): void {
    const { builder, lowering, scope } = this;
    const name = builder.netNames[outputs[0].net];
    const data = lowering.read(flop.value, outputs.length, name);
    const clock =
      flop.clock && (flop.latch ? lowering.truth(flop.clock, name) : lowering.read(flop.clock, 1, name)[0]);
    const controls = (flop.asynchronous ?? []).map(({ when, value }) => {
      const known = lowering.constant(value, outputs.length);
      const bits = known && resize(known, outputs.length);
      return {
        when: lowering.truth(when, name),
        bits: bits && !/[xz]/.test(bits) ? bits : lowering.read(value, outputs.length, name),
      };
    });
    const [q, d] =
      scope.module.language === "verilog" ? [scope.probes(flop.output), scope.probes(flop.value)] : [[], []];
    for (let bit = outputs.length - 1; bit >= 0; bit--) {
      const overrides = controls.map(({ when, bits }) => ({
        when,
        value: typeof bits === "string" ? (Number(bits[outputs.length - 1 - bit]) as 0 | 1) : bits[bit],
      }));
      const record = writtenStorage(builder, {
        output: outputs[bit],
        data: data[bit],
        clock,
        isLatch: flop.latch,
        overrides,
      });
      if (record) record.isFalling = flop.falling;
      if (record)
        Object.assign(
          record,
          scope.module.isLowered ? { q: { ...q[bit], isVariable: true } } : { q: q.at(bit), d: d.at(bit) },
        );
    }
  }
}
