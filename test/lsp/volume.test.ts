import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { ADDER } from "../volume/support";
import { openFile } from "./editor";

it(
  "makes a population, marks its systematic defect until an edit, and selects tests for its mix",
  { timeout: 120_000 },
  async () => {
    const document = await openFile("a.bench", ADDER);
    const { text, ...setup } = await document.execute("injectPopulation", {
      chips: 60,
      systematic: "s7/1",
      systematicShare: 25,
    });
    expect(setup).toEqual({
      logs: document.editor.uriOf("a.lot1"),
      patterns: document.editor.uriOf("a.lot1.test"),
    });
    expect(text).toContain("60 failing chips");

    const { content, mix } = await document.execute("diagnoseVolume", setup);
    expect(content.nets[0].place.net).toBe("s7");
    expect(await document.squiggles()).toContain("systematic-defect: «s7» = XOR(p7, c7)");

    const output = document.editor.uriOf("better.test");
    const report = await document.execute("estimateDppm", {
      patterns: setup.patterns,
      yield: 0.9,
      mix,
      output,
    });
    expect(report.text).toContain("at a yield of 90%");
    expect(existsSync(fileURLToPath(output))).toBe(true);

    document.replace("s7 = XOR", "s7 = XNOR");
    expect((await document.squiggles()).join()).not.toContain("systematic-defect");
    await expect(document.execute("diagnoseVolume", { logs: setup.logs })).rejects.toThrow(
      "Name the patterns",
    );
  },
);
