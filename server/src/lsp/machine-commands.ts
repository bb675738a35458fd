import { atpgJob } from "../jobs/atpg";
import { equivJob } from "../jobs/equiv";
import { formatEquiv } from "../jobs/equiv-text";
import { predictJob, statesJob } from "../jobs/machines/jobs";
import { formatPrediction } from "../jobs/machines/text";
import { formatReport } from "../jobs/text-report";
import type { Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { pathOf } from "./documents";
import type { MachineCommands } from "./machine-protocol";
import type { Marks } from "./marks";

/** A large design is never done, and to cancel would lose what is settled. */
const LIMITS = { timeLimit: 120 };
const TEXT = { maxFindings: 200 };

export function machineHandlers(analyses: Analyses, marks: Marks): Handlers<MachineCommands> {
  return {
    async "faultlens.exploreStates"(controls, uri, options) {
      const marking = {
        name: "states",
        rules: ["unreachable-state", "scan-only-fault"] as const,
        live: true,
      };
      return formatReport(
        await marks.run(controls, uri, statesJob, { ...LIMITS, ...options }, marking),
        TEXT,
      );
    },

    async "faultlens.predictCoverage"(controls, uri, options) {
      const marking = { name: "predict", rules: ["scan-only-fault"] as const, live: true };
      return formatPrediction(await marks.run(controls, uri, predictJob, { ...LIMITS, ...options }, marking));
    },

    async "faultlens.generateSequences"(controls, uri, output, options) {
      const own = { ...LIMITS, ...options, sequential: true, output: pathOf(output) };
      const marking = { name: "sequences", rules: ["scan-only-fault"] as const };
      return formatReport(await marks.run(controls, uri, atpgJob, own, marking), TEXT);
    },

    async "faultlens.compareMachines"(given, uri, other, own) {
      const { options, controls } = await analyses.jobInput(uri);
      const all = { ...options, ...LIMITS, ...own, sequential: true, other: pathOf(other) };
      return formatEquiv(await marks.runner.run(equivJob, all, { ...controls, ...given }));
    },
  };
}
