import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatFault } from "../../server/src/faults/names";
import { patternRows } from "../../server/src/formats/patterns";
import { runJob } from "../../server/src/jobs/job";
import { findBit } from "../../server/src/jobs/sequential/dump-scope";
import { readSequence } from "../../server/src/jobs/sequential/stimulus";
import { simulateJob } from "../../server/src/jobs/simulate";
import { context, folderWith } from "../support/jobs";
import { loadMachine } from "../support/sequential";

const gradeDump = (text, dump, options = {}) =>
  runJob(
    simulateJob,
    { netlist: "m.v", text, patterns: "m.vcd", sequential: true, list: true, ...options },
    context({ "m.vcd": dump }),
  );

describe.skipIf(spawnSync("iverilog", ["-V"]).error)("a dump that Icarus Verilog wrote", () => {
  /** Two clocks, a gated one, an asynchronous reset, a latch, and buses that run both ways. */
  const DESIGN = `module m (input clk, slow_clk, rst_n, en, input [2:1] d, output [0:1] y, output z);
    reg a, b, c, l; wire na, nb, gated;
    xor (na, d[1], a);
    nand (nb, d[2], a);
    and (gated, clk, en);
    always @(posedge clk or negedge rst_n) if (!rst_n) a <= 1'b0; else a <= na;
    always @(posedge slow_clk) b <= nb;
    always @(posedge gated) c <= b;
    always @(en or d) if (en) l <= d[1];
    buf (y[0], b);
    buf (y[1], c);
    xor (z, a, l);
  endmodule`;
  const bench = (force = "") => `module tb;
    reg clk = 0, slow = 0, rst_n = 1, en = 0; reg [1:0] d = 0; wire [1:0] y; wire z; integer seed = 3;
    m dut (.clk(clk), .slow_clk(slow), .rst_n(rst_n), .en(en), .d(d), .y(y), .z(z));
    always #10 clk = !clk;
    always #34 slow = !slow;
    initial begin
      $dumpfile("m.vcd"); $dumpvars(0, tb); ${force}
      #1 rst_n = 0; #2 rst_n = 1;
      repeat (24) begin @(negedge clk) #1 {en, d} = $random(seed); if ($random(seed) % 5 == 0) begin #2 rst_n = 0; #2 rst_n = 1; end end
      $finish;
    end
  endmodule`;
  function dump(force?) {
    const cwd = folderWith({ "m.v": DESIGN, "tb.v": bench(force) });
    execFileSync("iverilog", ["-o", "tb", "tb.v", "m.v"], { cwd });
    execFileSync("vvp", ["tb"], { cwd });
    return readFileSync(join(cwd, "m.vcd"), "utf8");
  }

  test("is found, sampled and matched, and a detected fault shows in Icarus too", async () => {
    const report = await gradeDump(DESIGN, dump());
    expect(report).toMatchObject({
      mismatches: 0,
      findings: [],
      sequential: { stateBits: 4, knownAtEnd: 4, dump: { scope: "tb.dut", clocks: ["clk", "slow_clk"] } },
    });
    for (const [net, stuck] of [
      ["na", 1],
      ["nb", 0],
      ["nb", 1],
    ]) {
      const verdict = report.faultList!.find((each) => formatFault(each) === `${net} /${stuck}`)!;
      const faulty = await gradeDump(DESIGN, dump(`force dut.${net} = ${stuck};`));
      expect([verdict.status, faulty.mismatches > 0]).toEqual(["detected", true]);
    }
  }, 60_000);
});

const FLOP = "module m (input clk, input [1:0] d, output reg q); always @(posedge clk) q <= d[1]; endmodule";
const PORTS = '$var wire 1 ! clk $end $var wire 2 " d [1:0] $end $var wire 1 # q $end';
const scope = (name, body) => `$scope module ${name} $end ${body} $upscope $end`;
const vcd = (header, changes) => `$timescale 1ns $end\n${header}\n$enddefinitions $end\n${changes}\n`;
const TWO_CYCLES = '#0 $dumpvars 0! b10 " x# $end #5 b1 " 1! 1# #10 0! #15 1! 0#';

async function read(dump, options = {}, text = FLOP) {
  const sequence = readSequence("m.vcd", await loadMachine(text), context({ "m.vcd": dump }).files, options);
  return patternRows(sequence.vectors).map((row, at) => `${row} ${sequence.expected[at]!.bits}`);
}

