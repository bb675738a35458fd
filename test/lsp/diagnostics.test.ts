import { expect, test } from "vitest";
import { DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver";
import { openFile, startEditor } from "./editor";
import { AND, MUX, muxes, RTL, wideAnd } from "./netlists";

test("a redundant gate gets one faded warning, with the faults that follow as related information", async () => {
  const mux = await openFile("mux.bench", MUX);
  expect(await mux.squiggles()).toEqual(["redundant-fault: «both» = AND(a, b)"]);
  const [warning] = mux.shown;
  expect(warning).toMatchObject({
    severity: DiagnosticSeverity.Warning,
    source: "FaultLens",
    tags: [DiagnosticTag.Unnecessary],
    message: expect.stringContaining("'both'"),
  });
  const related = warning.relatedInformation!.map(({ location }) => [location.uri, mux.mark(location.range)]);
  expect(related.sort()).toEqual([
    [mux.uri, "both = AND(a, «b»)"],
    [mux.uri, "both = AND(«a», b)"],
  ]);
});

test("a redundant pin is marked exactly, after CRLF and characters outside the BMP", async () => {
  const lines = [
    "module m (input a, b, output y, z);",
    "  or (z, a, b);",
    "  /* 🙂 */ and (y, a, z);",
    "endmodule",
  ];
  const netlist = await openFile("m.v", lines.join("\r\n"));
  expect(await netlist.squiggles()).toEqual(["redundant-fault: /* 🙂 */ and (y, a, «z»);"]);
});

test("the warning goes when the logic does", async () => {
  const mux = await openFile("mux.bench", MUX);
  expect(await mux.diagnostics()).toHaveLength(1);
  mux.replace(", both)", ")");
  expect(await mux.squiggles()).toEqual(["unused-logic: «both» = AND(a, b)"]);
  mux.replace("both = AND(a, b)\n", "");
  expect(await mux.diagnostics()).toEqual([]);
  expect(await mux.settled()).toMatchObject({ summary: { coverage: { fault: 100 } } });
});

test("a net that resists random patterns gets a hint", async () => {
  const diagnostics = await (await openFile("wide.bench", wideAnd(20))).diagnostics();
  expect(diagnostics.length).toBeGreaterThan(0);
  for (const each of diagnostics)
    expect(each).toMatchObject({ code: "hard-to-test", severity: DiagnosticSeverity.Hint });
});

test("findings beyond the cap give way to one summary", async () => {
  const netlist = await openFile("many.bench", muxes(130));
  const capped = await netlist.diagnostics();
  expect(capped).toHaveLength(101);
  expect(capped[100].message).toMatch(/^30 more findings.*faultlens\.maxFindings/);
  netlist.editor.configure({ maxFindings: 500 });
  expect(await netlist.diagnostics()).toHaveLength(130);
});

test.each([
  ["are asked for", { workspace: { configuration: true } }],
  ["are pushed", {}],
])("a rule takes its severity from settings that %s", async (_, capabilities) => {
  const mux = await openFile("mux.bench", MUX, { capabilities });
  const severitiesWith = async (severity: string) => {
    mux.editor.configure({ rules: { "redundant-fault": severity } });
    return (await mux.diagnostics()).map((each) => each.severity);
  };
  expect(await severitiesWith("error")).toEqual([DiagnosticSeverity.Error]);
  expect(await severitiesWith("hint")).toEqual([DiagnosticSeverity.Hint]);
  expect(await severitiesWith("off")).toEqual([]);
});

test("bad settings are left out, and the good ones kept", async () => {
  const settings = { seed: "x", threads: null, rules: { nothing: "off", "redundant-fault": "information" } };
  const mux = await openFile("mux.bench", MUX, { settings });
  expect(await mux.diagnostics()).toMatchObject([{ severity: DiagnosticSeverity.Information }]);
});

test("faultlens.json applies as soon as it is written", async () => {
  const mux = await openFile("mux.bench", MUX);
  expect(await mux.diagnostics()).toHaveLength(1);
  mux.editor.write("faultlens.json", '{ "rules": { "redundant-fault": "off" } }');
  expect(await mux.diagnostics()).toEqual([]);
});

test("RTL that is turned off gets one hint, and no lens, hover, symbol, navigation or coverage", async () => {
  const rtl = await openFile("counter.v", RTL, { settings: { rtl: "never" } });
  expect(await rtl.diagnostics()).toMatchObject([
    { code: "behavioural-code", severity: DiagnosticSeverity.Hint },
  ]);
  expect((await rtl.settled()).state).toBe("empty");
  expect(await rtl.lenses()).toEqual([]);
  expect(await rtl.symbols()).toEqual([]);
  expect(await rtl.hover("reset")).toBeUndefined();
  expect(await rtl.definition("reset)")).toEqual([]);
  expect(await rtl.ask("prepareRename", "counter")).toBeNull();
});

test("an untitled document is analysed under its own name", async () => {
  const mux = (await startEditor()).open("untitled:Untitled-1", MUX, "bench");
  expect(await mux.squiggles()).toEqual(["redundant-fault: «both» = AND(a, b)"]);
  expect(mux.shown[0].relatedInformation![0].location.uri).toBe(mux.uri);
  expect(await mux.settled()).toMatchObject({ summary: { top: "Untitled-1" } });
});

test("a finding in an included file is shown there, and follows its unsaved text", async () => {
  const editor = await startEditor();
  const part = editor.open(
    "part.vh",
    "module part (input a, b, output y);\n  assign y = b ^ (a | (a & b));\nendmodule",
  );
  const top = editor.open(
    "top.v",
    '`include "part.vh"\nmodule top (input a, b, output y);\n  part p (a, b, y);\nendmodule',
  );
  expect(await top.diagnostics()).toEqual([]);
  expect(part.shown.map(({ code }) => code)).toContain("redundant-fault");
  part.replace("(a | (a & b))", "a");
  expect(await top.settled()).toMatchObject({ summary: { faults: { untestable: 0 } } });
  expect(part.shown).toEqual([]);
});

test("closing a document clears its diagnostics, and no other's", async () => {
  const editor = await startEditor();
  const [first, second] = [editor.open("first.bench", MUX), editor.open("second.bench", MUX)];
  expect([...(await first.diagnostics()), ...(await second.diagnostics())]).toHaveLength(2);
  first.close();
  expect(await first.diagnostics()).toEqual([]);
  expect(await second.diagnostics()).toHaveLength(1);
});

test("without analyzeOnType, an edit clears the findings and saving brings new ones", async () => {
  const netlist = await openFile("a.bench", MUX, { settings: { analyzeOnType: false } });
  expect(await netlist.diagnostics()).toHaveLength(1);
  netlist.replace(MUX, `${AND}spare = NOT(a)\n`);
  expect((await netlist.settled()).state).toBe("stale");
  expect(netlist.shown).toEqual([]);
  netlist.save();
  expect(await netlist.squiggles()).toEqual(["unused-logic: «spare» = NOT(a)"]);
});
