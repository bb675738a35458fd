/**
 * Event-driven propagation of one change through a block of patterns (Waicukauski et al., "Fault Simulation
 * for Structured VLSI", 1985). Faulty values overwrite the good ones, which a log then puts back.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { Block, BLOCK_BYTES, blocks, rail } from "./block";
import { Events } from "./events";
import { faultLaunch, faultNet, faultOrigin, faultPin, fanin, nodeCount, type } from "./graph";
import { constantBlock, Logic, rewire, valid, valueOf } from "./logic";
import { marksOf } from "./screen";

let savedNodes = changetype<Table<i32>>(0);
let savedValues: usize = 0;
/** The patterns whose outcome is still open. Values outside them may be stale. */
let open: usize = 0;
let shown: usize = 0;
let isScreened = false;
/** Gates evaluated since `takeEvaluations` was last called. */
let evaluations: i64 = 0;
/** While effects are listed: the outputs that a flip has reached, and for each the patterns. Else -1. */
let effectCount = -1;
let effectNodes = changetype<Table<i32>>(0);
let effectPatterns: usize = 0;

export function createPropagation(): void {
  savedNodes = table<i32>(nodeCount + 1);
  savedValues = blocks(nodeCount + 1);
  open = blocks(1);
  shown = blocks(1);
}

export function takeEvaluations(): i64 {
  const taken = evaluations;
  evaluations = 0;
  return taken;
}

/**
 * Flips a node in the patterns of a mask, and narrows the mask to those in which `stop` or an output flips. If the
 * flip was `screened`, it follows only the marks.
 */
export function propagateFlip(node: i32, mask: usize, stop: i32, screened: bool): void {
  isScreened = screened;
  Block.copy(open, mask);
  Block.copy(savedValues, valueOf(node));
  Block.xor(savedValues, mask);
  propagate(node, stop, false);
  isScreened = false;
  Block.xor(mask, open);
}

/** Flips a node in the patterns of a mask. Lists each output that surely flips, and returns how many do. */
export function listEffects(node: i32, mask: usize, nodes: Table<i32>, patterns: usize): i32 {
  effectCount = 0;
  effectNodes = nodes;
  effectPatterns = patterns;
  Block.copy(open, mask);
  Block.and(open, valid);
  if (rail != 0) Block.keepKnown(open, valueOf(node));
  Block.copy(savedValues, valueOf(node));
  Block.xor(savedValues, open);
  if (type[node] == Gate.Output) observe(node, savedValues, false);
  else propagate(node, nodeCount, false);
  const count = effectCount;
  effectCount = -1;
  return count;
}

/** Lists each known output that a fault changes at all, if only to X, and returns how many there are. */
export function listPossibleEffects(fault: i32, nodes: Table<i32>, patterns: usize): i32 {
  effectCount = 0;
  effectNodes = nodes;
  effectPatterns = patterns;
  firstPossibleDetection(fault);
  const count = effectCount;
  effectCount = -1;
  return count;
}

/** The first pattern in which a fault changes a known output at all, if only to X; or -1. */
export function firstPossibleDetection(fault: i32): i32 {
  const origin = faultOrigin(fault);
  const pin = faultPin(fault);
  if (pin < 0) Block.copy(savedValues, faultyValue(fault));
  else {
    rewire(origin, pin, faultyValue(fault));
    Logic.evaluate(origin, savedValues);
    rewire(origin, pin, valueOf(fanin[pin]));
  }
  Block.copy(open, valid);
  if (type[origin] == Gate.Output) observe(origin, savedValues, true);
  else if (Block.differ(savedValues, valueOf(origin), open)) propagate(origin, nodeCount, true);
  Block.xor(open, valid);
  return Block.first(open);
}

/** A line that is slow to rise is 1 only where it was 1 the cycle before too. Valid until the next propagation. */
function faultyValue(fault: i32): usize {
  const launch = faultLaunch(fault);
  if (launch < 0) return constantBlock(fault & 1);
  Block.copy(shown, valueOf(faultNet(fault)));
  if (fault & 1) Block.or(shown, valueOf(launch));
  else Block.and(shown, valueOf(launch));
  return shown;
}

/** The origin's faulty value is in the first slot of the log. */
function propagate(origin: i32, stop: i32, unknownCounts: bool): void {
  let saved = 0;
  let node = origin;
  let slot = savedValues;
  let evaluated = 0;
  const watched = isScreened ? shown : open;
  while (node >= 0) {
    Block.swap(slot, valueOf(node));
    savedNodes[saved++] = node;
    slot += BLOCK_BYTES;
    Events.scheduleLoads(node);
    while ((node = Events.next()) >= 0) {
      if (isScreened && !Block.both(shown, open, marksOf(node))) continue;
      evaluated++;
      Logic.evaluate(node, slot);
      if (!Block.differ(slot, valueOf(node), watched)) continue;
      if (node != stop && type[node] != Gate.Output) break;
      observe(node, slot, unknownCounts);
      if (!Block.any(open)) Events.clear();
    }
  }
  evaluations += evaluated;
  while (saved > 0) {
    slot -= BLOCK_BYTES;
    Block.copy(valueOf(savedNodes[--saved]), slot);
  }
}

/** Closes the patterns in which the good value is known and the faulty one is its opposite, or also X. */
function observe(node: i32, faulty: usize, unknownCounts: bool): void {
  const good = valueOf(node);
  Block.copy(shown, good);
  Block.xor(shown, faulty);
  if (rail != 0) {
    for (let at: usize = 0; at < 32; at += 16) {
      const sure = v128.load(shown + at);
      const possible = v128.load(shown + at, 32);
      const differs = unknownCounts ? v128.or(sure, possible) : v128.and(sure, possible);
      v128.store(shown + at, differs);
      v128.store(shown + at, differs, 32);
    }
    Block.keepKnown(shown, good);
  }
  Block.and(shown, open);
  if (effectCount < 0) Block.xor(open, shown);
  else {
    Block.copy(effectPatterns + (effectCount as usize) * BLOCK_BYTES, shown);
    effectNodes[effectCount++] = node;
  }
}
