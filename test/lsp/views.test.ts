import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { InlayHint } from "vscode-languageserver";
import type { FaultRow, HeatMap } from "../../server/src/lsp/views-protocol";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { allFaults, effect, respond, verdict } from "../support/serial";
import type { Document } from "./document";
import { openFile, startEditor } from "./editor";
import { ADDER, AND, MUX, muxes, RTL, wideAnd } from "./netlists";

const lines = (first = 0, last = 1e6) => ({
  start: { line: first, character: 0 },
  end: { line: last, character: 1e6 },
});

async function rows(document: Document, under?): Promise<FaultRow[]> {
  await document.settled();
  return document.execute("faultRows", under);
}

async function leaves(document: Document, under?): Promise<FaultRow[]> {
  const own = await document.execute<FaultRow[]>("faultRows", under);
  expect(own.length).toBeLessThanOrEqual(100);
  return (await Promise.all(own.map((row) => (row.children ? leaves(document, row.children) : row)))).flat();
}

const labels = (some: FaultRow[]) => some.map(({ label }) => label);
const worded = (some: FaultRow[]) => some.map(({ label, description }) => `${label}: ${description}`);

/** The lines that have hints, with those in «». */
async function hinted(document: Document, range = lines()): Promise<string[]> {
  await document.settled();
  const hints = await document.ask<InlayHint[]>("inlayHint", undefined, { range });
  const text = document.text.split(/\r?\n/);
  for (const { position, label } of hints.toReversed()) {
    const { line, character } = position;
    text[line] = `${text[line].slice(0, character)}«${label}»${text[line].slice(character)}`;
  }
  return text.filter((line) => line.includes("«")).map((line) => line.trim());
}

async function graded(netlist: Document, name: string, text: string): Promise<Document> {
  const patterns = netlist.editor.open(name, text);
  await netlist.execute("choosePatterns", patterns.uri);
  await netlist.settled();
  return patterns;
}

async function lensesOf(patterns: Document): Promise<string[]> {
  const lenses = await patterns.ask<Awaited<ReturnType<Document["lenses"]>>>("codeLens");
  return lenses.map(({ range, command }) => `${range.start.line + 1}: ${command!.title}`);
}

