/** The kernel's exports. Only `simulation/{kernel,searcher}.ts` and `sequential/machine-kernel.ts` call them. */
import { Table } from "./arrays";
import { createDetection } from "./detection";
import { createEvents } from "./events";
import { createFitting } from "./fitting";
import { setGraph } from "./graph";
import { createGuidance, cube } from "./guidance";
import { createLearningSearch } from "./learning-search";
import { createLogic } from "./logic";
import { createPodem } from "./podem";
import { createPropagation } from "./propagation";
import { createScreen } from "./screen";

export { allocate, freeAll, reserve } from "./arrays";
export { detect, detectingPatterns, screenNext } from "./detection";
export { lastDominator, setLaunch } from "./graph";
export { simulate, valueOf } from "./logic";
export { takeEffort } from "./effort";
export { fitFault, openPattern } from "./fitting";
export { keepFault, relaxWitness } from "./requirements";
export { readWitness } from "./witness";
export { holdInput } from "./miter";
export { fixInput, podem } from "./podem";
export { neverHas, searchTest } from "./learning-search";
export { firstPossibleDetection, listEffects, listPossibleEffects } from "./propagation";
export {
  createReplacements,
  detectReplacements,
  replacementGateway,
  replacementPatterns,
  replacementResponse,
} from "./replacement";
export { goodState, loadMachine, simulateCycles, surveyCycles } from "./sequential";

export function loadGraph(
  nodes: i32,
  inputs: i32,
  type: usize,
  faninStart: usize,
  fanin: usize,
  owner: usize,
): void {
  setGraph(nodes, inputs, type, faninStart, fanin, owner);
  createEvents(nodes);
  createLogic();
  createPropagation();
  createDetection();
  createScreen();
}

/** Call once, before any search. Returns the address where searches leave their cube. */
export function prepareSearch(controllability: Table<i32>, observability: Table<i32>): usize {
  createGuidance(controllability, observability);
  createPodem();
  createLearningSearch();
  createFitting();
  return changetype<usize>(cube);
}

/** Loads a graph for `searchTest` alone, which may follow another after `freeAll`. Returns the cube's address. */
export function loadForSearch(
  nodes: i32,
  inputs: i32,
  type: usize,
  faninStart: usize,
  fanin: usize,
  owner: usize,
  controllability: Table<i32>,
  observability: Table<i32>,
): usize {
  setGraph(nodes, inputs, type, faninStart, fanin, owner);
  createGuidance(controllability, observability);
  createLearningSearch();
  return changetype<usize>(cube);
}
