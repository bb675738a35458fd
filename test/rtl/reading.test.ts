import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { diagnoseJob } from "../../server/src/jobs/diagnose";
import { injectJob } from "../../server/src/jobs/inject";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { analyze, checkMarks, context, findingsOf, folderWith } from "../support/jobs";

const COUNTER = `module counter #(parameter W = 4) (input clk, rst, up, output reg [W-1:0] count, output wrap);
  always @(posedge clk)
    if (rst) count <= 0;
    else if (up) count <= count + 1;
  assign wrap = up && count > 14;
endmodule
`;

describe("what cannot be lowered", () => {
  test("a mistake is an error at its place", () =>
    checkMarks(`module m(input a, output reg y);
      always @* begin y = a
      end
//    ^^^ syntax-error: 'end'
    endmodule`));

  test.each([
    ["always @(posedge clk) if (enabel) q <= q + 1;", "'enabel' is not declared."],
    ["wire w; always @* w = q + 1;", "'w' is a wire, and a process can assign only a reg."],
  ])("a mistake that Yosys lets pass is an error: %s", async (body, message) => {
    const text = `module m(input clk, enable, output reg q);\n${body}\nendmodule`;
    expect(await findingsOf(analyze(text))).toMatchObject([{ severity: "error", line: 2, message }]);
  });

  test.each([
    ["function f(input x); f = !x; endfunction : f\nassign y = f(a > 3);", []],
    ["`define SET(to, from = (a > 3)) assign to = from;\n`SET(y)", []],
    [
      'assign y = a > 3; wire t = a[0] ^ y; p: assert property (@(posedge t) y |-> !a[1]) else $error("no");',
      [],
    ],
    [
      "property p; y |=> y; endproperty cover property (p); always_comb if (a[0]) assert (a > 0); else y = a > 3;",
      [],
    ],
    [
      "always_comb begin y = a > 3; case (a) 0: assert (!y) else begin $fatal; end default: ; endcase end",
      [],
    ],
    ["unknown_t t; assign y = a > t;", ["hint"]],
    ["assign implicit = a > 3; assign y = implicit;", []],
    ["always_comb case (a) inside [0:3]: y = 1; default: y = 0; endcase", ["hint"]],
    ["enum logic {A, B} s = A; assign y = a > s;", ["hint"]],
    ["always #5 y = ~y;", ["hint"]],
  ])("valid code is no error: %s", async (body, severities) => {
    const { findings } = await analyze(`module m(input [3:0] a, output logic y); ${body} endmodule`, {
      netlist: "m.sv",
    });
    expect(findings.map(({ severity }) => severity)).toEqual(severities);
  });

  test("a mistake in a second module is placed in that module", async () => {
    const text = `${COUNTER}module top(input clk, output reg y);\n  counter c (clk);\n  always @* y = = 1;\nendmodule`;
    expect(await findingsOf(analyze(text))).toMatchObject([{ rule: "syntax-error", line: 9, column: 17 }]);
  });

  test("an unsupported construct gives one hint, and the rest is analysed", async () => {
    const model = (name) =>
      `module ${name}(input a, output reg y); always begin wait (a) y = 1; end endmodule\n`;
    const top =
      "module top(input a, output y, z, w); one i (a, y); two j (a, z); assign w = y + a; endmodule";
    const { findings, circuit } = await analyze(model("one") + model("two") + top);
    expect(findings).toMatchObject([
      { rule: "behavioural-code", severity: "hint", line: 1, message: expect.stringContaining("'wait'") },
    ]);
    expect(circuit.top).toBe("top");
  });

  test("an undefined macro gives a hint, and no guess", async () => {
    const { findings, circuit } = await analyze(
      "module m(input [`W-1:0] a, output y); assign y = a > 1; endmodule",
    );
    expect(findings).toMatchObject([{ severity: "hint", message: expect.stringContaining("macro 'W'") }]);
    expect(circuit).toBeUndefined();
  });

  test("a missing module gives one note, and what feeds it counts as used", () =>
    checkMarks(`module m(input [3:0] a, output y, z);
      wire [3:0] next = a + 1;
      absent one (next, y), two (next, z);
//    ^^^^^^ unknown-module
    endmodule`));

  test("a large memory is a black box", async () => {
    const { findings, faults } =
      await analyze(`module m(input clk, input [9:0] a, input [7:0] d, output [7:0] q);
      reg [7:0] ram [0:1023];
      always @(posedge clk) ram[a] <= d;
      assign q = ram[a];
    endmodule`);
    expect(findings).toMatchObject([
      { line: 2, severity: "hint", message: expect.stringContaining("8,192 bits") },
    ]);
    expect(faults.untestable).toBe(0);
  });

  test("a test bench is left alone", async () => {
    const bench =
      "module bench; reg clk = 0, spare; counter c (clk); always #5 clk = ~clk; initial begin @(posedge clk) $finish; end endmodule";
    expect(await analyze(COUNTER + bench)).toMatchObject({ findings: [], circuit: { top: "counter" } });
    expect((await analyze(bench)).findings).toMatchObject([
      { severity: "hint", message: expect.stringContaining("test bench") },
    ]);
  });

  const HUGE =
    "module m(input a, output reg y); integer i; always @* for (i = 0; i < 2000000000; i = i + 1) y = y ^ a; endmodule";
  test.each([
    [{ rtlSeconds: 0.2 }, "0.2 s"],
    [{ rtlMegabytes: 64, rtlSeconds: 100 }, "64 MB"],
  ])("a run past %o is stopped, and the next one works", async (limit, words) => {
    expect((await analyze(HUGE, limit)).findings).toMatchObject([
      { rule: "rtl-stopped", message: expect.stringContaining(words) },
    ]);
    expect((await analyze(COUNTER)).circuit.flops).toBe(4);
  });
});

