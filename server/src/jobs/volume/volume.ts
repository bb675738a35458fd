import * as z from "zod/mini";
import type { Job } from "../job";
import type { VolumeOptions, VolumeReport } from "./api";
import { volumeShape } from "./options";

/** Diagnoses a folder of logs, and says what is failing. */
export const volumeJob: Job<VolumeOptions, VolumeReport> = {
  name: "volume",
  options: z.strictObject(volumeShape),
  run: async (options, context) => (await import("./run")).runVolume(options, context),
};
