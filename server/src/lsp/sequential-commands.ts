/** Sequential fault simulation as an editor command. */
import type { RuleId } from "../findings/rules";
import { simulateJob } from "../jobs/simulate";
import { formatReport } from "../jobs/text-report";
import { DEFAULT_MAX_FINDINGS } from "./analyses";
import type { Handlers } from "./commands";
import { pathOf } from "./documents";
import type { Marks } from "./marks";
import type { SequentialCommands } from "./sequential-protocol";

const rules: RuleId[] = [
  "undetected-fault",
  "blocked-initialisation",
  "unmodelled-storage",
  "pattern-mismatch",
];

export function sequentialHandlers(marks: Marks): Handlers<SequentialCommands> {
  return {
    async "faultlens.gradeSequence"(controls, uri, { patterns, ...choice }) {
      const options = { ...choice, patterns: patterns && pathOf(patterns), sequential: true, findings: true };
      const report = await marks.run(controls, uri, simulateJob, options, {
        name: "sequence",
        rules,
        live: true,
      });
      return formatReport(report, { maxFindings: DEFAULT_MAX_FINDINGS });
    },
  };
}
