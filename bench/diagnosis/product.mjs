// The product's diagnosis, in this process, with each design loaded once for all its logs.
import { join } from "node:path";
import { loadSource } from "../source.mjs";

export function loadProduct(folder) {
  const modules = ["jobs/diagnose", "jobs/test-floor", "jobs/files", "runtime/cancellation"];
  const { openTestFloor, readChip, diagnoseChip, Files, Cancellation } = loadSource(folder, modules);
  const failLog = join(folder, "chip.fail");

  return (design) => {
    const opening = openTestFloor(design, {
      files: new Files(),
      cancellation: new Cancellation(),
      progress() {},
    });
    return async (log, options = {}) => {
      const floor = await opening;
      const start = performance.now();
      const report = await diagnoseChip(
        floor,
        readChip(floor, { failLog }, new Files({ [failLog]: log })),
        options,
      );
      floor.design.sources.files.pop();
      return { ...report, seconds: (performance.now() - start) / 1000 };
    };
  };
}
