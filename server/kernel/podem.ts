/**
 * PODEM (Goel, "An Implicit Enumeration Algorithm to Generate Tests for Combinational Logic Circuits", IEEE
 * Trans. Computers, 1981): decide inputs one at a time, each traced back from the next thing that the test
 * needs, and backtrack when the fault cannot be excited or has no X-path left. SCOAP guides every choice.
 */
import { Gate } from "../src/circuit/gate";
import { Search } from "../src/simulation/search-result";
import { Table, table } from "./arrays";
import {
  CONTROLLED_BY_ONE,
  dominator,
  fanin,
  faninStart,
  faultLaunch,
  faultNet,
  faultOrigin,
  inputCount,
  INVERTS,
  loads,
  loadStart,
  nodeCount,
  PARITY,
  traits,
  type,
  UNOBSERVED,
} from "./graph";
import { cheaperValue, controllability, cube, isSettable } from "./guidance";
import {
  assign,
  createImplication,
  FAULTY,
  GOOD,
  inject,
  isEffect,
  isSettled,
  isUnknown,
  observed,
  pinValue,
  removeFault,
  trailLength,
  undo,
  values,
} from "./implication";

const NO_PATH = -1;
/** The backtrace ended at a value that no input controls, which rules nothing out. */
const DEAD_END = -2;

/** The decisions are kept in the cube itself. */
let decisionCount = 0;
let flipped = changetype<Table<u8>>(0);
let marks = changetype<Table<i32>>(0);

let path = changetype<Table<i32>>(0);
let nextLoad = changetype<Table<i32>>(0);
let visited = changetype<Table<i32>>(0);
let visit = 0;

export function createPodem(): void {
  flipped = table<u8>(inputCount);
  marks = table<i32>(inputCount);
  path = table<i32>(nodeCount);
  nextLoad = table<i32>(nodeCount);
  visited = table<i32>(nodeCount);
  createImplication();
}

/** The length of a test among the inputs that `fixInput` has left free, or how the search ended without one. */
export function podem(fault: i32, backtracks: i32): i32 {
  decisionCount = 0;
  if (dominator[faultOrigin(fault)] == UNOBSERVED || !canExcite(fault)) return Search.Exhausted;
  if (!isSettable(faultNet(fault), ~fault & 1)) return Search.Exhausted;
  const launch = faultLaunch(fault);
  if (launch >= 0) return isSettable(launch, fault & 1) ? Search.GaveUp : Search.Exhausted;
  const before = trailLength;
  inject(fault);
  const result = search(fault, backtracks);
  undo(before);
  removeFault();
  return result;
}

export function fixInput(literal: i32): void {
  assign(literal >> 1, literal & 1);
}

function canExcite(fault: i32): bool {
  return (values[faultNet(fault)] & GOOD) != (fault & 1 ? GOOD : 0);
}

function search(fault: i32, backtracks: i32): i32 {
  let complete = true;
  while (!observed) {
    const literal = nextDecision(fault);
    if (literal >= 0) {
      marks[decisionCount] = trailLength;
      flipped[decisionCount] = 0;
      cube[decisionCount++] = literal;
    } else {
      if (literal == DEAD_END) complete = false;
      while (decisionCount > 0 && flipped[decisionCount - 1]) decisionCount--;
      if (decisionCount == 0) return complete ? Search.Exhausted : Search.GaveUp;
      if (backtracks-- == 0) return Search.GaveUp;
      undo(marks[decisionCount - 1]);
      flipped[decisionCount - 1] = 1;
      cube[decisionCount - 1] ^= 1;
    }
    fixInput(cube[decisionCount - 1]);
  }
  return decisionCount;
}

function nextDecision(fault: i32): i32 {
  if (!canExcite(fault)) return NO_PATH;
  const gate = frontierGate(faultOrigin(fault));
  if (gate < 0) return NO_PATH;
  if (isUnknown(values[faultNet(fault)], GOOD)) return backtrace(faultNet(fault), ~fault & 1, GOOD);

  // Give the gate, in a circuit where it is still open, the opposite of what it has in the other.
  const value = values[gate] as i32;
  const circuit = isUnknown(value, GOOD) ? GOOD : FAULTY;
  const other = circuit ^ (GOOD | FAULTY);
  return backtrace(gate, isUnknown(value, other) ? cheaperValue(gate) : value & other ? 0 : 1, circuit);
}

/** The first gate without a fault effect on a path to an output that nothing blocks yet, or -1. */
function frontierGate(origin: i32): i32 {
  if (isSettled(values[origin])) return -1;
  visit++;
  let depth = 0;
  path[0] = origin;
  nextLoad[0] = loadStart[origin];
  while (type[path[depth]] != Gate.Output) {
    if (nextLoad[depth] == loadStart[path[depth] + 1]) {
      if (depth-- == 0) return -1;
      continue;
    }
    const load = loads[nextLoad[depth]];
    nextLoad[depth] += 1;
    if (visited[load] == visit || isSettled(values[load])) continue;
    if (!isSettable(load, 0) && !isSettable(load, 1)) continue;
    visited[load] = visit;
    path[++depth] = load;
    nextLoad[depth] = loadStart[load];
  }
  let at = 0;
  while (isEffect(values[path[at]])) at++;
  return path[at];
}

/** Follows unknown values back to an input: the easiest pin when one is enough, else the hardest first. */
function backtrace(node: i32, value: i32, circuit: i32): i32 {
  while (node >= inputCount) {
    const trait = traits[node] as i32;
    if (trait & INVERTS) value ^= 1;
    const oneIsEnough = value == (trait & CONTROLLED_BY_ONE);
    let best = -1;
    let bestCost = i32.MAX_VALUE;
    let unknowns = 0;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      const input = fanin[pin];
      if (!isUnknown(pinValue(values, pin), circuit)) {
        if (trait & PARITY && pinValue(values, pin) & circuit) value ^= 1;
        continue;
      }
      unknowns++;
      const own = controllability[2 * input + (trait & PARITY ? cheaperValue(input) : value)];
      const cost = oneIsEnough && !(trait & PARITY) ? own : -own;
      if (cost < bestCost) {
        best = input;
        bestCost = cost;
      }
    }
    if (best < 0) return DEAD_END;
    if (trait & PARITY && unknowns > 1) value = cheaperValue(best);
    node = best;
  }
  return 2 * node + value;
}
