// The packaged extension in a real VS Code workbench, seen and used as a person would.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before, describe, it } from "mocha";
import {
  buildOtherVerilogExtension,
  openWorkbench,
  runApiSuiteInWorkbench,
  sights,
} from "./harness/index.mjs";
import { EXAMPLES, lineOf, VSIX } from "./project.mjs";

describe("In the workbench", () => {
  let user, see;
  before(async () => {
    user = await openWorkbench({ vsix: [VSIX], folder: EXAMPLES });
    see = sights(user.page);
  });
  after(() => user?.close());

  it("a Verilog netlist gets a squiggle, a lens, a problem and its coverage", async () => {
    await user.openFile("arbiter.v");
    await user.waitForLanguage("Verilog Netlist");
    await see.status(/fault coverage, \d untestable/).waitFor();
    await see.lens(/^\d+\.\d\d%.*untestable/).waitFor();
    await see.squiggles("warning").first().waitFor();
    await see.status("fault coverage").click();
    assert.match(await see.problem("redundant-fault").innerText(), /'overlap' is redundant/);
    await user.runCommand("View: Toggle Panel Visibility");
  });

  it("the hover shows the faults", async () => {
    await user.openFile("arbiter.v");
    const hover = await user.hover(lineOf("arbiter.v", "and (overlap"), "overlap");
    assert.match(await hover.locator("tr", { hasText: "stuck-at-0" }).first().innerText(), /untestable/);
    assert.match(await hover.innerText(), /SCOAP CC0 \d+.*COP P\(1\)/);
  });

  it("the squiggle goes when the redundant logic does", async () => {
    const { keyboard } = user.page;
    await user.openFile("consensus.bench");
    await see.status("1 untestable").waitFor();
    await see.squiggles("warning").waitFor();

    await user.goToLine(lineOf("consensus.bench", "both = "));
    await keyboard.press("Shift+ArrowDown");
    await keyboard.press("Delete");
    await keyboard.press("End");
    for (let left = ", both)".length; left > 0; left--) await keyboard.press("Backspace");
    await see.squiggles("error").waitFor();
    await see.status("not analysed").waitFor();

    await keyboard.type(")");
    await see.status("100.00% fault coverage").waitFor();
    await see.lens("100.00%").waitFor();
    await see.squiggles("error").waitFor({ state: "detached" });
    assert.equal(await see.squiggles("warning").count(), 0);
  });

  it("a squiggle on RTL goes with its cause, and comes back with it", async () => {
    const { keyboard } = user.page;
    const count = (n) =>
      see
        .squiggles("warning")
        .nth(n - 1)
        .waitFor()
        .then(() => see.squiggles("warning").nth(n).waitFor({ state: "detached" }));
    await user.openFile("timer.v");
    await count(3);
    const line = lineOf("timer.v", "start && stop");
    assert.match(
      await (await user.hover(line, "stop")).innerText(),
      /never true: line \d+ already covers it/,
    );

    await user.goToLine(line, "    else if (start && stop".length + 1);
    for (let left = "stop".length; left > 0; left--) await keyboard.press("Backspace");
    await see.squiggles("error").waitFor();
    await keyboard.type("tick");
    await keyboard.press("Escape");
    await see.status("fault coverage").waitFor();
    await count(2);

    for (let left = "tick".length; left > 0; left--) await keyboard.press("Backspace");
    await keyboard.type("rst");
    await keyboard.press("Escape");
    await count(3);
  });

  it("the palette analyses", async () => {
    await user.openFile("adder.v");
    await user.waitForLanguage("Verilog Netlist");
    await user.runCommand("FaultLens: Analyze Netlist");
    assert.match(await see.message("adder:").innerText(), /\(100\.00%\), 0 untestable/);
  });

  it("the palette chooses patterns, and a lens copies the tests that they lack", async () => {
    await user.openFile("adder.v");
    await user.runCommand("FaultLens: Choose Patterns");
    await user.pick("adder.test");
    assert.match(await see.lens(/\d missed/).innerText(), /fault coverage/);
    await see.squiggles("info").first().waitFor();
    await see.lens("copy tests").click();
    await see.message("Copied").waitFor();

    await user.openFile("adder.test");
    await user.page.keyboard.press("ControlOrMeta+End");
    await user.page.keyboard.press("ControlOrMeta+V");
    await see.line(/^5:/).waitFor();
    await user.openFile("adder.v");
    await see.status("100.00%").waitFor();
  });

  it("a lens generates tests, and asks where to put them", async () => {
    await user.openFile("arbiter.v");
    await user.goToLine(1);
    await see.lens("Generate tests").click();
    await user.acceptInput(/arbiter\.test$/);
    assert.match(await see.message("Wrote").innerText(), /100\.00% test coverage/);
    await see.line("Stuck-at").waitFor();
    assert.match(await readFile(join(user.folder, "arbiter.test"), "utf8"), /^1: [01]{4} [01]{4}$/m);
  });
});

