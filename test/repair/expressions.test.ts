/** Icarus Verilog judges edited expressions, whose widths and signs our own elaborator might get wrong twice. */
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { folderWith } from "../support/jobs";
import { runs } from "../support/models";
import { fix } from "./support";

const hasIcarus = spawnSync("iverilog", ["-V"]).status === 0;

const expressions = (leaves) =>
  fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3, depthIdentifier: "expression" },
      fc.constantFrom(...leaves),
      { weight: 4, arbitrary: tie("chain").map((text) => `(${text})`) },
      fc
        .tuple(fc.constantFrom("~", "~", "!", "^", "~&"), tie("any"))
        .map(([sign, text]) => `(${sign}${text})`),
      fc.tuple(tie("any"), tie("any"), tie("any")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
    chain: fc
      .array(fc.tuple(fc.constantFrom(..."&&&|||^^", "~^", "&&", "||", "==", "!="), tie("any")), {
        minLength: 2,
        maxLength: 3,
      })
      .map((terms) => terms.flat().slice(1).join(" ")),
  })).chain;

const BITS = ["a", "b", "\\c+ ", "v[0]", "a", "b", "1'b0", "1'b1"];
const WORDS = ["v", "w", "v", "w", "2'b00", "2'b11", "{a, b}"];
const bodies = fc
  .tuple(
    expressions(BITS),
    expressions([...BITS, "t"]),
    expressions(WORDS),
    expressions([...BITS, ...WORDS, "t", "1", "1'sb1"]),
  )
  .map(
    ([
      t,
      x,
      y,
      z,
    ]) => `(input a, b, \\c+ , input [1:0] v, input signed [1:0] w, output x, output [1:0] y, output [2:0] z);
  wire t = ${t};
  assign x = ${x}, y = ${y};
  assign z = ${z};
endmodule
`,
  );

it.skipIf(!hasIcarus)("keeps the value of random expressions", async () => {
  const samples = fc.sample(bodies, runs(15));
  const texts = [];
  let changed = 0;
  for (const [at, body] of samples.entries()) {
    const { text, edits } = await fix(`module new${at} ${body}`);
    changed += edits.length;
    const use = (age) =>
      `wire [5:0] ${age}; ${age}${at} u_${age} (i[0], i[1], i[2], i[4:3], i[6:5], ${age}[0], ${age}[2:1], ${age}[5:3]);`;
    texts.push(`module old${at} ${body}`, text);
    texts.push(`module check${at}; reg [7:0] i; ${use("old")} ${use("new").replace(/\bnew\b/g, "now")}
      initial for (i = 0; i < 128; i = i + 1) #1 if (old !== now) $display("${at}"); endmodule`);
  }
  const options = { cwd: folderWith({ "all.v": texts.join("\n") }), encoding: "utf8" };
  expect(spawnSync("iverilog", ["-o", "all", "all.v"], options)).toMatchObject({ status: 0 });
  const { status, stdout } = spawnSync("vvp", ["all"], options);
  const wrong = [...new Set(stdout.match(/\d+/g))].map((at) => texts.slice(3 * at, 3 * at + 2));
  expect({ status, wrong }).toEqual({ status: 0, wrong: [] });
  expect(changed).toBeGreaterThan(samples.length / 2);
});
