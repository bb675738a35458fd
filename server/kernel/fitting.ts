/**
 * Fits faults into one pattern, one after another. Each leaves requirements on inner lines and no fixed inputs
 * (after Wang and Walker, "Dynamic Compaction for High Quality Delay Test", VTS 2008), and the next search must
 * meet them all. Most faults do not fit, so the cheap ways to find that out come first.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { spend } from "./effort";
import {
  CONTROLLED_BY_ONE,
  dominator,
  fanin,
  faninStart,
  faultLaunch,
  faultNet,
  faultOrigin,
  faultPin,
  loads,
  loadStart,
  nodeCount,
  PARITY,
  solePin,
  traits,
  type,
  UNOBSERVED,
} from "./graph";
import { repairWitness } from "./learning-search";
import { dropFault, poseCircuit, poseOpenCone, propagate, requireLaunch } from "./miter";
import { createRequirements, keepFault } from "./requirements";
import { commit, isTrue, require, reset, retract, value } from "./solver";
import { acceptChanges, createWitness, loadWitness, meetsRequirements, revertChanges } from "./witness";

/** Nodes whose every path to an output is blocked. Requirements only grow, so they stay so for the pattern. */
let isCutOff = changetype<Table<u8>>(0);
let path = changetype<Table<i32>>(0);
let nextLoad = changetype<Table<i32>>(0);

export function createFitting(): void {
  createWitness();
  createRequirements();
  isCutOff = table<u8>(nodeCount);
  path = table<i32>(nodeCount);
  nextLoad = table<i32>(nodeCount);
}

/** Starts from the pattern in the cube, requiring only the pin constraints. Any other search ends the pattern. */
export function openPattern(): void {
  reset();
  loadWitness();
  poseCircuit();
  propagate();
  commit();
  memory.fill(changetype<usize>(isCutOff), 0, nodeCount);
}

/** Changes the pattern to detect one more fault, and keeps it so. False, which proves nothing, if it did not. */
export function fitFault(fault: i32, conflicts: i32): bool {
  spend(1);
  const origin = faultOrigin(fault);
  if (isCutOff[origin] || isTrue(2 * (4 * faultNet(fault)) + (fault & 1))) return false;
  if (faultLaunch(fault) >= 0 && isTrue(2 * (4 * faultLaunch(fault)) + (~fault & 1))) return false;
  if (dominator[origin] == UNOBSERVED) return false;
  if ((faultPin(fault) >= 0 && isBlocked(origin, faultNet(fault))) || !hasOpenPath(origin)) return false;
  if (keepFault(fault)) return true;

  requireRegion(fault);
  const isFound = propagate() && poseOpenCone(fault) && repairWitness(origin, conflicts);
  retract();
  dropFault();
  // The solver takes an unknown net as free, so the witness has the last word.
  const fits = isFound && meetsRequirements() && keepFault(fault);
  if (fits) acceptChanges();
  else revertChanges();
  return fits;
}

/** Whether another input of a gate is required to control it. */
function isBlocked(gate: i32, from: i32): bool {
  if (traits[gate] & PARITY) return false;
  const controlling = traits[gate] & CONTROLLED_BY_ONE;
  for (let pin = faninStart[gate], end = faninStart[gate + 1]; pin < end; pin++) {
    if (value[4 * fanin[pin]] == controlling && fanin[pin] != from) return true;
  }
  return false;
}

function hasOpenPath(origin: i32): bool {
  let depth = 0;
  path[0] = origin;
  nextLoad[0] = loadStart[origin];
  while (type[path[depth]] != Gate.Output) {
    const node = path[depth];
    if (nextLoad[depth] == loadStart[node + 1]) {
      isCutOff[node] = 1;
      if (depth-- == 0) return false;
      continue;
    }
    const load = loads[nextLoad[depth]];
    nextLoad[depth] += 1;
    if (isCutOff[load] || isBlocked(load, node)) continue;
    path[++depth] = load;
    nextLoad[depth] = loadStart[load];
  }
  spend(depth >> 1);
  return true;
}

/** What every test needs within the fault's fan-out-free region. */
function requireRegion(fault: i32): void {
  require(2 * (4 * faultNet(fault)) + (~fault & 1));
  requireLaunch(fault);
  let node = faultOrigin(fault);
  if (faultPin(fault) >= 0) requireSideInputs(node, faultPin(fault));
  for (; loadStart[node + 1] - loadStart[node] == 1; node = loads[loadStart[node]]) {
    requireSideInputs(loads[loadStart[node]], solePin[node]);
  }
}

function requireSideInputs(gate: i32, through: i32): void {
  if (traits[gate] & PARITY) return;
  for (let pin = faninStart[gate]; pin < faninStart[gate + 1]; pin++) {
    if (pin != through) require(2 * (4 * fanin[pin]) + (~(traits[gate] as i32) & CONTROLLED_BY_ONE));
  }
}
