/**
 * Chooses the text to replace by constants. One piece of text stands for a line in every instance and bit, and all
 * of those are tied or none. The work goes from the outputs back, since a tie there frees the most logic.
 */
import { isSink, spanAt, type Graph } from "../circuit/circuit";
import { faultOrigin, faultPin, pinFault, stemFault, stuckValue } from "../faults/fault-list";
import type { Span } from "../formats/source";
import { tupleOf } from "../multiple/tuple";
import type { Lines } from "./lines";
import type { Bit, Constants, TiedGraph } from "./tied-graph";

/** The text that an edit can make constant: operands, and the outputs of statements. */
export interface Sites {
  reads: Span[];
  drives: Span[];
  /** Those of the reads that lead nowhere even if their statement is needed. */
  ignored?: Span[];
}

/** What may be written into the text. An operand that is `isTied` must be. */
export interface Facts {
  read(operand: Span): Bit | undefined;
  driven(output: Span): Bit | undefined;
  isTied(operand: Span): boolean;
}

export interface Wanted {
  isUntestable: (fault: number) => boolean;
  /** If given, only these faults are removed, and the constants that were there before stay. */
  isChosen?: (fault: number) => boolean;
  /** Sets of fault classes to try first, each as a whole, and the class of each fault. */
  together?: { sets: readonly (readonly number[])[]; classOf: Int32Array };
}

interface Removal {
  faults: number[];
  /** The operands to replace. None if it is a statement's output that becomes constant. */
  operands: Span[];
}

export function removeRedundancy(lines: Lines, tied: TiedGraph, sites: Sites, wanted: Wanted): Facts {
  const { circuit } = lines;
  const { isChosen } = wanted;
  const written = tied.constants(true);
  const live = new Liveness(circuit, isChosen ? undefined : written);
  const valueOf = (fault: number) =>
    faultPin(circuit, fault) < 0 ? written.ofNode(fault >> 1) : written.ofPin(faultPin(circuit, fault));
  const ignored = new Set(sites.ignored);
  const tiedOperands = new Set<number>();
  const release = ({ faults, operands }: Removal) => {
    for (const fault of faults) live.release(fault);
    for (const { start } of operands) tiedOperands.add(start);
  };

  const isTied = new Set<number>();
  for (const removals of jointCandidates(lines, sites, wanted)) {
    const isOpen = (fault: number) => live.has(fault) && valueOf(fault) === undefined;
    if (!removals.every(({ faults }) => faults.some(isOpen))) continue;
    const faults = tupleOf(new Set(removals.flatMap((removal) => removal.faults)));
    const stuckLines = new Set(faults.map((fault) => fault >> 1));
    if (stuckLines.size < faults.length || [...stuckLines].some((line) => isTied.has(line))) continue;
    if (!tied.tieTogether(faults)) continue;
    removals.forEach(release);
    for (const line of stuckLines) isTied.add(line);
  }

  for (const { faults, operands } of candidates(lines, sites, wanted)) {
    if (faults.some((fault) => isTied.has(fault >> 1))) continue;
    if (!ignored.has(operands[0]) && !faults.some((fault) => live.has(fault))) continue;
    const isConstant = faults.every((fault) => valueOf(fault) !== undefined);
    const keepsValue = faults.every((fault) => valueOf(fault) === stuckValue(fault));
    if ((isConstant && !(isChosen && keepsValue)) || !tied.tie(faults)) continue;
    release({ faults, operands });
  }

  const constants = tied.constants(!isChosen);
  const common = (values: (Bit | undefined)[]) =>
    values.every((value) => value === values[0]) ? values[0] : undefined;
  return {
    read: (operand) => common(lines.pinsAt(operand).map((pin) => constants.ofPin(pin))),
    driven: (output) => common(lines.stemsAt(output).map((node) => constants.ofNode(node))),
    isTied: ({ start }) => tiedOperands.has(start),
  };
}