describe("Quick fixes in the workbench", () => {
  let user, see;
  before(async () => {
    user = await openWorkbench({ vsix: [VSIX], folder: EXAMPLES });
    see = sights(user.page);
  });
  after(() => user?.close());

  it("one explains a redundancy, and one removes it", async () => {
    const line = lineOf("consensus.bench", "both = ");
    await user.openFile("consensus.bench");
    await see.status("1 untestable").waitFor();
    await user.quickFix(line, "Explain why");
    await see.line(/is\suntestable/).waitFor();
    await user.runCommand("View: Close Editor");
    await user.openFile("consensus.bench");
    await user.quickFix(line, "Remove this redundancy");
    await see.status("100.00% fault coverage").waitFor();
  });

  it("one waives it, with a reason", async () => {
    await user.openFile("arbiter.v");
    await see.squiggles("warning").first().waitFor();
    await user.quickFix(lineOf("arbiter.v", "and (overlap"), "Waive", "  and (ov".length);
    await user.acceptInput(/^$/, "it covers a glitch");
    await see.line(/faultlens-waive.*glitch/).waitFor();
  });
});

describe("The walkthrough", () => {
  let user;
  before(
    async () =>
      (user = await openWorkbench({
        vsix: [VSIX],
        folder: EXAMPLES,
        viewport: { width: 1600, height: 900 },
      })),
  );
  after(() => user?.close());

  it("goes from a redundancy to its fix, to tests, to a diagnosis", async () => {
    const see = sights(user.page);
    const take = async (step, button) => {
      const row = user.page.locator(".getting-started-step", { hasText: step });
      await row.locator(".step-title").click();
      await row.getByRole("button", { name: button, exact: true }).click();
    };
    await user.runCommand("FaultLens: Get Started");
    await take("Find a redundancy", "Open the Example");
    await see.squiggles("warning").first().waitFor();
    await take("Remove it", "Remove the Redundancy");
    await see.lens("100.00% fault coverage").waitFor();
    await take("Generate tests", "Generate Tests");
    await see.message("100.00% test coverage").waitFor();
    await take("Diagnose a virtual chip", "Diagnose a Virtual Chip");
    await see.row("1. ").waitFor();
  });
});

describe("Beside another Verilog extension", () => {
  let other, user;
  before(async () => {
    other = await buildOtherVerilogExtension();
    user = await openWorkbench({ vsix: [VSIX, other.vsix], folder: EXAMPLES });
  });
  after(async () => {
    await user?.close();
    await other?.remove();
  });

  it("a .v file keeps that extension's language and grammar, and still gets our squiggle", async () => {
    const see = sights(user.page);
    await user.openFile("arbiter.v");
    await see.squiggles("warning").first().waitFor();
    await user.waitForLanguage(other.languageName);
    // The other grammar calls everything a comment.
    const colourOf = (text) => see.line(text).locator("span span").first().getAttribute("class");
    await see.line("endmodule").locator("span span:not(.mtk1)").waitFor();
    assert.equal(await colourOf("endmodule"), await colourOf("three-way"));
  });
});

describe("Through the extension API", () => {
  it("the suite in api/ passes", () =>
    assert.doesNotReject(runApiSuiteInWorkbench({ vsix: [VSIX], folder: EXAMPLES })));
});
