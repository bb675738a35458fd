import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../support/jobs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const hasNeovim = spawnSync("nvim", ["--version"]).status === 0;

test.skipIf(!hasNeovim)("Neovim, set up as the manual says, gets the diagnostic and the hover", () => {
  const [, setUp] = /```lua\n([^]*?)```/.exec(readFileSync(join(root, "docs/editor.md"), "utf8"));
  const folder = folderWith({ "init.lua": setUp, faultlens: '#!/bin/sh\nexec "$NODE" "$CLI" "$@"\n' });
  chmodSync(join(folder, "faultlens"), 0o755);
  const headless = ["--headless", "-u", join(folder, "init.lua"), "-i", "NONE", "-n"];
  const env = {
    ...process.env,
    PATH: folder + delimiter + process.env.PATH,
    NODE: process.execPath,
    CLI: "dist/cli.js",
  };
  const output = execFileSync(
    "nvim",
    [...headless, "examples/consensus.bench", "-S", "test/lsp/neovim.lua"],
    { cwd: root, env, encoding: "utf8" },
  );
  expect(JSON.parse(output)).toEqual({
    rule: "redundant-fault",
    line: "both = AND(a, b)",
    hover: expect.stringContaining("**untestable**"),
  });
});