describe("hierarchy", () => {
  test("each instance has its own parameters", async () => {
    const top =
      "module top(input clk, output [1:0] a, output [4:0] b); counter #(2) x (clk, 1'b0, 1'b1, a); counter #(.W(5)) y (.clk(clk), .count(b), .up(a[0]), .rst(a[1])); endmodule";
    expect(await analyze(COUNTER + top)).toMatchObject({ findings: [], circuit: { top: "top", flops: 7 } });
  });

  test("modules and packages are found in other files", async () => {
    const folder = folderWith({
      "counter.v": COUNTER,
      "sizes.sv": "package sizes; localparam N = 3; endpackage",
      "top.sv":
        "import sizes::*;\nmodule top(input logic clk, up, output logic [N-1:0] n); counter #(N) c (.clk, .up, .rst(n == 6), .count(n)); endmodule",
    });
    expect(await analyze(undefined, { netlist: join(folder, "top.sv"), search: [folder] })).toMatchObject({
      findings: [],
      circuit: { flops: 3 },
    });
  });

  test("a netlist beneath RTL keeps its own findings", () =>
    checkMarks(`module gates(input a, b, output y); wire t;
      and (t, a, b);
//         ^ redundant-fault
      or (y, a, t); endmodule
//  module top follows
    module top(input [1:0] v, output y); wire [1:0] w = v + 1; gates g (w[0], w[1], y); endmodule`));

  test("RTL beneath a netlist is a black box, unless it is asked for", async () => {
    const text = `${COUNTER}module top(input clk, a, b, output [3:0] n); wire t; and (t, a, b); counter c (clk, t, b, n); endmodule`;
    expect(await analyze(text)).toMatchObject({ circuit: { flops: 0 } });
    expect(await analyze(text, { rtl: "always" })).toMatchObject({ circuit: { flops: 4 } });
    expect((await analyze(COUNTER, { rtl: "never" })).circuit).toBeUndefined();
  });
});

test("atpg, simulate and diagnose work on RTL, and name its lines", async () => {
  const folder = folderWith({ "counter.v": COUNTER });
  const [netlist, patterns, failLog] = ["counter.v", "counter.test", "chip.fail"].map((name) =>
    join(folder, name),
  );
  const generated = await runJob(atpgJob, { netlist, output: patterns }, context());
  expect(generated.coverage.test).toBe(100);
  const { faults, faultList } = await runJob(simulateJob, { netlist, patterns, list: true }, context());
  expect(faults.detected).toBe(generated.faults.detected);
  expect(new Set(faultList.map(({ line }) => line))).toEqual(new Set([1, 3, 4, 5]));
  const { net } = faultList.find((fault) => fault.line === 5 && fault.net.includes("#") && !fault.sink);
  await runJob(injectJob, { netlist, patterns, defects: [`${net}/1`], output: failLog }, context());
  const [best] = (await runJob(diagnoseJob, { netlist, patterns, failLog }, context())).candidates;
  expect(best.nets).toContain(net);
  expect(best.suspects.flatMap(({ sites }) => sites)).toContainEqual(
    expect.objectContaining({ file: netlist, line: 5 }),
  );
});

describe("a netlist with src attributes", () => {
  const originsOf = async (text) => {
    const folder = folderWith({ "rtl/mux.v": "", "out/mux.v": text });
    const { findings } = await analyze(undefined, { netlist: join(folder, "out/mux.v") });
    const origins = findings.flatMap(({ related = [] }) =>
      related.filter(({ message }) => message.includes("RTL")),
    );
    return origins.map(({ file, line, column }) => `${file.slice(folder.length + 1)}:${line}:${column}`);
  };

  test("links a finding to the RTL of its statement", async () => {
    const text = `module m(input a, b, output y); wire t;
      assign t = a & (* src = "rtl/mux.v:7.14-7.19|/usr/share/yosys/techmap.v:270.1-270.9" *) b;
      assign y = a | (* src = "rtl/mux.v:8.10-8.15" *) t;
    endmodule`;
    expect(await originsOf(text)).toContain("rtl/mux.v:7:14");
  });

  test("or else to that of its net", async () => {
    const text = `module m(input a, b, output y);
      (* keep *) (* src = "rtl/mux.v:3.8-3.9" *)
      wire t;
      and (t, a, b); or (y, a, t);
    endmodule`;
    expect(await originsOf(text)).toEqual(["rtl/mux.v:3:8"]);
  });
});
