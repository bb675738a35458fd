/** The report as editor commands: of the unsaved text, and of the patterns that were chosen for it. */
import { existsSync } from "node:fs";
import { URI } from "vscode-uri";
import { InputError } from "../jobs/errors";
import { reportPageJob } from "../jobs/report-page";
import { JobRunner, type Controls } from "../jobs/runner";
import { reportJob } from "../jobs/write-report";
import type { Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { ReportCommands } from "./report-protocol";

export function reportHandlers(analyses: Analyses, openUris: () => string[]): Handlers<ReportCommands> {
  const runner = new JobRunner();
  async function inputOf(uri: string, given: Controls) {
    const { options, controls } = await analyses.jobInput(uri);
    return {
      options: { ...options, patterns: analyses.choices.get(uri)?.patterns },
      controls: { ...controls, ...given },
    };
  }
  return {
    async "faultlens.showReport"(given, uri) {
      const { options, controls } = await inputOf(uri, given);
      const page = await runner.run(reportPageJob, options, controls);
      // The client compares later statuses with the one that it has when the page arrives.
      await analyses.settled(uri);
      return { ...page, uris: Object.fromEntries(openUris().map((each) => [pathOf(each), each])) };
    },

    async "faultlens.exportReport"(given, uri, outputUri, table) {
      const output = outputUri ? pathOf(outputUri) : pathOf(uri).replace(/(\.\w+)?(\.gz)?$/, ".html");
      if (!isOnDisk(outputUri ?? uri)) throw new InputError("Name a file on disk for the report.");
      if (!outputUri && existsSync(output))
        throw new InputError(`${output} exists. Name it to replace it, or name another file.`);
      const { options, controls } = await inputOf(uri, given);
      await runner.run(reportJob, { ...options, output, table: table ?? undefined }, controls);
      return URI.file(output).toString();
    },
  };
}
