/** What goes into the `why` job and what comes out. */
import type { Account } from "../explanation/account";
import type { FaultName } from "../faults/names";
import type { Reason } from "../findings/reasons";
import type { Location } from "../formats/source";
import type { NetlistOptions, Position } from "./api";

export interface WhyOptions extends NetlistOptions {
  /** `NET/0` or `NET->SINK/1`. Without a value, both faults of the line. */
  fault?: string;
  /** In place of `fault`: where a finding starts. Of the faults there, those with the worst verdict are explained. */
  at?: Position;
  /** A file to write, with the formula behind the first explanation. */
  dimacs?: string;
}

/** Its place is that of the faulty line. */
export interface Explanation extends Account<Location>, Location {
  fault: FaultName;
  status: "untestable" | "aborted" | "constrained" | "detected";
  reason?: Reason;
}

export interface WhyReport {
  schema: 1;
  explanations: Explanation[];
  /** Further faults with the same verdict, as in other bits or instances. */
  omitted: number;
  /** What a solver must say of the file; absent for an aborted fault. */
  dimacs?: { file: string; expected?: "satisfiable" | "unsatisfiable" };
}