test("values are taken from before the edge, whatever changes with it", async () => {
  expect(await read(vcd(scope("tb", PORTS), TWO_CYCLES))).toEqual(["010 x", "001 1"]);
});

test("a bus may come bit by bit, or as VHDL writes it, and a dump may be cut short", async () => {
  const bits =
    "$var wire 1 ! clk $end $var wire 1 $ d [0] $end $var wire 1 % \\d[1] $end $var wire 1 # q $end";
  expect(await read(vcd(scope("tb", bits), "#0 0! z$ 1% 0# #5 1!"))).toEqual(["01x 0"]);
  const vhdl = '$var reg 1 ! CLK $end $var reg 2 " D[1:0] $end $var reg 1 # Q $end $var real 64 & t $end';
  expect(await read(vcd(scope("tb", vhdl), '#0 0! bHU " L# r1.5 & #5 1! #7 b').trimEnd())).toEqual(["01x 0"]);
});

test("a BENCH file has no clock, so the test bench's is found by name or given", async () => {
  const text = "INPUT(a)\nOUTPUT(q)\nq = DFF(a)";
  const dump = (clock) =>
    vcd(
      scope("tb", `$var reg 1 ! ${clock} $end ${scope("u", '$var wire 1 " a $end $var wire 1 # q $end')}`),
      '#0 0! 1" x# #5 1! 1#',
    );
  expect(await read(dump("sys_clk"), {}, text)).toEqual(["1 x"]);
  await expect(read(dump("phi"), {}, text)).rejects.toThrow("Name it with --clock");
  expect(await read(dump("phi"), { clock: "tb.phi" }, text)).toEqual(["1 x"]);
});

test("a design without any clock is sampled before each change", async () => {
  const dump = vcd(scope("tb", "$var reg 1 ! a $end $var wire 1 # y $end"), "#0 0! #1 1# #5 1! #6 0#");
  expect(await read(dump, {}, "INPUT(a)\nOUTPUT(y)\ny = NOT(a)")).toEqual(["0 1", "1 0"]);
});

test("two instances of the design are not guessed between", async () => {
  const dump = vcd(scope("tb", scope("u1", PORTS) + " " + scope("u2", PORTS.replace('"', "%"))), TWO_CYCLES);
  await expect(read(dump)).rejects.toThrow("The design may be 'tb.u1' and 'tb.u2'. Choose one with --scope.");
  expect(await read(dump, { scope: "u2" })).toEqual(["0xx x", "0xx 1"]);
});

test("an output that was not dumped detects nothing", async () => {
  const report = await gradeDump(FLOP, vcd(scope("tb", PORTS.replace(" q ", " other ")), TWO_CYCLES));
  expect(report).toMatchObject({
    faults: { detected: 0 },
    findings: [{ message: expect.stringContaining("'q'") }],
  });
});

test.each([
  ["", "m.vcd:1:1: error: This dump ends before $enddefinitions."],
  [vcd(scope("tb", "$var wire 1 ! other $end"), ""), "No scope of this dump has the ports of 'm'."],
  [
    vcd(scope("tb", PORTS.replace(" d ", " e ")), ""),
    "m.vcd:2:15: error: The scope 'tb' lacks the design's input 'd[1]' and 'd[0]'.",
  ],
  [vcd(scope("tb", PORTS), "#0 0!"), "This dump has no cycles: 'clk' never ticks."],
  [vcd(scope("tb", PORTS), "#0 0?"), "m.vcd:4:4: error: No $var declares the code '?'."],
  [
    vcd(scope("tb", PORTS), '#0 b12 "'),
    "m.vcd:4:4: error: Expected a time or a change of value, found 'b12'.",
  ],
  [
    vcd(scope("tb", PORTS), `${TWO_CYCLES} #20 $dumpoff x! $end #30 $dumpon 0! $end #35 1!`),
    "The dump has a gap here",
  ],
])("refuses a dump that will not do (%#)", (dump, message) => expect(read(dump)).rejects.toThrow(message));

test("an escaped name is found as Icarus Verilog spells it", () => {
  const variables = [{ name: String.raw`a\"b\\c`, code: "!", width: 1, left: 0, right: 0 }];
  const scope = { path: "tb", name: "tb", variables, start: 0, end: 0 };
  expect(findBit(scope, String.raw`a"b\c`)).toEqual({ code: "!", position: 0 });
});