describe("the fault explorer", () => {
  test("puts the untestable first, counts as the lenses do, and places each fault", async () => {
    const mux = await openFile("mux.bench", MUX);
    const top = await rows(mux);
    expect(worded(top)).toEqual([
      "Untestable: 1 fault, 3 uncollapsed",
      "Detected: 16 faults, 25 uncollapsed",
    ]);
    const faults = await rows(mux, top[0].children);
    expect(labels(faults)).toEqual(["s-a-0 a → both", "s-a-0 b → both", "s-a-0 both"]);
    expect(faults[1]).toMatchObject({ uri: mux.uri, place: { line: 8, column: 15, endColumn: 16 } });
    expect(faults[1].test).toBeUndefined();
  });

  test("has a level for modules if there are several, and filters by net, instance or module", async () => {
    const adder = await openFile("adder.v", ADDER);
    const [detected] = await rows(adder);
    expect(labels(await rows(adder, detected.children))).toEqual(["increment", "half_adder"]);
    expect(labels(await leaves(adder, "MIDDLE"))).toContain("s-a-1 middle");
    expect(labels(await leaves(adder, "total [2"))).toEqual(["s-a-0 total[2]", "s-a-1 total[2]"]);
    expect((await leaves(adder, "half_adder")).every(({ place }) => place!.line < 5)).toBe(true);
    expect(await rows(adder, "nothing")).toEqual([]);

    const cells = adder.editor.open("scan.v", SCAN_DESIGN);
    await cells.settled();
    const [, instance] = /^\s+[A-Z]\w+ (\w+) \(/m.exec(SCAN_DESIGN)!;
    expect(labels(await leaves(cells, instance)).join()).toContain(`→ ${instance}.`);
  });

  test("pages a long list, and loses no fault", async () => {
    const many = await openFile("many.bench", muxes(30));
    const { summary } = (await many.settled()) as never as { summary };
    const pages = await rows(many, (await rows(many))[1].children);
    expect(worded(pages)).toEqual([
      "select0 … other12: 100 nets",
      "take_a12 … y24: 100 nets",
      "select25 … y29: 40 nets",
    ]);
    const all = labels(await leaves(many));
    expect([all.length, new Set(all).size]).toEqual([summary.faults.uncollapsed, all.length]);
  });

  test("gives nothing for a row of earlier text", async () => {
    const mux = await openFile("mux.bench", MUX);
    const [{ children }] = await rows(mux);
    const [{ test: choice }] = await leaves(mux, "take_a");
    mux.replace(", both)", ")");
    expect(await rows(mux, children)).toBeNull();
    expect(await mux.execute("showValues", choice)).toBeNull();
  });

  test("keeps a hostile name as it is", async () => {
    const name = "<b>$(zap)[x](command:y)";
    const text = `module m (input \\${name} , output y);\n  not (y, \\${name} );\nendmodule\n`;
    const document = await openFile("m.v", text, { settings: { inlayHints: "values" } });
    await document.settled();
    expect(labels(await leaves(document, "$(zap)"))).toEqual([`s-a-0 ${name}`, `s-a-1 ${name}`]);
    const hints = await document.ask<InlayHint[]>("inlayHint", undefined, { range: lines(1, 1) });
    // A string is plain text, unlike markup.
    expect(hints[1].tooltip).toContain(`${name} = `);
  });
});

describe("the heat map", () => {
  async function heat(document: Document, range = lines()) {
    await document.settled();
    const { gutter, ruler } = await document.execute<HeatMap>("heatMap", [range]);
    const words = (some) => some.map(({ level, first, last }) => `${first + 1}-${last + 1} ${level}`);
    return { gutter: words(gutter), ruler: words(ruler) };
  }

  test("gives the gutter for the range alone, and the ruler for the file", async () => {
    const mux = await openFile("mux.bench", MUX);
    expect((await heat(mux)).gutter).toEqual(["1-3 easy", "5-7 easy", "8-8 untestable", "9-9 easy"]);
    expect(await heat(mux, lines(0, 1))).toEqual({ gutter: ["1-2 easy"], ruler: ["8-8 untestable"] });
  });

  test("grows with the random patterns that a line needs", async () => {
    const editor = await startEditor();
    for (const [width, level] of Object.entries({ 6: "easy", 7: "fair", 10: "hard", 14: "resistant" })) {
      const { gutter } = await heat(editor.open(`and${width}.bench`, wideAnd(Number(width))));
      expect(gutter[0]).toBe(`1-${width} ${level}`);
    }
  });

  test("does not call a line untestable that only an unknown hides, or one of RTL", async () => {
    const editor = await startEditor();
    const hidden = await heat(editor.open("x.bench", "INPUT(a)\nOUTPUT(y)\ny = XOR(a, open)\n"));
    expect(hidden.gutter[0]).toBe("1-1 noTest");
    const timer = editor.open(
      "timer.v",
      readFileSync(new URL("../../examples/timer.v", import.meta.url), "utf8"),
    );
    const [untestable] = await rows(timer);
    expect(untestable.tooltip.join()).toMatch(/^Untestable.*even clean RTL/);
    expect((await heat(timer)).gutter.join()).toMatch(/^(?!.*untestable).*easy/);
  });
});

describe("inlay hints", () => {
  test("are off until asked for, which needs no new analysis", async () => {
    const and = await openFile("and.bench", AND);
    and.editor.configure({ seed: 2 });
    expect(await hinted(and)).toEqual([]);
    const { length } = and.editor.statuses;
    and.editor.configure({ seed: 2, inlayHints: "scoap" });
    expect(await hinted(and)).toEqual(["INPUT(a«1/1/2»)", "INPUT(b«1/1/2»)", "y«2/3/0» = AND(a, b)"]);
    expect(await hinted(and, lines(1, 2))).toEqual(["INPUT(b«1/1/2»)"]);
    expect(and.editor.statuses).toHaveLength(length);
  });

  test("give a bus from the left, and each instance", async () => {
    const adder = await openFile("adder.v", ADDER.replaceAll("\n", "\r\n"), {
      settings: { inlayHints: "values" },
    });
    await adder.settled();
    await adder.execute("showValues", { bits: "01 1" });
    expect(await hinted(adder)).toMatchInlineSnapshot(`
      [
        "module half_adder (input a«=1|0», b«=1|1», output sum«=0|1», carry«=1|0»);",
        "xor parity (sum«=0|1», a«=1|0», b«=1|1»);",
        "assign carry«=1|0» = a«=1|0» & b«=1|1»;",
        "module increment (input [1:0] x«=01», input step«=1», output [2:0] total«=010»);",
        "wire middle«=1»;",
        "half_adder low (.a(x[0]«=1»), .b(step«=1»), .sum(total[0]«=0»), .carry(middle«=1»));",
        "half_adder high (x[1]«=0», middle«=1», total[1]«=1», total[2]«=0»);",
      ]
    `);
    adder.editor.configure({ inlayHints: "scoap" });
    expect(await hinted(adder)).toMatchInlineSnapshot(`
      [
        "xor parity (sum«≤4/4/0», a, b);",
        "assign carry«≤2/5/2» = a & b;",
        "module increment (input [1:0] x«≤1/1/3», input step«1/1/2», output [2:0] total);",
      ]
    `);
  });

  test("give a bus in the same order wherever it is named, and nothing on a cell", async () => {
    const text = `module m (a, s, y, z);
  input [0:2] a; input s;
  output [2:0] y; output z;
  wire [2:0] n = ~a;
  assign y = s ? a & {3{s}} : {n[1:0], s};
  NAND2_X1 u (.A1(s), .A2(\\n,0 ), .ZN(z));
  assign \\n,0 = n[0];
endmodule
`;
    const document = await openFile("m.v", text, { settings: { inlayHints: "values" } });
    await document.settled();
    await document.execute("showValues", { bits: "10x 1" });
    expect(await hinted(document)).toMatchInlineSnapshot(`
      [
        "input [0:2] a«=10x»; input s«=1»;",
        "output [2:0] y«=10x»; output z«=x»;",
        "wire [2:0] n«=01x» = ~a«=10x»;",
        "assign y«=10x» = s«=1» ? a«=10x» & {3{s«=1»}} : {n[1:0]«=1x», s«=1»};",
        "NAND2_X1 u (.A1(s«=1»), .A2(\\n,0«=x» ), .ZN(z«=x»));",
        "assign \\n,0«=x» = n[0]«=x»;",
      ]
    `);
    document.editor.configure({ inlayHints: "scoap" });
    expect(await hinted(document)).toMatchInlineSnapshot(`
      [
        "input [0:2] a«≤1/1/9»; input s«1/1/4»;",
        "wire [2:0] n«≤2/2/∞» = ~a;",
        "assign y«≤7/7/0» = s ? a & {3{s}} : {n[1:0], s};",
        "NAND2_X1 u (.A1(s), .A2(\\n,0 ), .ZN(z«5/2/0»));",
        "assign \\n,0«2/2/3» = n[0];",
      ]
    `);
  });

  test("give RTL's signals", async () => {
    const counter = await openFile("counter.v", RTL.replace("3:0", "11:0"), {
      settings: { inlayHints: "values" },
    });
    await counter.settled();
    await counter.execute("showValues", { bits: "01 0000 0000 0001" });
    expect(await hinted(counter)).toMatchInlineSnapshot(`
      [
        "module counter (input clock«=0», reset«=1», output reg [11:0] count«='h001»);",
        "always @(posedge clock«=0»)",
        "if (reset«=1») count«='h001» <= 0;",
        "else count«='h001» <= count«='h001» + 1;",
      ]
    `);
    counter.editor.configure({ inlayHints: "scoap" });
    expect(await hinted(counter)).toMatchInlineSnapshot(`
      [
        "module counter (input clock, reset«1/1/2», output reg [11:0] count«≤1/1/0»);",
      ]
    `);
  });

  test("follow a fault's test, refuse a pattern that does not fit, and drop one that no longer does", async () => {
    const and = await openFile("and.bench", AND, { settings: { inlayHints: "values" } });
    await and.settled();
    const [stuckAt0] = await leaves(and, "y");
    expect(await and.execute("showValues", stuckAt0.test)).toBe("pattern 11");
    expect(await hinted(and, lines(3))).toEqual(["y«=1» = AND(a«=1», b«=1»)"]);
    await expect(and.execute("showValues", { bits: "1" })).rejects.toThrow("A pattern is 2 values");
    await expect(and.execute("showValues", { pattern: 0 })).rejects.toThrow("no such pattern");
    and.replace("OUTPUT", "INPUT(c)\nOUTPUT");
    expect(await hinted(and)).toEqual([]);
  });
});

describe("a pattern's lens", () => {
  test("says what it adds, shows its values, and keeps its line through an error", async () => {
    const and = await openFile("and.bench", AND, { settings: { inlayHints: "values" } });
    const patterns = await graded(and, "and.test", "* Three.\n1: 01\n2: 00\n\n3: 11\n");
    expect(await lensesOf(patterns)).toEqual([
      "2: +2 faults · 50.00% so far",
      "3: No new faults · 50.00% so far",
      "5: +1 fault · 75.00% so far",
    ]);
    const { command } = (await patterns.ask<{ command }[]>("codeLens"))[2];
    expect(await and.editor.connection.sendRequest("workspace/executeCommand", command)).toBe(
      "the pattern at and.test:5",
    );
    expect(await hinted(and, lines(3))).toEqual(["y«=1» = AND(a«=1», b«=1»)"]);

    patterns.replace("2: 00", "2: 0");
    await and.settled();
    expect(await lensesOf(patterns)).toEqual(["2: Not graded", "3: Not graded", "5: Not graded"]);
    await and.execute("choosePatterns", null);
    await and.settled();
    expect(await lensesOf(patterns)).toEqual([]);
  });

  test("in STIL is on each test's first statement, and ends at the design's coverage", async () => {
    const design = await openFile("scan.v", SCAN_DESIGN, { settings: { constraints: { se: 0 } } });
    const uri = design.editor.uriOf("scan.stil");
    const { coverage } = await design.execute<{ coverage }>("generateTests", uri);
    const patterns = await graded(design, "scan.stil", readFileSync(new URL(uri), "utf8"));
    const lenses = await lensesOf(patterns);
    expect(lenses.length).toBeGreaterThan(3);
    for (const lens of lenses) expect(patterns.text.split("\n")[parseInt(lens) - 1]).toContain("load_unload");
    expect(lenses.at(-1)).toContain(
      `${(Math.floor(coverage.fault * 100) / 100).toFixed(2)}% with the chain test`,
    );
  });

  test("stands for a run of idle patterns in a long file", async () => {
    const and = await openFile("and.bench", AND);
    const patterns = await graded(and, "and.test", toTestFile([...Array(5000).fill("00"), "11"]));
    expect(await lensesOf(patterns)).toEqual([
      "1: +1 fault · 25.00% so far",
      "2: No new faults in 4,999 patterns · 25.00% so far",
      "5001: +1 fault · 50.00% so far",
    ]);
  });

  test("stands for several patterns where there would be thousands, and loses no fault", async () => {
    const width = 2500;
    const and = await openFile("and.bench", wideAnd(width));
    const walking = Array.from({ length: width }, (_, at) => `${"1".repeat(at)}0`.padEnd(width, "1"));
    const lenses = await lensesOf(await graded(and, "and.test", toTestFile(walking)));
    expect(lenses.length).toBeLessThanOrEqual(2000);
    expect(lenses.reduce((sum, lens) => sum + Number(/\+(\d+)/.exec(lens)![1]), 0)).toBe(width + 1);
    expect(lenses.at(-1)).toMatch(/faults in \d+ patterns · 99.96% so far/);
  });
});

test("rows, values and lenses agree with the serial simulator", async () => {
  const editor = await startEditor({ settings: { inlayHints: "values" } });
  let count = 0;
  const check = async ([model, patterns]) => {
    const document = editor.open(`c${++count}.bench`, toBench(model));
    await document.settled();
    const faults = allFaults(model);
    const key = (net, stuck, status) => `${net} ${stuck} ${status}`;
    const listed = (await leaves(document)).map(({ label, status }) =>
      key(label.split(" ")[1], label[4], status),
    );
    expect(listed.sort()).toEqual(
      faults.map((each) => key(each.net, each.stuck, verdict(model, each))).sort(),
    );

    const file = await graded(document, `c${count}.test`, toTestFile(patterns));
    const firsts = faults.map((fault) =>
      patterns.findIndex((bits) => effect(model, bits, fault) === "detected"),
    );
    const adds = (await lensesOf(file)).map((title) => title.includes("+"));
    expect(adds).toEqual(patterns.map((_, at) => firsts.includes(at)));

    await document.execute("showValues", { pattern: patterns.length - 1 });
    const shown = [...(await hinted(document)).join().matchAll(/(\w+)«=(.)»/g)];
    const good = respond({ ...model, outputs: shown.map(([, net]) => net) }, patterns.at(-1));
    expect(shown.length).toBeGreaterThan(model.gates.length);
    expect(shown.map((match) => match[2]).join("")).toBe(good.slice(0, shown.length));
    document.close();
  };
  await fc.assert(fc.asyncProperty(withPatterns(models(), { alphabet: "0101x", least: 1 }), check), runs(20));
});
