import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openFile } from "./editor";

const DOOR = readFileSync(new URL("../../examples/door.v", import.meta.url), "utf8");

test("the commands on state machines, with marks that follow the text", { timeout: 120_000 }, async () => {
  const door = await openFile("door.v", DOOR);
  expect(await door.squiggles()).toEqual([]);
  expect(await door.execute("exploreStates")).toContain("9 of 2^6");
  expect(await door.squiggles()).toEqual([expect.stringMatching(/^unreachable-state: .*«NUDGE»/)]);

  const output = door.editor.uriOf("door.test");
  expect(await door.execute("generateSequences", output)).toMatch(/sequences +\d+, of up to/);
  expect(readFileSync(fileURLToPath(output), "utf8")).toContain("* A shortest test of");

  door.editor.write("old.v", DOOR);
  door.replace("if (obstacle || call) state <= OPENING;", "if (obstacle) state <= NUDGE;");
  expect(await door.squiggles()).toEqual([]);
  expect(await door.execute("compareMachines", door.editor.uriOf("old.v"))).toContain(
    "different in cycle 10",
  );

  expect(await door.execute("predictCoverage")).toContain("predicted coverage");
  expect(await door.squiggles()).toContainEqual(expect.stringMatching(/^scan-only-fault: /));
});
