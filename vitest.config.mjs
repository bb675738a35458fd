import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** These replace a module, which the files that share a process must not see. */
const MOCKING = ["test/repair/proof.test.ts"];

export default defineConfig({
  define: { DIST_FOLDER: JSON.stringify(fileURLToPath(new URL("dist", import.meta.url))) },
  test: {
    // Loading and warming up the source anew for each file would take longer than most files' tests.
    projects: [
      {
        extends: true,
        test: {
          name: "shared",
          include: ["test/**/*.test.ts"],
          exclude: ["test/editor/**", ...MOCKING],
          isolate: false,
        },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
    restoreMocks: true,
    unstubEnvs: true,
    globalSetup: "test/support/announce-corpus.ts",
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
  },
});
