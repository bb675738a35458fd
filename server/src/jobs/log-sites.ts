/** Finds the measurement that a row of a fail log speaks of, and says why if there is none. */
import type { Circuit } from "../circuit/circuit";
import type { LoggedChain } from "../diagnosis/datalog";
import { invalid, type Count, type FailEntry, type Unit, type Word } from "../formats/log-lines";
import { flip, hasBit } from "../formats/patterns";
import { counted, listed, numeral, quote } from "../formats/wording";
import type { CycleMap } from "./cycle-map";
import { LogNames, type ChainCell } from "./log-names";
import type { ProgramFile } from "./test-program";

/** One output of one pattern. */
export interface Site {
  pattern: number;
  column: number;
  /** Set if the value is as the scan output shows it, and not as the flop holds it. */
  cell?: ChainCell;
}

const invertsOnTheWayOut = ({ inverted }: LoggedChain, index: number) => inverted[index] !== inverted.at(-1);

/** Indexing the names costs more than reading a log, and one program may have thousands. */
const namesOf = new WeakMap<ProgramFile, LogNames>();

export class LogSites {
  readonly names: LogNames;
  private readonly flushes = new Map<number, number>();
  private readonly suggestions = new Map<string, string>();

  constructor(
    private readonly program: ProgramFile,
    private readonly circuit: Circuit,
  ) {
    this.names = namesOf.get(program) ?? new LogNames(circuit, program.chains);
    namesOf.set(program, this.names);
    program.flushes.forEach(({ pattern, chain }, at) =>
      this.flushes.set(pattern * program.chains.length + chain, at),
    );
  }

  /** Several only for an output that the netlist lists twice. */
  of({ unit, time, name, position, isAtCell }: FailEntry): Site[] {
    if (unit === "cycle") return this.inCycle(time, name);
    const pattern = this.pattern(unit, time);
    if (!position) return this.columns(name).map((column) => ({ pattern, column }));
    const site = this.atCell(pattern, this.cell(name, position));
    return [isAtCell ? { pattern, column: site.column } : site];
  }

  /** The flush that a site is part of, if its pattern only shifts, and its index into `expected`. */
  flushAt({
    pattern,
    column,
    cell = this.names.cells[column],
  }: Site): { flush: number; index: number } | undefined {
    const flush = cell && this.flushes.get(pattern * this.program.chains.length + cell.chain);
    return flush === undefined ? undefined : { flush, index: cell!.index };
  }

  /** What a good chip shows there, or `x` if that is masked. */
  expected(site: Site): string {
    const { stimulus, good, flushes, chains } = this.program;
    const { pattern, column, cell } = site;
    const shifted = this.flushAt(site);
    if (shifted) {
      const { expected, chain } = flushes[shifted.flush];
      return flip(expected[shifted.index], !cell && invertsOnTheWayOut(chains[chain], shifted.index));
    }
    if (stimulus.masked && hasBit(stimulus.masked, pattern, column)) return "x";
    return flip(
      hasBit(good, pattern, column) ? "1" : "0",
      !!cell && invertsOnTheWayOut(chains[cell.chain], cell.index),
    );
  }

  atCell(pattern: number, cell: ChainCell): Site {
    return {
      pattern,
      column: this.circuit.primaryOutputs + this.program.chains[cell.chain].flops[cell.index],
      cell,
    };
  }

  /** Tessent numbers the chain tests and the other patterns each from 0. */
  pattern(unit: Exclude<Unit, "cycle">, time: Count): number {
    const { chainTests, good } = this.program;
    const first = unit === "scan_test" ? chainTests : 0;
    const count = (unit === "chain_test" ? chainTests : good.count) - first;
    if (time.value >= 0 && time.value < count) return first + time.value;
    const noun = unit === "chain_test" ? "chain test" : "pattern";
    const all = `${counted(count, noun)}${first > 0 ? " after its chain test" : ""}`;
    throw invalid(time, `There is no ${noun} ${time.value}: the pattern file has ${all}, counted from 0.`);
  }

