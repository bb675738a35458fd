/** Pairs the syntax of a module with what Yosys made of it. A loop or a function gives one node several copies. */
import type { Case, Process, RtlCell, RtlModule, Switch, Sync } from "../../formats/rtl/rtlil";
import type { Syntax } from "../../formats/rtl/syntax-tree";
import type { TokenRange } from "../../formats/rtl/text";
import { Drivers } from "../drivers";
import { namesRead } from "../outline";
import { cellTypeOf } from "./provenance";
import { armsOf, conditionOf, isIf, isItem, isLoop, labelsOf, statementsIn, type Written } from "./written";

export type Copy = RtlCell | Switch;

/** Yosys ends each name with the number of its making. */
const serial = ({ name }: { name: string }) => +name.slice(name.lastIndexOf("$") + 1);
const keyOf = (type: string, { first, last }: TokenRange) => `${type} ${first} ${last}`;

/** The operand of an operator at each of the ports `A`, `B` and `S`. */
export const operandsOf = ({ type, children }: Syntax) =>
  type === "TERNARY" ? children.toReversed() : children;

/** In the order of a switch's cases, where the default is last. */
export const itemsOf = ({ children }: Syntax) =>
  children.filter(isItem).toSorted((a, b) => Number(isDefault(a)) - Number(isDefault(b)));
export const isDefault = (item: Syntax) => labelsOf(item).length === 0;

export class Copies {
  readonly drivers: Drivers;
  private readonly nodes = new Map<Copy, Syntax>();
  private readonly copies = new Map<Syntax, Copy[]>();
  private readonly resets = new Map<Case, { decision: Syntax; control: Sync }[]>();
  private readonly users = new Map<RtlCell, { cell: RtlCell; port: number }>();

  constructor(
    private readonly written: Written,
    readonly module: RtlModule,
  ) {
    this.drivers = new Drivers(module);
    const placed = new Map<string, Syntax>();
    for (const node of written.nodes) {
      const type =
        node.type === "CASE" ? "switch" : node.type === "REDUCE_BOOL" ? undefined : cellTypeOf(node);
      if (type && node.at) placed.set(keyOf(type, node.at), node);
    }
    for (const cell of module.cells.toSorted((a, b) => serial(a) - serial(b) || 0))
      this.add(cell, cell.at && placed.get(keyOf(cell.type, cell.at)));
    const visit = ({ switches }: Case) => {
      for (const each of switches) {
        const node = each.at && placed.get(keyOf("switch", each.at));
        // Yosys drops the cases that a constant or a reset rules out.
        const isWhole =
          node &&
          itemsOf(node).every((item, at) => labelsOf(item).length === each.cases.at(at)?.labels.length);
        if (isWhole) this.add(each, node);
        each.cases.forEach(visit);
      }
    };
    for (const { root } of module.processes.toSorted((a, b) => serial(a) - serial(b))) visit(root);
    for (const process of module.processes) this.findResets(process);
    for (const [cell, node] of this.nodes) if ("ports" in cell) this.linkOperands(cell, node);
  }

  nodeOf(copy: Copy): Syntax | undefined {
    return this.nodes.get(copy);
  }

  of(node: Syntax): Copy[] {
    return this.copies.get(node) ?? [];
  }

  /** The copy of its parent operator, and which of `A`, `B` and `S` it is there. */
  userOf(cell: RtlCell): { cell: RtlCell; port: number } | undefined {
    return this.users.get(cell);
  }

  /** The innermost case that a cell is known to be computed for. */
  caseAround(cell: RtlCell): Case | undefined {
    const node = this.nodes.get(cell)!;
    const own = this.of(node);
    let [inner, isRepeated] = [node, false];
    for (const outer of this.written.ancestors(node)) {
      isRepeated ||= isLoop(outer);
      if (isItem(outer) && inner.type === "BLOCK") {
        const decision = this.written.parentOf(outer)!;
        const switches = this.of(decision) as Switch[];
        const isPaired = switches.length === own.length && !isRepeated;
        const around =
          switches.length === 1 && (isRepeated || isPaired)
            ? switches[0]
            : isPaired
              ? switches[own.indexOf(cell)]
              : undefined;
        if (around) return around.cases[itemsOf(decision).indexOf(outer)];
      }
      inner = outer;
    }
    return undefined;
  }

  /** The asynchronous resets that Yosys has taken out of the process whose root this is. */
  resetsOf(root: Case): { decision: Syntax; control: Sync }[] {
    return this.resets.get(root) ?? [];
  }

  private findResets({ at, root, syncs }: Process): void {
    const controls = syncs.filter(({ type }) => type === "high" || type === "low");
    const process =
      controls.length > 0
        ? this.written.nodes.find((node) => node.type === "ALWAYS" && node.at?.first === at?.first)
        : undefined;
    const found = [];
    for (let body = process?.children.at(-1); body;) {
      const [decision, other] = statementsIn(body);
      if (!decision || other || !isIf(decision)) break;
      const names = namesRead(conditionOf(decision));
      const control = controls.find(
        ({ signal }) => names.length === 1 && this.module.wireOf[signal[0]]?.name === names[0],
      );
      if (!control) break;
      found.push({ decision, control });
      body = armsOf(decision)[1];
    }
    this.resets.set(root, found);
  }

  private add(copy: Copy, node?: Syntax): void {
    if (!node) return;
    this.nodes.set(copy, node);
    if (!this.copies.get(node)?.push(copy)) this.copies.set(node, [copy]);
  }

  private linkOperands(cell: RtlCell, node: Syntax): void {
    operandsOf(node).forEach((operand, port) => {
      const [driver] = this.drivers.of(cell.ports.get("ABS"[port])?.[0] ?? 0);
      if (driver?.kind === "cell" && this.nodes.get(driver.cell) === operand)
        this.users.set(driver.cell, { cell, port });
    });
  }
}
