// The product's modules in this process, for what the command line would hide or repeat.
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

/** All that some modules of `server/src` export. The bundle goes into `folder`. */
export function loadSource(folder, modules) {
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
  return createRequire(import.meta.url)(outfile);
}
