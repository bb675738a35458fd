/** Volume diagnosis: list the logs, make a record of each, and report on the records. */
import { resolve } from "node:path";
import { Sites } from "../../volume/sites";
import { errorIn } from "../errors";
import type { JobContext } from "../job";
import { openTestFloor } from "../test-floor";
import type { VolumeOptions, VolumeReport } from "./api";
import { listLogs, logRecorder } from "./records";
import { volumeReport } from "./report";

export async function runVolume(options: VolumeOptions, context: JobContext): Promise<VolumeReport> {
  const { files } = context;
  const { output, html } = options;
  const floor = await openTestFloor(options, context);
  const logs = listLogs(options.logs, files);
  for (const path of [output, html]) {
    if (path === undefined) continue;
    files.checkOutput(path);
    if (logs.some((log) => resolve(options.logs, log) === resolve(path)))
      throw errorIn(path, "This is one of the logs. Choose another name for the output.");
  }
  const sites = new Sites(floor);
  const recordOf = logRecorder(floor, sites, options, files);
  const records = logs.map((log, done) => {
    context.progress({ phase: "diagnosing", done, total: logs.length });
    return recordOf(log);
  });
  const report = volumeReport(floor, sites, records, options);
  if (output !== undefined) files.write(output, `${JSON.stringify(report)}\n`);
  return report;
}
