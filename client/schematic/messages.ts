/** What the schematic's panel and its page say to each other. */
import type { Schematic } from "../../server/src/lsp/schematic-protocol";

export type Side = "fanIn" | "fanOut";

export interface PageState {
  /** `isNew`: about another subject, so the view starts afresh. */
  drawn?: { schematic: Schematic; isNew: boolean };
  /** Another subject was asked for, and has not been drawn yet. */
  isEmpty: boolean;
  status: "drawing" | "current" | "outdated";
  /** Why it is outdated, or why there is no drawing. */
  reason?: string;
  canGoBack: boolean;
}

export type Action =
  | { type: "ready" | "back" | "export" | "redraw" }
  | { type: "expand"; part: number; side: Side }
  | { type: "revealPart"; part: number; keepsFocus: boolean }
  | { type: "revealNote"; note: number }
  | { type: "faultsOf"; part: number }
  | { type: "chooseFault" | "chooseCase"; index: number };
