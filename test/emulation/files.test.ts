import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it, vi } from "vitest";
import { startEditor } from "../lsp/editor";
import { folderWith } from "../support/jobs";
import { boardResults, project } from "./support";

const TEXT = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nt = AND(a, b)\ny = OR(t, c)\n";
const PATTERNS = "1: 110\n2: 010\n3: 001\n";

/** An export with the results of a run. The patterns miss b stuck at 1. */
async function afterRun(options = {}) {
  const design = project(TEXT, { patterns: PATTERNS, ...options });
  await design.emulate();
  const text = boardResults(design.folder, await design.simulate());
  const path = (name) => join(design.folder, name);
  const save = (content) => writeFileSync(path("results.txt"), content);
  save(text);
  const contents = () => readdirSync(design.folder).map((name) => [name, readFileSync(path(name), "utf8")]);
  return { ...design, text, path, save, contents };
}

describe("the export's folder", () => {
  it("is the same when exported into twice, and keeps the results and the user's files", async () => {
    const run = await afterRun();
    writeFileSync(run.path("board.v"), "module board; endmodule");
    const before = run.contents();
    expect((await run.emulate()).otherVerilog).toEqual([run.path("board.v")]);
    expect(run.contents()).toEqual(before);
  });

  it.each(["README.md", "emulator.v", "map.json"])("is left alone if its %s was edited", async (name) => {
    const run = await afterRun();
    appendFileSync(run.path(name), "mine\n");
    const before = run.contents();
    await expect(run.emulate({ mode: "fes2" })).rejects.toThrow(
      `${name}: error: This file is not an earlier export's`,
    );
    expect(run.contents()).toEqual(before);
  });

  it("is refused if the test bench would write over a file of the user's, or if it is a file", async () => {
    const run = await afterRun();
    run.save("my measurements");
    await expect(run.emulate()).rejects.toThrow("would write its results over this file");
    await expect(run.emulate({ output: run.path("bench.v") })).rejects.toThrow(
      "This is a file, not a folder.",
    );
  });

  it("loses a module that the new export lacks, and takes its own files with CRLF", async () => {
    const run = await afterRun();
    for (const [name, text] of run.contents()) writeFileSync(run.path(name), text.replaceAll("\n", "\r\n"));
    await run.emulate({
      netlist: "pad.v",
      text: "module m (input a, b, inout p); bufif1 (p, a, b); endmodule",
    });
    expect(existsSync(run.path("injection_off.v"))).toBe(false);
  });

  it.each([
    [{ patterns: undefined }, "nothing to emulate"],
    [{ lfsr: 5 }, "only one of --patterns and --lfsr"],
    [{ start: "zero" }, "--start needs --sequential"],
    [{ patterns: "empty.test" }, "holds no patterns"],
    [{ faults: "empty.flt" }, "no faults to emulate"],
    [{ patterns: undefined, lfsr: 2 ** 24 + 1 }, "at most 16,777,216"],
    [{ text: "INPUT(a)\nINPUT(b)\nINPUT(c)" }, "no output to compare"],
  ])("is not made for %j", async (options, message) => {
    const design = project(TEXT, { patterns: PATTERNS, files: { "empty.test": "", "empty.flt": "" } });
    await expect(design.emulate(options)).rejects.toThrow(message);
    expect(existsSync(design.folder)).toBe(false);
  });

  it("holds a billion LFSR patterns in FES/2 with one word of good responses", async () => {
    const { memoryBits, time } = await project(TEXT).emulate({ lfsr: 1e9, mode: "fes2", megahertz: 100 });
    expect(memoryBits).toMatchObject({ patterns: 0, responses: 1 });
    expect(time).toEqual({ cycles: 7e9, megahertz: 100, modelledSeconds: 70 });
  });

  it("says when the time limit stopped the assignment", async () => {
    const { wireLength } = await project(TEXT).emulate({ lfsr: 1, assignment: "annealing", timeLimit: 0 });
    expect(wireLength).toMatchObject({ stopped: true, saved: { squared: 0 } });
  });
});

