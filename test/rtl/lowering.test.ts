/** Icarus Verilog judges the gates that RTL is lowered to. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { context, folderWith, simulate } from "../support/jobs";
import { runs } from "../support/models";

const hasIcarus = spawnSync("iverilog", ["-V"]).status === 0;
const OPERATORS = "+ - * & | ^ ~^ && || == != < <= > >= << >> <<< >>>".split(" ");

const { expression, statement } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 2, depthSize: "large" },
    fc.constantFrom(
      "a",
      "b",
      "s",
      "t",
      "a[2:1]",
      "a[t]",
      "a[t+:2]",
      "2'b10",
      "3'sb101",
      "5",
      "P",
      "$signed(a)",
    ),
    fc
      .tuple(fc.constantFrom("~", "!", "-", "&", "|", "^", "~|"), tie("expression"))
      .map(([op, x]) => `(${op}${x})`),
    fc
      .tuple(tie("expression"), fc.constantFrom(...OPERATORS), tie("expression"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(tie("expression"), fc.constantFrom("/", "%"), fc.constantFrom("(b | 2'd1)", "(s | 2'sd1)", "3"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(tie("expression"), tie("expression"), tie("expression"))
      .map(([c, x, y]) => `(${c} ? ${x} : ${y})`),
  ),
  statement: fc.oneof(
    { maxDepth: 2, depthSize: "large" },
    fc
      .tuple(fc.constantFrom("Y", "Y[1:0]", "Y[b]"), tie("expression"))
      .map(([target, value]) => `${target} = ${value};`),
    tie("expression").map((value) => `Y = Y + ${value};`),
    fc.tuple(tie("statement"), tie("statement")).map((both) => `begin ${both.join(" ")} end`),
    fc
      .tuple(tie("expression"), tie("statement"), tie("statement"))
      .map(([c, x, y]) => `if (${c}) begin ${x} end else ${y}`),
    fc
      .tuple(tie("statement"), tie("statement"))
      .map(([x, y]) => `casez (a) 3'b1?0, 3'b001: ${x} 3'b?10: ${y} endcase`),
    fc
      .tuple(tie("statement"), tie("statement"))
      .map(([x, y]) => `case (1'b1) t: ${x} b[0]: ${y} default: ; endcase`),
  ),
}));

async function mismatchesOf(design, bench) {
  const cwd = folderWith({ "m.v": design, "bench.v": bench });
  execFileSync("iverilog", ["-o", "run", "m.v", "bench.v"], { cwd });
  const patterns = execFileSync("vvp", ["run"], { cwd, encoding: "utf8" });
  const report = await simulate(design, patterns, { list: false });
  expect(report.patterns).toBeGreaterThanOrEqual(256);
  expect(report.faults.detected).toBeGreaterThan(100);
  return report.findings.filter(({ rule }) => rule === "pattern-mismatch").map(({ message }) => message);
}

describe.skipIf(!hasIcarus)("lowered RTL agrees with a simulator", () => {
  test("on operators and statements", async () => {
    const bodies = [
      ...fc.sample(expression, runs(120)).map((value) => `Y = ${value};`),
      ...fc.sample(statement, runs(40)),
    ];
    const design = `module m(input [2:0] a, input [1:0] b, input signed [1:0] s, input t, ${bodies.map((_, at) => `output reg [4:0] y${at}`)});
      parameter [1:0] P = 2;
      ${bodies.map((body, at) => `always @(a, b, s, t) begin Y = 0; ${body} end`.replaceAll("Y", `y${at}`)).join("\n")}
    endmodule`;
    const bench = `module bench; reg [7:0] v; integer i; m dut (.a(v[7:5]), .b(v[4:3]), .s(v[2:1]), .t(v[0]));
      initial for (i = 0; i < 256; i = i + 1) begin #1 v = i; #1 $display("%0d: %b %b", i, v, {${bodies.map((_, at) => `dut.y${at}`)}}); end
    endmodule`;
    const wrong = (await mismatchesOf(design, bench)).flatMap((message) =>
      [...message.matchAll(/'y(\d+)/g)].map(([, at]) => bodies[at]),
    );
    expect([...new Set(wrong)]).toEqual([]);
  });

  test("in a test bench that assigns and clocks its registers", async () => {
    const design = `module m(input clk, rst, we, input [1:0] a, output y);
      reg [1:0] ram [0:1]; reg late;
      genvar i;
      for (i = 0; i < 2; i = i + 1) begin : lane
        reg r; always @(posedge clk, posedge rst) if (rst) r <= i; else r <= r + a[i];
      end
      always @(posedge clk) if (we) ram[a[0]] <= a + 1;
      always @(negedge clk) late <= lane[0].r ^ lane[1].r;
      assign y = late ^ ram[a[1]] > 1;
    endmodule`;
    const cwd = folderWith({ "m.v": design, "wrong.v": design.replace("a + 1", "a + 2") });
    await runJob(atpgJob, { netlist: join(cwd, "m.v"), output: join(cwd, "bench.v") }, context());
    const verdictOn = (file) => {
      execFileSync("iverilog", ["-o", "run", "bench.v", file], { cwd });
      return /PASS|FAIL/.exec(spawnSync("vvp", ["run"], { cwd, encoding: "utf8" }).stdout)[0];
    };
    expect(["m.v", "wrong.v"].map(verdictOn)).toEqual(["PASS", "FAIL"]);
  });

  test("on registers, a memory, a loop and a function", async () => {
    const design = `module m(input clk, we, input [1:0] address, data, output [1:0] read, output reg [1:0] ones);
      reg [2:0] count;
      reg [1:0] ram [0:3];
      integer i;
      function [2:0] step(input [2:0] from, input up); step = up ? from + 1 : from - 1; endfunction
      assign read = ram[address];
      always @* begin ones = 0; for (i = 0; i < 3; i = i + 1) ones = ones + count[i]; end
      always @(posedge clk) begin
        if (we) ram[address] <= data;
        if (count == 5) count <= 0; else if (data[0]) count <= step(count, we);
      end
    endmodule`;
    const state = "{dut.count, dut.ram[0], dut.ram[1], dut.ram[2], dut.ram[3]}";
    const bench = `module bench; reg clk = 0; reg [15:0] v; integer i; m dut (.clk(clk), .we(v[15]), .address(v[14:13]), .data(v[12:11]));
      initial for (i = 0; i < 400; i = i + 1) begin
        v = $random; ${state} = v[10:0];
        #1 $write("%0d: 0%b %b%b", i, v, dut.read, dut.ones); clk = 1;
        #1 $display("%b", ${state}); clk = 0;
      end
    endmodule`;
    expect(await mismatchesOf(design, bench)).toEqual([]);
  });
});
