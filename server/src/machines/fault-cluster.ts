/**
 * The product of a good machine and one that has any of 2^F faults, chosen by F variables that never change. One
 * traversal then decides them all, and their BDDs share what is alike (Bietti, Ferrandi, Fummi and Sciuto, "VHDL
 * Testability Analysis based on Fault Clustering and Implicit Fault Injection", 1998).
 *
 * Both machines power up in the same state, and the faults are there during the reset. So a fault that only spoils
 * the reset still makes a difference.
 */
import { Aig } from "../equivalence/aig";
import type { View } from "../logic/encoder";
import type { Setup } from "./setup";
import { differ, SymbolicMachine } from "./symbolic-machine";
import type { Latch, System, Target } from "./system";

export function clusterFaults(setup: Setup, faults: readonly number[], view: View) {
  const aig = new Aig(0);
  const selectors = Array.from({ length: Math.ceil(Math.log2(faults.length)) }, (): Latch => {
    const now = aig.fresh();
    return { now, next: now, start: aig.fresh() };
  });
  const chooses = (code: number, value: "now" | "start") =>
    aig.all(
      selectors.map((selector, bit) => selector[value] ^ (~(code >> (selectors.length - 1 - bit)) & 1)),
    );
  const machine = new SymbolicMachine(aig, setup, view);
  const { good } = machine;
  const faulty = machine.copy(
    faults.map((fault, code) => ({ fault, atStart: chooses(code, "start"), later: chooses(code, "now") })),
  );
  const condition = differ(aig, good.outputs.concat(good.hidden), faulty.outputs.concat(faulty.hidden));
  const system: System = { aig, latches: [...selectors, ...good.latches, ...faulty.latches] };
  const targets = faults.map((_, code): Target => ({ condition, scope: chooses(code, "now") }));
  return { machine, system, targets };
}
