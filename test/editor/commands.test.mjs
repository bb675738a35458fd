// Multiple faults, sequences, emulation, volume diagnosis and shards, through the palette's dialogs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, afterEach, before, describe, it } from "mocha";
import { openWorkbench, sights } from "./harness/index.mjs";
import { EXAMPLES, inProject, lineOf, VSIX } from "./project.mjs";

describe("The palette's jobs in the workbench", () => {
  let user, see;
  const run = (program, args, folder = "") =>
    execFileSync(program, args, { cwd: join(user.folder, folder), encoding: "utf8" });

  before(async () => {
    // Tall, since only the lines of a report that are in view are in the page.
    user = await openWorkbench({ vsix: [VSIX], folder: EXAMPLES, viewport: { width: 1600, height: 1200 } });
    see = sights(user.page);
    await user.runCommand("View: Focus Problems");
  });
  afterEach(async () => {
    await user.page.keyboard.press("Escape");
    await user.runCommand("View: Close All Editors");
  });
  after(() => user?.close());

  async function open(example) {
    await user.openFile(example);
    await see.status("coverage").waitFor();
  }

  async function choose(question, label) {
    await see.question(question).waitFor();
    await user.pick(label);
  }

  async function accept(question, offered = /^/, instead) {
    await see.question(question).waitFor();
    await user.acceptInput(offered, instead);
  }

  async function chooseFolder(question, name) {
    await choose(question, name);
    const dialog = user.page.locator(".quick-input-widget", { hasText: question });
    await dialog.locator(".label-name", { hasText: name }).waitFor({ state: "detached" });
    // The dialog ignores its button while it lists the folder.
    while (await dialog.isVisible())
      await dialog
        .getByRole("button", { name: "OK", exact: true })
        .click({ timeout: 1000 })
        .then(() => dialog.waitFor({ state: "hidden", timeout: 1000 }))
        .catch(() => {});
  }

  /** Waits for a report's line. The editor draws spaces as no-break ones. */
  const reported = (text) => see.line(new RegExp(text.source.replaceAll(" ", "\\s"))).waitFor();
  const columns = () => user.page.locator(".editor-group-container").count();

  it("an escaped pair links its two lines, and is topped up from its report", async () => {
    await open("interlock.bench");
    await user.runCommand("FaultLens: Grade Patterns for Multiple Faults");
    await choose("Fault model", "stuck-at");
    await choose("Faults at once", "Up to two");
    await choose("Patterns to grade", "interlock.test");
    await accept("Time limit", /120/);
    await reported(/The patterns miss/);
    const lineNamed = async (text) => Number(/Ln (\d+)/.exec(await see.problem(text).innerText())[1]);
    assert.equal(await lineNamed("miss 'left /1' and"), lineOf("interlock.bench", "INPUT(left)"));
    assert.equal(await lineNamed("With 'rightReady /1'"), lineOf("interlock.bench", "INPUT(rightReady)"));

    await user.runCommand("FaultLens: Generate Tests for Multiple Faults");
    await choose("Fault model", "stuck-at");
    await choose("Faults at once", "Any number");
    await choose("top up", "interlock.test");
    await accept("Time limit", /120/);
    await accept("Write tests", /interlock\.stuck-at\.test$/);
    await reported(/complete: proved/);
    await see.problem("The patterns miss").waitFor({ state: "hidden" });
    assert.equal(await columns(), 2);
  });

  it("a sequence's marks go with an edit, come back, and can be cleared", async () => {
    await open("detector.bench");
    await user.runCommand("FaultLens: Grade a Sequence");
    await choose("Sequence to grade", "detector.test");
    await choose("State to start in", "Unknown");
    await choose("Engine", "parallel");
    await reported(/58\.82%/);
    const missed = see.problem("The sequence misses stuck-at-1 on 'one'");
    await missed.waitFor();
    await user.runCommand("View: Focus First Editor Group");
    await user.goToLine(1);
    await user.page.keyboard.insertText("oops\n");
    await missed.waitFor({ state: "hidden" });
    await user.runCommand("File: Revert File");
    await missed.waitFor();
    await user.runCommand("FaultLens: Clear Results");
    await missed.waitFor({ state: "hidden" });
  });

  it("a race is marked with its vector", async () => {
    await open("handshake.v");
    await user.runCommand("FaultLens: Find Races");
    await choose("Vectors", "handshake.test");
    await accept("netlist's delays");
    assert.match(await see.problem("A race leaves").innerText(), /after vector 5/);
    await reported(/1 race/);
  });

  it("an exported emulator runs, and its results are marked", async () => {
    await open("adder.v");
    await user.runCommand("FaultLens: Export Fault Emulator");
    await choose("Patterns for the emulator", "adder.test");
    await accept("Kind of emulator");
    await accept("Folder for the emulator", /adder_emulator$/);
    await reported(/an emulator of 98 faults/);
    const output = run("sh", ["-c", "iverilog -o run *.v && vvp run"], "adder_emulator");
    assert.match(output, /detected 90 of 98\s*$/);
    await user.runCommand("FaultLens: Read Emulation Results");
    await choose("Results of", "results.txt");
    await reported(/detected +90 /);
    await see.problem("The emulated patterns miss stuck-at-1 on 'half'").waitFor();
  });

  it("the shards in a folder are merged, whatever else is there", async () => {
    await mkdir(join(user.folder, "shards"));
    const shard = (job, share, file) =>
      run(process.execPath, [
        inProject("dist/cli.js"),
        job,
        "consensus.bench",
        "--shard",
        share,
        "-o",
        `shards/${file}`,
      ]);
    shard("atpg", "1/2", "1.json");
    shard("atpg", "2/2", "2.json");
    shard("analyze", "1/3", "other.json");
    await open("consensus.bench");
    await user.runCommand("FaultLens: Merge Shards");
    await chooseFolder("Folder of the shards", "shards");
    await choose("Run to merge", "atpg: 2 of 2 shards");
    await accept("Write tests", /consensus\.test$/);
    await reported(/test coverage +100\.00%/);
    assert.match(await readFile(join(user.folder, "consensus.test"), "utf8"), /^\s*1: [01]{3} [01]$/m);
  });

  it("a virtual population is diagnosed, and its mix gives a DPPM", async () => {
    await open("arbiter.v");
    await user.runCommand("FaultLens: Make a Population");
    await accept("Number of failing chips", /500/, "60");
    await accept("Mix of defects", /supply/);
    await accept("A defect that", /stuck-at/);
    await see.message("Wrote the logs").getByRole("button", { name: "Diagnose Them" }).click();
    const page = user.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    await page.getByText("logs in arbiter.lot1").waitFor();
    assert.match(await page.locator("body").innerText(), /Failing chips\s+60\b/);
    assert.equal(await columns(), 2);

    await user.runCommand("View: Focus First Editor Group");
    await see.status("coverage").waitFor();
    await user.runCommand("FaultLens: Estimate DPPM");
    await choose("Mix of defects", "As measured");
    await accept("Yield", /85%/);
    await choose("DPPM", "Estimate DPPM");
    await reported(/DPPM +[\d,]+/);
  });
});
