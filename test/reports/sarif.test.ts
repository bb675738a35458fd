import { expect, it } from "vitest";
import { example, HOSTILE, hostileFiles, write } from "./support";

const runOf = async (files, options?) => JSON.parse((await write(files, "r.sarif", options)).text).runs[0];
const placeOf = (result) => result.locations[0].physicalLocation;
const MUX = example("consensus.bench");

it("has each finding with its rule, its level and its related places", async () => {
  const { report, text } = await write(hostileFiles(), "r.sarif", {
    rules: { "redundant-fault": "information" },
  });
  const { tool, results } = JSON.parse(text).runs[0];
  expect(results).toMatchObject([{ ruleId: "redundant-fault", level: "note" }]);
  expect(tool.driver.rules[results[0].ruleIndex]).toMatchObject({
    id: "redundant-fault",
    help: { text: expect.stringContaining("one at a time") },
    defaultConfiguration: { level: "warning" },
  });
  expect(
    results[0].relatedLocations.map(({ physicalLocation }) => physicalLocation.region.startLine),
  ).toEqual(report.findings[0].related.map(({ line }) => line));
});

it("counts columns as it says, and makes no link or placeholder of a name", async () => {
  const { columnKind, results } = await runOf(hostileFiles());
  const { artifactLocation, region } = placeOf(results[0]);
  const line = hostileFiles()[HOSTILE.file].split("\n")[region.startLine - 1];
  expect(columnKind).toBe("utf16CodeUnits");
  expect(line).toContain("😀");
  expect(line.slice(region.startColumn - 1, region.endColumn - 1)).toBe(`\\${HOSTILE.net}`);
  expect(decodeURIComponent(new URL(artifactLocation.uri, "file:///").pathname)).toBe(`/${HOSTILE.file}`);
  expect(results[0].message.text).toContain("\\[a\\](1){{0}}");
});

it("writes URIs from the repository's root, or from the given one", async () => {
  const files = { "chip/rtl/mux.bench": MUX, ".git/HEAD": "", "other/file": "" };
  const uriWith = async (options?) => placeOf((await runOf(files, options)).results[0]).artifactLocation;
  expect(await uriWith()).toEqual({ uri: "chip/rtl/mux.bench", uriBaseId: "%SRCROOT%" });
  expect(await uriWith({ root: "chip" })).toEqual({ uri: "rtl/mux.bench", uriBaseId: "%SRCROOT%" });
  expect(await uriWith({ root: "other" })).toEqual({ uri: expect.stringMatching(/^file:\/\/.*mux\.bench$/) });
});

it("keeps a fingerprint when its line moves or is spaced anew, and not when it changes", async () => {
  const printOf = async (text) => (await runOf({ "mux.bench": text })).results[0].partialFingerprints;
  const before = await printOf(MUX);
  expect(await printOf(`\n# new\n${MUX.replace("both = AND(a, b)", "  both=AND(a,b)")}`)).toEqual(before);
  expect(await printOf(MUX.replace("AND(a, b)", "AND(b, a)"))).not.toEqual(before);
});

it("tells apart findings on lines that read the same", async () => {
  const module = (name, more = "") =>
    `module ${name}(input a, output y);\n  not (dead, a);\n  ${more || "buf (y, a);"}\nendmodule\n`;
  const { results } = await runOf({ "d.v": module("inner") + module("outer", "inner u(a, y);") });
  expect(new Set(results.map(({ partialFingerprints }) => partialFingerprints["sourceText/v1"])).size).toBe(
    2,
  );
});

it("leaves hints out unless they are asked for", async () => {
  const files = { "and.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n" };
  expect((await runOf(files, { hardToTestBelow: 0.5 })).results).toEqual([]);
  expect((await runOf(files, { hardToTestBelow: 0.5, hints: true })).results[0].ruleId).toBe("hard-to-test");
});
