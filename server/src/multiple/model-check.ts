/** The implicit search on any model. */
import { stemFault } from "../faults/fault-list";
import { loadSolver } from "../logic/solver";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import { Team } from "../simulation/team";
import { ImplicitSearch, type SearchOptions, type SearchResult } from "./implicit-search";
import type { Parametric } from "./parametric";
import type { Tests } from "./test-responses";

/** Each parameter set alone, as a fault of the model's graph. */
export const singleFaults = ({ parameters }: Parametric) => parameters.map((node) => stemFault(node, 1));

/**
 * Whether the tests detect every fault of the model that any pattern detects. Escapes hold indexes of parameters.
 * `hasNoTest` may tell of parameters that are proved to have none when set alone.
 */
export async function checkModel(
  model: Parametric,
  tests: Tests,
  options: SearchOptions,
  hasNoTest?: (parameter: number) => boolean,
): Promise<SearchResult> {
  const { multiplicity, cancellation, deadline, onProgress } = options;
  const solver = await loadSolver(cancellation, deadline);
  if (multiplicity > 1) {
    const search = new ImplicitSearch(model, tests, solver, options);
    search.search([...model.parameters]);
    return search.result();
  }

  // One site at a time, and only those that the engines for single faults leave open.
  const first = await firstDetections(new Team(model.graph, [], cancellation), tests, singleFaults(model));
  const bySite = new Map<number, number[]>();
  model.siteOf.forEach((site, index) => bySite.set(site, [...(bySite.get(site) ?? []), index]));
  const open = [...bySite.values()].filter(
    ([index, ...others]) => others.length > 0 || (first[index] === NEVER && !hasNoTest?.(index)),
  );
  const search = new ImplicitSearch(model, tests, solver, { ...options, onProgress: undefined });
  for (let done = 0; done < open.length && !search.isDone; done++) {
    onProgress?.(done, open.length);
    search.search(open[done].map((index) => model.parameters[index]));
  }
  return search.result();
}
