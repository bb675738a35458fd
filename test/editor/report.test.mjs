// The report in a real workbench.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "mocha";
import { openWorkbench, sights } from "./harness/index.mjs";
import { VSIX } from "./project.mjs";

const NET = "<img/src=x>&amp;";
const FILES = {
  "top.v": "module top(input a, b, output y);\n  absorb u(a, b, y);\nendmodule\n",
  "50%41 & #1.v": `module absorb(input a, b, output y);\n  and (\\${NET} , a, b);\n  or (y, a, \\${NET} );\nendmodule\n`,
  "one.test": "1: 11\n",
};

describe("The report in the workbench", () => {
  let user, see, folder, report;
  const headline = (name, value) => report.locator("dl div", { hasText: `${name}${value}` }).waitFor();
  const place = () => report.getByRole("link", { name: "50%41 & #1.v:2:8" }).first();
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "faultlens-report-"));
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    user = await openWorkbench({
      vsix: [VSIX],
      folder,
      settings: { "workbench.editor.enablePreview": false },
    });
    see = sights(user.page);
    report = user.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  });
  after(async () => {
    await user?.close();
    rmSync(folder, { recursive: true });
  });

  it("shows coverage, charts and findings in the editor's colours, with names as text", async () => {
    await user.openFile("top.v");
    await see.status("untestable").waitFor();
    await user.runCommand("FaultLens: Show Report");
    await headline("Test coverage", "100.00%");
    assert.equal(await report.locator("figure").getByRole("img").count(), 4);
    assert.equal(await report.locator("mark").first().innerText(), `\\${NET}`);
    assert.equal(await report.locator("img, script").count(), 0);
    const background = (element) => globalThis.getComputedStyle(element).backgroundColor;
    assert.equal(
      await report.locator("body").evaluate(background),
      await user.page.locator(".monaco-editor-background").first().evaluate(background),
    );
  });

  it("exports the active report", async () => {
    await user.runCommand("FaultLens: Export Report");
    await user.pick("SARIF");
    await user.acceptInput(/top\.sarif$/);
    await see.message("Wrote top.sarif").waitFor();
    const { runs } = JSON.parse(readFileSync(join(user.folder, "top.sarif"), "utf8"));
    assert.equal(runs[0].results[0].ruleId, "redundant-fault");
  });

  it("a place leads to its source, from the keyboard", async () => {
    await place().press("Enter");
    await user.page
      .locator('[id="status.editor.selection"]', { hasText: `(${NET.length + 1} selected)` })
      .waitFor();
    await see.line("module absorb").waitFor();
  });

  it("an edit takes the links away, until it is undone", async () => {
    await user.goToLine(1);
    await user.page.keyboard.press("Enter");
    await report.getByText("The design has changed").waitFor();
    assert.equal(await place().count(), 0);
    await user.page.keyboard.press("ControlOrMeta+z");
    await place().waitFor();
  });

  it("other patterns outdate it, and a refresh grades them", async () => {
    await user.openFile("top.v");
    await user.runCommand("FaultLens: Choose Patterns");
    await user.pick("one.test");
    await report.getByRole("link", { name: "Refresh" }).press("Enter");
    await headline("Patterns", "1from one.test");
    await place().waitFor();
  });
});
