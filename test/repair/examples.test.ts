import { describe, expect, it } from "vitest";
import { analyze } from "../support/jobs";
import { applyLocated, fix } from "./support";

const top = (body, ports = "input a, b, c, output y") => `module top (${ports});\n${body}\nendmodule\n`;
const ABSORBED = "wire t;\nand (t, a, b);\nor (y, a, t, c);";
const bench = (gates) => `INPUT(a)\nINPUT(b)\nOUTPUT(y)\n${gates}\n`;

describe("the text", () => {
  it.each([
    ["a gate and its wire", ABSORBED, "or (y, a, c);"],
    ["a cell with an open output", "INV_X1 u (.A(a), .ZN());\nand (y, a, b, c);", "and (y, a, b, c);"],
    ["an operand", "assign y = a | (a & b) | c; // why", "assign y = a | c; // why"],
    ["a choice that opens with a bracket", "assign y = (a | ~a) ? (b & c) : a;", "assign y = (b & c);"],
    ["a tied input of an XOR", "xor g (y, a, 1'b1, b, c);", "xnor g (y, a, b, c);"],
    ["an inverting tie in an expression", "assign y = a ^ 1'b1 ^ (b & c);", "assign y = ~(a ^ (b & c));"],
    [
      "one gate of a list",
      "wire s, t;\nnand #2 g1 (s, a, b), g2 (t, c, 1'b1), g3 (y, s, t);",
      "wire s, t;\nnand #2 g1 (s, a, b); not #2 g2 (t, c); nand #2 g3 (y, s, t);",
    ],
    [
      "no comment",
      "wire t; // t\n/* own */ and (t, a, b); // gone\nor (y, a, /* t */ t, c);",
      "// t\n/* own */ // gone\nor (y, a, /* t */ c);",
    ],
    [
      "an escaped name",
      "wire \\t[0] , \\u+ ;\nand (\\t[0] , a, b);\nnot (\\u+ , c);\nor (y, a, \\u+ , \\t[0] );",
      "wire \\u+ ;\nnot (\\u+ , c);\nor (y, a, \\u+  );",
    ],
    [
      "a cell's pin",
      "NAND3_X2 u (.A1(a), .A2(1'b1), .A3(b), .ZN(y));",
      "NAND2_X2 u (.A1(a), .A2(b), .ZN(y));",
    ],
    [
      "a part of a complex cell",
      "sky130_fd_sc_hd__a21oi_1 u (.A1(a), .A2(1'b1), .B1(b), .Y(y));",
      "sky130_fd_sc_hd__nor2_1 u (.A(a), .B(b), .Y(y));",
    ],
  ])("loses %s", async (_, before, after) => {
    expect((await fix(top(before))).text).toBe(top(after));
  });

  it("keeps BENCH's case, spacing and line ends", async () => {
    const before = "INPUT(a)\r\nINPUT(b)\r\nOUTPUT(y)\r\n\tt  = and( a, b )\r\n\ty  = nor( a, t ) # y";
    expect(await fix(before)).toMatchObject({
      text: "INPUT(a)\r\nINPUT(b)\r\nOUTPUT(y)\r\n\ty  = not( a ) # y",
      removedGates: 1,
      written: [],
    });
  });

  it("keeps a bus among cells of which only some bits are constant", async () => {
    const body = "wire t;\nINV_X1 u (.A(a), .ZN(t));\nassign y = {1'b0, t};";
    expect(await fix(top(body, "input a, output [1:0] y"))).toMatchObject({ edits: [], reasons: ["shared"] });
  });

  it("ties the pin of a cell that its library has nothing smaller for", async () => {
    const pins =
      "pin (A) { direction : input; } pin (B) { direction : input; } pin (C) { direction : input; }";
    const library = `library (l) { cell (AO) { ${pins} pin (Y) { direction : output; function : "A | (B & C)"; } } }`;
    const body = "wire t;\nAO u1 (.A(c), .B(a), .C(b), .Y(t));\nAO u2 (.A(a), .B(t), .C(c), .Y(y));";
    const { text, reasons } = await fix(top(body), { liberty: ["l.lib"] }, { "l.lib": library });
    expect(text).toBe(top("AO u2 (.A(a), .B(1'b1), .C(c), .Y(y));"));
    expect(reasons).toEqual(["port", "constant"]);
  });
});

