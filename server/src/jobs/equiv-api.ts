/** What goes into `equiv` and what comes out. */
import type { Comparison } from "../equivalence/comparison";
import type { NetlistOptions } from "./api";
import type { Assumptions, MachineOptions } from "./machines/api";

export type { ComparePoint, Counterexample } from "../equivalence/comparison";

/** The settings apply to both netlists. Only `constraints` given here count, and not a project's. */
export interface EquivOptions extends NetlistOptions, MachineOptions {
  /** The netlist to compare with. */
  other: string;
  /** Its text, to use in place of the file's. */
  otherText?: string;
  /** Its top module, if that is not `top`. */
  otherTop?: string;
  /** How ports and flops are paired. Default `name`. */
  match?: "name" | "order";
  /** Compare the outputs in every cycle from reset, whatever the flops. The machine's options need it. */
  sequential?: boolean;
}

export interface EquivReport extends Comparison {
  schema: 1;
  netlists: [string, string];
  /** The verdict holds with these inputs held. */
  constraints?: Record<string, 0 | 1>;
  sequential?: {
    /** Of each netlist. */
    assumptions: [Assumptions, Assumptions];
    proof?: "bdd" | "induction";
    /** Without a proof: the cycles from reset in which they are known to agree. */
    cycles?: number;
  };
}
