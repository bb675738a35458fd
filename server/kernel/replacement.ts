/**
 * Fault simulation for nodes that compute another function. Such a node flips in the patterns where the two
 * functions differ, and from there on `detection.ts` treats it as it does a stuck line.
 *
 * A replacement is a run of words: the node, the offset of the formula that says when it flips, and the nets that
 * the formula reads, which have their fault-free values. A formula is in prefix form, each term two words: a gate
 * and its number of operands, or `Gate.Input` and which of the nets.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { Block, BLOCK_BYTES, blocks, rail } from "./block";
import { answerRequests, clearRequests, request, seenFlips } from "./detection";
import { dominator, nodeCount, UNOBSERVED } from "./graph";
import { constantBlock, valid, valueOf } from "./logic";
import { listEffects } from "./propagation";

let code = changetype<Table<i32>>(0);
let flips: usize = 0;
/** A block for each level of a formula. */
let stack: usize = 0;
/** The next term, and the first net, of the formula that is being evaluated. */
let term = 0;
let nets = 0;
/** `lastDominator` of each node, which a long chain would make quadratic to ask for. */
let gateways = changetype<Table<i32>>(0);
let failing = changetype<Table<i32>>(0);
let failingPatterns: usize = 0;

export function createReplacements(words: Table<i32>, depth: i32, outputs: i32): void {
  code = words;
  flips = blocks(1);
  stack = blocks(depth + 1);
  failing = table<i32>(outputs);
  failingPatterns = blocks(outputs);
  gateways = table<i32>(nodeCount);
  for (let node = nodeCount - 1; node >= 0; node--) {
    const next = dominator[node];
    gateways[node] = next == UNOBSERVED || next == nodeCount ? node : gateways[next];
  }
}

export function replacementGateway(offset: i32): i32 {
  return gateways[code[offset]];
}

/** For each replacement, writes a hash of the patterns that detect it, or 0 if none does. */
export function detectReplacements(offsets: Table<i32>, count: i32, signatures: Table<f64>): void {
  clearRequests();
  for (let index = 0; index < count; index++) {
    const node = code[offsets[index]];
    if (dominator[node] != UNOBSERVED && excite(offsets[index])) request(node, flips);
  }
  answerRequests();
  for (let index = 0; index < count; index++)
    signatures[index] = replacementPatterns(offsets[index]) == 0 ? 0 : signature(hash(0, flips));
}

/** After `detectReplacements`, the address of the mask of all patterns that detect one of them, or 0 for none. */
export function replacementPatterns(offset: i32): usize {
  const seen = seenFlips(code[offset]);
  return seen != 0 && excite(offset) && Block.both(flips, flips, seen) ? flips : 0;
}

/** After `detectReplacements`, a hash of which outputs one of them makes fail in which patterns. Needs two values. */
export function replacementResponse(offset: i32): f64 {
  if (replacementPatterns(offset) == 0) return 0;
  let sum: u64 = 0;
  for (let at = listEffects(code[offset], flips, failing, failingPatterns) - 1; at >= 0; at--)
    sum += hash(mix((nodeCount + failing[at]) as u64), failingPatterns + (at as usize) * BLOCK_BYTES);
  return signature(sum);
}

/** Leaves in `flips` the patterns in which the node is known and surely flips. False if there are none. */
function excite(offset: i32): bool {
  term = code[offset + 1];
  nets = offset + 2;
  if (!Block.narrow(flips, valid, evaluate(stack), 1)) return false;
  if (rail != 0) Block.keepKnown(flips, valueOf(code[offset]));
  return true;
}

/** The address of the next term's value. The blocks from `free` on are its to use. */
function evaluate(free: usize): usize {
  const gate = code[term];
  const argument = code[term + 1];
  term += 2;
  if (gate == Gate.Input) return valueOf(code[nets + argument]);
  if (argument == 0) return constantBlock(i32(gate == Gate.One));
  Block.copy(free, evaluate(free));
  if (gate == Gate.Not) {
    Block.xor(free, constantBlock(1));
    if (rail != 0) swapRails(free);
  }
  for (let operand = 1; operand < argument; operand++) {
    const next = evaluate(free + BLOCK_BYTES);
    if (gate == Gate.And) Block.and(free, next);
    else if (gate == Gate.Or) Block.or(free, next);
    else if (rail == 0) Block.xor(free, next);
    else xorRails(free, next);
  }
  return free;
}

function swapRails(block: usize): void {
  for (let at = block; at < block + 32; at += 16) {
    const sure = v128.load(at);
    v128.store(at, v128.load(at, 32));
    v128.store(at, sure, 32);
  }
}

function xorRails(to: usize, from: usize): void {
  for (let at: usize = 0; at < 32; at += 16) {
    const a = v128.load(to + at);
    const b = v128.load(from + at);
    const unknown = v128.or(v128.xor(a, v128.load(to + at, 32)), v128.xor(b, v128.load(from + at, 32)));
    v128.store(to + at, v128.andnot(v128.xor(a, b), unknown));
    v128.store(to + at, v128.or(v128.xor(a, b), unknown), 32);
  }
}

/* eslint-disable no-loss-of-precision -- these are 64-bit integers */
function mix(state: u64): u64 {
  state *= 0x9e3779b97f4a7c15;
  state = (state ^ (state >> 32)) * 0xd6e8feb86659fd93;
  return state ^ (state >> 32);
}
/* eslint-enable no-loss-of-precision */

function hash(state: u64, mask: usize): u64 {
  for (let at: usize = 0; at < BLOCK_BYTES; at += 8) state = mix(state ^ load<u64>(mask + at));
  return state;
}

/** From 1 to 2^53. */
function signature(state: u64): f64 {
  return ((state >> 11) + 1) as f64;
}
