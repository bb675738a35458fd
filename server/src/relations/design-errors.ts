/**
 * Which design errors no input can reveal (Radecka and Zilic, "Identifying Redundant Gate Replacements in
 * Verification by Error Modeling", ITC 2001). Simulation goes first. The exact method, the paper's section 4, then
 * asks of each error left whether gate and replacement can differ while that is seen at an output.
 */
import type { Graph } from "../circuit/circuit";
import type { View } from "../logic/encoder";
import { DontCares } from "./dont-cares";
import { replacementOf, type DesignError } from "./error-list";
import type { Gates } from "./gates";
import { FAULT_FREE, Refinement, type RefinementOptions } from "./refinement";
import { judgeWithUnknowns } from "./unknown-nets";
import { hasTwoViews, viewOf } from "./view";

export const ERROR_METHODS = ["exact", "dont-care"] as const;

/** `detected` has a test. `unproved` is what the don't-care method takes to have one. */
export type ErrorVerdict = "detected" | "redundant" | "constrained" | "unproved" | "aborted";

interface Options extends Omit<RefinementOptions, "focus"> {
  method: (typeof ERROR_METHODS)[number];
}

/** An error that no pattern reveals is redundant only if the chip has no use for the difference either. */
export async function judgeErrors(
  circuit: Graph,
  gates: Gates,
  errors: readonly DesignError[],
  options: Options,
): Promise<ErrorVerdict[]> {
  const verdicts = await judgeIn("tester", errors);
  const revise = async (verdict: ErrorVerdict, judge: (chosen: DesignError[]) => Promise<ErrorVerdict[]>) => {
    const chosen = [...verdicts.keys()].filter((index) => verdicts[index] === verdict);
    const revised = await judge(chosen.map((index) => errors[index]));
    chosen.forEach((index, at) => (verdicts[index] = revised[at]));
  };
  if (hasTwoViews(circuit)) {
    await revise("redundant", async (chosen) =>
      (await judgeIn("chip", chosen)).map((verdict) => (verdict === "detected" ? "constrained" : verdict)),
    );
  }
  await revise("detected", (chosen) => judgeWithUnknowns(circuit, gates, chosen, options));
  return verdicts;

  async function judgeIn(view: View, chosen: readonly DesignError[]): Promise<ErrorVerdict[]> {
    const viewed = viewOf(circuit, view);
    const replacements = chosen.map((error) => replacementOf(gates, viewed, error));
    const refinement = new Refinement(viewed.graph, replacements, {
      ...options,
      focus: new Set([FAULT_FREE]),
    });
    const screened = refinement.screen();
    const { leaders, unresolved } = options.method === "exact" ? await refinement.prove() : screened;
    const open = new Map(unresolved.flat().map((member): [number, ErrorVerdict] => [member, "aborted"]));
    if (options.method === "dont-care") {
      const dontCares = new DontCares(viewed.graph, options);
      for (const member of open.keys())
        if (member !== FAULT_FREE)
          open.set(member, await dontCares.judge(replacements[member], chosen[member].gate.formula));
    }
    return Array.from(leaders, (leader) =>
      leader === FAULT_FREE ? "redundant" : (open.get(leader) ?? "detected"),
    );
  }
}
