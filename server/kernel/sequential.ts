/**
 * Sequential fault simulation, 128 faulty machines to a word, on the two-input ANDs of `sequential/and-graph.ts`.
 *
 * A group of faults keeps only the bits of state in which it differs from the good machine, and in each cycle
 * only differences are propagated (Niermann, Cheng and Patel, "PROOFS", 1992). Where they reach much of the
 * circuit, events cost more than they save, and the group sweeps over every gate instead.
 *
 * A node has two words, "is 1" and "is 0"; in neither is X. A literal is the offset of the one that says that the
 * literal is 1, so an inverter is free. `sequential/fault-groups.ts` lays out the groups.
 */
import { allocate, Table, table } from "./arrays";

/** A sweep evaluates about this many gates in the time of one event. */
const EVENT_COST = 10;
const FIRST_INPUT = 2;

const GROUP_BYTES = 48;
const LIVE = 0;
const POSSIBLE = 16;
const INJECTIONS = 32;
const DIFFERENCES = 36;
const DIFFERENCES_END = 40;
/** The cycle from which it sweeps, or 0. */
const BUSY_FROM = 44;
/** A node, then for each of its two pins the lanes stuck at 0 and those stuck at 1. */
const INJECTION_BYTES = 68;
/** A bit of state, then the lanes in which each of its two words differs from the good machine's. */
const DIFFERENCE_BYTES = 36;

let firstState = 0;
let firstGate = 0;
let firstOutput = 0;
let firstNext = 0;
let nodeCount = 0;
let literals = changetype<Table<i32>>(0);
let loadStart = changetype<Table<i32>>(0);
let loads = changetype<Table<i32>>(0);
let values: usize = 0;
/** Two words for each output and next state, each all ones or all zeros. */
let good = changetype<Table<i32>>(0);
let waiting = changetype<Table<u64>>(0);
/** Each node that a group has changed, with its two good words. */
let trail = changetype<Table<i32>>(0);
/** One word for each column, a cycle to a bit, as in `formats/patterns.ts`. */
let inputOnes = changetype<Table<i32>>(0);
let inputUnknown = changetype<Table<i32>>(0);
let masked = changetype<Table<i32>>(0);

export function loadMachine(
  inputs: i32,
  bits: i32,
  outputs: i32,
  nodes: i32,
  operands: Table<i32>,
  starts: Table<i32>,
  readers: Table<i32>,
  row: usize,
): void {
  firstState = FIRST_INPUT + inputs;
  firstGate = firstState + bits;
  firstNext = nodes - bits;
  firstOutput = firstNext - outputs;
  nodeCount = nodes;
  loadStart = starts;
  loads = readers;
  values = allocate((nodes as usize) << 5);
  literals = operands;
  for (let at = 0; at < 2 * nodes; at++) literals[at] = (values as i32) + (literals[at] << 4);
  good = table<i32>(2 * (outputs + bits));
  waiting = table<u64>((nodes >> 6) + 1);
  trail = table<i32>(3 * nodes);
  inputOnes = changetype<Table<i32>>(row);
  inputUnknown = changetype<Table<i32>>(row + 4 * inputs);
  masked = changetype<Table<i32>>(row + 8 * inputs);
  Node.fill(0, -1, 0);
}

class Node {
  @inline
  static address(node: i32): usize {
    return values + ((node as usize) << 5);
  }

  @inline
  static fill(node: i32, one: i32, zero: i32): void {
    const at = Node.address(node);
    v128.store(at, i32x4.splat(one));
    v128.store(at, i32x4.splat(zero), 16);
  }

  /** Applies a difference to its bit of state, or takes it back. */
  @inline
  static toggle(difference: usize): void {
    const at = Node.address(firstState + load<i32>(difference));
    v128.store(at, v128.xor(v128.load(at), v128.load(difference, 4)));
    v128.store(at, v128.xor(v128.load(at, 16), v128.load(difference, 20)), 16);
  }

  @inline
  static injectedOne(a: usize, b: usize, injection: usize): v128 {
    return v128.and(
      v128.or(v128.andnot(v128.load(a), v128.load(injection, 4)), v128.load(injection, 20)),
      v128.or(v128.andnot(v128.load(b), v128.load(injection, 36)), v128.load(injection, 52)),
    );
  }

  @inline
  static injectedZero(a: usize, b: usize, injection: usize): v128 {
    return v128.or(
      v128.or(v128.andnot(v128.load(a ^ 16), v128.load(injection, 20)), v128.load(injection, 4)),
      v128.or(v128.andnot(v128.load(b ^ 16), v128.load(injection, 52)), v128.load(injection, 36)),
    );
  }

  @inline
  static sweep(from: i32, to: i32): void {
    let operands = changetype<usize>(literals) + ((from as usize) << 3);
    const end = Node.address(to);
    for (let at = Node.address(from); at < end; at += 32, operands += 8) {
      const a = load<u32>(operands) as usize;
      const b = load<u32>(operands, 4) as usize;
      const one = v128.and(v128.load(a), v128.load(b));
      const zero = v128.or(v128.load(a ^ 16), v128.load(b ^ 16));
      v128.store(at, one);
      v128.store(at, zero, 16);
    }
  }

