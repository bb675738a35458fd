/** Event-driven simulation as an editor command. */
import { InputError } from "../jobs/errors";
import { simulateJob } from "../jobs/simulate";
import { formatReport } from "../jobs/text-report";
import { DEFAULT_MAX_FINDINGS, type Analyses } from "./analyses";
import type { AsynchronousCommands } from "./asynchronous-protocol";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { Marks } from "./marks";

const DEFAULT_VECTORS = 100;

export function asynchronousHandlers(analyses: Analyses, marks: Marks): Handlers<AsynchronousCommands> {
  return {
    async "faultlens.simulateAsynchronous"(controls, uri, request) {
      const { patterns: given, random, shorts, waveforms, ...others } = request ?? {};
      if (waveforms && !isOnDisk(waveforms)) throw new InputError("Name a file on disk for the waveforms.");
      const patterns = given ? pathOf(given) : analyses.entries.get(uri)?.results?.patternsPath;
      const report = await marks.run(
        controls,
        uri,
        simulateJob,
        {
          ...others,
          ...(random === undefined && patterns ? { patterns } : { random: random ?? DEFAULT_VECTORS }),
          asynchronous: true,
          shorts: shorts && pathOf(shorts),
          waveforms: waveforms && pathOf(waveforms),
        },
        { name: "asynchronous", rules: ["race", "oscillation", "ignored-delay"], live: !waveforms },
      );
      return formatReport(report, { maxFindings: DEFAULT_MAX_FINDINGS });
    },
  };
}
