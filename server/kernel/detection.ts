/**
 * Parallel-pattern fault simulation with fan-out-free regions and dominators, after Lee and Ha ("An Efficient,
 * Forward Fault Simulation Algorithm Based on the Parallel Pattern Single Fault Propagation", ITC 1991).
 *
 * Each fault asks for the patterns in which it flips its gate. A sweep towards the outputs hands each node's
 * requests on to its dominator: by the side inputs alone if it has one load, else by one propagation for all
 * the faults behind it. A sweep back then says which flips reached an output. This is exact with three values
 * too, since a flip to or from X can never show as a definite one further on.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { Block, BLOCK_BYTES, blocks, rail } from "./block";
import {
  CONTROLLED_BY_ONE,
  dominator,
  fanin,
  faninStart,
  faultLaunch,
  faultNet,
  faultOrigin,
  faultPin,
  loadStart,
  nodeCount,
  owner,
  PARITY,
  solePin,
  traits,
  type,
  UNOBSERVED,
} from "./graph";
import { valid, valueOf } from "./logic";
import { propagateFlip, takeEvaluations } from "./propagation";
import { marksOf, screen } from "./screen";

/** For each active node, the patterns in which a flip is asked for; after both sweeps, those in which it is seen. */
let requests: usize = 0;
let active = changetype<Table<u8>>(0);
let swept = changetype<Table<i32>>(0);
let local: usize = 0;

/** After a block whose propagations cost more passes over the circuit than this, a run of blocks is screened. */
const SCREEN_COST: i64 = 2;
const SCREENED_RUN = 31;
let screenedBlocks = 0;

export function createDetection(): void {
  requests = blocks(nodeCount);
  active = table<u8>(nodeCount);
  swept = table<i32>(nodeCount);
  local = blocks(1);
}

export function screenNext(count: i32): void {
  screenedBlocks = count;
}

function requestsOf(node: i32): usize {
  return requests + (node as usize) * BLOCK_BYTES;
}

/** For each of the faults, writes the first pattern of the simulated block that detects it, or -1. */
export function detect(faults: Table<i32>, count: i32, firstPatterns: Table<i32>): void {
  clearRequests();
  for (let index = 0; index < count; index++) {
    const origin = faultOrigin(faults[index]);
    if (dominator[origin] != UNOBSERVED && excite(faults[index])) request(origin, local);
  }
  answerRequests();
  for (let index = 0; index < count; index++) {
    const patterns = detectingPatterns(faults[index]);
    firstPatterns[index] = patterns == 0 ? -1 : Block.first(patterns);
  }
}

export function clearRequests(): void {
  memory.fill(changetype<usize>(active), 0, nodeCount);
}

export function answerRequests(): void {
  const isScreened = screenedBlocks > 0;
  if (isScreened) screen(requests, active);
  takeEvaluations();
  sweep(isScreened);
  if (isScreened) screenedBlocks--;
  else if (takeEvaluations() > SCREEN_COST * nodeCount) screenedBlocks = SCREENED_RUN;
}

/** After `answerRequests`, the address of the patterns in which a node's flip is seen, or 0 for none. */
export function seenFlips(node: i32): usize {
  return active[node] ? requestsOf(node) : 0;
}

/** After `detect`, the address of the mask of all patterns that detect one of its faults, or 0 for none. */
export function detectingPatterns(fault: i32): usize {
  const origin = faultOrigin(fault);
  if (!active[origin] || !excite(fault)) return 0;
  Block.and(local, requestsOf(origin));
  return Block.any(local) ? local : 0;
}

function sweep(isScreened: bool): void {
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (!active[node]) continue;
    const mask = requestsOf(node);
    if (type[node] == Gate.Output) {
      // The host makes an output X where it is not measured.
      if (rail != 0) Block.keepKnown(mask, valueOf(node));
      continue;
    }
    let passes: bool;
    if (isScreened && !Block.both(mask, mask, marksOf(node))) passes = false;
    else if (loadStart[node + 1] - loadStart[node] == 1) passes = sensitize(solePin[node], mask);
    else {
      propagateFlip(node, mask, dominator[node], isScreened);
      passes = Block.any(mask);
    }
    if (!passes) active[node] = 0;
    else if (dominator[node] < nodeCount) {
      request(dominator[node], mask);
      swept[count++] = node;
    }
  }
  while (count > 0) {
    const node = swept[--count];
    if (active[dominator[node]]) Block.and(requestsOf(node), requestsOf(dominator[node]));
    if (!active[dominator[node]] || !Block.any(requestsOf(node))) active[node] = 0;
  }
}

export function request(node: i32, mask: usize): void {
  if (active[node]) Block.or(requestsOf(node), mask);
  else Block.copy(requestsOf(node), mask);
  active[node] = 1;
}

/** Leaves in `local` the patterns in which a fault flips its origin. False if there are none. */
function excite(fault: i32): bool {
  if (!Block.narrow(local, valid, valueOf(faultNet(fault)), ~fault & 1)) return false;
  const launch = faultLaunch(fault);
  if (launch >= 0 && !Block.narrow(local, local, valueOf(launch), fault & 1)) return false;
  return faultPin(fault) < 0 || sensitize(faultPin(fault), local);
}

/** Narrows a mask to the patterns in which a gate's other inputs let a pin through. False if none is left. */
function sensitize(pin: i32, mask: usize): bool {
  const gate = owner[pin];
  const trait = traits[gate] as i32;
  if (trait & PARITY) {
    if (rail != 0) Block.keepKnown(mask, valueOf(gate));
    return Block.any(mask);
  }
  for (let side = faninStart[gate], end = faninStart[gate + 1]; side < end; side++) {
    if (side != pin && !Block.narrow(mask, mask, valueOf(fanin[side]), ~trait & CONTROLLED_BY_ONE))
      return false;
  }
  return true;
}
