import { describe, expect, test } from "vitest";
import { lint } from "./support";

const PORTS = "input clk, rst, a, b, c, input [1:0] s, input [3:0] n, output reg y, output reg [7:0] q";

/** The body starts on line 2. Every input is used, by a line at the end. */
async function warnings(body, netlist = "design.v") {
  const text = `module m #(parameter P = 0, W = 2) (${PORTS}, output all);\n${body}\nassign all = {a, b, c, s} < n;\nendmodule`;
  return (await lint(text, { netlist })).map(({ line, message }) => `${line}: ${message}`);
}
const comb = (body) => `always @* begin y = 0; ${body} end`;
const clocked = (body) => `always @(posedge clk) ${body}`;

describe("warns", () => {
  test.each([
    [
      comb("if (a) y = b;\nelse if (a && c) y = 1;"),
      "3: This condition is never true: line 2 already covers it.",
    ],
    [
      comb("if (a) y = b;\nelse if (c) y = 1;\nelse if (a || c) y = n[0];"),
      "4: This condition is never true: lines 2 and 3 already cover it.",
    ],
    [comb("if (s == 1)\nif (s[1]) y = 1;"), "3: This condition is never true: line 2 rules it out."],
    [comb("if (s == 4) y = 1;"), "2: This condition is never true: 's' cannot be '4'."],
    [
      comb("if (n >= 0) y = 1; else y = a;"),
      "2: This condition is always true, whatever the value of 'n'. The other branch is never taken.",
    ],
    [
      comb("if (a) y = b;\nelse if (!a) y = c;\nelse y = n[0];"),
      "3: This condition is always true: line 2 leaves no other case. The other branch is never taken.",
    ],
    [
      comb("casez (s) 2'b1?: y = a;\n2'b10: y = b; endcase"),
      "3: This item never matches: line 2 already covers it.",
    ],
    [comb("y = a ? b : a & c ? 1 : n[0];"), "2: This condition is never true: 'a' already covers it."],
    [
      comb("y = a & b | ~a & c | b & c;"),
      "2: 'b & c' never matters: the rest of the expression gives the same result.",
    ],
    [comb("if (a) y = b && a;"), "2: 'a' never matters: the enclosing condition already decides it."],
    [
      `wire extra = b ^ c;\n${comb("y = a | a & extra;")}`,
      "3: 'a & extra' never matters: the rest of the expression gives the same result. So 'extra' never affects an output.",
    ],
    [comb("y = s == 1 && s == 2;"), "2: 's == 1 && s == 2' is never true."],
    [
      clocked("begin if (a) y <= b;\ny <= c; end"),
      "2: This assignment never matters: line 3 always overrides it.",
    ],
    [comb("y = a ? b : b;"), "2: This condition never matters: both branches are the same."],
    [`reg extra; ${clocked("extra <= extra ^ a;")}`, "2: 'extra' never affects an output."],
    [`wire lost; ${comb("y = lost;")}`, "2: 'lost' is read, but nothing assigns it."],
    [
      clocked("if (rst || q == 9) q <= 0; else q <= q + 1;"),
      "1: Bits 7:4 of 'q' are always 0: it never exceeds 9.",
    ],
    [
      "wire [7:0] next = q == 9 ? 0 : q + 1; always @(posedge clk) q <= rst ? 0 : next;",
      "1: Bits 7:4 of 'q' are always 0: it never exceeds 9.",
    ],
    [
      "always @(posedge clk, posedge rst) if (rst) y <= 0;\nelse if (rst && a) y <= b;",
      "3: This condition is never true: line 2 already covers it.",
    ],
    [
      comb("if (a) y = b; else if (c) y = 1; else if (a || c) y = b;"),
      "2: This condition is never true: 'a' and 'c' already cover it.",
    ],
    [comb("y = n >= 0 && a;"), "2: 'n >= 0' is always true, whatever the value of 'n'."],
    [comb("y = b ^ a ^ b;"), "2: 'b' is in this XOR twice, and so cancels out."],
    ["always @* q = s + a + b;", "1: Bits 7:3 of 'q' are always 0: it never exceeds 7."],
    [
      `localparam IDLE = 0, RUN = 1; ${comb("if (s == IDLE) if (s == RUN) y = 1;")}`,
      "2: This condition is never true: 's == IDLE' rules it out.",
    ],
    [
      `integer i; ${comb("for (i = 0; i < 4; i = i + 1) if (n[i] && !n[i]) y = 1;")}`,
      "2: This condition is never true.",
    ],
  ])("%s", async (body, expected) => {
    expect(await warnings(body)).toEqual([expected]);
  });

  test("once for a dead branch, whatever is inside it", async () => {
    expect(await warnings(comb("if (a && !a) begin if (b) y = c | c; else if (c) y = 1; end"))).toHaveLength(
      1,
    );
  });

  test("through an imported package", async () => {
    const text = `package p; typedef enum logic [1:0] {IDLE, RUN} state_t; endpackage
      module m import p::*; (input state_t s, output logic y);
        always_comb if (s == IDLE) y = 0;
        else if (s == IDLE) y = 1; else y = s[1];
      endmodule`;
    expect(await lint(text, { netlist: "m.sv" })).toMatchObject([{ line: 4, rule: "dead-branch" }]);
  });

  test("unless a comment waives it", async () => {
    expect(
      await warnings(comb("\ny = a | a & b; // faultlens-waive redundant-fault: it covers a glitch\n")),
    ).toEqual([]);
  });
});