describe("reading results", () => {
  it("gives a simulation's coverage and fault list, and a finding on what was missed", async () => {
    const run = await afterRun();
    const { findings, ...simulated } = await run.simulate();
    const report = await run.results();
    expect(report).toMatchObject(simulated);
    expect([findings, report.findings]).toMatchObject([
      [],
      [{ rule: "undetected-fault", line: 2, message: "The emulated patterns miss stuck-at-1 on 'b'." }],
    ]);
  });

  it("takes them as people save them, from a transcript, and after an edit of a comment", async () => {
    const run = await afterRun();
    const clean = await run.results();
    for (const content of [
      run.text.trimEnd().replaceAll("\n", "\r\n"),
      Buffer.from(`\ufeff${run.text}`, "utf16le"),
      `Loading work.bench\n${run.text}Errors: 0\n`.replace(/^/gm, "# "),
    ]) {
      run.save(content);
      expect(await run.results()).toEqual(clean);
    }
    expect(await run.results({ text: `${TEXT}# a note` })).toEqual(clean);
  });

  it("refuses a run that was cut short, wherever the cut is", async () => {
    const run = await afterRun();
    for (let end = "faultlens-emulation-results 1".length; end < run.text.length - 1; end++) {
      run.save(run.text.slice(0, end));
      await expect(run.results()).rejects.toThrow(/results.txt:\d+:1: error: The run was cut short/);
    }
    run.save("");
    await expect(run.results()).rejects.toThrow("cut short");
  });

  it("refuses those of another design, or of an earlier export", async () => {
    const run = await afterRun();
    await expect(run.results({ text: TEXT.replace("AND", "NAND") })).rejects.toThrow(
      "another version of 'design'",
    );
    await expect(run.results({ netlist: "other.bench", text: TEXT.replace("OR", "XOR") })).rejects.toThrow(
      "another design, 'design', not of 'other'",
    );
    await run.emulate({ patterns: undefined, lfsr: 3 });
    await expect(run.results()).rejects.toThrow(
      "results.txt:2:1: error: These results are from another export",
    );
  });

  it.each([
    ["results.txt", /results 1/, "results 2", "another version of the format"],
    ["results.txt", /^.*/, "hello", "not an emulator's results"],
    ["results.txt", /^1 .*\n/m, "", ":4:1: error: Expected address 1, found 2."],
    ["results.txt", /undetected/, "detected 2", "damaged: the lines above make 'detected 6 of 6'"],
    ["results.txt", / detected 0/, " detected 1", "damaged: the lines above make"],
    ["results.txt", / detected 0/, " detected 3", "only 3 patterns"],
    ["map.json", /"version": 1/, '"version": 2', "another version of the format"],
    ["map.json", /"id":/, '"id":1', "damaged or was edited"],
    ["map.json", /\]\n\}/, "", "damaged or was edited"],
    ["map.json", /^[^]*/, "null", "not the map"],
  ])("refuses %s with %s changed to %j", async (name, from, to, message) => {
    const run = await afterRun();
    writeFileSync(run.path(name), readFileSync(run.path(name), "utf8").replace(from, to));
    await expect(run.results()).rejects.toThrow(message);
  });

  it("reports on some of the faults, but not on one that was not emulated", async () => {
    const files = { "some.flt": "a /0\nb /1", "one.flt": "b /1", "other.flt": "c /0" };
    const run = await afterRun({ faults: "some.flt", files });
    expect((await run.results()).faults).toMatchObject({ collapsed: 2, detected: 1 });
    expect((await run.results({ faults: "one.flt" })).faults).toMatchObject({ collapsed: 1, detected: 0 });
    await expect(run.results({ faults: "other.flt" })).rejects.toThrow("'c /0' was not emulated");
  });
});

describe("the fronts", { timeout: 60_000 }, () => {
  const results = async (folder) =>
    boardResults(folder, await project(TEXT, { patterns: PATTERNS }).simulate());

  it("export and read on the command line, with gates, and in the library", async () => {
    const cwd = folderWith({ "m.bench": TEXT, "m.test": PATTERNS });
    const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
    const run = (line) => spawnSync(process.execPath, [cli, ...line.split(" ")], { cwd, encoding: "utf8" });
    expect(run("emulate m.bench --patterns m.test -o out/new").stdout).toMatch(
      /6 faults[^]*less than random[^]*modelled/,
    );
    const { emulationResults } = createRequire(import.meta.url)("../../dist/index.js");
    const options = { netlist: join(cwd, "m.bench"), results: join(cwd, "out/new") };
    await expect(emulationResults(options)).rejects.toThrow("There are no results yet");

    mkdirSync(join(cwd, "board"));
    writeFileSync(join(cwd, "board/uart.log"), await results(options.results));
    const read = run(
      "emulation-results m.bench --results board/uart.log --map out/new/map.json --list --min-coverage 90",
    );
    expect(read).toMatchObject({ status: 1, stderr: "Failed --min-coverage 90: test coverage is 83.33%.\n" });
    expect(read.stdout).toMatch(/^b \/1 +undetected$/m);
  });

  it("show what was missed in the editor, until the design changes", async () => {
    const editor = await startEditor();
    const document = editor.open("m.bench", TEXT);
    editor.write("m.test", PATTERNS);
    const choices = { patterns: editor.uriOf("m.test") };
    expect(await document.execute("emulate", editor.uriOf("out"), choices)).toMatch(
      "an emulator of 6 faults",
    );
    editor.write("out/results.txt", await results(join(editor.folder, "out")));
    expect(await document.execute("readEmulation", editor.uriOf("out/results.txt"))).toMatch("83.33%");

    const shows = (messages) =>
      vi.waitFor(() => expect(document.shown.map(({ message }) => message)).toEqual(messages), 20_000);
    await shows(["The emulated patterns miss stuck-at-1 on 'b'."]);
    document.replace("AND", "NAND");
    await shows([]);
  });
});
