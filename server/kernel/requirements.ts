/**
 * What a pattern must keep to go on detecting a fault: the fault-free values along one sensitized path, and those
 * at the edge of the fault's cone that the faulty values on it rest on. This is the tracing of Miyase and Kajihara
 * ("XID: Don't Care Identification of Test Patterns for Combinational Circuits", IEEE TCAD, 2004), stopped short
 * of the inputs, so that later searches may justify the same values in another way.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { spend } from "./effort";
import { Events } from "./events";
import {
  CONTROLLED_BY_ONE,
  fanin,
  faninStart,
  faultLaunch,
  faultNet,
  faultOrigin,
  faultPin,
  inputCount,
  loads,
  loadStart,
  nodeCount,
  PARITY,
  traits,
  type,
} from "./graph";
import { controllability, cube } from "./guidance";
import { evaluate, FAULTY, GOOD, isEffect, pinValue, placeFault, removeFault } from "./implication";
import { propagate, requireLaunch } from "./miter";
import { commit, FREE, require, value } from "./solver";
import { witness, witnessHas } from "./witness";

const IN_CONE: u8 = 1;
const NEEDED: u8 = 2;
/** All 0 between calls. */
let marks = changetype<Table<u8>>(0);
/** The nodes that the fault may change under any pattern that meets the requirements so far, in order. */
let cone = changetype<Table<i32>>(0);
let coneSize = 0;

export function createRequirements(): void {
  marks = table<u8>(nodeCount);
  cone = table<i32>(nodeCount);
}

/** If the witness detects a fault, requires what it takes to keep it so. */
export function keepFault(fault: i32): bool {
  if (!witnessHas(faultNet(fault), ~fault & 1)) return false;
  if (faultLaunch(fault) >= 0 && !witnessHas(faultLaunch(fault), fault & 1)) return false;
  placeFault(fault);
  const isDetected = simulateFault(fault);
  Events.clear();
  if (isDetected) traceBack(fault);
  removeFault();
  spend(coneSize);
  while (coneSize > 0) {
    const node = cone[--coneSize];
    marks[node] = 0;
    witness[node] = (3 * (witness[node] & GOOD)) as u8;
  }
  if (!isDetected) return false;
  require(2 * (4 * faultNet(fault)) + (~fault & 1));
  requireLaunch(fault);
  propagate();
  commit();
  return true;
}

/** Stops at the first effect that an output sees, which is then the last node of the cone. */
function simulateFault(fault: i32): bool {
  let node = faultOrigin(fault);
  let both =
    faultPin(fault) < 0 ? (witness[node] & GOOD) | (fault & 1 ? FAULTY : 0) : evaluate(witness, node);
  let reach = node;
  while (true) {
    marks[node] = IN_CONE;
    cone[coneSize++] = node;
    witness[node] = both as u8;
    if (isEffect(both)) {
      if (type[node] == Gate.Output) return true;
      for (let at = loadStart[node]; at < loadStart[node + 1]; at++) {
        if (type[loads[at]] == Gate.Output) return true;
        reach = max(reach, loads[at]);
      }
    }
    Events.scheduleLoads(node);
    do {
      node = Events.next();
      if (node < 0 || node > reach) return false;
    } while (isShielded(node));
    both = evaluate(witness, node);
  }
}

/** Whether a requirement from outside the cone decides a gate. */
function isShielded(node: i32): bool {
  if (traits[node] & PARITY) return false;
  const controlling = traits[node] & CONTROLLED_BY_ONE;
  for (let pin = faninStart[node], end = faninStart[node + 1]; pin < end; pin++) {
    if (value[4 * fanin[pin]] == controlling && marks[fanin[pin]] == 0) return true;
  }
  return false;
}

function traceBack(fault: i32): void {
  const faultyPin = faultPin(fault);
  marks[cone[coneSize - 1]] = NEEDED;
  for (let at = coneSize - 1; at >= 0; at--) {
    const node = cone[at];
    if (marks[node] != NEEDED) continue;
    if (isEffect(witness[node])) requireAsItIs(node);
    if (at == 0 && faultyPin < 0) return;
    const deciding = decidingPin(node, faultyPin);
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      if (pin == faultyPin || (deciding >= 0 && pin != deciding)) continue;
      if (marks[fanin[pin]] == 0) requireAsItIs(fanin[pin]);
      else marks[fanin[pin]] = NEEDED;
    }
  }
}

function requireAsItIs(node: i32): void {
  require(2 * (4 * node) + (witness[node] & 1));
}

/** The pin that controls a gate in the faulty circuit at the least new cost, or -1 if all are needed. */
function decidingPin(node: i32, faultyPin: i32): i32 {
  if (traits[node] & PARITY) return -1;
  const controlling = (traits[node] as i32) & CONTROLLED_BY_ONE;
  let best = -1;
  let bestCost = i32.MAX_VALUE;
  for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
    if ((pinValue(witness, pin) & FAULTY) != (controlling ? FAULTY : 0)) continue;
    const input = fanin[pin];
    if (pin == faultyPin || marks[input] == NEEDED || (marks[input] == 0 && value[4 * input] != FREE))
      return pin;
    const cost = controllability[2 * input + controlling] + (marks[input] == IN_CONE ? 1 << 29 : 0);
    if (cost >= bestCost) continue;
    best = pin;
    bestCost = cost;
  }
  return best;
}

/** Leaves in the cube those inputs of the witness that the requirements rest on, and returns how many. */
export function relaxWitness(): i32 {
  for (let node = 0; node < nodeCount; node++) if (value[4 * node] != FREE) marks[node] = NEEDED;
  let length = 0;
  for (let node = nodeCount - 1; node >= 0; node--) {
    if (marks[node] == 0) continue;
    marks[node] = 0;
    if (node < inputCount) cube[length++] = 2 * node + (witness[node] & 1);
    const deciding = decidingPin(node, -1);
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      if (deciding < 0 || pin == deciding) marks[fanin[pin]] = NEEDED;
    }
  }
  return length;
}
