import { expect, test } from "vitest";
import { CELL_MODELS, SCAN_DESIGN } from "../support/scan-design";
import { openFile, startEditor } from "./editor";
import { ADDER, AND, MUX, wideAnd } from "./netlists";

/** The cells of each row of the hover's table, without its header. */
function rows(markdown = ""): string[][] {
  const lines = markdown.split("\n").filter((line) => line.startsWith("|"));
  return lines.slice(2).map((line) => line.slice(2, -2).split("&emsp; | "));
}

test("a gate shows its faults, their tests and equivalents, SCOAP and COP", async () => {
  const hover = await (await openFile("mux.bench", MUX)).hover("both =");
  expect(hover).toContain("**`both`** · AND of `a` and `b`, 1 load");
  expect(rows(hover)).toEqual([
    ["`both` stuck-at-0", "**untestable** (redundant)", "proved not to exist"],
    ["`both` stuck-at-1", "detected", expect.stringMatching(/^`select=(0 a=. b=0|1 a=0 b=.)`$/)],
    ["`a → both` stuck-at-1", "detected", "`select=1 a=0 b=1`"],
    ["`b → both` stuck-at-1", "detected", "`select=0 a=1 b=0`"],
  ]);
  expect(hover).toContain("`both` stuck-at-0 is equivalent to `a → both /0` and `b → both /0`.");
  expect(hover).toContain("**SCOAP** CC0 2, CC1 3, CO 5 · **COP** P(1) 0.25, P(observed) 0.563");
});

test("a pin shows its net's stem and its own branch", async () => {
  const hover = await (await openFile("mux.bench", MUX)).hover("AND(‸a, b)");
  expect(hover).toContain("primary input, 2 loads");
  expect(rows(hover).map(([fault]) => fault)).toEqual([
    "`a` stuck-at-0",
    "`a` stuck-at-1",
    "`a → both` stuck-at-0",
    "`a → both` stuck-at-1",
  ]);
});

test("a bus has a row for each bit, and a test keeps its bits together", async () => {
  const adder = await openFile("adder.v", ADDER);
  expect(rows(await adder.hover("total);")).map((row) => row.slice(0, 3))).toEqual(
    [2, 1, 0].map((bit) => [`\`total[${bit}]\``, "detected", "detected"]),
  );
  expect(rows(await adder.hover("total[‸2]"))[0]).toEqual([
    "`total[2]` stuck-at-0",
    "detected",
    "`x[1:0]=11 step=1`",
  ]);
});

test("text in a module that is used twice has a row for each instance", async () => {
  const adder = await openFile("adder.v", ADDER.replace("a & b", "(a & b) | (a & b)"));
  expect(rows(await adder.hover("& b")).map((row) => row.slice(0, 3))).toEqual([
    ["`a & b` in `low`", "**untestable**", "detected"],
    ["`a & b` in `high`", "**untestable**", "detected"],
  ]);
});

test("a test too long for its row is given in full below", async () => {
  const hover = await (await openFile("wide.bench", wideAnd(60))).hover("y =");
  expect(rows(hover)[0]).toEqual(["`y` stuck-at-0", "detected", "below"]);
  expect(hover).toContain(`\n${"1".repeat(60)}\n`);
  expect(hover).toContain("Stuck-at-0 resists random patterns");
});

test("a fault that the user's patterns detect names the pattern's line", async () => {
  const and = await openFile("and.bench", AND);
  and.editor.write("and.test", "* a b\n1: 01\n2: 11\n");
  await and.execute("choosePatterns");
  expect(rows(await and.hover("b)"))).toEqual([
    ["`b` stuck-at-0", "detected", "`a=1 b=1` at `and.test:3`"],
    ["`b` stuck-at-1", "**undetected**", "`a=1 b=0`"],
  ]);
});

