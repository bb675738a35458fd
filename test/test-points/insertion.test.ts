import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { editedVersion, proveSameFunction, readVersion } from "../../server/src/jobs/test-points-draft";
import { context, folderWith } from "../support/jobs";
import { KINDS, open } from "./support";

const hasIcarus = spawnSync("iverilog", ["-V"]).status === 0;

function withPoints(text, ...wanted) {
  const design = open(text);
  return design.insert(wanted.map((each) => design.site(...each.split(" ")))).text;
}

it("keeps the comments, the case and the line ends of BENCH", () => {
  const text =
    "input(a) # first\r\ninput(b)\r\noutput(y)\r\n\r\n  t = and(a,\r\n    b)  # rare\r\ny = not(t)";
  expect(withPoints(text, "t control-0", "t observe", "y control-1").split("\r\n")).toEqual([
    "input(a) # first",
    "input(b)",
    "input(tp_control_1)",
    "input(tp_control_3)",
    "output(y)",
    "output(t)",
    "",
    "  tp_control_1_in = and(a,",
    "    b)  # rare",
    "  tp_control_1_n = not(tp_control_1)",
    "  t = and(tp_control_1_in, tp_control_1_n)",
    "tp_control_3_in = not(t)",
    "y = or(tp_control_3_in, tp_control_3)",
  ]);
});

it("keeps the layout of Verilog, and numbers on from earlier points", () => {
  const text = `module m (
\tinput a, tp_control_4,
\toutput y // result
);
\t// the rare one
\twire t = a & tp_control_4; // stays
\tassign y = ~t;
endmodule
`;
  expect(withPoints(text, "t control-1", "t observe")).toBe(`module m (
\tinput a, tp_control_4,
\toutput y, // result
\tinput tp_control_5,
\toutput tp_observe_6
);
\t// the rare one
\twire t = (a & tp_control_4) | tp_control_5; // stays
\tassign y = ~t;
\tassign tp_observe_6 = t;
endmodule
`);
});

/** Each has the inputs `a[3:0]` and the outputs `y[1:0]`. */
const DESIGNS = {
  "one line":
    "module top(a,y);input [3:0] a;output [1:0] y;wire t,u;and g1(t,a[0],a[1]),g2(u,t,a[2]);xor(y[0],u,a[3]);buf(y[1],t);endmodule",
  "escaped names and lists": `\`default_nettype none
module top (input wire [3:0] a, output wire [1:0] y);
  wire \\t[0] , \\u.v ;
  wire [1:0] \\b$ ;
  assign \\t[0] = a[0] ? a[1] : a[2], \\b$ [1] = (a[3]) ^ \\t[0] ;
  nor (\\u.v , \\t[0] , \\b$ [1]); /* two
  lines */ not (\\b$ [0], \\u.v );
  assign y = \\b$  & {a[1], 1'b1};
endmodule`,
  "instances of one module": `module leaf #(parameter P = 1) (o, i, j, spare);
  output o; input i, j; output spare;
  wire n; nand (n, i, j); xor (o, n, i); buf (spare, j);
endmodule
module pair (input [2:0] i, output \\o! );
  wire m;
  leaf #(2) first (m, i[0], i[1], ), second (.o(\\o! ), .i(m), .j(i[2]));
endmodule
module top (input [3:0] a, output [1:0] y);
  pair low (a[2:0], y[0]);
  pair high (
    .i(a[3:1]), // shifted
    .\\o! (y[1])
  );
endmodule`,
  "conditional ports": `module top (a,
    y
\`ifdef POWER
    , vdd
\`endif
);
  input [3:0] a;
  output [1:0] y;
\`ifdef POWER
  inout vdd;
\`endif
  wire t;
  or (t, a[0], a[1]);
  and (y[0], t, a[2]), (y[1], t, a[3]);
endmodule`,
};

const cases = Object.keys(DESIGNS).flatMap((name) => KINDS.slice(1).map((kind) => [name, kind]));

