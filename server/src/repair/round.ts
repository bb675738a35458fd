/** One round of repair: from a parsed design and its verdicts to the edits that remove what can go together. */
import { PinSite, spanAt, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { NO_CLASS, pinFault, stemFault, type FaultList } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import type { Module, Statement } from "../formats/netlist";
import type { SourceFile, Sources, Span } from "../formats/source";
import type { TextEdit } from "../formats/text-edits";
import { expressionsOf } from "../formats/verilog/structural";
import type { Solver } from "../logic/solver";
import { firstWhere } from "../runtime/bisection";
import { keptTerminals, mayKeep } from "./keep";
import { Lines } from "./lines";
import { ModuleEditor, type Library } from "./module-editor";
import { removeRedundancy } from "./removals";
import { TiedGraph, type Constants } from "./tied-graph";
import { TokenText } from "./token-text";

export interface RoundInput {
  circuit: Circuit;
  faultList: FaultList;
  sources: Sources;
  /** By fault class. */
  status: Uint8Array;
  modules: ReadonlyMap<string, Module>;
  /** The modules that may be edited. */
  open: readonly Module[];
  library: Library;
  solver: Solver;
  conflictLimit: number;
  /** Findings whose logic must stay. Nothing is removed on the strength of it either. */
  waived: readonly Span[];
  /** If given, the only findings to remove. */
  chosen?: readonly Span[];
  /** Sets of faults that are redundant together, to be removed ahead of the single ones. */
  sets?: readonly (readonly number[])[];
}

export class Round {
  readonly lines: Lines;
  private readonly texts = new Map<SourceFile, TokenText>();
  /** The operands and outputs of all statements, in text order. */
  private readonly terminals: (Span & { statement: Statement; module: Module })[];
  private readonly guarded: Set<Statement | undefined>;
  /** Waived, or kept by an attribute. */
  private readonly waived: Span[];
  private readonly waivedStatements: Set<Statement | undefined>;
  private written?: Constants;

  constructor(private readonly input: RoundInput) {
    this.lines = new Lines(input.circuit);
    this.terminals = [...input.modules.values()]
      .flatMap((module) =>
        module.statements.flatMap((statement) =>
          [...expressionsOf(statement), statement.kind === "instance" ? statement.label : undefined].flatMap(
            (each) => (each ? { start: each.start, end: each.end, statement, module } : []),
          ),
        ),
      )
      .sort((a, b) => a.end - b.end);
    const kept = input.open.flatMap((module) =>
      mayKeep(input.sources.fileAt(module.start).text) ? keptTerminals(module, this.textOf(module)) : [],
    );
    const statementAt = (span: Span) => this.ownerOf(span)?.statement;
    this.waived = [...input.waived, ...kept];
    this.waivedStatements = new Set(this.waived.map(statementAt));
    this.guarded = new Set([...this.waivedStatements, ...physicalLines(input.circuit).map(statementAt)]);
  }

  isWaived(span: Span): boolean {
    const owner = this.ownerOf(span);
    return owner ? this.waivedStatements.has(owner.statement) : this.waived.includes(span);
  }

  ownerOf({ start }: Span): { statement: Statement; module: Module } | undefined {
    const { terminals } = this;
    const found = terminals.at(firstWhere(terminals.length, (at) => terminals[at].end > start));
    return found && found.start <= start ? found : undefined;
  }

  /** Both faults of every line that the text stands for. */
  faultsAt(span: Span): number[] {
    const { lines } = this;
    const stuckAtZero = [
      ...lines.stemsAt(span).map((node) => stemFault(node, 0)),
      ...lines
        .pinsAt(span)
        .filter((pin) => lines.circuit.pinSite[pin])
        .map((pin) => pinFault(lines.circuit, pin, 0)),
    ];
    return stuckAtZero.flatMap((fault) => [fault, fault + 1]);
  }

  /** Whether the text is, or reads, nothing but a constant that the circuit has written in it. */
  isConstant(span: Span): boolean {
    const { circuit, solver } = this.input;
    const constants = (this.written ??= new TiedGraph(circuit, {}, solver, 0).constants(true));
    const values = [
      ...this.lines.stemsAt(span).map((node) => constants.ofNode(node)),
      ...this.lines
        .pinsAt(span)
        .filter((pin) => circuit.pinSite[pin])
        .map((pin) => constants.ofPin(pin)),
    ];
    return values.length > 0 && !values.includes(undefined);
  }

  readonly isUntestable = (fault: number): boolean => {
    const faultClass = this.input.faultList.classOf[fault];
    return faultClass !== NO_CLASS && (this.input.status[faultClass] as Status) === Status.Untestable;
  };

  editors(mayEdit: (statement: Statement) => boolean): ModuleEditor[] {
    const { open, library } = this.input;
    const isFree = (statement: Statement) => !this.guarded.has(statement) && mayEdit(statement);
    return open.map((module) => new ModuleEditor(module, this.textOf(module), library, isFree));
  }

  private textOf(module: Module): TokenText {
    const file = this.input.sources.fileAt(module.start);
    if (!this.texts.has(file)) this.texts.set(file, new TokenText(file));
    return this.texts.get(file)!;
  }

  plan(mayEdit: (statement: Statement) => boolean): { edits: TextEdit[]; changed: Statement[] } {
    const { circuit, faultList, chosen, sets, solver, conflictLimit } = this.input;
    const { lines, isUntestable, waived } = this;
    const editors = this.editors(mayEdit);
    const editables = editors.flatMap((editor) => editor.editables);
    const watched = waived.flatMap((span) => lines.stemsAt(span));
    const cuts = [
      ...waived.flatMap((span) => lines.pinsAt(span)),
      ...watched.flatMap((node) => lines.loadsOf(node)),
    ];
    const { classOf } = faultList;
    const classes =
      chosen && new Set(chosen.flatMap((span) => this.faultsAt(span)).map((fault) => classOf[fault]));
    const facts = removeRedundancy(
      lines,
      new TiedGraph(circuit, { cuts, watched }, solver, conflictLimit),
      {
        reads: editables.flatMap(({ reads }) => reads),
        drives: editables.flatMap(({ drives }) => drives),
        ignored: editables.flatMap(({ ignored = [] }) => ignored),
      },
      {
        isUntestable,
        isChosen: classes && ((fault) => classes.has(classOf[fault])),
        together: sets && { sets: sets.map((set) => set.map((fault) => classOf[fault])), classOf },
      },
    );
    const unwanted = chosen && new Set(chosen.map((span) => this.ownerOf(span)?.statement));
    const results = editors.map((editor) =>
      editor.edit(facts, (statement) => unwanted?.has(statement) ?? true),
    );
    return {
      edits: results.flatMap(({ edits }) => edits),
      changed: results.flatMap(({ changed }) => changed),
    };
  }
}

/** Lines that do more than their logic says: clock trees and their loads, cut loops, contested nets. */
function physicalLines({ standIns, type, nodeSpans, pinSpans, pinSite, faninStart }: Circuit): Span[] {
  const spans = Array.from(standIns.keys(), (line) =>
    line < type.length ? spanAt(nodeSpans, line) : spanAt(pinSpans, line - type.length),
  );
  type.forEach((gate: Gate, node) => {
    const pin = faninStart[node];
    if (gate === Gate.Hidden && (pinSite[pin] as PinSite) === PinSite.Never)
      spans.push(spanAt(pinSpans, pin));
  });
  return spans;
}
