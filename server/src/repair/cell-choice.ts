/** Finds the cell of the same library that computes a function of fewer inputs. It never makes up a name. */
import { TABLES } from "../formats/cells/builtin";
import type { Cell } from "../formats/cells/cell";
import { lookUp, rowsOf } from "../formats/cells/cell-table";
import { sameTable, truthTable } from "../formats/cells/truth-table";

/** The cell, and for each variable of the function the name of its pin. */
export interface Choice {
  cell: Cell;
  pins: string[];
}

const MAX_INPUTS = 6;
/** The libraries whose first family for each function comes in all of these strengths, or has none. */
const KNOWN_STRENGTHS = /^(sky130_fd_sc_hd__\w+_|gf180mcu_\w+_|[A-Z\d]+_X)[124]$|^\$_\w+_$/;
/** Cells for clocks, delays and power domains compute the same as others, and are not for logic. */
const SPECIAL = /cl?k|dly|del|lpflow|lsbuf|probe|iso|pad|hold/i;

export const isPlainGate = ({ storage, opaque, outputs }: Cell) =>
  !storage && !opaque && outputs.length === 1 && !outputs[0].enable;

export class CellChooser {
  private readonly known = new Map<string, Choice | undefined>();

  /** `used` are the cell types of the design. `libraryOf` gives the cells of the Liberty file that has a name. */
  constructor(
    private readonly used: ReadonlySet<string>,
    private readonly libraryOf: (name: string) => Cell[] | undefined,
  ) {}

  choose(old: Cell, table: boolean[]): Choice | undefined {
    const key = `${old.name} ${old.inputs.join()} ${table.map(Number).join("")}`;
    if (!this.known.has(key)) this.known.set(key, this.search(old, table));
    return this.known.get(key);
  }

  private search(old: Cell, table: boolean[]): Choice | undefined {
    const inputs = Math.log2(table.length);
    if (inputs > MAX_INPUTS) return undefined;
    const cost = ({ name }: Cell) =>
      [SPECIAL.test(name), strengthOf(name) !== strengthOf(old.name), !this.used.has(name)].reduce(
        (sum, isWorse) => 2 * sum + Number(isWorse),
        0,
      );
    const candidates = (this.libraryOf(old.name) ?? this.builtIn(old))
      .filter((cell) => isPlainGate(cell) && cell.inputs.length === inputs)
      .sort((a, b) => cost(a) - cost(b) || a.name.length - b.name.length);
    for (const cell of candidates) {
      for (const order of permutations(cell.inputs.map((_, pin) => pin))) {
        if (sameTable(truthTable(cell.outputs[0].value, order), table))
          return { cell, pins: order.map((pin) => cell.inputs[pin]) };
      }
    }
    return undefined;
  }

  /** Our tables know families and not their strengths, so a cell must be in use or be known to exist. */
  private builtIn(old: Cell): Cell[] {
    const shape = (cell?: Cell) => JSON.stringify([cell?.inputs, cell?.outputs]);
    const table = TABLES.find((each) => shape(lookUp(each, old.name)) === shape(old));
    if (!table) return [];
    const around = (name: string) => {
      const family = table.names.exec(name)?.slice(1).find(Boolean) ?? name;
      return [name.slice(0, name.lastIndexOf(family)), name.slice(name.lastIndexOf(family) + family.length)];
    };
    const [prefix, suffix] = around(old.name);
    const flavour = (name: string) =>
      around(name)
        .join(" ")
        .replace(/\d+(?!.* )/g, "");
    const names = [...this.used].filter((name) => flavour(name) === flavour(old.name));
    const rows = new Set<string>();
    for (const [family, row] of KNOWN_STRENGTHS.test(old.name) ? rowsOf(table) : [])
      if (rows.size < rows.add(row).size) names.push(prefix + family + suffix);
    return names.flatMap((name) => lookUp(table, name) ?? []);
  }
}

const strengthOf = (name: string) => /(?:_|X|D)(\d+)[A-Z_]*$/i.exec(name)?.[1];

function* permutations(items: number[]): Generator<number[]> {
  if (items.length === 0) yield [];
  for (const first of items)
    for (const rest of permutations(items.filter((item) => item !== first))) yield [first, ...rest];
}
