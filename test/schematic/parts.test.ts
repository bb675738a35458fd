import { expect, it } from "vitest";
import { CELL_MODELS, SCAN_DESIGN } from "../support/scan-design";
import { draw, outline } from "./support";

const whole = async (text, options = {}, files = {}) => outline(await draw(text, options, files));
const module = (body) => `module top (input a, b, c, clk, output y);\n${body}\nendmodule`;

it("draws each primitive with its own symbol, and a net that enters a gate twice", async () => {
  const body = "nand (n, a, a); xnor (x, n, b); nor (r, x, c); not (y, r);";
  expect(await whole(module(body))).toEqual(["nand(a a) n", "nor(x c) r", "not(r) y", "xnor(n b) x"]);
});

it("draws a gate for each operator, and one box for a multiplexer or a comparison", async () => {
  expect(await whole(module("wire e = {a, b} == 2'b10; assign y = e ? a & b : c;"))).toEqual([
    "MUX(S=e 1=a & b 0=c) y",
    "and(a b) y#1",
    "~A&B(A=b B=a) e",
  ]);
});

it("draws a flop as one box, with a wire from its own output", async () => {
  expect(await whole("INPUT(a)\nOUTPUT(y)\nq = DFF(q)\ny = AND(a, q)")).toEqual([
    "DFF(D=q) Q=q",
    "and(a q) y",
  ]);
  const flop = module("reg y; always @(posedge clk or posedge b) if (b) y <= 0; else y <= a;");
  expect(await whole(flop)).toEqual(["DFF(D=a ASYNC=b CK=clk) Q=y"]);
  const plain = module("reg y; always @(posedge clk) y <= a;");
  expect(await whole(plain, { scan: "none" })).toEqual(["DFF, no scan(D=a CK=clk) Q=y"]);
});

const CELLS = [
  "BUF_X1 tree(A=clk) Z=leaf",
  "NAND2_X1 c0(A1=q[0] A2=up) ZN=carry_n",
  expect.stringMatching(/^SDFFR_X1 f1\((?=.*CK=leaf)(?=.*SI=q\[0\])(\w+=\S+ ?){5}\) Q=q\[1\] QN=q1_n$/),
];

it.each([
  ["a library", SCAN_DESIGN],
  ["Verilog models", `${SCAN_DESIGN}\`celldefine${CELL_MODELS}\`endcelldefine`],
])("draws the cells of %s as boxes with their pins, and nothing of their insides", async (_, text) => {
  const parts = await whole(text, { top: "counter" });
  expect(parts).toHaveLength(11);
  expect(parts).toEqual(expect.arrayContaining(CELLS));
});

it("keeps a gated clock's shadow out of the drawing", async () => {
  const body = "and (gated, clk, b); DFF_X1 f (.D(a), .CK(gated), .Q(y));";
  expect(await whole(module(body))).toEqual([
    expect.stringMatching(/^DFF_X1 f\((D=a CK=gated|CK=gated D=a)\) Q=y$/),
    "and(clk b) gated",
  ]);
});

it("draws black boxes, loops, ties and tri-state drivers", async () => {
  expect(await whole(module("ram u (.A(a), .Q(n)); and (y, n, b);"))).toEqual([
    "and(n b) y",
    "black box u(A=a) Q=n",
  ]);
  expect(await whole(module("nand (y, a, n); nand (n, b, y);"))).toEqual(["nand(a n) y", "nand(b y) n"]);
  expect(await whole(module("assign t = 1'b1; and (y, t, open);"))).toEqual([
    "1() t",
    "X() open",
    "and(t open) y",
  ]);
  expect(await whole(module("bufif1 (y, a, b);"))).toEqual(["tri-state(a b) y"]);
});

it("draws RTL, and leads each part back to the user's text", async () => {
  const text = module("reg y;\nalways @(posedge clk)\n  if (a) y <= b + c;");
  const { parts } = await draw(text, { net: "y" });
  expect(parts[0]).toMatchObject({ id: "y", label: "DFF", isFlop: true });
  expect(parts.map(({ label }) => label)).toContain("MUX");
  for (const { place } of parts) expect(place).toMatchObject({ file: "design.v" });
});
