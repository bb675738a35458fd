import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openFile } from "./editor";

const example = (name: string) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const MISSED = "undetected-fault: «one» = DFF(next_one)";

test("what a sequence misses is marked, and follows the vectors as they are typed", async () => {
  const netlist = await openFile("detector.bench", example("detector.bench"));
  const vectors = netlist.editor.open("detector.test", example("detector.test"));
  await netlist.settled();
  const text = await netlist.execute("gradeSequence", { patterns: vectors.uri, engine: "parallel" });
  expect(text).toContain("Undetected is not untestable");
  expect(await netlist.squiggles()).toContain(MISSED);

  vectors.replace("6: 00 0", "6: 00 0\n7: 01 0\n8: 00 0");
  const isRegraded = async () => {
    const squiggles = await netlist.squiggles();
    return squiggles.length > 0 && !squiggles.includes(MISSED);
  };
  await expect.poll(isRegraded, { timeout: 30_000 }).toBe(true);
  await netlist.execute("clearResults");
  expect(await netlist.squiggles()).toEqual([]);
}, 60_000);
