/**
 * Conflict-driven test generation on the circuit itself (after Lu et al., "A Circuit SAT Solver with Signal
 * Correlation Guided Learning", DATE 2003, and Chen and Marques-Silva, "TG-PRO", 2012). Like FAN, it lays a
 * path to an output and justifies what that needs; like a SAT solver, it learns from each conflict, and turns
 * to the variables of recent conflicts once the structure has proved a poor guide.
 *
 * An unknown value is free here, so a proof holds whatever it is, but a test may turn out to need one.
 */
import { Gate } from "../src/circuit/gate";
import { Search } from "../src/simulation/search-result";
import { Table, table } from "./arrays";
import {
  CONTROLLED_BY_ONE,
  dominator,
  faninStart,
  faultLaunch,
  faultOrigin,
  inputCount,
  loads,
  loadStart,
  nodeCount,
  PARITY,
  traits,
  type,
  UNOBSERVED,
} from "./graph";
import { cheaperValue, controllability, cube } from "./guidance";
import { createMiter, FAULTY, GOOD, Miter, ON_PATH, poseFault, poseValue, propagate } from "./miter";
import {
  backtrack,
  committed,
  createSolver,
  decide,
  FREE,
  learn,
  level,
  recentLiteral,
  reset,
  seen,
  trail,
  trailLength,
  value,
} from "./solver";
import { disturbed, disturbedCount, flipInput, settleWitness, witnessHas } from "./witness";

const STRUCTURAL_CONFLICTS = 4;
const RESTART_INTERVAL = 50;

/** The last node of the path so far, or -1 if no path is wanted. */
let pathEnd = -1;
/** The trail before this is justified. */
let justified = 0;
/** Both of those as they were when each level began. */
let levelState = changetype<Table<i32>>(0);
/** Whether a value that the witness has counts as justified. */
let repairing = false;
/** The disturbed nodes before this are justified. */
let restored = 0;
let needed = changetype<Table<i32>>(0);

export function createLearningSearch(): void {
  createSolver(4 * nodeCount, 8 * faninStart[nodeCount] + 16 * nodeCount);
  createMiter();
  levelState = table<i32>(6 * nodeCount + 2);
  needed = table<i32>(2 * nodeCount + 1);
}

/** The length of a test's cube, or how the search ended without one. */
export function searchTest(fault: i32, conflicts: i32): i32 {
  pathEnd = faultOrigin(fault);
  if (dominator[pathEnd] == UNOBSERVED) return Search.Exhausted;
  reset();
  poseFault(fault);
  const result = solve(conflicts);
  return result < 0 ? result : extractCube(faultLaunch(fault));
}

/** Whether a node provably never has a value. */
export function neverHas(node: i32, wanted: i32, conflicts: i32): bool {
  pathEnd = -1;
  reset();
  poseValue(node, wanted);
  return solve(conflicts) == Search.Exhausted;
}

/** Changes the witness to meet both what is committed and the fault that is posed. */
export function repairWitness(origin: i32, conflicts: i32): bool {
  pathEnd = origin;
  repairing = true;
  const result = solve(conflicts);
  repairing = false;
  return result == 0;
}

function solve(limit: i32): i32 {
  justified = committed;
  restored = 0;
  let conflicts = 0;
  while (true) {
    if (!propagate()) {
      if (level == 0) return Search.Exhausted;
      if (++conflicts > limit || !learn()) return Search.GaveUp;
      if (conflicts % RESTART_INTERVAL == 0) backtrack(0);
      pathEnd = levelState[2 * level];
      justified = levelState[2 * level + 1];
      restored = 0;
      continue;
    }
    let literal = conflicts > STRUCTURAL_CONFLICTS ? recentLiteral() : -1;
    if (literal < 0) literal = extendPath();
    if (literal < 0) literal = justify();
    if (literal < 0 && repairing) literal = justifyDisturbed();
    if (literal < 0) return 0;
    levelState[2 * level] = pathEnd;
    levelState[2 * level + 1] = justified;
    decide(literal);
  }
}

function extendPath(): i32 {
  while (pathEnd >= 0 && type[pathEnd] != Gate.Output) {
    const end = loadStart[pathEnd + 1];
    let choice = -1;
    let at = loadStart[pathEnd];
    for (; at < end && value[4 * loads[at] + ON_PATH] != 1; at++) {
      if (choice < 0 && value[4 * loads[at] + ON_PATH] == FREE && Miter.inCone(loads[at])) choice = loads[at];
    }
    if (at == end) return 2 * (4 * choice + ON_PATH) + 1;
    pathEnd = loads[at];
  }
  return -1;
}

