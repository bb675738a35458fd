/**
 * The good circuit, the faulty cone and a chain of differences from the fault to an output, as implications on
 * the gates themselves (Larrabee's formula, 1992, without writing it out). Setting up a fault costs only the
 * marking of its cone.
 *
 * Node `n` has the variables `4 * n + GOOD`, `FAULTY` and `ON_PATH`.
 */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";
import { spend } from "./effort";
import { Events } from "./events";
import {
  CONTROLLED_BY_ONE,
  dominator,
  fanin,
  faninStart,
  faultLaunch,
  faultNet,
  faultOrigin,
  faultPin,
  INVERTS,
  loads,
  loadStart,
  nodeCount,
  PARITY,
  traits,
  type,
} from "./graph";
import {
  follows,
  FREE,
  inConflict,
  isTrue,
  isWatched,
  lastCause,
  propagateClauses,
  propagated,
  Reason,
  require,
  takeNext,
  trailLength,
  value,
} from "./solver";

export const GOOD = 0;
export const FAULTY = 1;
/** The node differs between the circuits, and so does one of its loads unless it is an output. */
export const ON_PATH = 2;
/** A spare variable that holds the stuck value of a faulty pin. */
const STUCK = 3;

const SUPPORT: u8 = 1;
const CONE: u8 = 2;
let role = changetype<Table<u8>>(0);
let members = changetype<Table<i32>>(0);
let memberCount = 0;
/** The role of the nodes that are not members: none, or `SUPPORT` while the whole circuit is posed. */
let otherRole: u8 = 0;

/** For each input, 1 + the value that a pin constraint holds it at, or 0. */
let held = changetype<Table<u8>>(0);

let faultyPin = -1;
/** The faulty variable of a stuck stem, which its gate no longer drives. */
let stuckStem = -1;

export function createMiter(): void {
  role = table<u8>(nodeCount);
  members = table<i32>(nodeCount + 1);
  held = table<u8>(nodeCount);
  memberCount = 0;
}

export function holdInput(literal: i32): void {
  held[literal >> 1] = (1 + (literal & 1)) as u8;
}

export function poseFault(fault: i32): void {
  const origin = faultOrigin(fault);
  begin(origin, CONE);
  for (let at = 0; at < memberCount; at++) {
    for (let index = loadStart[members[at]], end = loadStart[members[at] + 1]; index < end; index++) {
      enlist(loads[index], CONE);
    }
  }
  if (faultLaunch(fault) >= 0) enlist(faultLaunch(fault), SUPPORT);
  enlistSupport(true);
  requireFault(fault);
}

/** The whole good circuit, with its ties and pin constraints, for one `poseOpenCone` after another. */
export function poseCircuit(): void {
  dropFault();
  setOtherRole(SUPPORT);
  for (let node = 0; node < nodeCount; node++) {
    if (faninStart[node] == faninStart[node + 1]) requireSource(node, true);
  }
}

/** Poses a fault on the part of its cone that the values so far leave open. False if that has no output. */
export function poseOpenCone(fault: i32): bool {
  const origin = faultOrigin(fault);
  for (let node = origin; node >= 0; node = Events.next()) {
    if (node != origin && isShielded(node)) continue;
    role[node] = CONE;
    members[memberCount++] = node;
    Events.scheduleLoads(node);
  }
  spend(memberCount);
  for (let at = memberCount - 1; at >= 0; at--) if (!leadsOn(members[at])) role[members[at]] = SUPPORT;
  if (role[origin] != CONE) return false;
  requireFault(fault);
  return true;
}

/** Whether an input from outside the cone controls a gate. */
function isShielded(node: i32): bool {
  if (traits[node] & PARITY) return false;
  const controlling = traits[node] & CONTROLLED_BY_ONE;
  for (let pin = faninStart[node], end = faninStart[node + 1]; pin < end; pin++) {
    if (value[4 * fanin[pin] + GOOD] == controlling && role[fanin[pin]] != CONE) return true;
  }
  return false;
}

function leadsOn(node: i32): bool {
  for (let at = loadStart[node], end = loadStart[node + 1]; at < end; at++)
    if (role[loads[at]] == CONE) return true;
  return type[node] == Gate.Output;
}

