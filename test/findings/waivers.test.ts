import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isWaived, waiverEdit } from "../../server/src/findings/waivers";
import { Sources } from "../../server/src/formats/source";
import { applyEdits } from "../../server/src/formats/text-edits";
import { analyze, findingsOf } from "../support/jobs";
import { runs } from "../support/models";

const verilog = (line) => `module m (input a, b, output y);
  wire t;
${line}
  or (y, a, t);
endmodule
`;
const GATE = "\tand (t, a, b);";
const bench = (line) => `INPUT(a)\nINPUT(b)\nOUTPUT(y)\n${line}\ny = OR(a, t)\n`;
const WAIVE = "faultlens-waive redundant-fault";
const rulesOf = async (text, options = {}) =>
  (await findingsOf(analyze(text, options))).map(({ rule }) => rule);

describe("waivers", () => {
  it.each([
    verilog(`${GATE} // ${WAIVE}: stops a glitch`),
    verilog(`  // ${WAIVE}: stops a glitch\n${GATE}`),
    verilog(`  // ${WAIVE}: stops a glitch\n${GATE}`).replaceAll("\n", "\r\n"),
    verilog(`  // ${WAIVE}: stops a glitch\n${GATE}`).replaceAll("\n", "\r"),
    verilog(`/* ${WAIVE}: stops a glitch */ ${GATE}`),
    verilog(`/*\n * Reviewed.\n * ${WAIVE}: stops a glitch\n */\n${GATE}`),
    verilog(`// ${WAIVE}: one\n// faultlens-waive tied-net: two\n${GATE}`),
    verilog(`${GATE} // faultlens-waive tied-net, redundant-fault: both`),
    bench(`t = AND(a, b) # ${WAIVE}: stops a glitch`),
    `\uFEFF${bench(`#${WAIVE}:glitch\nt = AND(a, b)`)}`,
  ])("silences the finding and changes no verdict: %j", async (text) => {
    const [waived, plain] = [await analyze(text), await analyze(text.replaceAll("faultlens-waive", "note"))];
    expect(plain.findings.map(({ rule }) => rule)).toEqual(["redundant-fault"]);
    expect(waived).toEqual({ ...plain, findings: [] });
  });

  it.each([
    `${GATE} // faultlens-waive tied-net: another rule`,
    `// ${WAIVE}: too far up\n\n${GATE}`,
    `wire u; // ${WAIVE}: not alone\n${GATE}`,
    `// buf (t, a); // ${WAIVE}: commented out\n${GATE}`,
    `(* note = "// ${WAIVE}: a string" *) ${GATE}`,
    `${GATE}\n// ${WAIVE}: below`,
  ])("leaves it: %j", async (line) => {
    expect(await rulesOf(verilog(line))).toEqual(["redundant-fault"]);
  });

  it.each([
    [`// ${WAIVE}`, 4, "no reason"],
    [`// ${WAIVE} because`, 4, "no reason"],
    [`/* ${WAIVE}: */`, 4, "no reason"],
    ["// faultlens-waive: why", 4, "no rule"],
    [`// ${WAIVE}, constructor: why`, 37, "no rule 'constructor'"],
    [`// ${WAIVE}, syntax-error: why`, 37, "cannot be waived"],
  ])("reports %j", async (comment, column, message) => {
    expect((await analyze(verilog(`${comment}\n${GATE}`))).findings).toMatchObject([
      { rule: "unknown-name", line: 3, column, message: expect.stringContaining(message) },
      { rule: "redundant-fault" },
    ]);
  });

  it("cannot waive what stops the analysis, but can waive another error", async () => {
    const twice = bench(
      "t = AND(a, b)\nt = OR(a, b) # faultlens-waive multiple-drivers: meant\n# faultlens-waive",
    );
    await expect(analyze(twice)).rejects.toThrow(/^[^\n]*\[multiple-drivers\]$/);
    const text = verilog(`${GATE} // ${WAIVE}: meant`);
    expect(await rulesOf(text, { rules: { "redundant-fault": "error" } })).toEqual([]);
  });

  const waive = (path, text, at, reason) => {
    const sources = new Sources();
    sources.add("other.v", "module other; endmodule");
    const file = sources.add(path, text);
    const start = file.base + text.indexOf(at);
    return applyEdits(file, [waiverEdit(sources, { start, end: start }, "redundant-fault", reason)]);
  };

  it.each([
    ["a.v", "x\r\n\t y\r\n", `x\r\n\t // ${WAIVE}: why not\r\n\t y\r\n`],
    ["a.bench", "\uFEFFy", `\uFEFF# ${WAIVE}: why not\ny`],
    ["a.vhd", "x <= '\"';\n  y", `x <= '"';\n  -- ${WAIVE}: why not\n  y`],
    ["a.v", "`define M \\\n  y\n", `\`define M \\\n  /* ${WAIVE}: why not */ y\n`],
  ])("writes a waiver in the style of %s", (path, text, expected) => {
    expect(waive(path, text, "y", "why\r\nnot")).toBe(expected);
    const sources = new Sources();
    const start = sources.add(path, expected).text.lastIndexOf("y");
    expect(isWaived(sources, { start, end: start }, "redundant-fault")).toBe(true);
    expect(isWaived(sources, { start, end: start }, "tied-net")).toBe(false);
  });

  it("keeps any reason harmless", async () => {
    const marks = [
      "*/",
      "/*",
      "*",
      "/",
      "//",
      "\n",
      "\r",
      "\u2028",
      "\\",
      '"',
      "`undefined",
      "endmodule",
      " ",
    ];
    const reasons = fc.array(fc.constantFrom(...marks)).map((parts) => `x${parts.join("")}`);
    const texts = fc.constantFrom(verilog(GATE), verilog(`/* a note\n*/ ${GATE}`));
    await fc.assert(
      fc.asyncProperty(reasons, texts, async (reason, text) => {
        const report = await analyze(waive("design.v", text, "and", reason));
        expect(report).toEqual({ ...(await analyze(text)), findings: [] });
      }),
      runs(40),
    );
  });
});
