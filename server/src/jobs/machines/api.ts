/** The public types of the jobs on state machines. */
import type { Finding } from "../../findings/finding";
import type { Location } from "../../formats/source";
import type { CircuitSummary, FaultEntry, ListOptions, NetlistOptions, Report } from "../api";
import type { StartOptions } from "../sequential/api";

/** `start` is `reset` by default. */
export interface MachineOptions extends StartOptions {
  /** BDD nodes for one traversal, past which SAT takes over. Default 1,000,000; 0 uses SAT alone. */
  nodeLimit?: number;
  /** How many cycles SAT looks ahead. Default 20. */
  depth?: number;
  /** In seconds. What is not settled by then is reported as open. */
  timeLimit?: number;
}

/** What every verdict from reset rests on. */
export interface Assumptions {
  /** A reset input, the registers' initial values, all zeros, or any state at all. */
  from: "reset" | "initial" | "zero" | "unknown";
  /** An option chose it, and not the design. */
  isGiven: boolean;
  /** The reset inputs and their active values, and for how many cycles they are held. */
  reset?: Record<string, 0 | 1>;
  resetCycles: number;
  /** For each of `flops` 0, 1 or x, once that is done. */
  state: string;
  flops: string[];
  /** The inputs that are held throughout. */
  constraints?: Record<string, 0 | 1>;
  /** If more than 1, proofs let each clock run at its own pace. */
  clocks: number;
  /** Black boxes' outputs, latches and the like. Proofs let them have any value in any cycle. */
  unknowns: number;
}

export interface StateEntry extends Location {
  name: string;
  register: string;
  module: string;
  status: "reachable" | "unreachable" | "open";
  proof?: "bdd" | "induction";
  /** If it is open: the cycles in which it is known not to be reached. */
  cycles?: number;
  /** Only a default arm, or code that a parameter or a tie turns off, leads to it. It gets no finding. */
  isSpare?: true;
}

export interface MachineSummary {
  assumptions: Assumptions;
  /** From `states`. The count is in decimal, as it may not fit a number. */
  reachable?: {
    count: string;
    /** `most` if unknown values or several clocks may inflate it; `partial` if the traversal met its limit. */
    bound: "exact" | "most" | "partial";
    /** Cycles from reset to the furthest of them. */
    depth: number;
  };
  /** From `states`: those that the RTL names. */
  states?: StateEntry[];
  /** Of the collapsed faults. The first two are `constrained`, or `possiblyDetected` by a written file. */
  faults: {
    /** Proved never to show from reset, by BDDs or by induction. */
    never: { bdd: number; induction: number };
    /** Those of `never` that have a test under scan. */
    scanOnly: number;
    /** They can make a difference, but no test is sure to see it, as when they spoil the reset. */
    unsure: number;
    /** Not settled. None has a test of `cycles` cycles or fewer. */
    open: number;
    cycles?: number;
  };
  /** From `atpg`. */
  sequences?: { count: number; longest: number; random: number };
  /** The time limit ended the search. */
  isLate?: true;
}

export interface MachineFaultEntry extends FaultEntry {
  fromReset?: "never" | "unsure" | "open";
  proof?: "bdd" | "induction";
  cycles?: number;
}

export interface StatesOptions extends NetlistOptions, ListOptions, MachineOptions {}

export interface StatesReport extends Report {
  machine: MachineSummary;
  faultList?: MachineFaultEntry[];
}

export interface PredictOptions extends NetlistOptions, MachineOptions {
  /** 2 to this power is how many faults one traversal decides. Default 4. */
  clusterBits?: number;
  /** Essential primes alone, each output apart and every state code in use, as before the paper's refinements. */
  plain?: boolean;
  /** Give every fault a traversal and a shortest test, where one that is simulated might have sufficed. */
  everyFault?: boolean;
  /** Add `faultList`. */
  list?: boolean;
}

export interface PrimeFaultEntry {
  /** Outputs, and flops whose next state it changes. */
  functions: string[];
  /** A product such as `!x1 x2 s2`. Absent for a fault on an input of the whole function. */
  prime?: string;
  /** The variable that is stuck. Absent where the prime is lost. */
  variable?: string;
  stuck: 0 | 1;
  status: "testable" | "untestable" | "open";
}

export interface PredictReport {
  schema: 1;
  circuit: CircuitSummary;
  assumptions: Assumptions;
  primes: { essential: number; secondary: number };
  /** `discarded` show only in state codes that the RTL does not use, and are not among `all`. */
  faults: { all: number; testable: number; untestable: number; open: number; discarded: number };
  /** The predicted stuck-at coverage without scan: testable, as a percentage of all. */
  coverage: number;
  /** The same once the primes' common literals are shared, which is nearer to what synthesis makes. Not with `plain`. */
  factored?: { all: number; testable: number; coverage: number };
  /** The sum over all traversals of the most BDD nodes that each had. */
  nodes: number;
  findings: Finding[];
  faultList?: PrimeFaultEntry[];
}

export interface SequentialAtpgOptions extends MachineOptions {
  /** Without scan: write shortest test sequences from reset, as a `.test` file. The machine's options need it. */
  sequential?: boolean;
}
