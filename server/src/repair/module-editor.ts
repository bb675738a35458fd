/** One module's part in a round: the statements that can be edited, and the edits once the ties are known. */
import type { Cell } from "../formats/cells/cell";
import type { Expression, Instance, Module, Statement } from "../formats/netlist";
import type { TextEdit } from "../formats/text-edits";
import { expressionsOf } from "../formats/verilog/structural";
import { netOf, referencesIn } from "../formats/verilog/terminals";
import { assignmentRewriter, type WidthOf } from "./assignments";
import type { CellChooser } from "./cell-choice";
import { cellRewriter } from "./cells";
import { gateRewriter, tableRewriter } from "./gates";
import { ModuleText, type Place } from "./module-text";
import { numberIn, Readers } from "./readers";
import type { Facts } from "./removals";
import type { Change, Rewriter } from "./rewriter";
import type { TokenText } from "./token-text";

export interface Library {
  /** What an instance is: a cell that we know the function of, a model of one, or anything else. */
  cellOf(instance: Instance): Cell | "model" | undefined;
  chooser: CellChooser;
}

export interface Editable extends Rewriter {
  statement: Statement;
  place: Place;
}

export class ModuleEditor {
  readonly editables: Editable[] = [];
  private readonly layout: ModuleText;

  constructor(
    private readonly module: Module,
    private readonly text: TokenText,
    library: Library,
    mayEdit: (statement: Statement) => boolean,
  ) {
    this.layout = new ModuleText(module, text);
    const widthOf = widths(module);
    const { statements } = module;
    statements.forEach((statement, at) => {
      // A buffer with several outputs is several statements in one text.
      const isShared =
        statement.kind === "gate" &&
        [at - 1, at + 1].some((other) => statements[other]?.start === statement.start);
      const place = !isShared && mayEdit(statement) ? this.layout.placeOf(statement) : undefined;
      const rewriter = place && this.rewriterOf(statement, place, library, widthOf);
      if (rewriter) this.editables.push({ ...rewriter, statement, place });
    });
  }

  /** Statements that drive nothing go if `isUnwanted`, or if these edits took their last reader. */
  edit(
    facts: Facts,
    isUnwanted: (statement: Statement) => boolean,
  ): { edits: TextEdit[]; changed: Statement[] } {
    const readers = this.countReaders();
    const changes = new Map<Editable, Change>();
    const queue = this.editables.filter(({ statement }) => isUnwanted(statement));
    const release = (reads: Expression[]) => {
      for (const read of reads) for (const driver of readers.remove(read)) queue.push(driver);
    };
    for (const editable of this.editables) {
      const change = editable.rewrite(facts);
      if (change) changes.set(editable, change);
      release(change?.dropped ?? []);
    }

    const gone = new Set<Editable>();
    for (const editable of queue) {
      const { outputs, stays, statement, place } = editable;
      if (gone.has(editable) || stays || outputs.some((output) => readers.isRead(output))) continue;
      gone.add(editable);
      place.sentence.dropped.add(place.item);
      const released = new Set(changes.get(editable)?.dropped.flatMap(referencesIn));
      release(
        readsOf(statement, outputs)
          .flatMap(referencesIn)
          .filter((read) => !released.has(read)),
      );
      changes.delete(editable);
    }
    this.dropWires(readers, gone);
    for (const [{ place }, { type }] of changes) if (type) place.sentence.types.set(place.item, type);
    return {
      edits: [...this.layout.edits(), ...[...changes.values()].flatMap(({ edits }) => edits)],
      changed: [...changes.keys(), ...gone].map(({ statement }) => statement),
    };
  }

  private rewriterOf(
    statement: Statement,
    place: Place,
    library: Library,
    widthOf: WidthOf,
  ): Rewriter | undefined {
    const { text } = this;
    const item = place.sentence.items[place.item];
    switch (statement.kind) {
      case "gate":
        return gateRewriter(statement, text, item[1]);
      case "lut":
        return tableRewriter(statement, text, item[1]);
      case "assign":
        return assignmentRewriter(statement, text, widthOf);
      case "instance": {
        const cell = library.cellOf(statement);
        return (
          cell &&
          cellRewriter(statement, cell === "model" ? undefined : cell, {
            text,
            item,
            chooser: library.chooser,
          })
        );
      }
      default:
        return undefined;
    }
  }

  /** A connection of unknown direction counts as a reader, and so does a name in text that was not parsed. */
  private countReaders(): Readers<Editable> {
    const { module, text } = this;
    const readers = new Readers<Editable>();
    const outputs = new Map(this.editables.map((each) => [each.statement, each.outputs]));
    for (const statement of module.statements)
      for (const read of readsOf(statement, outputs.get(statement) ?? [])) readers.add(read);
    for (const editable of this.editables)
      for (const output of editable.outputs) readers.addDriver(output, editable);
    for (const { net, direction } of module.declarations) if (direction) readers.keep(net.name);
    if (text.isBench) return readers;

    const parsed = new Set(module.declarations.map(({ net }) => net.start));
    for (const statement of module.statements)
      for (const { start } of expressionsOf(statement).flatMap(referencesIn)) parsed.add(start);
    for (let [token, last] = text.runOf(module); token < last; token++) {
      const word = text.words[token];
      if (/^[\\a-z_]/i.test(word) && text.words[token - 1] !== "." && !parsed.has(text.spanOf(token).start))
        readers.keep(word.replace(/^\\/, ""));
    }
    return readers;
  }

  /** The declarations of the nets that are now neither driven nor read. */
  private dropWires(readers: Readers<Editable>, gone: ReadonlySet<Editable>): void {
    const names = new Set([...gone].flatMap(({ outputs }) => outputs.flatMap(referencesIn).map(netOf)));
    for (const { net } of this.module.declarations) {
      if (
        !names.has(net.name) ||
        readers.isRead(net) ||
        !readers.driversOf(net).every((each) => gone.has(each))
      )
        continue;
      const place = this.layout.placeOfWire(net);
      place?.sentence.dropped.add(place.item);
    }
  }
}

function readsOf(statement: Statement, outputs: readonly Expression[]): Expression[] {
  return expressionsOf(statement).filter(
    (each): each is Expression => each !== undefined && !outputs.includes(each),
  );
}

function widths({ declarations, parameters }: Module): WidthOf {
  const between = (left: Expression, right: Expression) =>
    Math.abs((numberIn(left) ?? NaN) - (numberIn(right) ?? NaN)) + 1;
  const declared = new Map(parameters.map(({ name }) => [name.name, NaN]));
  for (const { net, range } of declarations)
    if (range) declared.set(net.name, between(range.left, range.right));
  return (reference) => {
    let width = NaN;
    if (reference.kind === "name") width = declared.get(reference.name) ?? 1;
    else if (reference.kind === "select" && !reference.right) width = 1;
    else if (reference.kind === "select")
      width = reference.step ? (numberIn(reference.right) ?? NaN) : between(reference.left, reference.right!);
    return Number.isNaN(width) ? undefined : width;
  };
}
