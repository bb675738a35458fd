// The product's diagnosis, in this process, with each design loaded once for all its logs.
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

export function loadProduct(folder) {
  const modules = ["jobs/diagnose", "jobs/test-floor", "jobs/files", "runtime/cancellation"];
  const outfile = join(folder, "product.cjs");
  buildSync({
    stdin: {
      contents: modules.map((each) => `export * from "./server/src/${each}";`).join("\n"),
      resolveDir: root,
    },
    outfile,
    bundle: true,
    platform: "node",
    mainFields: ["module", "main"],
    define: { DIST_FOLDER: JSON.stringify(join(root, "dist")), "import.meta.url": "__filename" },
  });
  const { openTestFloor, readChip, diagnoseChip, Files, Cancellation } = createRequire(import.meta.url)(
    outfile,
  );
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
