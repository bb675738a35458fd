/** An explanation in words. `Place` is a span of text, or the file, line and column that a job makes of it. */
import type { Span } from "../formats/source";

export interface NetValue {
  net: string;
  /** `changed`: the fault changes the net, whichever way. */
  value: 0 | 1 | "changed";
}

export type Note<Place> = Place & { message: string };

export interface ConflictAccount<Place> {
  /** The gate that the fault's effect does not pass, where the conflict is not about all paths at once. */
  gate?: string;
  message: string;
  /** What a test needs, each at the pin that needs it. No input meets them all. */
  conditions: (Note<Place> & NetValue)[];
  /** From the conditions to a net that is both 0 and 1: one chain, or one for each value of a net, or none. */
  chains: {
    supposing?: NetValue;
    /** Each at the gate that implies it. */
    steps: (Note<Place> & NetValue & { because: NetValue[] })[];
    clash: string;
  }[];
}

export interface Account<Place = Span> {
  summary: string;
  /** The whole argument in reading order, one line of the design at a time. */
  notes: Note<Place>[];
  /** For a redundant fault. A test would have to meet all the conditions of one of these. */
  conflicts?: ConflictAccount<Place>[];
  /** How many more there are. */
  omittedConflicts?: number;
  /** For a testable fault: a pattern with `x` where the value does not matter, and where the fault shows. */
  test?: { pattern: string; inputs: NetValue[]; outputs: NetValue[] };
}

export const equation = ({ net, value }: NetValue) =>
  value === "changed" ? `a change on ${net}` : `${net} = ${value}`;
