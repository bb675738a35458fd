/**
 * Multiple stuck-at faults. The frontier faults stand for all of them and are few, so they are cleared first. The
 * proof is then about the given sites, of which only those behind a frontier fault that survives are left.
 */
import type { Circuit, Graph } from "../circuit/circuit";
import { pinFault, stemFault, stuckValue, type FaultList } from "../faults/fault-list";
import { loadSolver } from "../logic/solver";
import { causesOf, filterFrontier, frontierOf } from "./frontier-filter";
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
  const model = stuckAtModel(graph, await suspectsAmong(graph, faults, tests, options));
  const result = await checkModel(model, tests, options);
  for (const escape of result.escapes) escape.faults = escape.faults.map((index) => model.siteOf[index]);
  return result;
}

async function suspectsAmong(graph: Graph, faults: Int32Array, tests: Tests, options: SearchOptions) {
  if (options.multiplicity === 1) return faults;
  const solver = await loadSolver(options.cancellation, options.deadline);
  const frontier = stuckAtModel(graph, filterFrontier(graph, frontierOf(graph, faults), tests, options));
  const search = new ImplicitSearch(frontier, tests, solver, { ...options, multiplicity: Infinity });
  const survivors = new Set(search.survivors([...frontier.parameters]));
  const left = frontier.siteOf.filter((_, index) => survivors.has(frontier.parameters[index]));
  return causesOf(graph, [...left], faults);
}
