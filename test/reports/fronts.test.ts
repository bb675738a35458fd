import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, it } from "vitest";
import { openFile } from "../lsp/editor";
import { folderWith } from "../support/jobs";
import { example } from "./support";

const require = createRequire(import.meta.url);
const MUX = example("consensus.bench");

it("the command line and the library write the same page", async () => {
  const cwd = folderWith({ "mux.bench": MUX });
  const args = [require.resolve("../../dist/cli.js"), "report", "mux.bench", "-o", "a.html"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: expect.stringMatching(/coverage.*Wrote a\.html\n$/s),
  });
  await require("../../dist/index.js").report({
    netlist: join(cwd, "mux.bench"),
    output: join(cwd, "b.html"),
  });
  expect(readFileSync(join(cwd, "b.html"), "utf8")).toBe(readFileSync(join(cwd, "a.html"), "utf8"));
});

it("the language server exports the unsaved text beside the netlist, and replaces no file unasked", async () => {
  const mux = await openFile("mux.bench", MUX);
  mux.replace("both = AND(a, b)", "both = AND(b, a)");
  expect(await mux.execute("exportReport")).toBe(mux.editor.uriOf("mux.html"));
  expect(readFileSync(join(mux.editor.folder, "mux.html"), "utf8")).toContain("AND(b, a)");
  await expect(mux.execute("exportReport")).rejects.toThrow("mux.html exists");
});