function requireFault(fault: i32): void {
  const origin = faultOrigin(fault);
  faultyPin = max(faultPin(fault), -1);
  if (faultyPin < 0) stuckStem = 4 * origin + FAULTY;
  require(2 * (faultyPin < 0 ? stuckStem : STUCK) + (fault & 1));
  require(2 * (4 * faultNet(fault) + GOOD) + (~fault & 1));
  requireLaunch(fault);
  for (let node = origin; node < nodeCount; node = dominator[node]) require(2 * (4 * node + ON_PATH) + 1);
  if (faultyPin >= 0 && !inConflict()) implyGate(4 * origin + FAULTY);
}

export function requireLaunch(fault: i32): void {
  if (faultLaunch(fault) >= 0) require(2 * (4 * faultLaunch(fault) + GOOD) + (fault & 1));
}

/** Asks only for a value on a node of the good circuit, without the pin constraints. */
export function poseValue(node: i32, wanted: i32): void {
  begin(node, SUPPORT);
  enlistSupport(false);
  require(2 * (4 * node + GOOD) + wanted);
}

export function dropFault(): void {
  while (memberCount > 0) role[members[--memberCount]] = otherRole;
  faultyPin = stuckStem = -1;
}

function setOtherRole(part: u8): void {
  if (part != otherRole) memory.fill(changetype<usize>(role), part, nodeCount);
  otherRole = part;
}

function begin(node: i32, part: u8): void {
  dropFault();
  setOtherRole(0);
  enlist(node, part);
}

function enlist(node: i32, part: u8): void {
  const isNew = role[node] == 0;
  members[memberCount] = node;
  memberCount += i32(isNew);
  role[node] = select<u8>(part, role[node], isNew);
}

function enlistSupport(constrained: bool): void {
  for (let at = 0; at < memberCount; at++) {
    const node = members[at];
    const end = faninStart[node + 1];
    for (let pin = faninStart[node]; pin < end; pin++) enlist(fanin[pin], SUPPORT);
    if (faninStart[node] == end) requireSource(node, constrained);
  }
}

function requireSource(node: i32, constrained: bool): void {
  if (constrained && held[node] != 0) require(2 * (4 * node + GOOD) + held[node] - 1);
  if (type[node] == Gate.Zero || type[node] == Gate.One)
    require(2 * (4 * node + GOOD) + i32(type[node] == Gate.One));
}

export class Miter {
  @inline
  static inCone(node: i32): bool {
    return role[node] == CONE;
  }

  /** The variable that a pin reads in one of the two circuits. */
  @inline
  static input(pin: i32, circuit: i32): i32 {
    const node = fanin[pin];
    return select<i32>(
      STUCK,
      4 * node + (circuit & ((role[node] as i32) >> 1)),
      i32(pin == faultyPin) & circuit,
    );
  }

  /** Whether a variable is the output of a gate, as opposed to a source or a path variable. */
  @inline
  static isDriven(variable: i32): bool {
    const node = variable >> 2;
    return (variable & 3) <= FAULTY && variable != stuckStem && faninStart[node] < faninStart[node + 1];
  }

  /** Whether a variable with a value is the output of a gate, and did not get it from the gate's inputs. */
  @inline
  static isOpen(variable: i32): bool {
    return lastCause(variable) >> 2 >= variable >> 2 && Miter.isDriven(variable);
  }
}

/** Makes every implication of the trail. False on a conflict. */
export function propagate(): bool {
  while (propagated < trailLength && !inConflict()) {
    spend(2);
    const literal = takeNext();
    const variable = literal >> 1;
    const node = variable >> 2;
    if ((variable & 3) == ON_PATH) implyPath(node, literal & 1);
    else if (variable != STUCK) implyValue(node, variable, literal & 1);
    if (isWatched(literal)) propagateClauses(literal);
  }
  return !inConflict();
}

function implyValue(node: i32, variable: i32, bit: i32): void {
  const circuit = variable & 1;
  if (Miter.isOpen(variable)) implyGate(variable);
  if (role[node] == CONE) implyDifference(node);
  for (let at = loadStart[node], end = loadStart[node + 1]; at < end && !inConflict(); at++) {
    const load = loads[at];
    if ((role[load] as i32) <= circuit) continue;
    const output = 4 * load + circuit;
    const trait = traits[load] as i32;
    if (output != stuckStem) {
      // An input that decides the gate alone spares a look at the others.
      const decides =
        (trait & (PARITY | CONTROLLED_BY_ONE)) == bit || faninStart[load + 1] - faninStart[load] == 1;
      if (decides) Reason.single(variable, 2 * output + (bit ^ ((trait & INVERTS) >> 1)));
      else implyGate(output);
    }
    if (role[load] == CONE && role[node] != CONE && output + 1 != stuckStem && !inConflict())
      implyGate(output + 1);
  }
}