  /** Notes the good value of a node that is about to change, and wakes its loads. Returns the trail's new length. */
  @inline
  static change(node: i32, length: i32): i32 {
    const at = Node.address(node);
    trail[length] = node;
    trail[length + 1] = load<i32>(at);
    trail[length + 2] = load<i32>(at, 16);
    const end = loadStart[node + 1];
    for (let index = loadStart[node]; index < end; index++) Node.wake(loads[index]);
    return length + 3;
  }

  @inline
  static wake(node: i32): void {
    waiting[node >> 6] |= (1 as u64) << (node as u64);
  }
}

/** Returns the address of the good machine's state, two words to a bit, for the host to set and to read. */
export function goodState(): usize {
  return changetype<usize>(good) + (((firstNext - firstOutput) as usize) << 3);
}

function simulateGood(cycle: i32): void {
  for (let node = FIRST_INPUT; node < firstState; node++) {
    const one = -((inputOnes[node - FIRST_INPUT] >> cycle) & 1);
    Node.fill(node, one, ~(one | -((inputUnknown[node - FIRST_INPUT] >> cycle) & 1)));
  }
  const state = changetype<Table<i32>>(goodState());
  for (let bit = 0; bit < firstGate - firstState; bit++)
    Node.fill(firstState + bit, state[2 * bit], state[2 * bit + 1]);
  Node.sweep(firstGate, nodeCount);
  for (let node = firstOutput; node < nodeCount; node++) {
    good[2 * (node - firstOutput)] = load<i32>(Node.address(node));
    good[2 * (node - firstOutput) + 1] = load<i32>(Node.address(node), 16);
  }
}

/**
 * The good machine alone, for the first cycles of the row. `seen` gains, for each literal, whether it was 1;
 * `sinks` gets a row of ones, then one of unknowns, for the outputs and the state before each cycle.
 */
export function surveyCycles(cycles: i32, seen: Table<u8>, sinks: Table<i32>): void {
  const outputs = firstNext - firstOutput;
  const columns = nodeCount - firstOutput;
  memory.fill(changetype<usize>(sinks), 0, 8 * columns);
  for (let cycle = 0; cycle < cycles; cycle++) {
    noteGood(outputs, columns, cycle, sinks);
    simulateGood(cycle);
    noteGood(0, outputs, cycle, sinks);
    const end = Node.address(nodeCount);
    for (let at = values, to = changetype<usize>(seen); at < end; at += 32, to += 2)
      store<u16>(to, load<u16>(to) | load<u16>(at, 15));
  }
}

function noteGood(from: i32, to: i32, cycle: i32, sinks: Table<i32>): void {
  const unknown = nodeCount - firstOutput;
  for (let column = from; column < to; column++) {
    sinks[column] |= good[2 * column] & (1 << cycle);
    sinks[unknown + column] |= ~(good[2 * column] | good[2 * column + 1]) & (1 << cycle);
  }
}

/** Returns the length of the trail. */
function propagate(group: usize): i32 {
  let length = 0;
  const end = load<u32>(group, DIFFERENCES_END) as usize;
  for (let at = load<u32>(group, DIFFERENCES) as usize; at < end; at += DIFFERENCE_BYTES) {
    length = Node.change(firstState + load<i32>(at), length);
    Node.toggle(at);
  }
  let injection = load<u32>(group, INJECTIONS) as usize;
  for (let at = injection; load<i32>(at) < nodeCount; at += INJECTION_BYTES) Node.wake(load<i32>(at));
  const live = v128.load(group, LIVE);
  const lastWord = nodeCount >> 6;
  for (let index = firstGate >> 6; index <= lastWord; index++) {
    for (let word = waiting[index]; word != 0; word = waiting[index]) {
      waiting[index] = word & (word - 1);
      const node = (index << 6) + (ctz(word) as i32);
      const a = literals[2 * node] as usize;
      const b = literals[2 * node + 1] as usize;
      let one: v128;
      let zero: v128;
      if (node == load<i32>(injection)) {
        one = Node.injectedOne(a, b, injection);
        zero = Node.injectedZero(a, b, injection);
        injection += INJECTION_BYTES;
      } else {
        one = v128.and(v128.load(a), v128.load(b));
        zero = v128.or(v128.load(a ^ 16), v128.load(b ^ 16));
      }
      const at = Node.address(node);
      const differs = v128.or(v128.xor(one, v128.load(at)), v128.xor(zero, v128.load(at, 16)));
      if (!v128.any_true(v128.and(differs, live))) continue;
      length = Node.change(node, length);
      v128.store(at, one);
      v128.store(at, zero, 16);
    }
  }
  return length;
}