  cycles(at: Count): CycleMap {
    if (this.program.cycles) return this.program.cycles;
    throw invalid(
      at,
      `This log counts tester cycles, but ${quote(this.program.path)} has none. Give the STIL file that the tester ran.`,
    );
  }

  cell(name: Word, position: Count): ChainCell {
    const { chains } = this.program;
    const found = this.names.chains.find(name.text);
    if (found.length > 1)
      throw invalid(name, `${quote(name.text)} belongs to several chains. Name the scan output.`);
    if (found.length === 0) {
      const known = listed(chains.slice(0, 1000).map((chain) => quote(chain.name)));
      throw invalid(name, `There is no scan chain ${quote(name.text)}. The design has ${known || "none"}.`);
    }
    const { length } = chains[found[0]].flops;
    if (position.value < length) return { chain: found[0], index: length - 1 - position.value };
    throw invalid(
      position,
      `There is no position ${position.value}: ${quote(name.text)} has ${counted(length, "cell")}, counted from 0 at scan-out.`,
    );
  }

  /** The same for every spelling of a name. */
  identity({ text }: Word): string {
    return `${this.names.chains.find(text).join()} ${this.names.columns.find(text).join()}`;
  }

  /** All that is seen through a pin or is in a chain: a scan output is both an output and a chain. */
  behind(name: Word): number[] {
    const { chains } = this.program;
    const cells = this.names.chains.find(name.text).flatMap((chain) => chains[chain].flops);
    if (cells.length === 0) return this.columns(name);
    const { primaryOutputs } = this.circuit;
    const pins = this.names.columns.find(name.text).filter((column) => column < primaryOutputs);
    return [...pins, ...cells.map((flop) => primaryOutputs + flop)];
  }

  private columns(name: Word): number[] {
    const { names, outputs, primaryOutputs } = this.circuit;
    const columns = this.names.columns.find(name.text);
    if (columns.length === 1 || columns[0] < primaryOutputs) return columns;
    if (columns.length > 1) {
      const flops = listed(columns.map((column) => quote(names[outputs[column]])));
      throw invalid(name, `${quote(name.text)} could be any of the flops ${flops}. Name one of them.`);
    }
    if (this.names.chains.find(name.text).length > 0)
      throw invalid(name, `Expected a position after the chain ${quote(name.text)}.`);
    throw invalid(
      name,
      `The netlist has no output or scanned flop ${quote(name.text)}.${this.suggest(name.text)}`,
    );
  }

  /** Each search reads all the names, so only the first few unknown ones get it. */
  private suggest(name: string): string {
    if (!this.suggestions.has(name) && this.suggestions.size < 20) {
      const near = this.names.columns.near(name);
      this.suggestions.set(name, near === undefined ? "" : ` Did you mean ${quote(near)}?`);
    }
    return this.suggestions.get(name) ?? "";
  }

  private inCycle(time: Count, name: Word): Site[] {
    const cycles = this.cycles(time);
    if (time.value >= cycles.count) {
      throw invalid(
        time,
        `There is no cycle ${time.value}: the pattern file has ${numeral(cycles.count)}, counted from 0.`,
      );
    }
    const chains = this.names.chains.find(name.text);
    const shown = chains.length === 1 ? cycles.unloadAt(time.value, chains[0]) : undefined;
    if (shown) {
      const index = this.program.chains[chains[0]].flops.length - 1 - shown.position;
      return [this.atCell(shown.pattern, { chain: chains[0], index })];
    }
    const columns = chains.length > 0 ? this.names.columns.find(name.text) : this.columns(name);
    const pattern = cycles.measureAt(time.value);
    if (pattern !== undefined && columns[0] < this.circuit.primaryOutputs)
      return columns.map((column) => ({ pattern, column }));
    throw invalid(time, `The patterns do not measure ${quote(name.text)} in cycle ${time.value}.`);
  }
}