it.each(cases)(
  "takes every observe point, and in %s every %s, with the function unchanged",
  async (name, kind) => {
    const design = open(DESIGNS[name], { top: "top" });
    const sites = [...design.all(kind), ...design.all("observe")];
    expect(design.all(kind).length).toBeGreaterThan(2);
    const { text, edits, ports } = design.insert(sites);
    expect(ports.map(({ length }) => length)).toEqual(sites.map(({ nodes }) => nodes.length));
    const old = await readVersion(design.options, context());
    await proveSameFunction(old, await editedVersion(old, edits), new Set(ports.flat()));
    if (!hasIcarus) return;

    const added = ports.flat().map((port) => `.${port}(${port.includes("control") ? "1'b0" : ""})`);
    const responses = (source, more) => {
      const bench = `module bench; reg [4:0] a; wire [1:0] y; top t (${[".a(a[3:0])", ".y(y)", ...more]});
      initial for (a = 0; a < 16; a = a + 1) #1 $display("%b", y); endmodule`;
      const cwd = folderWith({ "a.v": `${source}\n${bench}\n` });
      expect(spawnSync("iverilog", ["-o", "a.vvp", "a.v"], { cwd, encoding: "utf8" }).stderr).toBe("");
      return spawnSync("vvp", ["a.vvp"], { cwd, encoding: "utf8" }).stdout;
    };
    const expected = responses(DESIGNS[name], []);
    expect(expected).toMatch(/^([01]{2}\n){16}$/);
    expect(responses(text, added)).toBe(expected);
  },
);

it("skips the ports that a connection by position leaves out", () => {
  const text = `module leaf (output o, input i, output spare); not (n, i); not (o, n); endmodule
module top (input a, output y); leaf u (y, a); endmodule`;
  expect(withPoints(text, "u.n observe")).toContain("leaf u (y, a, , tp_observe_1);");
});

it("refuses edits that change the function", async () => {
  const design = open(DESIGNS["one line"]);
  const { edits, ports } = design.insert([design.site("t", "control-1")]);
  const wrong = edits.map((edit) => ({ ...edit, text: edit.text.replace("or (", "nor (") }));
  const old = await readVersion(design.options, context());
  const proof = proveSameFunction(old, await editedVersion(old, wrong), new Set(ports.flat()));
  await expect(proof).rejects.toThrow("could not be proved");
});

const controllable = (text) => {
  const { all, circuit } = open(text, { top: "top" });
  return all("control-1")
    .flatMap(({ nodes }) => nodes.map((node) => circuit.names[node]))
    .sort();
};

it("controls no clock, reset, flop, tri-state net, black box input or kept net", () => {
  expect(
    controllable(`module top (input clk, rst, a, b, output reg q, output y, z, k);
      and (gated, clk, a); or (reset, rst, b); xor (d, a, b); nand (address, a, b);
      always @(posedge gated or posedge reset) if (reset) q <= 0; else q <= d;
      bufif1 (y, a, b);
      memory m (.address(address), .data(z));
      (* dont_touch *) and (k, a, q);
    endmodule`),
  ).toEqual(["d"]);
});

it("controls nothing that a scan chain shifts through", () => {
  expect(
    controllable(`module top (input clk, se, si, a, output so);
      BUF_X1 b0 (.A(se), .Z(enable));
      NAND2_X1 g (.A1(a), .A2(q0), .ZN(d));
      SDFF_X1 f0 (.CK(clk), .SE(enable), .SI(si), .D(a), .Q(q0));
      BUF_X1 b1 (.A(q0), .Z(hold));
      SDFF_X1 f1 (.CK(clk), .SE(enable), .SI(hold), .D(d), .Q(q1));
      BUF_X1 b2 (.A(q1), .Z(so));
    endmodule`),
  ).toEqual(["d"]);
});

it.each([
  ["an array of instances", "leaf u [1:0] (y, a);", ""],
  [
    "a user outside the top",
    "leaf u (y[0], a[0]);",
    "module other (input a, output y); leaf u (y, a); endmodule",
  ],
  [
    "an instance that is switched off",
    "leaf u (y[0], a[0]);\n`ifdef TWO\nleaf v (y[1], a[1]);\n`endif\n",
    "",
  ],
])("leaves alone a module with %s", (_, instances, more) => {
  const leaf = "module leaf (output o, input i); not (n, i); not (o, n); endmodule";
  const top = `module top (input [1:0] a, output [1:0] y, output z); not (z, a[0]); ${instances} endmodule`;
  expect(controllable([leaf, top, more].join("\n"))).toEqual(["z"]);
});