function implyGate(output: i32): void {
  const node = output >> 2;
  const circuit = output & 1;
  const trait = traits[node] as i32;
  const controlling = trait & PARITY ? -1 : trait & CONTROLLED_BY_ONE;
  const inverts = (trait & INVERTS) >> 1;
  const first = faninStart[node];
  const end = faninStart[node + 1];
  let free = 0;
  let freePin = -1;
  let odd = inverts;
  for (let pin = first; pin < end; pin++) {
    const input = Miter.input(pin, circuit);
    const bit = value[input] as i32;
    if (bit == controlling) {
      follows(input, 2 * output + (bit ^ inverts));
      return;
    }
    free += bit >> 1;
    freePin = select<i32>(pin, freePin, bit == FREE);
    odd ^= bit & 1;
  }

  const result = value[output] as i32;
  const uncontrolled = controlling < 0 ? odd : controlling ^ 1 ^ inverts;
  if (free > 0 && controlling >= 0 && result == uncontrolled) {
    for (let pin = first; pin < end; pin++)
      follows(output, 2 * Miter.input(pin, circuit) + (controlling ^ 1));
  } else if (free == 0 ? result != uncontrolled : free == 1 && result != FREE) {
    Reason.begin();
    for (let pin = first; pin < end; pin++) if (pin != freePin) Reason.add(Miter.input(pin, circuit));
    if (free == 0) Reason.implies(2 * output + uncontrolled);
    else {
      Reason.add(output);
      Reason.implies(2 * Miter.input(freePin, circuit) + (controlling < 0 ? odd ^ result : controlling));
    }
  }
}

function implyDifference(node: i32): void {
  const good = value[4 * node + GOOD] as i32;
  const faulty = value[4 * node + FAULTY] as i32;
  const onPath = 4 * node + ON_PATH;
  if (inConflict() || (good == FREE && faulty == FREE)) return;
  if (good == faulty && value[onPath] != 0) {
    Reason.begin();
    Reason.add(4 * node + GOOD);
    Reason.add(4 * node + FAULTY);
    Reason.implies(2 * onPath);
  } else if (value[onPath] == 1 && (good == FREE || faulty == FREE)) {
    const known = 4 * node + (good == FREE ? FAULTY : GOOD);
    Reason.begin();
    Reason.add(known);
    Reason.add(onPath);
    Reason.implies(2 * (known ^ 1) + 1 - value[known]);
  }
}

function implyPath(node: i32, isOnPath: i32): void {
  const trait = traits[node] as i32;
  if (isOnPath) {
    implyDifference(node);
    implyOnward(node);
  }
  if (4 * node + FAULTY == stuckStem) return;
  for (let pin = faninStart[node], end = faninStart[node + 1]; pin < end; pin++) {
    const input = fanin[pin];
    if (role[input] == CONE) {
      if (!isOnPath) implyOnward(input);
    } else if (isOnPath && pin != faultyPin && !(trait & PARITY)) {
      follows(4 * node + ON_PATH, 2 * (4 * input + GOOD) + (~trait & CONTROLLED_BY_ONE));
    }
  }
}

/** A node is on the path only if one of its loads is. */
function implyOnward(node: i32): void {
  const onPath = 4 * node + ON_PATH;
  if (value[onPath] == 0 || type[node] == Gate.Output || inConflict()) return;
  const end = loadStart[node + 1];
  let open = -1;
  for (let at = loadStart[node]; at < end; at++) {
    const next = 4 * loads[at] + ON_PATH;
    if (value[next] == 0 || next == open || role[loads[at]] != CONE) continue;
    if (open >= 0 || value[onPath] == FREE || isTrue(2 * next + 1)) return;
    open = next;
  }
  Reason.begin();
  for (let at = loadStart[node]; at < end; at++)
    if (4 * loads[at] + ON_PATH != open && role[loads[at]] == CONE) Reason.add(4 * loads[at] + ON_PATH);
  if (open >= 0) Reason.add(onPath);
  Reason.implies(open >= 0 ? 2 * open + 1 : 2 * onPath);
}