describe("is silent on", () => {
  test.each([
    ["a parameter as a condition", comb("if (P) y = a; else if (P && b) y = c;")],
    ["a parameter as an operand", comb("y = a & P | b; if (s == W + 2) y = c;")],
    ["a choice that a parameter makes", `wire t = P ? b : a; ${comb("y = t & a;")}`],
    ["a width that a parameter sets", `wire [W-1:0] w = s; ${comb("if (w == 5 || w[W-1] && !w[1]) y = 1;")}`],
    ["a setting in a localparam", `localparam FAST = 0; ${comb("if (FAST && a || FAST == 1) y = b;")}`],
    ["a setting in a macro", `\`define FAST 0\n${comb("if (`FAST) y = b; else y = a & !`FAST;")}`],
    [
      "a generate that is off",
      `wire t, u = a & b; if (P) assign t = u; else assign t = a; ${comb("y = t | a;")}`,
    ],
    ["an ifdef that is off", `wire u = a & b; ${comb("\n`ifdef X\ny = u;\n`endif\n")}`],
    ["a constant operand", "always @* begin q = n & 4'b0011 | 8'h80; y = a & 1'b1; end"],
    ["a wire that is tied off", `wire on = 1'b1; ${comb("if (on) y = a; else y = b & on;")}`],
    ["the default of a full case", comb("case (s) 0: y = a; 1: y = b; 2, 3: y = c; default: y = 1; endcase")],
    [
      "an else after every value",
      comb(
        "if (s == 0) y = a; else if (s == 1) y = b; else if (s == 2) y = c; else if (s == 3) y = 1; else y = 0;",
      ),
    ],
    ["a chain that is spelt out", comb("if (a && b) y = c; else if (a && !b) y = 1; else if (!a) y = s[0];")],
    ["a default that every branch overrides", comb("if (a) y = b; else y = c;")],
    ["a range that starts at 0", comb("y = n >= 0 && n < 10;")],
    [
      "the first trip of a loop",
      `integer i; ${comb("for (i = 0; i < 4; i = i + 1) if (!y && i > 0 && n[i]) y = 1;")}`,
    ],
    [
      "a function's arguments",
      `function f(input x, z); f = x | z; endfunction ${comb("y = f(a, a) & f(b, 0);")}`,
    ],
    ["a value that is read before it is replaced", "always @* begin y = a ^ b; q = {8{y}}; y = c; end"],
    ["a check for simulation", clocked('if (a && !a) $display("never");')],
    ["a test for x", comb("if (a === 1'bx) y = 1;")],
    ["a signal that only a task reads", `wire t = a & b; ${clocked("$display(t);")}`],
    ["a product that is wider before it is clamped", "always @* begin q = n * n; if (q > 15) q = 15; end"],
    ["a product that its width sizes", "always @* q = (n * n) >> 4;"],
    ["a sum in a condition", "always @* q = n - s == 0 ? 1 : 0;"],
    ["another name for a signal", "wire [1:0] low = n[1:0];"],
    ["a carry that is dropped", `wire carry, sum; assign {carry, sum} = a + b; ${comb("y = sum;")}`],
    ["the last of a chain of ranges", comb("if (n <= 7) y = a; else if (n <= 15) y = b;")],
    [
      "a defensive else",
      comb("if (n > s) y = a; else if (n == s) y = b; else if (n < s) y = c; else y = 0;"),
    ],
    [
      "a row of a state table",
      `localparam A = 0; ${clocked("case (s) A: if (a) q <= A; else q <= A; default: q <= {n, n}; endcase")}`,
    ],
    ["a delay", `wire late; assign #2 late = a; ${comb("y = a & ~late;")}`],
    ["a list of events that lacks a signal", `reg old; always @(clk) old = a; ${comb("y = a && !old;")}`],
    ["assignments with different delays", clocked("begin y <= #1 a & b; y <= #5 0; end")],
    ["padding", "always @* q = {4'b0, n + 4'd1};"],
    [
      "a counter whose bound has a name",
      `localparam LAST = 9; ${clocked("if (rst || q == LAST) q <= 0; else q <= q + 1;")}`,
    ],
    ["a counter that can pass its bound", clocked("if (rst || q == 9 && a) q <= 0; else q <= q + 1;")],
    ["a latch", `reg l; always @* if (a) l = b; ${comb("if (l && !a) y = 1;")}`],
    ["a tri-state bus", `wire t = a ? b : 1'bz; assign t = c ? 1'b1 : 1'bz; ${comb("if (t && !b) y = 1;")}`],
    ["arithmetic", "always @* q = n * n + (n >> s) - n / 3;"],
  ])("%s", async (_, body) => {
    expect(await warnings(body)).toEqual([]);
  });

  test("the ports of a bus, but not another input", async () => {
    const text = `module m(input clk, wb_cyc, wb_stb, wb_sel, mode, output reg wb_ack);
      always @(posedge clk) wb_ack <= wb_cyc + wb_stb; endmodule`;
    expect(await lint(text)).toMatchObject([{ message: "Input 'mode' never affects an output." }]);
  });

  test("what one instance alone makes redundant", async () => {
    const text = `module leaf(input a, b, output reg y); always @* if (a) y = 0; else if (b) y = 1; else y = 0; endmodule
      module top(input a, output y); leaf one (a, a, y); endmodule`;
    expect(await lint(text)).toEqual([]);
  });
});

test("a module that only a generate which is off instantiates is checked too", async () => {
  const text = `module leaf(input a, b, output reg y); always @* y = a | a & b | b;
    endmodule
    module top #(parameter ON = 0) (input a, b, output y); if (ON) leaf one (a, b, y); else assign y = a + b; endmodule`;
  expect(await lint(text)).toMatchObject([{ line: 1, rule: "redundant-fault" }]);
});
