/** The kernel's copy of the circuit, laid out as in `circuit/circuit.ts`, and what it derives from it. */
import { Gate } from "../src/circuit/gate";
import { Table, table } from "./arrays";

export let nodeCount: i32 = 0;
export let inputCount: i32 = 0;
export let type = changetype<Table<u8>>(0);
export let faninStart = changetype<Table<i32>>(0);
export let fanin = changetype<Table<i32>>(0);
export let owner = changetype<Table<i32>>(0);

/** The nodes that each node drives, leaving out those that reach no output. */
export let loadStart = changetype<Table<i32>>(0);
export let loads = changetype<Table<i32>>(0);
/** For a node with one load, that load's pin. */
export let solePin = changetype<Table<i32>>(0);

/** The nearest node that every path to an output passes, `nodeCount` if there is none, or `UNOBSERVED`. */
export let dominator = changetype<Table<i32>>(0);
export const UNOBSERVED = -1;

/** Bits of `traits`. Every gate is an AND or an XOR, with or without inversions. */
export const CONTROLLED_BY_ONE = 1;
export const INVERTS = 2;
export const PARITY = 4;
export let traits = changetype<Table<u8>>(0);

/** For transition faults: each net's node in the cycle before, which must have the stuck value. Else 0. */
let launch: usize = 0;

export function setLaunch(nodes: usize): void {
  launch = nodes;
}

export function setGraph(
  nodes: i32,
  inputs: i32,
  types: usize,
  starts: usize,
  drivers: usize,
  owners: usize,
): void {
  nodeCount = nodes;
  inputCount = inputs;
  type = changetype<Table<u8>>(types);
  faninStart = changetype<Table<i32>>(starts);
  fanin = changetype<Table<i32>>(drivers);
  owner = changetype<Table<i32>>(owners);
  traits = table<u8>(nodes);
  for (let node = 0; node < nodes; node++) traits[node] = traitsOf(node) as u8;
  findDominators();
  linkLoads();
}

function traitsOf(node: i32): i32 {
  const gate = type[node] as i32;
  const inverts =
    gate == Gate.Not || gate == Gate.Nand || gate == Gate.Nor || gate == Gate.Xnor ? INVERTS : 0;
  if (faninStart[node + 1] - faninStart[node] < 2) return inverts;
  if (gate == Gate.Xor || gate == Gate.Xnor) return inverts | PARITY;
  return gate == Gate.Or || gate == Gate.Nor ? inverts | CONTROLLED_BY_ONE : inverts;
}

/** Cooper, Harvey and Kennedy's intersection, which needs only one pass over an acyclic graph. */
function findDominators(): void {
  dominator = table<i32>(nodeCount);
  for (let node = 0; node < nodeCount; node++)
    dominator[node] = type[node] == Gate.Output ? nodeCount : UNOBSERVED;
  for (let node = nodeCount - 1; node >= 0; node--) {
    if (dominator[node] == UNOBSERVED) continue;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      let common = node;
      let other = dominator[fanin[pin]];
      while (other != UNOBSERVED && common != other) {
        if (common == nodeCount || other == nodeCount) common = other = nodeCount;
        else if (common < other) common = dominator[common];
        else other = dominator[other];
      }
      dominator[fanin[pin]] = common;
    }
  }
}

/** The last node that every path from this one to an output passes, which may be itself. */
export function lastDominator(node: i32): i32 {
  while (dominator[node] != UNOBSERVED && dominator[node] < nodeCount) node = dominator[node];
  return node;
}

function linkLoads(): void {
  const pins = faninStart[nodeCount];
  loadStart = table<i32>(nodeCount + 1);
  loads = table<i32>(pins);
  solePin = table<i32>(nodeCount);
  for (let pin = 0; pin < pins; pin++) if (dominator[owner[pin]] != UNOBSERVED) loadStart[fanin[pin]] += 1;
  for (let node = 0; node < nodeCount; node++) loadStart[node + 1] += loadStart[node];
  for (let pin = pins - 1; pin >= 0; pin--) {
    if (dominator[owner[pin]] == UNOBSERVED) continue;
    loadStart[fanin[pin]] -= 1;
    loads[loadStart[fanin[pin]]] = owner[pin];
    solePin[fanin[pin]] = pin;
  }
}

/** Faults are numbered as in `faults/fault-list.ts`. Negative for a fault on a stem. */
export function faultPin(fault: i32): i32 {
  return (fault >> 1) - nodeCount;
}

export function faultNet(fault: i32): i32 {
  return faultPin(fault) < 0 ? fault >> 1 : fanin[faultPin(fault)];
}

/** The node that launches a transition fault, or -1 for a stuck-at fault. */
export function faultLaunch(fault: i32): i32 {
  return launch == 0 ? -1 : changetype<Table<i32>>(launch)[faultNet(fault)];
}

export function faultOrigin(fault: i32): i32 {
  return faultPin(fault) < 0 ? fault >> 1 : owner[faultPin(fault)];
}
