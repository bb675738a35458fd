import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { CodeAction } from "vscode-languageserver";
import { openFile, startEditor } from "./editor";
import { MUX, wideAnd } from "./netlists";

/** Each of `p` and `q` is redundant beside the other. */
const TWINS =
  "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = AND(a, b)  # first\nq = AND(a, b)  # second\ny = OR(p, q)\n";

async function actionsOn(document, rule) {
  const diagnostic = (await document.diagnostics()).find(({ code }) => code === rule);
  const actions: CodeAction[] = await document.ask("codeAction", undefined, {
    range: diagnostic.range,
    context: { diagnostics: [diagnostic] },
  });
  return (title) => actions.find((action) => action.title.startsWith(title));
}

async function squigglesAfter(document, edit) {
  document.replace(document.text, document.after(edit));
  return document.squiggles();
}

test("a redundancy is removed by an edit that leaves an equivalent netlist", async () => {
  const mux = await openFile("mux.bench", MUX);
  const action = await actionsOn(mux, "redundant-fault");
  expect(await squigglesAfter(mux, action("Remove this").edit)).toEqual([]);
  expect(mux.text).not.toContain("both");
  mux.editor.write("before.bench", MUX);
  expect(await mux.execute("checkEquivalence", mux.editor.uriOf("before.bench"))).toMatch(/are equivalent/);
});

test("removing all keeps one of two gates that are each redundant", async () => {
  const twins = await openFile("twins.bench", TWINS);
  expect(await squigglesAfter(twins, (await actionsOn(twins, "redundant-fault"))("Remove all").edit)).toEqual(
    [],
  );
  expect(twins.text.match(/AND\(a, b\) {2}# /g)).toHaveLength(1);
});

test("nothing is offered for a module in which one instance needs the logic", async () => {
  const top = await openFile(
    "top.v",
    `module leaf(input a, b, output y); and (y, a, b); endmodule
    module top(input p, q, output y, z); leaf one (p, p, y), two (p, q, z); endmodule`,
  );
  const action = await actionsOn(top, "redundant-fault");
  expect(action("Remove")).toBeUndefined();
  expect(action("Waive")).toBeDefined();
});

test.each([
  ["mux.bench", MUX],
  [
    "pick.v",
    "module m(input a, b, output reg y);\r\n  always @* if (a && !a) y = b; else y = a ^ b;\r\nendmodule\r\n",
  ],
])("a waiver silences the finding in %s", async (name, text) => {
  const document = await openFile(name, text);
  const [{ code }] = await document.diagnostics();
  expect(await squigglesAfter(document, (await actionsOn(document, code))("Waive").edit)).toEqual([]);
});

test("our own client is asked for the reason, and can explain", async () => {
  const mux = await openFile("mux.bench", MUX, { initializationOptions: { ownsCommands: true } });
  const action = await actionsOn(mux, "redundant-fault");
  const [, ...place] = action("Explain").command.arguments;
  expect(await mux.execute("explain", ...place, mux.editor.uriOf("both.cnf"))).toMatch(
    /both \/0 is untestable[^]*mux\.bench:\d+:\d+: /,
  );
  expect(readFileSync(join(mux.editor.folder, "both.cnf"), "utf8")).toMatch(/^p cnf/m);
  await mux.execute("waive", ...action("Waive").command.arguments.slice(1), "it covers a glitch");
  expect(mux.after(mux.editor.edits[0])).toContain(
    "# faultlens-waive redundant-fault: it covers a glitch\nboth",
  );
});

test("a test point is offered with its measured gain, and takes the hint away", async () => {
  const tree = wideAnd(16).replace(
    /y = AND\((.*), (in8.*)\)/,
    "low = AND($1)\nhigh = AND($2)\ny = AND(low, high)",
  );
  const wide = await openFile("wide.bench", tree);
  const { title, edit } = (await actionsOn(wide, "hard-to-test"))("Insert");
  expect(title).toMatch(/\d+ of 10,000 patterns detect it, up from \d/);
  const hint = "hard-to-test: «y» = AND(low, high)";
  expect(await wide.squiggles()).toContain(hint);
  expect(await squigglesAfter(wide, edit)).not.toContain(hint);
});

test("the command removes all redundancy through the editor, and writes no file", async () => {
  const twins = await openFile("twins.bench", TWINS);
  expect(await twins.execute("removeRedundancy")).toMatchObject({
    isApplied: true,
    text: expect.stringContaining("proved equivalent"),
  });
  expect(await squigglesAfter(twins, twins.editor.edits[0])).toEqual([]);
  expect(readFileSync(join(twins.editor.folder, "twins.bench"), "utf8")).toBe(TWINS);
});

test("a hover says why, with links, and gives the exact class", async () => {
  const editor = await startEditor();
  const mux = editor.open("mux.bench", MUX);
  expect(await mux.hover("both =")).toMatch(/\*\*Why:\*\* .+\n- \[line \d+\]\(file:.*mux\.bench#L\d+,\d+\)/);
  // No structural rule joins these two: with either held at 0, y is always 0.
  const xor = editor.open(
    "xor.bench",
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nm = NAND(a, b)\np = NAND(a, m)\nq = NAND(b, m)\ny = NAND(p, q)\n",
  );
  expect(await xor.hover("m = ")).toMatch(/`m` stuck-at-0 is equivalent to .*`y \/0`/);
});

test("classes and design errors are listed", async () => {
  const mux = await openFile("mux.bench", MUX);
  expect(await mux.execute("listClasses")).toContain("undetectable: ");
  expect(await mux.execute("findDesignErrors")).toMatch(/mux\.bench:\d+:\d+: /);
});
