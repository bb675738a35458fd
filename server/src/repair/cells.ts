/** Constants written into an instance of a cell: it becomes a smaller cell if its library has one, or the pin is tied. */
import type { Cell } from "../formats/cells/cell";
import { cofactor, dependsOn, MAX_TABLE_PINS, truthTable } from "../formats/cells/truth-table";
import type { Expression, Instance } from "../formats/netlist";
import { insertion, replacement, type TextEdit } from "../formats/text-edits";
import { isPlainGate, type CellChooser, type Choice } from "./cell-choice";
import type { Facts } from "./removals";
import { literal, type Change, type Rewriter } from "./rewriter";
import type { Run, TokenText } from "./token-text";

export interface CellContext {
  text: TokenText;
  /** From its label to the bracket that closes its connections. */
  item: Run;
  chooser: CellChooser;
}

/** Without a `cell`, as for a Verilog model that we have no table for, its pins can only be tied. */
export function cellRewriter(
  instance: Instance,
  cell: Cell | undefined,
  context: CellContext,
): Rewriter | undefined {
  if (instance.array || cell?.storage || cell?.opaque || cell?.outputs.some(({ enable }) => enable))
    return undefined;
  const pins = instance.connections.map(({ name }, at) => name?.name ?? cell?.order?.[at] ?? "");
  const valuesOf = (names: string[]) =>
    names.flatMap((name) => instance.connections[pins.indexOf(name)]?.value ?? []);
  const reads = cell ? valuesOf(cell.inputs) : instance.connections.flatMap(({ value }) => value ?? []);
  const outputs = valuesOf(cell?.outputs.map(({ name }) => name) ?? []);
  const canSwap =
    cell &&
    isPlainGate(cell) &&
    outputs.length === 1 &&
    instance.parameters.length === 0 &&
    reads.length === cell.inputs.length &&
    reads.length <= MAX_TABLE_PINS;
  return {
    reads,
    drives: canSwap ? outputs : [],
    outputs,
    stays: !cell?.outputs.length,
    rewrite: (facts) =>
      (canSwap ? new Swap(instance, cell, pins, context).attempt(reads, outputs[0], facts) : undefined) ??
      tiePins(reads, facts, context.text),
  };
}

function tiePins(reads: Expression[], facts: Facts, text: TokenText): Change | undefined {
  const dropped = reads.filter((read) => read.kind !== "literal" && facts.isTied(read));
  const edits = dropped.flatMap((read) => text.replace(text.balancedRunOf(read), literal(facts.read(read)!)));
  return edits.length > 0 ? { edits, dropped } : undefined;
}

class Swap {
  constructor(
    private readonly instance: Instance,
    private readonly cell: Cell,
    /** The pin of each connection. */
    private readonly pins: string[],
    private readonly context: CellContext,
  ) {}

  attempt(reads: Expression[], output: Expression, facts: Facts): Change | undefined {
    const { cell, context } = this;
    const values = reads.map((read) => facts.read(read));
    const driven = facts.driven(output);
    if (reads.length === 0 || (driven === undefined && values.every((value) => value === undefined)))
      return undefined;

    let variables = cell.inputs.map((_, pin) => pin);
    let table = truthTable(cell.outputs[0].value, variables).map((row) =>
      driven === undefined ? row : driven === 1,
    );
    const hold = (pin: number, value: number) => {
      table = cofactor(table, variables.indexOf(pin), value);
      variables = variables.filter((other) => other !== pin);
    };
    values.forEach((value, pin) => value !== undefined && hold(pin, value));
    for (const pin of variables) if (!dependsOn(table, variables.indexOf(pin))) hold(pin, 0);
    const dropped = reads.filter((_, pin) => !variables.includes(pin));

    const choice = variables.length > 0 ? context.chooser.choose(cell, table) : undefined;
    const edits =
      choice &&
      this.reconnect(
        choice,
        variables.map((pin) => cell.inputs[pin]),
      );
    if (edits)
      return {
        type: /^\w+$/.test(choice.cell.name) ? choice.cell.name : `\\${choice.cell.name}`,
        edits,
        dropped,
      };
    // A constant or a wire needs no cell.
    if (variables.length > 1 || (variables.length === 1 && table[0])) return undefined;
    const value = variables.length === 0 ? literal(table[0] ? 1 : 0) : this.textOf(reads[variables[0]]);
    const assignment = `${this.textOf(output).trimEnd()} = ${value}`;
    return { type: "assign", edits: context.text.replace(context.item, assignment), dropped };
  }

  private textOf(expression: Expression): string {
    const { text } = this.context;
    const run = text.balancedRunOf(expression);
    return text.slice(text.spanOf(...run)) + (text.words[run[1]][0] === "\\" ? " " : "");
  }

  /** Named connections keep their places. Those by position are given names, unless their order still holds. */
  private reconnect({ cell, pins: newPins }: Choice, oldPins: string[]): TextEdit[] | undefined {
    const { text, item } = this.context;
    const { connections } = this.instance;
    const renamed = new Map(oldPins.map((pin, at) => [pin, newPins[at]]));
    renamed.set(this.cell.outputs[0].name, cell.outputs[0].name);
    const isDropped = (at: number) => this.cell.inputs.includes(this.pins[at]) && !renamed.has(this.pins[at]);
    const items = text.items(text.partner(item[1]) + 1);
    const kept = [...connections.keys()].filter((at) => !isDropped(at));
    const nameOf = (at: number) => renamed.get(this.pins[at]) ?? this.pins[at];
    const keepsOrder = kept.map(nameOf).join() === cell.order?.join();
    if (kept.some((at) => !connections[at].name && !connections[at].value)) return undefined;
    const edits = kept.flatMap((at) => {
      const { name } = connections[at];
      if (name) return name.name === nameOf(at) ? [] : [replacement(name, nameOf(at))];
      const { start, end } = text.spanOf(...items[at]);
      const close = text.words[items[at][1]][0] === "\\" ? " )" : ")";
      return keepsOrder ? [] : [insertion(start, `.${nameOf(at)}(`), insertion(end, close)];
    });
    return [...edits, ...text.dropItems(items, isDropped)];
  }
}
