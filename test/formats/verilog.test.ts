import { describe, expect, it } from "vitest";
import { analyze, checkMarks, simulate } from "../support/jobs";

const netNames = async (text, options = {}, files = {}) => [
  ...new Set((await analyze(text, options, files)).faultList.map(({ net }) => net)),
];

describe("reads", () => {
  it("plain ports in declaration order, escaped names and gates of every form", async () => {
    const text = `module m (y, z, \\a+b , c); input c, \\a+b
      ; output y, z;
      (* keep = "*)" *) nand #1 (t, \\a+b , \\c );
      not (strong0, strong1) #(1, 2) g (y, z, t);
    endmodule`;
    expect(await netNames(text)).toEqual(["c", "a+b", "t", "y", "z"]);
  });

  it("buses in both directions, part selects and concatenations", async () => {
    const text = `module m (input [0:3] a, output [3:0] y, output [1:0] z);
      assign {y[1:0], y[3 -: 2]} = a;
      assign z = {2{a[1 +: 1]}};
    endmodule`;
    expect((await simulate(text, "1: 1000 001000\n2: 0100 000111\n3: 0001 010000")).mismatches).toBe(0);
  });

  it("hierarchy, with parameters, arrays of instances and port expressions", async () => {
    const text = `
      module invert #(parameter W = 1) (input [W-1:0] a, output [W-1:0] y); wire [W-1:0] n = ~a; assign y = n; endmodule
      module swap (.pair({hi, lo}), .out({p, q})); input hi, lo; output p, q; assign p = lo, q = hi; endmodule
      module top (input [1:0] a, output [1:0] y, z, w);
        invert #(.W(2)) wide (.y(y), .a(a));
        invert each [1:0] (a, z);
        swap s (.pair(a), .out(w));
      endmodule`;
    expect((await simulate(text, "1: 10 010101\n2: 00 111100")).mismatches).toBe(0);
    expect(await netNames(text)).toEqual(expect.arrayContaining(["wide.n[1]", "each[0].n[0]"]));
  });

  it("macros, conditionals and includes", async () => {
    const text = `\`timescale 1ns / 1ps
      \`include "gates.vh"
      module m (input a, b, output y);
      \`ifdef MISSING
        wrong wrong wrong
      \`elsif GATE
        \`GATE(y, a, b);
      \`else
        wrong
      \`endif
      endmodule`;
    const { faults } = await analyze(
      text,
      {},
      { "gates.vh": "`define GATE(o, p, q) \\\n xor (o, p, q) // parity\n" },
    );
    expect(faults).toMatchObject({ collapsed: 6, detected: 6 });
  });

  it("tri-state drivers as one bus", async () => {
    const text =
      "module m (input a, e, b, f, output y); bufif1 (y, a, e); assign y = f ? 1'bz : b; endmodule";
    const wrong = async (line) => (await simulate(text, line)).mismatches;
    expect(await wrong("1: 1101 1\n2: 0010 1\n3: 1110 1\n4: 1000 0")).toBe(0);
    // Floating, then fighting: neither is 0 or 1.
    expect(await wrong("1: 0001 0\n2: 0001 1\n3: 1100 0\n4: 1100 1")).toBe(4);
  });

  it("the largest module that nothing instantiates as the top, unless told", async () => {
    const text = `module small (input a, output y); not (y, a); endmodule
      module large (input a, output y); not (t, a); not (y, t); endmodule
      module bench; large dut (a, y); endmodule`;
    expect((await analyze(text)).circuit.top).toBe("large");
    expect((await analyze(text, { top: "small" })).circuit.top).toBe("small");
    await expect(analyze(text, { top: "none" })).rejects.toThrow("There is no module 'none'");
  });
});

describe("locates", () => {
  it("each half-typed statement, and no undriven nets that follow from it", () =>
    checkMarks(`
      module m (input a, b, output y);
        and (t, a,
        //        | syntax-error: Expected a net or an expression, found 'or'.
        or (u, t, b)
        //          | syntax-error: Expected ';'
        assign y = u & ;
        //             ^ syntax-error
        assign z = 2'b12;
        //         ^^^^^ syntax-error: has a digit that its base does not allow
      endmodule`));

  it("a missing endmodule and an open comment", () =>
    checkMarks(`
      module m (input a, output y);
      //     ^ syntax-error: has no 'endmodule'
        not (y, a); /* never closed
        //          ^ syntax-error: This comment is never closed.`));

  it("what does not fit", () =>
    checkMarks(`
      module sub (input a, output y); not (y, a); endmodule
      module m (input [1:0] a, output y, z);
        sub first (.a(a[2]), .y(y));
        //            ^^^^ invalid-netlist: 'a' has no bit 2: its range is [1:0].
        sub second (.b(a[0]));
        //           ^ invalid-netlist: 'sub' has no port 'b'.
        and (z, a, y);
        //      ^ invalid-netlist: A gate's terminal is one bit
        m again (a, p, q);
      //^ invalid-netlist: instantiates itself
      endmodule`));

  it("a second driver", () =>
    checkMarks(`
      module m (input a, b, output y);
        assign y = a;
        not (y, b);
        //   ^ multiple-drivers
      endmodule`));

  it.each([
    ["a bus", "module m (input [2000000:0] a); endmodule", "at most 1,048,576 bits"],
    [
      "nesting",
      `module m (input a, output y); assign y = ${"(".repeat(5000)}a; endmodule`,
      "nests more than 400 deep",
    ],
    [
      "a macro that uses itself",
      "`define A `A `A\nmodule m (input a); `A endmodule",
      "nest more than 50 deep",
    ],
  ])("%s past its limit", (_, text, cause) => expect(analyze(text)).rejects.toThrow(cause));
});

describe("behavioural code", () => {
  it.each([
    "module m (input c, r, output reg [3:0] n); always @(posedge c) if (r) n <= 0; else n <= n + 1; endmodule",
    "module m (input [3:0] a, b, output [3:0] y); assign y = a + b; endmodule",
    "module m (input a, output reg y); always @(*) begin y = a; end endmodule module n (input a); initial $display(a); endmodule",
    "module m import p::*; (input p::word_t a, output logic y); always_comb y = |a; endmodule : m",
    "package p; typedef logic [3:0] word_t; endpackage\nmodule m (bus.slave b); endmodule",
    "module m #(parameter N = 2) (input [N-1:0] a, output [N-1:0] y); genvar i; for (i = 0; i < N; i = i + 1) assign y[i] = a[i]; endmodule",
    "module m (input [`WIDTH-1:0] a, output y); assign y = |a; endmodule",
    "module m (input c, input [1:0] at, output y); reg mem [0:3]; assign y = mem[at]; endmodule",
  ])("gets one hint and no verdicts if RTL is turned off: %s", async (text) => {
    const { findings, faults } = await analyze(text, { netlist: "design.v", rtl: "never" });
    expect(findings).toMatchObject([{ rule: "behavioural-code", severity: "hint" }]);
    expect(faults.collapsed).toBe(0);
  });

  it("is a black box to the gates around it", async () => {
    const { faults, circuit } = await analyze(`
      module count (input c, output reg q); always @(posedge c) q <= q + 1; endmodule
      module top (input a, b, output y); and (t, a, b); count c (t, q); or (y, q, a); endmodule`);
    expect(circuit.top).toBe("top");
    expect(faults.untestable).toBe(0);
    expect(faults.constrained).toBeGreaterThan(0);
  });
});