it("makes only one of two removals that are each safe alone", async () => {
  const { text, untestable } = await fix(bench("s = AND(a, b)\nt = AND(b, a)\ny = OR(s, t)"));
  expect(text).toMatch(/OUTPUT\(y\)\n([st]) = AND\(., .\)\ny = BUFF\(\1\)\n$/);
  expect(untestable.after).toBe(0);
});

it("keeps flops, ports, and what a black box reads", async () => {
  const flop = await fix(bench("q = DFF(b)\ny = NOT(a)"));
  expect(flop).toMatchObject({ edits: [], reasons: ["flop"] });
  expect((await fix(bench("y = NOT(a)"))).reasons).toEqual(["port"]);
  const { text } = await fix(top(`${ABSORBED}\nram m (.d(t));`));
  expect(text).toBe(top("wire t;\nand (t, a, b);\nor (y, a, c);\nram m (.d(t));"));
});

it("keeps cells that have no output", async () => {
  const body = "sky130_fd_sc_hd__diode_2 d (.DIODE(a));\nsky130_fd_sc_hd__decap_4 f ();\nand (y, a, b, c);";
  expect((await fix(top(body))).edits).toEqual([]);
});

it("does not take a pin constraint for a tie", async () => {
  expect((await fix(bench("y = AND(a, b)"), { constraints: { b: 1 } })).edits).toEqual([]);
});

describe("a shared module", () => {
  const gate = "module gate (input p, q, output r); and (r, p, q); endmodule\n";
  const uses = (second) =>
    top(`wire t;\ngate u1 (a, 1'b1, t);\ngate u2 (t, ${second}, y);`, "input a, b, output y");

  it("is edited if the proof holds for every instance", async () => {
    expect((await fix(gate + uses("1'b1"))).text).toContain("buf (r, p);");
  });

  it("stays if one instance needs the logic", async () => {
    expect(await fix(gate + uses("b"))).toMatchObject({ edits: [], reasons: ["constant"] });
  });

  it("stays if two instances can each do without the logic, but not both", async () => {
    const cross = "wire s, t;\ngate u1 (a, b, s);\ngate u2 (c, b, t);\nand (y, s, t);";
    expect(await fix(gate + top(cross))).toMatchObject({ edits: [], reasons: ["shared"] });
  });

  it("stays if a module outside the top uses it", async () => {
    const other = "module other (input a, b, output y); gate u (a, b, y); endmodule\n";
    const { edits, reasons } = await fix(gate + uses("1'b1") + other, { top: "top" });
    expect(edits).toEqual([]);
    expect(reasons).toContain("usedElsewhere");
  });

  it("is edited in its own unsaved file, unless that is a library's", async () => {
    const files = { "gate.v": gate };
    const { edits } = await fix(uses("1'b1"), { files: ["gate.v"] }, files);
    expect(edits).toMatchObject([{ file: "gate.v" }]);
    expect(applyLocated(gate, edits[0].edits)).toContain("buf (r, p);");
    expect((await fix(uses("1'b1"), { liberty: ["gate.v"] }, files)).edits).toEqual([]);
  });
});

it("never edits behavioural code", async () => {
  const rtl = "module rtl (input a, b, output reg [1:0] y); always @* y = (a | (a & b)) + 1; endmodule\n";
  const body = (logic) => top(`${logic}\nrtl u (a, b, z);`, "input a, b, c, output y, output [1:0] z");
  expect((await fix(rtl + body(ABSORBED), { top: "top" })).text).toBe(rtl + body("or (y, a, c);"));
});

