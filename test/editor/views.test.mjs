// The fault explorer, the heat map, the inlay hints and the lenses on patterns, in a real workbench.
import assert from "node:assert/strict";
import { after, before, describe, it } from "mocha";
import { openWorkbench, sights } from "./harness/index.mjs";
import { EXAMPLES, lineOf, VSIX } from "./project.mjs";

describe("Views in the workbench", () => {
  let user, see;
  before(async () => {
    user = await openWorkbench({ vsix: [VSIX], folder: EXAMPLES });
    see = sights(user.page);
  });
  after(() => user?.close());

  const cursorAt = (line, options) =>
    user.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor(options);
  const gutter = () => user.page.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]');

  it("the explorer opens on what is untestable, and the keyboard goes to its line", async () => {
    await user.openFile("consensus.bench");
    await user.page.locator(".activitybar").getByRole("tab", { name: "FaultLens" }).click();
    await see.faults.getByText("consensus: 94.11% fault coverage").waitFor();
    // A server that has just started may analyse once more, which replaces the rows.
    for (let attempt = 1; ; attempt++) {
      await see.faultRow("s-a-0 a → both").click();
      try {
        await cursorAt(lineOf("consensus.bench", "both ="), { timeout: 3000 });
        break;
      } catch (error) {
        if (attempt === 5) throw error;
      }
    }
    await see.faultRow("Detected").click();
    await see.faultRow("take_a").waitFor();
    await user.page.keyboard.press("ArrowDown");
    await user.page.keyboard.press("Enter");
    await cursorAt(lineOf("consensus.bench", "INPUT(select)"));
  });

  it("the filter narrows the rows, and a fault shows the values under its test", async () => {
    await user.runCommand("FaultLens: Filter Faults");
    await see.question("Filter faults").waitFor();
    await user.acceptInput(/^$/, "take_b");
    await see.faultRow("Untestable").waitFor({ state: "hidden" });
    await see.faultRow("s-a-0 take_b").hover();
    await see.faultRow("s-a-0 take_b").getByRole("button", { name: "Show Logic Values" }).click();
    await see.line(/take_b\s*=1\s*=\sAND\(other\s*=1/).waitFor();
    await user.runCommand("FaultLens: Clear Fault Filter");
    await see.faultRow("Untestable").waitFor();
  });

  it("SCOAP and the heat map are toggles", async () => {
    assert.equal(await gutter().count(), 0);
    await user.runCommand("FaultLens: Toggle SCOAP Hints");
    await see.line(/other\s*2\/2\/\d/).waitFor();
    await user.runCommand("FaultLens: Toggle Testability Heat Map");
    await gutter().nth(7).waitFor();
    await user.runCommand("FaultLens: Toggle Testability Heat Map");
    await gutter().first().waitFor({ state: "detached" });
  });

  it("a fault is drawn and explained, and an edit takes its row away", async () => {
    await see.faultRow("s-a-0 a → both").hover();
    await see.faultRow("s-a-0 a → both").getByRole("button", { name: "Show in Schematic" }).click();
    await user.page.locator(".tab", { hasText: /schematic/i }).waitFor();
    await see.faultRow("s-a-0 a → both").hover();
    await see.faultRow("s-a-0 a → both").getByRole("button", { name: "Explain" }).click();
    await user.page.locator(".tab", { hasText: "why" }).waitFor();
    await user.runCommand("View: Close All Editors");
    await user.openFile("consensus.bench");
    await see.faultRow("Untestable").waitFor();
    await user.goToLine(lineOf("consensus.bench", "both ="));
    await user.page.keyboard.insertText("both = gnd # ");
    await see.faults.getByText(/consensus: (?!94.11)/).waitFor();
    await see.faultRow("s-a-0 both").waitFor();
    await see.faultRow("a → both").waitFor({ state: "hidden" });
  });

  it("each pattern says what it adds, and shows its values", async () => {
    await user.openFile("adder.test");
    // A tab's tooltip would cover the lens.
    await user.page.mouse.move(0, 0);
    await see.lens("grade against a netlist").click();
    await user.pick("adder.v");
    await see.faultRow("Undetected").waitFor();
    await user.page
      .locator(".codelens-decoration a", { hasText: /\+\d+\sfaults.*so\sfar/ })
      .nth(1)
      .click();
    await see.line(/total\s*=11111/).waitFor();
  });
});
