/** What each kind of statement gives to a round of edits. */
import type { Expression } from "../formats/netlist";
import type { TextEdit } from "../formats/text-edits";
import type { Facts, Sites } from "./removals";
import type { Bit } from "./tied-graph";

export interface Change {
  edits: TextEdit[];
  /** A new keyword or cell name, for a Verilog statement, which may share its own with others in a list. */
  type?: string;
  /** What is no longer read. */
  dropped: Expression[];
}

export interface Rewriter extends Sites {
  /** The nets that it drives, so that it can go once they are not read. */
  outputs: Expression[];
  /** It has a use that no net shows, as an antenna diode has, or its outputs are not known. */
  stays?: boolean;
  /** Must write in every fact that is on one of its sites by a tie. */
  rewrite(facts: Facts): Change | undefined;
}

export function literal(value: Bit, width = 1): string {
  if (value === 0) return `${width}'b0`;
  return width <= 8 ? `${width}'b${"1".repeat(width)}` : `{${width}{1'b1}}`;
}