describe("logic that is meant", () => {
  it.each([
    ["a waiver", "wire t;\nand (t, a, b); // faultlens-waive redundant-fault: meant\nor (y, a, t, c);"],
    ["a kept gate", "wire t;\n(* keep *) and (t, a, b);\nor (y, a, t, c);"],
    ["a kept wire", '(* src = "x", DONT_TOUCH = "true" *) wire t;\nand (t, a, b);\nor (y, a, t, c);'],
    ["a spare cell", "wire t;\n(* dont_touch *) INV_X1 u (.A(a), .ZN(t));\nand (y, a, b, c);"],
  ])("stays with %s", async (_, body) => {
    expect(await fix(top(body))).toMatchObject({ edits: [], reasons: ["waived"] });
  });

  it("stays constant if it was", async () => {
    const waived = "zero = AND(a, n) # faultlens-waive redundant-fault: meant";
    const { text } = await fix(bench(`n = NOR(a, b)\n${waived}\nt = AND(zero, zero)\ny = NOR(a, t, n)`));
    expect(text).toContain(`n = NOR(a, b)\n${waived}`);
  });

  it("stays in a kept module", async () => {
    expect((await fix(`(* dont_touch *)\n${top(ABSORBED)}`)).edits).toEqual([]);
  });

  it.each(["(* keep = 0 *)", '(* src = "keep.v" *)'])("goes with %s", async (attribute) => {
    expect((await fix(top(ABSORBED.replace("and", `${attribute} and`)))).text).toBe(top("or (y, a, c);"));
  });
});

describe("a design with other configurations", () => {
  it.each([
    ["a parameter", "module top #(parameter P = 1'b1) (input a, output y); and (y, a, P); endmodule"],
    ["a macro", `\`define ON 1'b1\n${top("wire t = `ON;\nand (y, a, t);", "input a, output y")}`],
    [
      "a conditional",
      top(
        "wire t;\n`ifdef TEST\nnot (t, a);\n`else\nbuf (t, a);\n`endif\nand (y, t, a);",
        "input a, output y",
      ),
    ],
  ])("is edited despite %s only if asked", async (_, text) => {
    const { edits, reasons } = await fix(text);
    expect(edits).toEqual([]);
    expect(reasons).toContain("configuration");
    expect((await fix(text, { thisConfiguration: true })).text).toMatch(/buf \(y, [at]\)/);
  });

  it("is not one with an include guard or a time scale", async () => {
    const guarded = (body) => `\`ifndef TOP\n\`define TOP\n\`timescale 1ns/1ps\n${top(body)}\`endif\n`;
    expect((await fix(guarded(ABSORBED))).text).toBe(guarded("or (y, a, c);"));
  });
});

describe("one finding", () => {
  const ports = "input a, b, output y, z";
  const twice = top("assign y = a | (a & b);\nassign z = b | (a & b);", ports);

  it.each([{ line: 3 }, { line: 3, column: 17 }])("is removed alone at %j", async (at) => {
    expect((await fix(twice, { at })).text).toBe(top("assign y = a | (a & b);\nassign z = b;", ports));
  });

  it("is told by its end from another that starts with it", async () => {
    const text = top("assign y = a & a & b | a & b & c;");
    const starts = (await analyze(text)).findings.filter(({ line }) => line === 2);
    const results = [];
    for (const { line, column, endLine, endColumn } of starts)
      results.push((await fix(text, { at: { line, column, endLine, endColumn } })).text.split("\n")[1]);
    expect(results).toEqual([
      "assign y = a & b | a & b & c;",
      "assign y = a & b | a & b & c;",
      "assign y = a & a & b;",
    ]);
    const nested = top("assign y = a & a & b | a & b;");
    const at = { line: 2, column: 12, endLine: 2, endColumn: 21 };
    expect((await fix(nested, { at })).text).toBe(top("assign y = a & b;"));
  });

  it("must be there", async () => {
    await expect(fix(twice, { at: { line: 4 } })).rejects.toThrow(
      "design.v:4: error: There is no untestable logic",
    );
  });
});
