import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openFile } from "./editor";

const SLOW = { timeout: 60_000 };
const STICKY = "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = OR(a, q)\ny = BUF(q)\n";
const uriOf = (editor, name) => pathToFileURL(join(editor.folder, name)).toString();

test(
  "transition faults are marked on their lines, and none is faded or offered for removal",
  SLOW,
  async () => {
    const sticky = await openFile("sticky.bench", STICKY);
    const { editor } = sticky;
    editor.write("few.test", "1: 10 > 0\n");
    await sticky.execute("gradeForModel", { model: "transition", patterns: uriOf(editor, "few.test") });
    expect(await sticky.squiggles()).toEqual(
      expect.arrayContaining(["undetected-transition: INPUT(«a»)", "no-transition-test: «q» = DFF(d)"]),
    );
    expect(sticky.shown.flatMap(({ tags }) => tags ?? [])).toEqual([]);
    const marked = sticky.shown.find(({ code }) => code === "no-transition-test");
    const actions = await editor.connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: sticky.uri },
      range: marked.range,
      context: { diagnostics: [marked] },
    });
    expect(actions.map(({ title }) => title).join()).not.toMatch(/remove|tie|delete/i);

    await sticky.execute("generateForModel", uriOf(editor, "all.stil"), { model: "transition" });
    expect(readFileSync(join(editor.folder, "all.stil"), "utf8")).toContain('Call "launch_capture"');
    expect((await sticky.squiggles()).filter((each) => !each.startsWith("no-transition-test"))).toEqual([]);
  },
);

test("locating tests are a style of test, and their log locates two lines at once", SLOW, async () => {
  const text =
    "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(z)\ne = NAND(a, b)\nf = NAND(c, d)\nz = NAND(e, f)\n";
  const netlist = await openFile("cha.bench", text);
  const { editor } = netlist;
  expect(await netlist.execute("generateTests", uriOf(editor, "cha.test"), { locating: true })).toMatchObject(
    { patterns: 6 },
  );
  const tests = readFileSync(join(editor.folder, "cha.test"), "utf8").match(/(?<=\d: )\d+/g);
  const log = editor.open("cha.fail", `${tests.indexOf("0100")} z\n${tests.indexOf("0001")} z\n`);
  for (const method of [{ method: "frontier" }, { method: "deduction", multiplicity: 2 }]) {
    const { stuckLines } = await log.execute("diagnose", { method });
    expect(stuckLines).toMatchObject({ located: 2, possible: 0, cleared: 5 });
    expect((await netlist.squiggles()).sort()).toEqual(["suspect: INPUT(«a»)", "suspect: INPUT(«c»)"]);
  }
});
