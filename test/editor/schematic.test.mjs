// The schematic in a real workbench. With SCREENSHOTS set to a folder, it is also taken there in each kind of theme.
import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before, describe, it } from "mocha";
import { openWorkbench, sights } from "./harness/index.mjs";
import { EXAMPLES, lineOf, VSIX } from "./project.mjs";

const THEMES = ["Dark Modern", "Dark High Contrast", "Light Modern"];
const HOSTILE = "<img/src=x/onerror=alert(1)>";

describe("The schematic in the workbench", () => {
  let user, view, keyboard;
  before(async () => {
    user = await openWorkbench({ vsix: [VSIX], folder: EXAMPLES });
    view = user.page.frameLocator("iframe.webview").frameLocator("#active-frame");
    keyboard = user.page.keyboard;
    const chain = Array.from({ length: 40 }, (_, at) => `not (n${at + 1}, n${at});`);
    const text = `module m (input n0, output y);\n${chain.join("\n")}\nnot (y, n40);\nendmodule\n`;
    await writeFile(join(user.folder, "chain.v"), text.replaceAll("n39", `\\${HOSTILE} `));
  });
  after(() => user?.close());

  const shows = (selector, hasText) =>
    view.locator(selector, { hasText }).first().waitFor({ state: "attached" });
  const current = (title) => shows("[data-status=current] h1", title);
  const cursorAt = (line) =>
    user.page.locator(".editor-instance .active-line-number", { hasText: String(line) }).waitFor();
  const camera = () => view.locator(".circuit").getAttribute("transform");

  async function screenshots(name) {
    for (const theme of process.env.SCREENSHOTS ? THEMES : []) {
      await user.runCommand("Preferences: Color Theme");
      await user.page.getByPlaceholder(/Select Color Theme/).fill(theme);
      await user.pick(theme);
      await user.page.waitForTimeout(1500);
      await user.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name} ${theme}.png`) });
    }
  }

  it("draws the conflict behind the redundancy at the cursor", async () => {
    await user.openFile("arbiter.v");
    await sights(user.page).lens("fault coverage").waitFor();
    await user.runCommand("View: Close Primary Side Bar");
    await user.goToLine(lineOf("arbiter.v", "and (overlap"), 9);
    await user.runCommand("FaultLens: Show Schematic");
    await current("overlap /0 is untestable");
    await shows(".tag.clash");
    await screenshots("conflict");
  });

  it("moves, zooms, pans and exports by the keyboard, and goes to the source", async () => {
    await view.locator(".part.chosen").focus();
    await keyboard.press("ArrowRight");
    await shows(".part:focus", /^OR, drives busy/);
    for (const key of ["+", "Shift+ArrowLeft", "0"]) {
      const before = await camera();
      await keyboard.press(key);
      assert.notEqual(await camera(), before);
    }
    await keyboard.press("e");
    await user.acceptInput(/arbiter\.svg$/);
    await user.page.locator(".quick-input-box input").waitFor({ state: "hidden" });
    await view.locator(".part.chosen").focus();
    await keyboard.press("Enter");
    await cursorAt(lineOf("arbiter.v", "or  (busy"));
    assert.match(
      await readFile(join(user.folder, "arbiter.svg"), "utf8"),
      /^<svg.*overlap \/0 is untestable/,
    );
  });

  it("follows an edit, and says so when it cannot", async () => {
    await user.goToLine(lineOf("arbiter.v", "or  (busy"), 14);
    await keyboard.type(")");
    await shows("[data-status=outdated] #reason", /Outdated.*arbiter\.v:\d+/);
    await keyboard.press("Backspace");
    for (let letter = 0; letter < "grant[0], ".length; letter++) await keyboard.press("Delete");
    await current("overlap /0 has a test");
    await shows(".tag.effect", "1/0");
    await screenshots("test");
  });

  it("expands a gate by a key or a click, and keeps a hostile name as text", async () => {
    await user.openFile("chain.v");
    await sights(user.page).lens("fault coverage").waitFor();
    await user.goToLine(40, 7);
    await user.runCommand("FaultLens: Show Schematic");
    await current(HOSTILE);
    await shows("#count", "6 of 43");
    assert.equal(await view.locator("img").count(), 0);
    await view.locator(".part.chosen").focus();
    for (const key of ["ArrowLeft", "ArrowLeft", "i"]) await keyboard.press(key);
    await shows("#count", "7 of 43");
    await keyboard.press("0");
    await view.locator(".more[data-side=fanIn]").click();
    await shows("#count", "8 of 43");
    await keyboard.press("Backspace");
    await shows("#count", "7 of 43");
    await view.locator(".part", { hasText: "drives n38" }).locator(".body").click();
    await cursorAt(39);
  });

  it("marks the suspects of a diagnosis until it is cleared", async () => {
    const see = sights(user.page);
    await user.runCommand("View: Focus First Editor Group");
    await user.openFile("adder.fail");
    await see.lens(/^Diagnose$/).click();
    await see.action("Show Suspects in Schematic").click();
    await current("Candidate 1: bit1.half stuck at 1");
    await shows(".tag.suspect", "#1");
    await screenshots("suspects");
    await view.locator("#cases").selectOption({ index: 1 });
    await current("Candidate 2");
    await user.runCommand("FaultLens: Clear Diagnosis");
    await shows("[data-status=outdated] #reason", "cleared");
    await screenshots("outdated");
  });
});
