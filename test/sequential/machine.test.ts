import fc from "fast-check";
import { expect, test } from "vitest";
import { packPatterns, patternRows } from "../../server/src/formats/patterns";
import { startOf } from "../../server/src/jobs/sequential/machine";
import { goodResponses } from "../../server/src/sequential/good-machine";
import { runs, toBench } from "../support/models";
import { loadMachine, runSequence, sequences } from "../support/sequential";

function play(design, vectors, start = {}) {
  const { machine } = design;
  return patternRows(
    goodResponses(machine, packPatterns(machine.inputs.length, vectors), startOf(design, start).state),
  );
}

test("the good machine agrees with the serial reference", () =>
  fc.assert(
    fc.asyncProperty(
      sequences({ alphabet: "0011x", starts: "x", unknowns: 1 }),
      async ({ model, vectors, start }) => {
        expect(play(await loadMachine(toBench(model)), vectors)).toEqual(
          runSequence(model, vectors, start).responses,
        );
      },
    ),
    runs(60),
  ));

test("an asynchronous reset acts within its cycle, and gives the reset state", async () => {
  const design = await loadMachine(`module m (input clk, clear_n, d, output reg q);
    always @(posedge clk or negedge clear_n) if (!clear_n) q <= 1'b1; else q <= d; endmodule`);
  expect(play(design, ["010", "010", "000", "010", "010"])).toEqual(["x", "0", "1", "1", "0"]);
  expect(startOf(design, { start: "reset" })).toMatchObject({
    from: "reset",
    reset: { clear_n: 0 },
    state: Uint8Array.of(1),
  });
});

test("a synchronous reset is found by name, and a design without one resets to zeros", async () => {
  const text = "INPUT(rst)\nINPUT(a)\nOUTPUT(r)\nd = NOR(rst, q)\nq = DFF(d)\np = DFF(q)\nr = DFF(a)";
  expect(startOf(await loadMachine(text), { start: "reset" }).state).toEqual(Uint8Array.of(0, 0, 2));
  const unnamed = await loadMachine(text.replaceAll("rst", "b"));
  expect(startOf(unnamed, { start: "reset" }).from).toBe("zero");
  expect(startOf(unnamed, { reset: { b: 1 } }).state).toEqual(Uint8Array.of(0, 0, 2));
  expect(() => startOf(unnamed, { reset: { c: 1 } })).toThrow("not an input");
});

test("cells shift when told to, hold behind a closed clock gate, and latch", async () => {
  const design = await loadMachine(`module m (input clk, en, se, si, d, output q, g, l); wire gclk;
    sky130_fd_sc_hd__sdfxtp_1 a (.CLK(clk), .D(d), .SCD(si), .SCE(se), .Q(q));
    sky130_fd_sc_hd__dlclkp_1 gate (.CLK(clk), .GATE(en), .GCLK(gclk));
    sky130_fd_sc_hd__dfxtp_1 b (.CLK(gclk), .D(d), .Q(g));
    sky130_fd_sc_hd__dlxtp_1 c (.GATE(en), .D(d), .Q(l)); endmodule`);
  expect(play(design, ["01001", "00000", "00110", "01000", "00001"])).toEqual([
    "xx1",
    "111",
    "011",
    "110",
    "000",
  ]);
});

test("a flop that another flop clocks is never known", async () => {
  const design = await loadMachine(`module m (input clk, d, output reg a, b);
    always @(posedge clk) a <= d; always @(posedge a) b <= d; endmodule`);
  expect(design.unmodelled.map(({ name }) => name)).toEqual(["b"]);
  expect(play(design, ["01", "01"], { start: "zero" })).toEqual(["0x", "1x"]);
});

test("under partial scan, the scanned flops are columns", async () => {
  const text = "INPUT(a)\nOUTPUT(y)\np = DFF(a)\nq = DFF(p)\ny = BUFF(q)";
  expect(play(await loadMachine(text, { partialScan: true, unscanned: ["q"] }), ["01", "10"])).toEqual([
    "x0",
    "11",
  ]);
});

test("RTL counts from its reset", async () => {
  const design = await loadMachine(`module m (input clk, rst, output reg [1:0] n);
    always @(posedge clk) case (rst) 1'b1: n <= 2'd1; default: n <= n + 2'd1; endcase endmodule`);
  expect(play(design, ["00", "00", "00", "00"], { start: "reset" })).toEqual(["01", "10", "11", "00"]);
}, 60_000);
