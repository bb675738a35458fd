import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startEditor } from "./editor";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

test(
  "escapes and redundant sets link their lines, and the command removes a set",
  { timeout: 60_000 },
  async () => {
    const editor = await startEditor();
    editor.write("interlock.test", example("interlock.test"));
    const netlist = editor.open("interlock.bench", example("interlock.bench"));
    const patterns = netlist.uri.replace(/bench$/, "test");
    expect(await netlist.execute("gradeForModel", { multiplicity: 2, patterns })).toContain("2 escapes");
    const links = (await netlist.diagnostics()).map(({ code, range, relatedInformation }) => [
      code,
      ...[range, relatedInformation[0].location.range].map(({ start }) => start.line + 1),
    ]);
    expect(links).toEqual([
      ["escaped-fault", 5, 8],
      ["escaped-fault", 6, 7],
      ["escaped-fault", 7, 6],
      ["escaped-fault", 8, 5],
      ["multi-line-redundancy", 22, 23],
      ["multi-line-redundancy", 23, 22],
    ]);

    expect(await netlist.execute("removeRedundancy")).toMatchObject({ isApplied: false });
    expect(await netlist.execute("removeRedundancy", null, 2)).toMatchObject({ isApplied: true });
    expect(netlist.after(editor.edits[0])).toContain("maskedLeft = BUFF(grantLeft)");
  },
);
