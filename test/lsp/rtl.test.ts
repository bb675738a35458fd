import { expect, test } from "vitest";
import { openFile } from "./editor";

const RTL = `module pick(input clk, a, b, input [3:0] n, output reg [3:0] q);
  always @(posedge clk)
    if (a) q <= n;
    else if (a && b) q <= q + 1;
endmodule
`;

test("a squiggle on RTL comes and goes with an edit", async () => {
  const document = await openFile("pick.v", RTL);
  expect(await document.diagnostics()).toMatchObject([
    { code: "dead-branch", range: { start: { line: 3, character: 13 }, end: { line: 3, character: 19 } } },
  ]);
  document.replace("a && b", "b");
  expect(await document.diagnostics()).toEqual([]);
});

test("a hover counts the faults of a signal, its statement, its process and its module", async () => {
  const document = await openFile("pick.v", RTL.replace("a && b", "b"));
  await document.settled();
  const rows = (await document.hover("‸q + 1"))
    .split("\n")
    .filter((line) => line.startsWith("|"))
    .slice(2);
  const cells = rows.map((row) => row.slice(2).split("&emsp; | "));
  expect(cells.map(([label]) => label)).toEqual([
    "`q`, 4 bits",
    "Its logic",
    "This statement",
    "This process",
    "Module `pick`",
  ]);
  const [, , statement, process, module] = cells.map(([, count]) => +count);
  expect(0 < statement && statement < process && process <= module).toBe(true);
  expect(module).toBe((await document.settled()).summary.faults.collapsed);
});

test.each([
  ["modules", [0]],
  [undefined, [0, 1]],
  ["all", [0, 1, 2, 3]],
])("with rtlLenses %s, the lenses with counts are on lines %j", async (rtlLenses, lines) => {
  const document = await openFile("pick.v", RTL, { settings: { rtlLenses } });
  await document.settled();
  const lenses = (await document.lenses()).filter(({ command }) => command.title.includes("coverage"));
  expect([...new Set(lenses.map(({ range }) => range.start.line))].sort()).toEqual(lines);
});