test("names that look like Markdown stay text", async () => {
  const [link, ticks] = ["[x](y)<b>*", "`a|b`"];
  const netlist = await openFile(
    "odd.v",
    `module m (input \\${link} , output \\${ticks} );\n  not (\\${ticks} , \\${link} );\nendmodule`,
  );
  const hover = (await netlist.hover("not"))!;
  expect(hover).toContain(`**\`\` ${ticks} \`\`** · NOT of \`${link}\``);
  expect(rows(hover)[0][0]).toBe("`` `a\\|b` `` stuck-at-0");
  expect(hover.replace(/(`+)[^`].*?(?<!`)\1(?!`)/g, "")).not.toMatch(/[[<`]/);
});

test("there is no hover away from nets, nor from results for other text", async () => {
  const mux = await openFile("mux.bench", `# select\n${MUX}`);
  expect(await mux.hover("select")).toBeUndefined();
  expect(await mux.hover("other")).toBeDefined();
  mux.replace("both)", "");
  expect(await mux.hover("other")).toBeUndefined();
});

const pinsAndNets = (hover?: string) => rows(hover).map(([pin, net]) => `${pin} ${net}`.replaceAll("`", ""));

test("a cell's type or name shows each of its pins", async () => {
  const counter = await openFile("counter.v", SCAN_DESIGN);
  const hover = await counter.hover("SDFFR_X1 ‸f1");
  expect(hover).toContain("**`f1`** · `SDFFR_X1`");
  expect(pinsAndNets(hover).sort()).toEqual(
    ["D d1", "SI q[0]", "SE se", "CK leaf", "RN rst_n", "Q q[1]", "QN q1_n"].sort(),
  );
  expect(await counter.hover("SDFFR_X1 f1")).toBe(hover);
});

test("so does a cell that is known from its Verilog model", async () => {
  const editor = await startEditor({ settings: { liberty: ["models.v"] } });
  editor.write("models.v", CELL_MODELS.replaceAll("_X1", "_OURS"));
  const counter = editor.open("counter.v", SCAN_DESIGN.replaceAll("_X1", "_OURS"));
  expect(pinsAndNets(await counter.hover("c0 ("))).toEqual(["A1 q[0]", "A2 up", "ZN carry_n"]);
});

test("a cell in a module that is used twice has each instance's pins", async () => {
  const pair = await openFile(
    "pair.v",
    `module half (input a, output y); INV_X1 \\g[0] (.A(a), .ZN(y)); endmodule
     module pair (input i, output o); half u (i, m); half v (m, o); endmodule`,
  );
  const hover = await pair.hover("g[0]");
  expect(hover).toContain("**`INV_X1`** · 2 instances");
  expect(pinsAndNets(hover)).toEqual(["u.g[0].A i", "u.g[0].ZN m", "v.g[0].A m", "v.g[0].ZN o"]);
});

test("a net among cells names the pin that drives it and the pin that it enters", async () => {
  const counter = await openFile("counter.v", SCAN_DESIGN);
  const hover = await counter.hover(".A(‸q1_n)");
  expect(hover).toContain("**`q1_n`** · pin `QN` of `SDFFR_X1 f1`, 2 loads");
  expect(rows(hover)[2][0]).toBe("`q1_n → x1.A` stuck-at-0");
  expect(await counter.hover(".‸A(q1_n)")).toBe(hover);
});

test("a net that is only wired to another has that one's stem", async () => {
  const text = SCAN_DESIGN.replace("BUF_X1 out (.A(q[2]), .Z(so));", "assign so = q[2];");
  const hover = await (await openFile("counter.v", text)).hover("so =");
  expect(hover).toContain("**`so`** · wired to `q[2]` · pin `Q` of `SDFFR_X1 f2`");
  expect(rows(hover).map(([fault]) => fault)).toEqual(["`q[2]` stuck-at-0", "`q[2]` stuck-at-1"]);
});

test("a fault that only the chain test detects says so, and a constrained one why it has no test", async () => {
  const counter = await openFile("counter.v", SCAN_DESIGN, { settings: { constraints: { se: 0, up: 1 } } });
  expect(rows(await counter.hover(".SI(‸si)"))[2]).toEqual([
    "`si → f0.SI` stuck-at-0",
    "detected",
    "the chain test",
  ]);
  expect(rows(await counter.hover("f0"))).toContainEqual([
    "`SI`",
    "`si`",
    "detected (chain test)",
    "detected (chain test)",
  ]);
  expect(rows(await counter.hover("up,"))[1]).toEqual([
    "`up` stuck-at-1",
    "**constrained**",
    "none gets past a constraint or an unknown",
  ]);
});

test("the clock of library flops carries faults, and an ideal one none", async () => {
  const counter = await openFile("counter.v", SCAN_DESIGN);
  const hover = await counter.hover(".CK(‸clk)");
  expect(rows(hover).map(([fault, status]) => `${fault} ${status}`)).toEqual(
    ["`clk`", "`clk → f2.CK`"].flatMap((line) => [0, 1].map((stuck) => `${line} stuck-at-${stuck} detected`)),
  );
  expect(hover).toContain("A clock line.");
  expect(hover).not.toContain("SCOAP");

  const ideal = counter.editor.open(
    "ideal.v",
    "module ideal (input clk, d, output reg q); always @(posedge clk) q <= d; endmodule",
  );
  expect(await ideal.hover("clk")).toContain("carries no faults");
});

test("a stem says where its branches reconverge", async () => {
  const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\nn = NOT(a)\ny = AND(a, n, b)\nz = NOT(b)\n";
  const document = await openFile("fanout.bench", text);
  expect(await document.hover("INPUT(‸a)")).toContain("Its branches reconverge at `y`.");
  expect(await document.hover("INPUT(‸b)")).toContain("Its branches never reconverge.");
  expect(await document.hover("n =")).not.toContain("branches");
});
