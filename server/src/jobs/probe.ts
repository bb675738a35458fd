import * as z from "zod/mini";
import { replay } from "../diagnosis/dialogue";
import { countFails } from "../diagnosis/evidence";
import { diagnose } from "../diagnosis/pipeline";
import { counted } from "../formats/wording";
import { chipReport } from "./diagnosis-report";
import { errorIn, InputError } from "./errors";
import type { Job, JobContext } from "./job";
import type { ProbeAnswer, ProbeOptions, ProbeReport, ProbeStep } from "./narrowing-api";
import { chainGuide, moduleGuide, netGuide, type Guide } from "./probe-guides";
import { logShape, openTestFloor, readChip } from "./test-floor";

export const PROBE_METHODS = ["net", "module", "chain"] as const;
export const PROBE_ANSWERS = ["good", "bad"] as const;

/** Past these, a walk back from a failing output is the better bet. */
const LEADING_CANDIDATES = 3;

/** Names the next thing to measure on a failing chip, or what the measurements so far have found. */
export const probeJob: Job<ProbeOptions, ProbeReport> = {
  name: "probe",
  options: z.strictObject({
    ...logShape,
    by: z.optional(z.enum(PROBE_METHODS)),
    answers: z.optional(z.array(z.enum(PROBE_ANSWERS))),
  }),
  run: async (options, context) => (await openProbing(options, context))(options.answers ?? []),
};

/** The report after some answers. */
export type Probing = (answers: readonly ProbeAnswer[]) => Promise<ProbeReport>;

/** Reads and diagnoses once, for any number of lists of answers. */
export async function openProbing(options: ProbeOptions, context: JobContext): Promise<Probing> {
  const floor = await openTestFloor(options, context);
  const chip = readChip(floor, options, context.files);
  const { log } = chip;
  if (countFails(log) === 0)
    throw errorIn(options.failLog, "The log has no fails, so there is nothing to probe.");
  context.progress({ phase: "diagnosing", done: 0, total: 1 });

  const failsChainTest = log.flushFails.some((fails) => fails.length > 0);
  const mayBeNets = options.by === "net" || (options.by === undefined && !failsChainTest);
  const candidates = mayBeNets ? diagnose(chip, { candidates: LEADING_CANDIDATES }).candidates : [];
  const isChainBroken = failsChainTest || candidates.at(0)?.suspects[0].model === "chain";
  const by = options.by ?? (isChainBroken ? "chain" : "net");
  if (by !== "chain" && !log.fails.ones.some(Boolean))
    throw errorIn(options.failLog, "Only the chain test fails. Use --by chain.");
  const notes =
    by !== "chain" && isChainBroken
      ? ["A scan chain seems broken, so the patterns may not load as they should. Try --by chain first."]
      : [];

  const follow =
    <Question, Conclusion>(guide: Guide<Question, Conclusion>): Probing =>
    async (answers) => {
      const { asked, next } = replay(
        guide.start(),
        answers.map((answer) => answer === "good"),
      );
      if (asked.length < answers.length)
        throw new InputError(
          `error: Too many answers: the search ends after ${counted(asked.length, "answer")}, not ${answers.length}.`,
        );
      const steps: ProbeStep[] = [];
      for (const [at, question] of asked.entries())
        steps.push({ ...(await guide.ask(question)), answer: answers[at] });
      return {
        ...chipReport(floor, log, chip.observations),
        by,
        steps,
        ...(next.done
          ? { conclusion: guide.conclude(next.value) }
          : { question: await guide.ask(next.value) }),
        notes: [...notes, ...guide.notes],
      };
    };
  if (by === "net") return follow(netGuide(floor, chip, candidates));
  return by === "module" ? follow(moduleGuide(floor, chip)) : follow(chainGuide(floor, chip));
}