function sweepGroup(group: usize): void {
  const first = load<u32>(group, DIFFERENCES) as usize;
  const end = load<u32>(group, DIFFERENCES_END) as usize;
  for (let at = first; at < end; at += DIFFERENCE_BYTES) Node.toggle(at);
  let from = firstGate;
  for (let injection = load<u32>(group, INJECTIONS) as usize; ; injection += INJECTION_BYTES) {
    const node = load<i32>(injection);
    Node.sweep(from, node);
    if (node == nodeCount) break;
    const a = literals[2 * node] as usize;
    const b = literals[2 * node + 1] as usize;
    v128.store(Node.address(node), Node.injectedOne(a, b, injection));
    v128.store(Node.address(node), Node.injectedZero(a, b, injection), 16);
    from = node + 1;
  }
  for (let at = first; at < end; at += DIFFERENCE_BYTES) Node.toggle(at);
}

/** For each lane of each group, the first cycle that detects its fault, and the first that possibly does. */
let firstCycles = changetype<Table<i32>>(0);
let groups: usize = 0;

function record(group: usize, lanes: v128, kind: i32, cycle: i32): void {
  const first = (((group - groups) / GROUP_BYTES) as i32) << 7;
  for (let half = 0; half < 2; half++) {
    let word = half == 0 ? i64x2.extract_lane(lanes, 0) : i64x2.extract_lane(lanes, 1);
    for (; word != 0; word &= word - 1)
      firstCycles[2 * (first + 64 * half + (ctz(word) as i32)) + kind] = cycle;
  }
}

class Sink {
  @inline
  static differs(node: i32, word: i32): v128 {
    const expected = i32x4.splat(good[2 * (node - firstOutput) + word]);
    return v128.xor(v128.load(Node.address(node) + 16 * word), expected);
  }

  @inline
  static measure(group: usize, node: i32, cycle: i32): void {
    const column = node - firstOutput;
    if ((good[2 * column] | good[2 * column + 1]) == 0 || ((masked[column] >> cycle) & 1) != 0) return;
    const one = Sink.differs(node, 0);
    const zero = Sink.differs(node, 1);
    const live = v128.load(group, LIVE);
    const detected = v128.and(v128.and(one, zero), live);
    const possible = v128.andnot(v128.and(v128.xor(one, zero), live), v128.load(group, POSSIBLE));
    if (!v128.any_true(v128.or(detected, possible))) return;
    record(group, detected, 0, cycle);
    record(group, possible, 1, cycle);
    v128.store(group, v128.andnot(live, detected), LIVE);
    v128.store(group, v128.or(v128.load(group, POSSIBLE), possible), POSSIBLE);
  }

  /** Writes a difference whether or not there is one, which spares a branch. Returns where the next goes. */
  @inline
  static capture(at: usize, node: i32, live: v128): usize {
    const one = v128.and(Sink.differs(node, 0), live);
    const zero = v128.and(Sink.differs(node, 1), live);
    store<i32>(at, node - firstNext);
    v128.store(at, one, 4);
    v128.store(at, zero, 20);
    return at + select<usize>(DIFFERENCE_BYTES, 0, v128.any_true(v128.or(one, zero)));
  }
}

function stepQuiet(group: usize, cycle: i32): void {
  const length = propagate(group);
  let difference = load<u32>(group, DIFFERENCES) as usize;
  for (let at = 0; at < length; at += 3) {
    const node = trail[at];
    if (node >= firstNext) difference = Sink.capture(difference, node, v128.load(group, LIVE));
    else if (node >= firstOutput) Sink.measure(group, node, cycle);
    Node.fill(node, trail[at + 1], trail[at + 2]);
  }
  store<u32>(group, difference as u32, DIFFERENCES_END);
  if ((length / 3) * EVENT_COST > nodeCount) store<i32>(group, cycle + 1, BUSY_FROM);
}

function stepBusy(group: usize, cycle: i32): void {
  sweepGroup(group);
  for (let node = firstOutput; node < firstNext; node++) Sink.measure(group, node, cycle);
  const live = v128.load(group, LIVE);
  let difference = load<u32>(group, DIFFERENCES) as usize;
  for (let node = firstNext; node < nodeCount; node++) difference = Sink.capture(difference, node, live);
  store<u32>(group, difference as u32, DIFFERENCES_END);
}

/** Simulates every group on the row, whose first cycle is `first`, a multiple of 32. Each starts it as quiet. */
export function simulateCycles(
  first: i32,
  cycles: i32,
  firstGroup: usize,
  count: i32,
  results: Table<i32>,
): void {
  groups = firstGroup;
  firstCycles = results;
  const end = groups + count * GROUP_BYTES;
  for (let group = groups; group < end; group += GROUP_BYTES) store<i32>(group, 0, BUSY_FROM);
  for (let cycle = first; cycle < first + cycles; cycle++) {
    simulateGood(cycle);
    for (let group = groups; group < end; group += GROUP_BYTES)
      if (load<i32>(group, BUSY_FROM) == 0 && v128.any_true(v128.load(group, LIVE))) stepQuiet(group, cycle);
    // A sweep overwrites the good values, so these come last.
    for (let group = groups; group < end; group += GROUP_BYTES) {
      const since = load<i32>(group, BUSY_FROM);
      if (since != 0 && since <= cycle && v128.any_true(v128.load(group, LIVE))) stepBusy(group, cycle);
    }
  }
}
