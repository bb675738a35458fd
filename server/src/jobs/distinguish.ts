import * as z from "zod/mini";
import type { Suspect } from "../diagnosis/chip";
import { distinguish } from "../diagnosis/distinguishing";
import { toFindings } from "../findings/finding";
import { counted } from "../formats/wording";
import { Random } from "../simulation/random";
import { logCommand } from "./command-text";
import { suspectEntry } from "./diagnosis-report";
import type { Job } from "./job";
import type { DistinguishOptions, DistinguishReport, SuspectGroup } from "./narrowing-api";
import { path } from "./options";
import { writerFor } from "./pattern-writers";
import { MOST_SUSPECTS, namedSuspects, remainingSuspects } from "./remaining-suspects";
import { summarize } from "./report";
import { logShape } from "./test-floor";

/** Writes patterns that tell the remaining suspects apart, and proves it of those that none can. */
export const distinguishJob: Job<DistinguishOptions, DistinguishReport> = {
  name: "distinguish",
  options: z.strictObject({
    ...logShape,
    failLog: z.optional(path),
    suspects: z.optional(z.array(z.string()).check(z.maxLength(MOST_SUSPECTS))),
    output: path,
  }),
  async run(options, context) {
    const { output, failLog } = options;
    const writer = writerFor(output);
    const { floor, observations, notes, ...found } = options.suspects?.length
      ? await namedSuspects(options, options.suspects, context)
      : await remainingSuspects(options, context);
    const { design, circuit, member } = floor;
    const { seed, conflictLimit, rules } = design.settings;
    context.files.checkOutput(output);

    const sets = found.sets.map((set) => set.filter((suspect) => logicOf(suspect).length > 0));
    const skipped = found.sets.flat().filter((suspect) => logicOf(suspect).length === 0);
    const { patterns, groups } = await distinguish(
      floor,
      sets.map((set) => set.map(logicOf)),
      {
        conflictLimit,
        random: new Random(seed),
        cancellation: context.cancellation,
        onProgress: (done, total) => context.progress({ phase: "distinguishing", done, total }),
      },
    );
    const report: DistinguishReport = {
      schema: 1,
      circuit: summarize(circuit),
      suspects: sets.flat().length,
      patterns: patterns.count,
      groups: groups.flatMap((ofSet, set) =>
        ofSet.map(({ members, isProved }): SuspectGroup => ({
          status: members.length === 1 ? "alone" : isProved ? "proved" : "unresolved",
          suspects: members.map((member) => suspectEntry(floor, sets[set][member])),
        })),
      ),
      skipped: skipped.map((suspect) => suspectEntry(floor, suspect)),
      notes,
      findings: toFindings(observations, design.sources, rules),
    };
    notes.push(...notesOn(report, sets.filter((set) => set.length > 1).flat()));
    if (patterns.count === 0) return report;

    context.files.write(output, writer.format(circuit, member, patterns));
    report.output = output;
    if (writer.hasChainTest && circuit.chains.length > 0) report.patterns++;
    if (/\.s?v$/i.test(output))
      notes.push(
        "Diagnosis cannot read a test bench. With the same seed, a .stil file gets the same patterns.",
      );
    else if (failLog !== undefined) {
      const tested = { ...options, failLog, patterns: options.patterns ?? design.settings.patterns };
      const retestLog = `${output.replace(/\.\w+$/, "")}.fail`;
      const isTaken = [tested, ...(options.retests ?? [])].some((each) => each.failLog === retestLog);
      const log = isTaken ? `${output}.fail` : retestLog;
      report.retest = logCommand("diagnose", tested, "--patterns", output, "--fail-log", log);
    }
    return report;
  },
};

const logicOf = ({ defects }: Suspect) => defects.filter((defect) => defect.kind !== "chain");

function notesOn({ patterns, groups, skipped }: DistinguishReport, compared: readonly Suspect[]): string[] {
  const notes: string[] = [];
  const has = (status: SuspectGroup["status"]) => groups.some((group) => group.status === status);
  if (patterns === 0) {
    const why = has("unresolved")
      ? "no pattern was found"
      : has("proved")
        ? "no pattern can tell these suspects apart"
        : "there are no two suspects to compare";
    notes.push(`No file is written, since ${why}.`);
  }
  if (has("unresolved"))
    notes.push("The search gave up on the unresolved groups. A higher --conflict-limit may settle them.");
  const conditional = compared.filter(({ model }) => model === "conditional");
  const bare = conditional.filter(({ defects }) => defects.some((each) => !("when" in each && each.when)));
  if (conditional.length > bare.length)
    notes.push(
      "A conditional suspect is taken to act just when its condition holds. Proofs hold only if it does.",
    );
  if (bare.length > 0)
    notes.push(
      `With no condition known, ${counted(bare.length, "conditional suspect")} had to be compared as always stuck. The chip may not act so in the new patterns, and proofs hold only if it does.`,
    );
  if (skipped.some(({ model }) => model === "chain"))
    notes.push("No patterns are made for suspects on a scan chain. Use 'faultlens probe --by chain'.");
  return notes;
}
