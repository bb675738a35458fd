import * as z from "zod/mini";
import type { Job } from "../job";
import type { DppmOptions, DppmReport, VolumeOptions, VolumeReport } from "./api";
import { dppmShape, volumeShape } from "./options";
import type { VolumePage } from "./page";
import type { Claimed, HelperOptions } from "./team";

/** Diagnoses a folder of logs, and says what is failing. */
export const volumeJob: Job<VolumeOptions, VolumeReport> = {
  name: "volume",
  options: z.strictObject(volumeShape),
  run: async (options, context) =>
    (await import("./run")).runVolume(options, context).then(({ report }) => report),
};

/** The same for an editor, which gets the page and not an entry for each log. */
export const volumePageJob: Job<
  VolumeOptions,
  Pick<VolumeReport, "mix" | "findings"> & { page: VolumePage }
> = {
  name: "volume-page",
  options: volumeJob.options,
  async run(options, context) {
    const { report, page } = await (await import("./run")).runVolume(options, context);
    return { mix: report.mix, findings: report.findings, page: page() };
  },
};

/** What a helper thread does for those. */
export const volumeHelperJob: Job<HelperOptions, Claimed> = {
  name: "volume-helper",
  options: z.custom<HelperOptions>(),
  run: async (work, context) => (await import("./team")).help(work, context),
};

/** Estimates how many bad chips pass a test set, and selects tests that pass fewer. */
export const dppmJob: Job<DppmOptions, DppmReport> = {
  name: "dppm",
  options: z.strictObject(dppmShape),
  run: async (options, context) => (await import("./dppm")).runDppm(options, context),
};
