/** Fault emulation as editor commands, on the unsaved text. */
import { emulateJob, emulationResultsJob } from "../jobs/emulation/jobs";
import { formatEmulate, formatResults } from "../jobs/emulation/text";
import { InputError } from "../jobs/errors";
import { DEFAULT_MAX_FINDINGS, type Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { EmulationCommands } from "./emulation-protocol";
import type { Marks } from "./marks";

export function emulationHandlers(analyses: Analyses, marks: Marks): Handlers<EmulationCommands> {
  return {
    async "faultlens.emulate"(given, uri, folderUri, choices) {
      if (!folderUri || !isOnDisk(folderUri)) throw new InputError("Name a folder on disk for the emulator.");
      const { options, controls } = await analyses.jobInput(uri);
      const chosen = choices?.lfsr === undefined ? analyses.choices.get(uri)?.patterns : undefined;
      const patterns = choices?.patterns ? pathOf(choices.patterns) : (chosen ?? undefined);
      const all = { ...options, ...choices, patterns, output: pathOf(folderUri) };
      return formatEmulate(await marks.runner.run(emulateJob, all, { ...controls, ...given }));
    },

    async "faultlens.readEmulation"(given, uri, resultsUri) {
      // Live, so that the findings outlast an edit of a comment, and follow a new run.
      const marking = { name: "emulation", rules: ["undetected-fault"], live: true } as const;
      const report = await marks.run(
        given,
        uri,
        emulationResultsJob,
        { results: pathOf(resultsUri) },
        marking,
      );
      return formatResults(report, { maxFindings: DEFAULT_MAX_FINDINGS });
    },
  };
}
