/**
 * Makes a test catch more, without losing the faults that depend on it: those are kept, and whatever promises
 * most is fitted into the inputs that are left.
 *
 * The targets are stuck-at faults, and states that a cell has seldom been seen in. The kernel knows only the former.
 * So in a copy of the circuit each such state inverts its cell if a node that is tied to 0 allows it, and a test for
 * that node stuck at 1 shows the cell in that state.
 */
import { fitFaults } from "../atpg/dynamic-compaction";
import { Gate } from "../circuit/gate";
import type { FailingChip } from "../diagnosis/chip";
import { rewrite, type Expression } from "../faults/rewrite";
import type { Cube } from "../simulation/kernel";
import { Search } from "../simulation/search-result";
import { Member } from "../simulation/team";
import type { DefectLevel } from "./defect-level";
import type { Sites } from "./sites";

const CONFLICTS = 4;
const PROOF_CONFLICTS = 20;
/** A wider cell has too many states to aim at each. */
const MOST_INPUTS = 4;
/** A state that more patterns show is not likely to be lost. */
const MOST_USES = 3;

interface CellState {
  net: number;
  /** The inputs that are 1. */
  ones: number[];
  fault: number;
}

export class Refiller {
  private readonly member: Member;
  /** For each fault class, its fault in the copy. */
  private readonly faults: Int32Array;
  private readonly states: CellState[];

  constructor(
    { member, faultList }: Pick<FailingChip, "member" | "faultList">,
    sites: Sites,
    private readonly level: DefectLevel,
  ) {
    const cells = [...new Set(sites.cellPins)]
      .sort((a, b) => a - b)
      .map((net) => ({
        net,
        rare: rareStates(sites.inputsOf(net), (ones) => level.cellInState(net, ones).uses),
      }))
      .filter(({ rare }) => rare.length > 0);
    const gate = (type: Gate, ...inputs: Expression[]): Expression => ({ gate: type, inputs });
    const changes = cells.map(({ net, rare }) => {
      const literals = (ones: number[]) =>
        sites
          .inputsOf(net)
          .map((input) => (ones.includes(input) ? { net: input } : gate(Gate.Not, { net: input })));
      const products = rare.map((ones) => gate(Gate.And, gate(Gate.Zero), ...literals(ones)));
      return { line: net, to: gate(Gate.Xor, "own", gate(Gate.Or, ...products)) };
    });
    const { graph, lineOf, selector } = rewrite(sites.circuit, changes);
    this.member = new Member(graph, member.cancellation);
    this.faults = faultList.targets.map((fault) => 2 * lineOf(fault >> 1) + (fault & 1));
    // The tied nodes were added in the order of the states.
    let tied = selector;
    this.states = cells
      .flatMap(({ net, rare }) =>
        rare.map((ones) => ({ net, ones, fault: 2 * (tied = graph.type.indexOf(Gate.Zero, tied + 1)) + 1 })),
      )
      .filter(({ net, ones, fault }) => {
        member.cancellation.check();
        return (
          level.cellInState(net, ones).uses > 0 ||
          this.member.kernel.searchTest(fault, PROOF_CONFLICTS) !== Search.Exhausted
        );
      });
  }

  /** `essential` are fault classes that the test detects, and goes on detecting. */
  refill(test: Cube, essential: readonly number[]): Cube {
    const { member, faults, states, level } = this;
    const promise = new Float64Array(faults.length + states.length);
    promise.set(level.promise());
    states.forEach(({ net, ones }, at) => (promise[faults.length + at] = level.cellInState(net, ones).gain));
    const order: number[] = [];
    for (let at = 0; at < promise.length; at++) if (promise[at] > 0) order.push(at);
    order.sort((a, b) => promise[b] - promise[a]);
    const targets = Int32Array.from(order, (at) =>
      at < faults.length ? faults[at] : states[at - faults.length].fault,
    );

    member.kernel.openPattern(test);
    for (const each of essential) member.kernel.keepFault(faults[each]);
    fitFaults(member, targets, CONFLICTS);
    return member.kernel.readPattern();
  }
}

function rareStates(inputs: readonly number[], usesOf: (ones: number[]) => number): number[][] {
  if (inputs.length < 2 || inputs.length > MOST_INPUTS) return [];
  const states = Array.from({ length: 2 ** inputs.length }, (_, state) =>
    inputs.filter((_, at) => (state >> at) & 1),
  );
  return states.filter((ones) => usesOf(ones) <= MOST_USES);
}
