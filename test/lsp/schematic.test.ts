import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { startEditor } from "./editor";

const example = (name) => readFileSync(`examples/${name}`, "utf8");
const execute = (editor, command, ...args) =>
  editor.connection.sendRequest("workspace/executeCommand", {
    command: `faultlens.${command}`,
    arguments: args,
  });

it("draws the unsaved text at a place, or else on its line, or else the outputs", async () => {
  const editor = await startEditor();
  const { uri } = editor.open("untitled:a.bench", example("consensus.bench"), "bench");
  const at = (line, column) => execute(editor, "drawSchematic", uri, { at: { line, column } });
  expect(await at(8, 1)).toMatchObject({
    title: expect.stringMatching(/^take_a \/. has a test/),
    uris: [uri],
  });
  expect(await at(10, 9)).toMatchObject({ fault: "both /0" });
  expect(await at(1, 1)).toMatchObject({ faults: [], parts: { length: 9 } });
  await expect(execute(editor, "drawSchematic", uri, { fault: "gone/0" })).rejects.toThrow(
    "no stem or branch",
  );
});

it("draws suspects only while their diagnosis holds", async () => {
  const editor = await startEditor();
  for (const name of ["adder.test", "adder.fail"]) editor.write(name, example(name));
  const { uri } = editor.open("adder.v", example("adder.v"));
  const log = editor.uriOf("adder.fail");
  await expect(execute(editor, "drawSuspects", log)).rejects.toThrow("Diagnose adder.fail first");
  await execute(editor, "diagnose", log, { netlist: uri, patterns: editor.uriOf("adder.test") });
  expect((await execute(editor, "drawSuspects", log)).title).toBe("Candidate 1: bit1.half stuck at 1");
  editor.notify("textDocument/didChange", {
    textDocument: { uri, version: 99 },
    contentChanges: [{ text: `\n${example("adder.v")}` }],
  });
  await expect(execute(editor, "drawSuspects", log)).rejects.toThrow("adder.v has changed");
});
