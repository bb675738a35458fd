/** What a chip can do between and beside the pulses of a test, which no proof may leave out. */
import { describe, expect, test } from "vitest";
import { equiv, states } from "./support";

const SLOW = { timeout: 120_000 };

/** `C` is entered once `x` and `y` differ. */
const watcher = (flops) => `module m (input clk, clk2, rst, sel, clear, output o);
  localparam A = 0, B = 1, C = 2;
  reg [1:0] s;
  reg x, y;
  ${flops}
  always @(posedge clk)
    if (rst) s <= A;
    else case (s) A: s <= x != y && !clear ? C : B; B: s <= A; C: s <= A; endcase
  assign o = s == B;
endmodule`;
const cleared = (clock, events) => `
  always @(posedge ${clock} ${events}) if (clear) x <= 0; else x <= 1;
  always @(posedge ${clock}) y <= !clear;`;
const toggling = (clock) => `
  wire mixed = ${clock};
  always @(posedge mixed) x <= !rst && !x;
  always @(posedge clk) y <= !rst && !y;`;

describe.each([{}, { nodeLimit: 0 }])("states (%o)", SLOW, (limits) => {
  test.each([
    ["a clear that needs the clock", "unreachable", cleared("clk", "")],
    ["a clear between two edges", "reachable", cleared("clk", "or posedge clear")],
    ["a clear while its own clock rests", "reachable", cleared("clk2", "or posedge clear")],
    ["one clock", "unreachable", toggling("clk")],
    ["either of two clocks", "reachable", toggling("clk | clk2")],
  ])("under %s, C is %s", async (_, status, flops) => {
    const { machine } = await states(watcher(flops), { reset: { rst: 1, clear: 1 }, ...limits });
    expect(machine.states.find(({ name }) => name === "C").status).toBe(status);
  });

  test("a reset pin matters even if the clock would load the same", async () => {
    const { faultList } = await states(
      `module m (input clk, rst, clear, d, output o);
        reg q;
        wire both;
        or (both, rst, clear);
        always @(posedge clk or posedge both) if (both) q <= 0; else q <= d & !rst & !clear;
        assign o = q & !rst & !clear;
      endmodule`,
      { list: true, ...limits },
    );
    expect(faultList.find(({ net, sink, stuck }) => net === "both" && !sink && stuck === 0)).toMatchObject({
      fromReset: "unsure",
    });
  });
});

describe("equivalence", SLOW, () => {
  const flop = ({ clock = "clk", events = "", output = "r", initial = "" } = {}) =>
    `module m (input clk, clk2, rst, sel, d, output q);
      reg r ${initial};
      wire c = ${clock};
      always @(posedge c ${events}) if (rst) r <= 0; else r <= d;
      assign q = ${output};
    endmodule`;
  const ASYNCHRONOUS = { events: "or posedge rst" };

  test.each([
    ["undecided", {}, { clock: "clk | clk2" }],
    ["undecided", { clock: "sel ? clk : clk2" }, { clock: "sel ? clk2 : clk" }],
    ["undecided", ASYNCHRONOUS, { output: "r & !rst" }],
    ["equivalent", ASYNCHRONOUS, { ...ASYNCHRONOUS, output: "r & !rst" }],
    ["equivalent", {}, { initial: "= 1" }],
  ])("%s: %o and %o", async (verdict, first, second) => {
    expect(await equiv(flop(first), flop(second))).toMatchObject({ verdict });
  });

  test("a sequence names a clock that must be high", async () => {
    const { counterexample } = await equiv(flop(), flop({ output: "r | clk" }));
    expect(counterexample.inputs.clk).toBe(1);
  });
});
