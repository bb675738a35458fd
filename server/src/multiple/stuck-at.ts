/**
 * Multiple stuck-at faults. The frontier faults stand for all of them and are few, so the search is on those.
 *
 * Pushing a fault forward changes its multiplicity, and a frontier fault inside a cell may be no fault of the cell's
 * pins. In those cases the frontier faults are only cleared, and the search is on the given faults behind the rest.
 */
import type { Circuit, Graph } from "../circuit/circuit";
import { pinFault, stemFault, stuckValue, type FaultList } from "../faults/fault-list";
import { loadSolver } from "../logic/solver";
import { FrontierDeduction } from "./frontier-deduction";
import { causesOf, frontierOf, rivalsAmong, standFor } from "./frontier-filter";
import { ImplicitSearch, type SearchOptions, type SearchResult } from "./implicit-search";
import { checkModel } from "./model-check";
import { ParametricBuilder, type Parametric } from "./parametric";
import type { Tests } from "./test-responses";

/** The uncollapsed faults as they are simulated, with a clock line's stand-in for it, and the fault that names each. */
export function stuckAtSites({ standIns }: Circuit, list: FaultList) {
  const named = new Map<number, number>();
  for (const fault of list.faults) {
    const standIn = standIns.get(fault >> 1);
    const target = standIn ? stemFault(standIn.node, standIn.isPulse ? 0 : stuckValue(fault)) : fault;
    if (!named.has(target)) named.set(target, fault);
  }
  return { faults: Int32Array.from(named.keys()), named };
}

/** A parameter for each fault, whose site is the fault's number. */
export function stuckAtModel(graph: Graph, faults: Iterable<number>): Parametric {
  const chosen = new Set(faults);
  const builder = new ParametricBuilder(graph);
  const stick = (atZero: number, value: number) => {
    for (let fault = atZero; fault < atZero + 2; fault++)
      if (chosen.has(fault)) value = builder.force(value, stuckValue(fault), builder.parameter(fault));
    return value;
  };
  return builder.build({
    pin: (pin, value) => stick(pinFault(graph, pin, 0), value),
    stem: (node, value) => stick(stemFault(node, 0), value),
  });
}

/** Whether the tests detect every combination of the faults that any pattern detects. Escapes hold fault numbers. */
export async function checkStuckAts(
  graph: Graph,
  faults: Int32Array,
  tests: Tests,
  options: SearchOptions,
): Promise<SearchResult> {
  if (options.multiplicity === 1) return checkAmong(graph, faults, tests, options);
  let deduction = new FrontierDeduction(graph, frontierOf(graph, faults), tests);
  const frontier = stuckAtModel(graph, deduction.filter(options));
  const { parameters, siteOf } = frontier;
  const nodeOf = new Map(Array.from(siteOf, (fault, index) => [fault, parameters[index]]));
  const faultOf = new Map(Array.from(nodeOf, ([fault, node]) => [node, fault]));
  const faultsOf = (nodes: readonly number[]) => nodes.map((node) => faultOf.get(node)!);
  const rivals = rivalsAmong(graph, [...siteOf]);
  frontier.rivalsOf = (fault) => rivals.get(fault)!;
  frontier.onCleared = (nodes) => deduction.ruleOut(faultsOf(nodes)).map((fault) => nodeOf.get(fault)!);
  frontier.onTests = (more, suspects, wanted) => {
    deduction = new FrontierDeduction(graph, faultsOf(suspects), more);
    const open = new Set(deduction.filter(options, faultsOf(wanted)));
    return suspects.filter((node) => !open.has(faultOf.get(node)!));
  };

  const given = new Set(faults);
  const images = Array.from(siteOf, (fault) => standFor(graph, fault, given));
  if (options.multiplicity === Infinity && images.every(Boolean)) {
    const result = await checkModel(frontier, tests, options);
    for (const escape of result.escapes) escape.faults = escape.faults.flatMap((index) => images[index]!);
    return result;
  }
  const solver = await loadSolver(options.cancellation, options.deadline);
  const search = new ImplicitSearch(frontier, tests, solver, { ...options, multiplicity: Infinity });
  const left = search.survivors([...parameters]).map((node) => faultOf.get(node)!);
  return checkAmong(graph, causesOf(graph, left, faults), tests, options);
}

async function checkAmong(graph: Graph, faults: Int32Array, tests: Tests, options: SearchOptions) {
  const model = stuckAtModel(graph, faults);
  const result = await checkModel(model, tests, options);
  for (const escape of result.escapes) escape.faults = escape.faults.map((index) => model.siteOf[index]);
  return result;
}
