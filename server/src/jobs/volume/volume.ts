import * as z from "zod/mini";
import type { Job } from "../job";
import type { DppmOptions, DppmReport, VolumeOptions, VolumeReport } from "./api";
import { dppmShape, volumeShape } from "./options";

/** Diagnoses a folder of logs, and says what is failing. */
export const volumeJob: Job<VolumeOptions, VolumeReport> = {
  name: "volume",
  options: z.strictObject(volumeShape),
  run: async (options, context) => (await import("./run")).runVolume(options, context),
};

/** Estimates how many bad chips pass a test set, and selects tests that pass fewer. */
export const dppmJob: Job<DppmOptions, DppmReport> = {
  name: "dppm",
  options: z.strictObject(dppmShape),
  run: async (options, context) => (await import("./dppm")).runDppm(options, context),
};
