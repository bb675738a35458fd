/** A design with the edits so far, read again from its text. */
import type { Precedent } from "../atpg/reuse";
import { chooseCell } from "../circuit/cells";
import type { Side } from "../equivalence/cut-points";
import { describeSide } from "../equivalence/sides";
import { untestableFindings } from "../findings/fault-findings";
import type { Observation } from "../findings/finding";
import { Reasons } from "../findings/reasons";
import { isWaived } from "../findings/waivers";
import { builtinCells } from "../formats/cells/builtin";
import type { Cell } from "../formats/cells/cell";
import { parseLiberty } from "../formats/cells/liberty";
import type { Module } from "../formats/netlist";
import { Sources, type Span } from "../formats/source";
import type { TextEdit } from "../formats/text-edits";
import { loadSolver } from "../logic/solver";
import { CellChooser } from "../repair/cell-choice";
import type { Library } from "../repair/module-editor";
import { moduleClosures, type Closure } from "../repair/open-modules";
import { Revision } from "../repair/revision";
import { Round } from "../repair/round";
import { analyzeDesign, type Analysis } from "./analysis";
import type { NetlistOptions } from "./api";
import { readNetlist, requireNetlist, teamFor, type Design } from "./design";
import type { JobContext } from "./job";
import { isVerilogPath } from "./search";
import { readSyntax, type Syntax } from "./syntax";

/** What the user allows. */
export interface Limits {
  isWritable: (path: string) => boolean;
  thisConfiguration: boolean;
  /** The most lines that are removed as one. */
  multiplicity: number;
  /** Picks the only findings to remove. */
  choose?: (findings: Observation[]) => Observation[];
}

export interface Survey {
  status: Uint8Array;
  /** The untestable findings, waived or not. */
  findings: Observation[];
  closures: Map<Module, Closure | undefined>;
  library: Library;
  round: Round;
}

export class Draft {
  readonly design: Design;
  readonly syntax: Syntax;
  /** By the path of each file that has edits. */
  readonly revisions: ReadonlyMap<string, Revision>;
  private readonly first: Draft;
  private precedent?: Precedent;
  private analysis?: Analysis;
  private waived: Span[] = [];
  private described?: Side;
  private libraries?: Cell[][];

  /** Behavioural modules are black boxes here, so that every line of the circuit has text to edit. */
  constructor(
    private readonly options: NetlistOptions,
    private readonly context: JobContext<never>,
    edited?: { first: Draft; revisions: Map<string, Revision>; precedent?: Precedent },
  ) {
    this.design = requireNetlist(readNetlist(options, context));
    this.syntax = readSyntax(options, context);
    this.first = edited?.first ?? this;
    this.revisions = edited?.revisions ?? new Map();
    this.precedent = edited?.precedent;
  }

  get side(): Side {
    return (this.described ??= describeSide(this.design, () => this.syntax.modules));
  }

  edited(edits: readonly TextEdit[]): Draft {
    const { sources, circuit } = this.design;
    const revisions = new Map(this.revisions);
    for (const file of new Set(edits.map(({ start }) => sources.fileAt(start)))) {
      const own = edits
        .filter(({ start }) => sources.fileAt(start) === file)
        .map(({ start, end, text }) => ({ start: start - file.base, end: end - file.base, text }));
      revisions.set(file.path, (revisions.get(file.path) ?? new Revision(file.text)).edited(own));
    }
    const texts = new Map(Array.from(revisions, ([path, { text }]) => [path, text]));
    const { options, context, first } = this;
    // The largest module is the top by default, and that may now be another.
    const top = this.side.isBench ? options.top : circuit.scopes[0].module;
    return new Draft(
      { ...options, top, text: texts.get(options.netlist) ?? options.text },
      { ...context, files: context.files.edited(texts) },
      { first, revisions, precedent: this.analysis?.precedent },
    );
  }

  /** Where a span was before any edit. */
  originOf({ start, end }: Span): Span {
    const { path, base } = this.design.sources.fileAt(start);
    const old = this.first.design.sources.files.find((file) => file.path === path)!;
    const back = (offset: number) =>
      old.base + (this.revisions.get(path)?.originOf(offset - base) ?? offset - base);
    return { start: back(start), end: end > start ? Math.max(back(end - 1) + 1, back(start)) : back(start) };
  }

  /** Where a span that no edit has touched is now. */
  private placeOf({ start, end }: Span): Span {
    const { path, base } = this.first.design.sources.fileAt(start);
    const now = this.design.sources.files.find((file) => file.path === path)!;
    const moved = now.base + (this.revisions.get(path)?.placeOf(start - base) ?? start - base);
    return { start: moved, end: moved + end - start };
  }

  async verdicts(): Promise<Analysis> {
    const { design, context, precedent } = this;
    const rules = { ...design.settings.rules, "hard-to-test": "off" as const };
    const quiet = { ...design, settings: { ...design.settings, rules } };
    this.precedent = undefined;
    return (this.analysis ??= await analyzeDesign(quiet, teamFor(design, context), context, {
      willBeEdited: true,
      precedent,
    }));
  }

  async survey({ isWritable, thisConfiguration, multiplicity, choose }: Limits): Promise<Survey> {
    const { design, syntax, first } = this;
    const { circuit, sources, settings } = design;
    const { status, constants, tests } = await this.verdicts();
    const multiple = multiplicity > 1 ? await import("./multiple/removable") : undefined;
    const removable = await multiple?.findRemovable(design, tests, multiplicity, this.context);
    const findings = untestableFindings(design, status, new Reasons(circuit, constants)).concat(
      removable?.findings ?? [],
    );
    const chosen = choose?.(findings);
    // A later survey may be of fewer rules.
    this.waived = this.waived.concat(findings.filter((finding) => isWaived(sources, finding, finding.rule)));
    // Edits round a waived line can give it a finding of another rule, and it must stay all the same.
    const waived = [
      ...this.waived,
      ...(first === this ? [] : first.waived.map((span) => this.placeOf(span))),
    ];
    const own = new Set(syntax.own.map(({ path }) => path).filter(isWritable));
    const closures = moduleClosures(design, syntax.modules, {
      isWritable: ({ start }) => own.has(sources.fileAt(start).path),
      thisConfiguration,
    });
    const library = this.library();
    const round = new Round({
      ...design,
      status,
      modules: syntax.modules,
      open: [...closures.keys()].filter((module) => !closures.get(module)),
      library,
      solver: await loadSolver(this.context.cancellation),
      conflictLimit: settings.conflictLimit,
      waived,
      chosen,
      sets: chosen ? removable?.setsAt(chosen) : removable?.sets,
    });
    return { status, findings, closures, library, round };
  }

  private library(): Library {
    const { design, syntax, first } = this;
    const used = new Set(first.design.circuit.cells.map(({ type }) => type));
    const modelled = new Set(design.circuit.cells.map(({ type }) => type));
    return {
      chooser: new CellChooser(used, (name) =>
        first.libertyFiles().find((cells) => cells.some((cell) => cell.name === name)),
      ),
      cellOf(instance) {
        const { name } = instance.module;
        const module = syntax.modules.get(name);
        if (!modelled.has(name)) return module?.cell && !module.cell.storage ? "model" : undefined;
        const cell = chooseCell(design.cells.get(name) ?? builtinCells(name), instance);
        return typeof cell === "object" ? cell : module && "model";
      },
    };
  }

  private libertyFiles(): Cell[][] {
    return (this.libraries ??= this.syntax.plan.libraries
      .filter((path) => !isVerilogPath(path))
      .map((path) => parseLiberty(new Sources().add(path, this.context.files.read(path))).cells));
  }
}