/** For each set, the text nearest the outputs that stands for each of its faults. */
function jointCandidates(lines: Lines, sites: Sites, { together }: Wanted): Removal[][] {
  if (!together) return [];
  const { sets, classOf } = together;
  const byClass = new Map<number, Removal>();
  for (const removal of candidates(lines, sites, { isUntestable: () => true }).reverse())
    for (const fault of removal.faults) byClass.set(classOf[fault], removal);
  return sets
    .filter((set) => set.every((faultClass) => byClass.has(faultClass)))
    .map((set) => set.map((faultClass) => byClass.get(faultClass)!));
}

function candidates(lines: Lines, sites: Sites, { isUntestable, isChosen }: Wanted): Removal[] {
  const { circuit } = lines;
  const found: (Removal & { rank: number })[] = [];
  const consider = (stuckAtZero: number[], operands: Span[]) => {
    for (const faults of [stuckAtZero, stuckAtZero.map((fault) => fault + 1)]) {
      if (faults.length === 0 || !faults.every(isUntestable) || (isChosen && !faults.some(isChosen)))
        continue;
      const last = faults.reduce((most, fault) => Math.max(most, faultOrigin(circuit, fault)), 0);
      found.push({ faults, operands, rank: 2 * last + Number(operands.length === 0) });
    }
  };
  const siteOfPin = new Map<number, number[]>();
  for (const operand of sites.reads) {
    const pins = lines.pinsAt(operand);
    for (const pin of pins) siteOfPin.set(pin, pins);
    consider(
      pins.map((pin) => pinFault(circuit, pin, 0)),
      [operand],
    );
  }
  const driven = new Set<number>();
  for (const output of sites.drives) {
    const stems = lines.stemsAt(output);
    for (const node of stems) driven.add(node);
    consider(
      stems.map((node) => stemFault(node, 0)),
      [],
    );
  }
  // A port or a flop stays, but all its loads can be tied at once, where their effects cancel.
  for (let node = 0; node < circuit.type.length; node++) {
    if (driven.has(node) || !(isUntestable(stemFault(node, 0)) || isUntestable(stemFault(node, 1)))) continue;
    const loads = lines.loadsOf(node);
    const isOwn = (load: number) => siteOfPin.get(load)?.every((pin) => circuit.fanin[pin] === node);
    if (loads.length > 1 && loads.every(isOwn))
      consider(
        [stemFault(node, 0)],
        loads.map((pin) => spanAt(circuit.pinSpans, pin)),
      );
  }
  return found.sort((a, b) => b.rank - a.rank);
}

/** The lines that still lead to a sink. The others go with their statements, and need neither proof nor edit. */
class Liveness {
  private readonly isLive: Uint8Array;
  private readonly loads: Int32Array;

  constructor(
    private readonly graph: Graph,
    constants?: Constants,
  ) {
    const { type, faninStart, fanin } = graph;
    this.isLive = new Uint8Array(fanin.length);
    this.loads = new Int32Array(type.length);
    for (let node = type.length - 1; node >= 0; node--) {
      if (!isSink(type[node]) && (this.loads[node] === 0 || constants?.ofNode(node) !== undefined)) continue;
      this.isLive.fill(1, faninStart[node], faninStart[node + 1]);
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) this.loads[fanin[pin]]++;
    }
  }

  has(fault: number): boolean {
    const pin = faultPin(this.graph, fault);
    return (pin < 0 ? this.loads[fault >> 1] : this.isLive[pin]) > 0;
  }

  release(fault: number): void {
    const { fanin, faninStart, fanout, fanoutStart } = this.graph;
    const [pin, node] = [faultPin(this.graph, fault), fault >> 1];
    const pins = pin < 0 ? [...fanout.subarray(fanoutStart[node], fanoutStart[node + 1])] : [pin];
    for (const each of pins) {
      if (!this.isLive[each]) continue;
      this.isLive[each] = 0;
      const driver = fanin[each];
      if (--this.loads[driver] > 0) continue;
      for (let input = faninStart[driver]; input < faninStart[driver + 1]; input++) pins.push(input);
    }
  }
}
