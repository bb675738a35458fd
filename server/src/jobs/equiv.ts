import * as z from "zod/mini";
import { checkEquivalence } from "../equivalence/check";
import type { Side } from "../equivalence/cut-points";
import { matchCircuits, type MatchBy } from "../equivalence/matching";
import { describeSide } from "../equivalence/sides";
import { quote } from "../formats/wording";
import { loadSolver } from "../logic/solver";
import { Random } from "../simulation/random";
import type { NetlistOptions } from "./api";
import { readNetlist, requireNetlist, type Design } from "./design";
import type { EquivOptions, EquivReport } from "./equiv-api";
import { errorIn, InputError } from "./errors";
import type { Job, JobContext } from "./job";
import { requireSequential, sequentialShape } from "./machines/options";
import { netlistShape, path, timeLimitShape } from "./options";
import { readSyntax } from "./syntax";

export const MATCH_BY = ["name", "order"] as const;

/** Every flop is a compare point, on a scan chain or not. */
export const ALL_SCANNED = { scan: "full", unscanned: [] } satisfies Partial<NetlistOptions>;

/** Equivalence of two netlists, flop by flop or from reset. */
export const equivJob: Job<EquivOptions, EquivReport> = {
  name: "equiv",
  options: z.strictObject({
    ...netlistShape,
    ...sequentialShape,
    ...timeLimitShape,
    other: path,
    otherText: z.optional(z.string()),
    otherTop: z.optional(z.string()),
    match: z.optional(z.enum(MATCH_BY)),
  }),
  async run({ sequential, ...all }, context) {
    if (sequential) return (await import("./machines/equiv")).equivFromReset(all, context);
    requireSequential(all, "timeLimit");
    const { other, otherText, otherTop, match = "name", ...first } = all;
    // Behavioural modules stay black boxes, which are alike only if their text is.
    const read = (given: NetlistOptions) => {
      const options = { ...given, ...ALL_SCANNED };
      const design = requireNetlist(readNetlist(options, context));
      return { design, side: describeSide(design, () => readSyntax(options, context).modules) };
    };
    const a = read(first);
    const b = read({ ...first, netlist: other, text: otherText, top: otherTop ?? first.top });
    const netlists: [string, string] = [first.netlist, other];
    const { constraints = {} } = first;
    const inputs = [a, b].flatMap(({ design: { circuit } }) => circuit.names.slice(0, circuit.primaryInputs));
    for (const name of Object.keys(constraints)) {
      if (!inputs.some((input) => input === name || busOf(input) === name))
        throw errorIn(first.netlist, `Neither netlist has an input ${quote(name)} to constrain.`);
    }
    const outcome = await compareSides([a.side, b.side], a.design, context, match, constraints);
    if (!Array.isArray(outcome))
      return { schema: 1, netlists, ...outcome, ...(Object.keys(constraints).length > 0 && { constraints }) };
    const lines = outcome.map(({ side, message }) => errorIn(netlists[side], message).message);
    if (match === "name")
      lines.push("Ports and flops are paired by name. '--match order' pairs them by position.");
    if (outcome.every(({ message }) => / flops?\b/.test(message)))
      lines.push("'--sequential' compares designs whose flops differ.");
    throw new InputError(lines.join("\n"));
  },
};

const busOf = (input: string) => input.replace(/\[-?\d+\]$/, "");

/** The comparison, or else the ports and flops that have no partner. */
export async function compareSides(
  sides: [Side, Side],
  { settings }: Design,
  context: JobContext<never>,
  match: MatchBy = "name",
  constraints: Record<string, 0 | 1> = {},
) {
  const held = new Map(Object.entries(constraints));
  const heldAt = (input: string) => held.get(input) ?? held.get(busOf(input));
  const matching = matchCircuits(sides, match, (input) => heldAt(input) !== undefined);
  if (matching.mismatches.length > 0) return matching.mismatches;
  return checkEquivalence(sides, matching, {
    solver: await loadSolver(context.cancellation),
    random: new Random(settings.seed),
    conflictLimit: settings.conflictLimit,
    heldAt,
    onProgress(done, total) {
      context.cancellation.check();
      context.progress({ phase: "SAT", done, total });
    },
  });
}
