/** The redundancy in RTL that is its designer's doing, in the designer's terms. `docs/rtl.md` has the rules. */
import type { Problem, ProblemRule } from "../../formats/problem";
import type { Syntax } from "../../formats/rtl/syntax-tree";
import type { Sources } from "../../formats/source";
import type { Cancellation } from "../../runtime/cancellation";
import { Unsupported } from "../logic";
import type { RtlSource } from "../front-end";
import { deadBranches } from "./branches";
import { constantBits } from "./constant-bits";
import { Judge } from "./judge";
import { undrivenSignals, unusedSignals } from "./signals";
import { cancellingTerms, equalBranches, overriddenAssignments } from "./statements";
import { redundantTerms } from "./terms";
import { Written } from "./written";

export type Lint = Problem<
  ProblemRule | "dead-branch" | "redundant-fault" | "unused-logic" | "constant-bits"
>;

export function lintRtl(source: RtlSource, sources: Sources, cancellation: Cancellation): Lint[] {
  const { outline, text, variants } = source;
  // A stub leaves its ports unused on purpose, and a module without outputs is a monitor.
  if (outline.statements.length === 0 || !outline.signals.some(({ isObserved }) => isObserved)) return [];
  const found: Lint[] = [...unusedSignals(outline, text.unseen), ...undrivenSignals(outline, text.unseen)];
  try {
    const judge = new Judge(new Written(source, sources), variants, cancellation);
    const explained = new Set<Syntax>();
    found.push(
      ...overriddenAssignments(judge),
      ...deadBranches(judge, explained),
      ...equalBranches(judge, explained),
    );
    found.push(...redundantTerms(judge, explained), ...cancellingTerms(judge), ...constantBits(judge));
  } catch (error) {
    // Lowering meets the same limit, and says so.
    if (!(error instanceof Unsupported)) throw error;
  }
  return found;
}
