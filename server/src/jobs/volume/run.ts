/** Volume diagnosis: list the logs, make a record of each, and report on the records. */
import { resolve } from "node:path";
import { formatVolumePage } from "../../reports/volume-page";
import { Sites } from "../../volume/sites";
import { readDesign, requireCircuit } from "../design";
import { errorIn } from "../errors";
import type { JobContext } from "../job";
import { testFloorOf } from "../test-floor";
import type { VolumeOptions, VolumeReport } from "./api";
import { gatherRecords } from "./gathering";
import { volumePage, type VolumePage } from "./page";
import { listLogs } from "./records";
import { volumeReport } from "./report";

export async function runVolume(
  options: VolumeOptions,
  context: JobContext,
): Promise<{ report: VolumeReport; page: () => VolumePage }> {
  const { files } = context;
  const { output, html } = options;
  if (output !== undefined && html !== undefined && resolve(output) === resolve(html))
    throw errorIn(output, "The result and the page need a file each.");
  const floor = testFloorOf(requireCircuit(await readDesign(options, context)), options, context);
  const logs = listLogs(options.logs, files);
  for (const path of [output, html]) {
    if (path === undefined) continue;
    files.checkOutput(path);
    if (logs.some((log) => resolve(options.logs, log) === resolve(path)))
      throw errorIn(path, "This is one of the logs. Choose another name for the output.");
  }
  const sites = new Sites(floor);
  const { records, journal } = await gatherRecords(floor, sites, logs, options, context);
  const report = volumeReport(floor, sites, records, options);
  if (output !== undefined) files.write(output, `${JSON.stringify(report)}\n`);
  const page = () => volumePage(floor.design, report, options.logs);
  if (html !== undefined) files.write(html, formatVolumePage(page().content));
  journal?.remove();
  return { report, page };
}