/** A value for an input of the first gate whose inputs do not yet force its output, or -1. */
function justify(): i32 {
  for (; justified < trailLength; justified++) {
    const variable = trail[justified] >> 1;
    const node = variable >> 2;
    if ((variable & 3) == ON_PATH && value[variable] == 1 && value[4 * node + GOOD] == FREE) {
      return 2 * (4 * node + GOOD) + easierValue(node);
    }
    const literal = Miter.isOpen(variable) ? justifyGate(variable) : -1;
    if (literal >= 0) return literal;
  }
  return -1;
}

function justifyGate(output: i32): i32 {
  const node = output >> 2;
  if (repairing && (output & 3) == GOOD && witnessHas(node, value[output])) return -1;
  const controlling = traits[node] & PARITY ? -1 : (traits[node] as i32) & CONTROLLED_BY_ONE;
  let best = -1;
  let bestCost = i32.MAX_VALUE;
  for (let pin = faninStart[node], end = faninStart[node + 1]; pin < end; pin++) {
    const input = Miter.input(pin, output & 1);
    if ((value[input] as i32) == controlling) return -1;
    if (value[input] != FREE) continue;
    const bit = controlling < 0 ? easierValue(input >> 2) : controlling;
    let cost = controllability[2 * (input >> 2) + bit];
    if (repairing && witnessHas(input >> 2, bit)) cost -= 1 << 30;
    if (cost >= bestCost) continue;
    bestCost = cost;
    best = 2 * input + bit;
  }
  return best;
}

function easierValue(node: i32): i32 {
  return repairing ? i32(witnessHas(node, 1)) : cheaperValue(node);
}

/** Gives the witness the inputs chosen so far, and justifies anew the values that it loses by that. */
function justifyDisturbed(): i32 {
  let literal = nextDisturbed();
  if (literal >= 0) return literal;
  for (let at = committed; at < trailLength; at++) {
    literal = trail[at];
    const isInput = literal >> 3 < inputCount && ((literal >> 1) & 3) == GOOD;
    if (isInput && !witnessHas(literal >> 3, literal & 1)) flipInput(literal >> 3);
  }
  settleWitness();
  restored = 0;
  return nextDisturbed();
}

function nextDisturbed(): i32 {
  for (; restored < disturbedCount; restored++) {
    const variable = 4 * disturbed[restored] + GOOD;
    const literal = value[variable] == FREE ? -1 : justifyGate(variable);
    if (literal >= 0) return literal;
  }
  return -1;
}

/** Keeps only the inputs that the two values at the path's output rest on, and the launch if there is one. */
function extractCube(launch: i32): i32 {
  let length = 0;
  let usesUnknown = false;
  let count = need(4 * pathEnd + FAULTY, need(4 * pathEnd + GOOD, 0));
  if (launch >= 0) count = need(4 * launch + GOOD, count);
  for (let at = 0; at < count; at++) {
    const variable = needed[at];
    const node = variable >> 2;
    if ((variable & 3) == GOOD && node < inputCount) cube[length++] = 2 * node + value[variable];
    if ((variable & 3) == GOOD && type[node] == Gate.Unknown) usesUnknown = true;
    if (!Miter.isDriven(variable)) continue;
    const deciding = decidingInput(variable);
    if (deciding >= 0) count = need(deciding, count);
    else
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
        count = need(Miter.input(pin, variable & 1), count);
  }
  while (count > 0) seen[needed[--count]] = 0;
  return usesUnknown ? Search.NeedsUnknown : length;
}

function need(variable: i32, count: i32): i32 {
  if (seen[variable]) return count;
  seen[variable] = 1;
  needed[count] = variable;
  return count + 1;
}

/** An input with the gate's controlling value: one that is needed anyway, or else the cheapest. */
function decidingInput(output: i32): i32 {
  const node = output >> 2;
  if (traits[node] & PARITY) return -1;
  const controlling = (traits[node] as i32) & CONTROLLED_BY_ONE;
  let best = -1;
  for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
    const input = Miter.input(pin, output & 1);
    if ((value[input] as i32) != controlling) continue;
    if (seen[input]) return input;
    if (
      best < 0 ||
      controllability[2 * (input >> 2) + controlling] < controllability[2 * (best >> 2) + controlling]
    )
      best = input;
  }
  return best;
}
