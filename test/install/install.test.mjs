// What a newcomer does, on the last commit: npm run test:install. It needs git, the npm registry and a POSIX shell.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { after, before, describe, it } from "mocha";

const project = fileURLToPath(new URL("../..", import.meta.url));
const consumer = fileURLToPath(new URL("consumer", import.meta.url));
/** Also ends a program that never exits, which mocha cannot interrupt. */
const PATIENCE_MS = 300_000;
/** `npm run` puts our own tools on the PATH, and a newcomer has none of them. */
const PATH = process.env.PATH.split(delimiter).filter((folder) => !folder.includes("node_modules"));
const SHIPPED = [
  "package.json",
  "dist/NOTICES.txt",
  "dist/worker.js",
  "dist/navigation.js",
  "dist/kernel.wasm",
  "dist/cadical.wasm",
  "dist/yosys.js",
  "dist/yosys.core.wasm",
];

let scratch, clone;

function run(cwd, [program, ...args], { path = PATH, status = 0 } = {}) {
  const env = { ...process.env, PATH: path.join(delimiter) };
  const result = spawnSync(program, args, { cwd, env, encoding: "utf8", timeout: PATIENCE_MS });
  assert.ifError(result.error);
  assert.equal(result.status, status, `${program} ${args.join(" ")}\n${result.stdout}${result.stderr}`);
  return result;
}

const newFolder = () => fs.mkdtempSync(join(scratch, "folder-"));

/** A PATH with no editor on it, whatever this computer has. */
function barePath() {
  const bin = newFolder();
  for (const name of ["node", "npm", "sh"])
    fs.symlinkSync(PATH.map((folder) => join(folder, name)).find(fs.existsSync), join(bin, name));
  return bin;
}

function assertShips(files, wanted) {
  assert.deepEqual(
    wanted.filter((file) => !files.includes(file)),
    [],
  );
  assert.deepEqual(
    files.filter((file) => /^(server|client|test|scripts|node_modules)\//.test(file)),
    [],
  );
}

before(() => {
  scratch = fs.mkdtempSync(join(tmpdir(), "faultlens install "));
  clone = join(scratch, "clone");
  run(scratch, ["git", "clone", "--quiet", project, clone]);
});
after(() => fs.rmSync(scratch, { recursive: true, force: true }));

describe("A fresh clone", () => {
  it("npm start installs, builds, analyses an example and says what to do next", () => {
    assert.match(run(clone, ["npm", "start"]).stdout, /'overlap' is redundant[^]*npm run editor/);
    assert.equal(run(clone, ["git", "status", "--porcelain"]).stdout, "");
  });

  it("npm start passes its arguments on, and prints only the result", () => {
    const command = ["npm", "start", "--silent", "--", "analyze", "consensus.bench", "--json"];
    assert.equal(JSON.parse(run(join(clone, "examples"), command).stdout).faults.untestable, 1);
  });

  it("npm run editor installs the extension and opens the examples", () => {
    const bin = barePath();
    fs.writeFileSync(join(bin, "code"), '#!/bin/sh\necho "$*" >> "$0.log"\n', { mode: 0o755 });
    run(clone, ["npm", "run", "editor"], { path: [bin] });
    assert.deepEqual(fs.readFileSync(join(bin, "code.log"), "utf8").trim().split("\n").slice(1), [
      "--install-extension faultlens.vsix --force",
      "examples examples/arbiter.v",
    ]);
  });

  it("npm run editor says what to do when VS Code is not on the PATH", () => {
    const { stderr } = run(clone, ["npm", "run", "editor"], { path: [barePath()], status: 1 });
    assert.match(stderr, /faultlens\.vsix[^]*Install from VSIX/);
  });

  it("the .vsix has the licences and the bundles, and no sources", () => {
    // A zip file holds its names as plain text.
    const zip = fs.readFileSync(join(clone, "faultlens.vsix"), "latin1");
    const files = Array.from(zip.matchAll(/extension\/([\w./-]+\.[a-z]+)/g), ([, file]) => file);
    assertShips(files, [...SHIPPED, "LICENSE.txt", "dist/extension.js", "dist/server.js"]);
  });
});

function pack() {
  const { stdout } = run(clone, ["npm", "pack", "--json", "--pack-destination", scratch]);
  return join(scratch, JSON.parse(stdout)[0].filename);
}

for (const [source, specifier] of [
  ["npm pack", pack],
  ["a git URL", () => `git+${pathToFileURL(clone)}`],
]) {
  describe(`Installed from ${source}`, () => {
    let folder;
    before(() => {
      folder = newFolder();
      fs.cpSync(consumer, folder, { recursive: true });
      fs.copyFileSync(join(clone, "examples/consensus.bench"), join(folder, "mux.bench"));
      fs.writeFileSync(join(folder, "package.json"), "{}");
      run(folder, ["npm", "install", "--no-audit", "--no-fund", specifier()]);
    });

    it("has the licences and the bundles, and no sources or dependencies", () => {
      const files = fs.readdirSync(join(folder, "node_modules/faultlens"), { recursive: true });
      assertShips(files, [...SHIPPED, "LICENSE", "dist/server.js"]);
      const packages = fs.readdirSync(join(folder, "node_modules")).filter((name) => !name.startsWith("."));
      assert.deepEqual(packages, ["faultlens"]);
    });

    it("the faultlens command works", () => {
      const { stdout } = run(folder, ["node_modules/.bin/faultlens", "analyze", "mux.bench", "--json"]);
      assert.equal(JSON.parse(stdout).faults.untestable, 1);
    });

    it("its types check strictly, and require and import both work and let the process exit", () => {
      run(folder, ["node", join(project, "node_modules/typescript/bin/tsc")]);
      assert.equal(run(folder, ["node", "require.cjs"]).stdout, "1\n");
      assert.equal(run(folder, ["node", "import.mjs"]).stdout, "1\ntrue\n");
    });
  });
}
