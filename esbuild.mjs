// Builds the kernel and every bundle into dist/; with --types, the library's declarations too.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./scripts/notices.mjs";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
mkdirSync("dist", { recursive: true });

async function buildKernel() {
  const output = "dist/kernel.wasm";
  const inputs = readdirSync("server/kernel").map((file) => `server/kernel/${file}`);
  inputs.push("server/src/circuit/gate.ts", "server/src/simulation/search-result.ts", "esbuild.mjs");
  if (existsSync(output) && inputs.every((file) => statSync(file).mtimeMs < statSync(output).mtimeMs)) return;
  const { default: asc } = await import("assemblyscript/asc");
  const flags = "--enable simd -O3 --runtime stub --noAssert --use abort=".split(" ");
  const { error } = await asc.main(["server/kernel/index.ts", "-o", output, ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;
}

const yosysResources = {
  name: "yosys-resources",
  setup(bundler) {
    const path = join(process.cwd(), "server/src/rtl/yosys-resources.ts");
    bundler.onResolve({ filter: /resources-yosys\.js$/ }, () => ({ path }));
  },
};

function bundle(entryPoints, banner = "") {
  return build({
    entryPoints,
    outdir: "dist",
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    mainFields: ["module", "main"],
    external: ["vscode"],
    plugins: [yosysResources],
    metafile: true,
    // Less text compiles sooner at every start. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // cadical-wasm is an ES module, and asks where it is.
    define: { DIST_FOLDER: "__dirname", "import.meta.url": "__filename" },
    banner: { js: banner },
    logLevel: "warning",
  });
}

async function writeProjectSchema() {
  const { outputFiles } = await build({
    entryPoints: ["server/src/jobs/json-schema.ts"],
    bundle: true,
    format: "esm",
    write: false,
  });
  const code = Buffer.from(outputFiles[0].contents).toString("base64");
  const { projectJsonSchema } = await import(`data:text/javascript;base64,${code}`);
  writeFileSync("dist/faultlens.schema.json", `${JSON.stringify(projectJsonSchema(), null, 2)}\n`);
}

const [, , ...bundles] = await Promise.all([
  buildKernel(),
  writeProjectSchema(),
  bundle({ cli: "server/src/cli/main.ts" }, "#!/usr/bin/env node"),
  bundle({
    index: "server/src/index.ts",
    worker: "server/src/jobs/worker.ts",
    server: "server/src/lsp/main.ts",
    navigation: "server/src/lsp/navigation-worker.ts",
    yosys: "server/src/rtl/yosys-worker.ts",
    extension: "client/extension.ts",
  }),
  build({
    entryPoints: {
      "schematic-view": "client/schematic/view.ts",
      "schematic-style": "client/schematic/view.css",
    },
    outdir: "dist",
    bundle: true,
    minify: true,
    metafile: true,
  }),
]);
const { resolve } = createRequire(import.meta.url);
copyFileSync(resolve("cadical-wasm/cadical.wasm"), "dist/cadical.wasm");
copyFileSync(resolve("elkjs/lib/elk-worker.min.js"), "dist/elk.js");
const yosys = dirname(resolve("@yowasp/yosys"));
for (const file of readdirSync(yosys))
  if (file.endsWith(".wasm")) copyFileSync(join(yosys, file), `dist/${file}`);
writeNotices(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
if (process.argv.includes("--types")) {
  execFileSync(process.execPath, [resolve("typescript/bin/tsc"), "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}
