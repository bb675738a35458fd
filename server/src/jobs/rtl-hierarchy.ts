/** Sorts a design's Verilog modules into RTL, which Yosys reads, and netlists, which our own parser has read. */
import type { Sketch } from "../circuit/top";
import { modulesUsed, type Module } from "../formats/netlist";
import { declaredIn } from "../formats/rtl/imports";
import type { RtlText } from "../formats/rtl/text";
import type { ParsedDesign } from "./parsed-design";

const TOKENS_IN_A_STATEMENT = 8;

export class RtlHierarchy {
  private readonly netlists = new Map<Module, boolean>();
  private readonly files = new Map<Module, () => RtlText[]>();

  constructor(private readonly design: ParsedDesign) {
    for (const { modules, units } of design.parsed)
      for (const module of modules) this.files.set(module, units);
  }

  textOf(module: Module): RtlText | undefined {
    return this.unitsBeside(module).find(
      ({ kind, name, end }) => kind === "module" && name === module.name.name && end > module.start,
    );
  }

  /** Of the design's own modules that our parser cannot read. */
  sketches(): Map<Module, Sketch> {
    const sketches = new Map<Module, Sketch>();
    for (const module of this.design.own) {
      const text = module.unreadable && !isModel(module) ? this.textOf(module) : undefined;
      if (text) sketches.set(module, { ...text, size: text.tokens.length / TOKENS_IN_A_STATEMENT });
    }
    return sketches;
  }

  /** Whether it has gates or cells, itself or in the modules beneath it that our parser reads. */
  isNetlist(module: Module): boolean {
    const { modules, libraries, plan } = this.design;
    if (!this.netlists.has(module)) {
      const beneath = new Set([module]);
      let [hasGates, hasBehaviour] = [false, false];
      for (const each of beneath) {
        hasBehaviour ||= !!each.unreadable && !isModel(each);
        hasGates ||= isModel(each)
          ? each === module || !each.isBlackBox
          : !each.unreadable && each.statements.some(({ kind }) => kind === "gate");
        if (isModel(each) || each.unreadable) continue;
        for (const name of new Set(modulesUsed(each))) {
          if (modules.has(name)) beneath.add(modules.get(name)!);
          else hasGates ||= libraries.cells(name).length > 0;
        }
      }
      this.netlists.set(module, hasGates && !(hasBehaviour && plan.settings.rtl === "always"));
    }
    return this.netlists.get(module)!;
  }

  /** The roots, and the RTL beneath them down to the netlists. It brings in the files that they need. */
  rtlBeneath(roots: Module[]): Module[] {
    const { modules, supply } = this.design;
    const found = new Set(roots);
    for (const module of found) {
      const names = module.unreadable ? (this.textOf(module)?.uses ?? []) : modulesUsed(module);
      for (const name of names) supply.add(name, module);
      supply.complete();
      for (const child of names.flatMap((name) => modules.get(name) ?? []))
        if (!this.isNetlist(child)) found.add(child);
    }
    return [...found];
  }

  /** The packages and loose declarations that some modules may need, each after those that it needs. */
  sharedBy(users: Module[]): RtlText[] {
    const { parsed, modules, supply } = this.design;
    const beside = new Set(
      [...parsed.map(({ units }) => units()), ...users.map((user) => this.unitsBeside(user))].flat(),
    );
    const known = [...beside].filter(({ kind }) => kind === "shared");
    const seen = new Set<RtlText>();
    const ordered: RtlText[] = [];
    const loose = known
      .filter(({ name }) => name === "")
      .map((unit) => ({ unit, names: declaredIn(unit.tokens, true) }));
    const addUsedBy = ({ uses, tokens }: RtlText) => {
      for (const { unit, names } of loose) if (tokens.some((token) => names.has(token))) add(unit);
      for (const name of uses)
        if (!modules.has(name)) add(known.find((unit) => unit.name === name) ?? supply.packageNamed(name));
    };
    const add = (unit?: RtlText) => {
      if (!unit || seen.size === seen.add(unit).size) return;
      addUsedBy(unit);
      // A header that several files include gives its declarations each time.
      if (!ordered.some(({ tokens }) => tokens.join() === unit.tokens.join())) ordered.push(unit);
    };
    for (const text of users.flatMap((user) => this.textOf(user) ?? [])) addUsedBy(text);
    return ordered;
  }

  private unitsBeside(module: Module): RtlText[] {
    return this.files.get(module)?.() ?? this.design.supply.unitsBeside(module) ?? [];
  }
}

function isModel({ language, isCell, cell, isBlackBox }: Module): boolean {
  return language === "bench" || !!isCell || !!cell || !!isBlackBox;
}
