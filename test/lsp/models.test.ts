import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startEditor } from "./editor";

const AND = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n";
const WEAK = { inputs: ["a", "b"], parameters: ["p"], formula: "a & (b | p)" };

test(
  "grading marks what escapes a user's model, and topping up clears it",
  { timeout: 120_000 },
  async () => {
    const editor = await startEditor();
    editor.write("faultlens.json", JSON.stringify({ faultModels: { weak: WEAK } }));
    editor.write("own.test", "1: 11\n");
    const document = editor.open("gate.bench", AND);
    await document.settled();
    expect(await document.execute("listModels")).toEqual({ weak: WEAK.formula });

    const choice = { model: "weak", patterns: editor.uriOf("own.test") };
    expect(await document.execute("gradeForModel", choice)).toContain("incomplete: 1 escape");
    await editor.catchUp();
    expect(document.shown).toMatchObject([{ code: "escaped-fault", range: { start: { line: 3 } } }]);

    const report = await document.execute("generateForModel", editor.uriOf("more.test"), choice);
    expect(report).toContain("1 to start with, 1 added");
    expect(readFileSync(join(editor.folder, "more.test"), "utf8")).toMatch(/1: 11 1\s+2: 10 0/);
    await editor.catchUp();
    expect(document.shown).toEqual([]);
  },
);
