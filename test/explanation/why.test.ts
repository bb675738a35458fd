import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { whyCommand } from "../../server/src/cli/why";
import { parsePosition } from "../../server/src/jobs/fault-choice";
import { analyze, folderWith } from "../support/jobs";
import { explain, why } from "./support";

const hasCadical = spawnSync("cadical", ["--version"]).status === 0;
const CONSENSUS = `INPUT(s)
INPUT(p)
INPUT(q)
OUTPUT(y)
n = NOT(s)
t1 = AND(s, p)
t2 = AND(n, q)
t3 = AND(p, q)
y = OR(t1, t2, t3)
`;
const module = (body, ports = "input a, b, c, output y") => `module m (${ports});\n${body}\nendmodule\n`;
const notesOf = ({ notes }) => notes.map(({ line, column, message }) => `${line}:${column} ${message}`);

describe("a redundant fault", () => {
  it("gets the conditions that conflict, each at its place", async () => {
    const explanation = await explain(CONSENSUS, "t3/0");
    expect(explanation).toMatchObject({
      status: "untestable",
      reason: "redundant",
      file: "design.bench",
      line: 8,
    });
    expect(explanation.summary).toBe(
      "To see t3 at y needs t3 = 1, t1 = 0 and t2 = 0; with p = 1 and q = 1 that needs s = 0 and s = 1.",
    );
    expect(notesOf(explanation)).toEqual([
      "8:1 A test needs t3 = 1, to activate the fault.",
      "9:8 A test needs t1 = 0, to get the effect through y.",
      "9:12 A test needs t2 = 0, to get the effect through y.",
      "8:1 t3 = 1 needs p = 1.",
      "8:1 t3 = 1 needs q = 1.",
      "6:1 t1 = 0 with p = 1 needs s = 0.",
      "7:1 t2 = 0 with q = 1 needs n = 0.",
      "5:1 n = 0 needs s = 1.",
      "1:7 s cannot be both 0 and 1.",
    ]);
    expect(await explain(`\uFEFF${CONSENSUS.replaceAll("\n", "\r\n").trim()}`, "t3 /0")).toMatchObject({
      summary: explanation.summary,
      line: 8,
    });
  });

  it.each([
    [
      "not (n, a); and (t, a, n); or (y, t, b);",
      "t/0",
      "t is always 0: a test needs t = 1; that needs a = 0 and a = 1.",
    ],
    [
      "xor (t, a, b); xor (y, t, a);",
      "a/0",
      "The effect of a reaches y by t and a, and there the changes cancel.",
    ],
    ["assign y = a | (a & b);", "b/1", "To see b at y needs a = 1 and a = 0 at once."],
    [
      "AND2_X1 u1 (.A1(a), .A2(b), .ZN(t));\nAOI21_X1 u2 (.A(t), .B1(a), .B2(b), .ZN(y));",
      "t/0",
      "needs t = 1 and (a & b) = 0;",
    ],
  ])("is put in the designer's words: %s", async (body, fault, words) => {
    expect((await explain(module(body), fault)).summary).toContain(words);
  });

  it("is followed across instances and files", async () => {
    const top = module("term u (.p(a), .q(b), .t(t));\nor (y, a, t);");
    const files = {
      "term.v": "module term (input p, q, output t);\nwire w;\nand (w, p, q);\nbuf (t, w);\nendmodule",
    };
    const explanation = await explain(top, { file: "term.v", line: 3 }, { files: ["term.v"] }, files);
    expect(explanation).toMatchObject({ fault: { net: "u.w", stuck: 0 }, file: "term.v" });
    expect(explanation.conflicts[0].conditions).toMatchObject([
      { net: "u.w", value: 1, file: "term.v", line: 3, column: 6 },
      { net: "a", value: 0, file: "design.v", line: 3, column: 8 },
    ]);
  });
});

describe("other verdicts", () => {
  const TIED = module(
    "assign off = 1'b0;\nnot (on, off);\nxor (t, a, b);\nor (u, t, on);\nand (y, u, c);\nnot (idle, a);\nbuf (dead, idle);",
  );

  it.each([
    ["on/1", "tied", "on is tied to 1", ["2:8 off is tied to 0, which makes on = 1."]],
    [
      "t/0",
      "blocked",
      "blocked by a tied net, at u",
      ["5:11 on is always 1, which decides the gate of u.", "2:8 off is tied to 0, which makes on = 1."],
    ],
    ["idle/0", "unused", "only feeds dead", ["8:6 Nothing reads dead."]],
    ["dead/1", "unused", "Nothing reads dead", ["8:6 Nothing reads dead."]],
  ])("explains %s as %s", async (fault, reason, words, notes) => {
    const explanation = await explain(TIED, fault);
    expect(explanation).toMatchObject({
      status: "untestable",
      reason,
      summary: expect.stringContaining(words),
    });
    expect(notesOf(explanation)).toEqual(notes);
  });

  it("gives a testable fault its test", async () => {
    expect(await explain(CONSENSUS, "s->t1/1")).toMatchObject({
      status: "detected",
      summary: "With s = 0, p = 1 and q = 0, y is 0, and 1 with the fault.",
      test: { pattern: "010" },
    });
  });

  it.each([
    ["and (y, a, b);", { constraints: { b: 0, c: 1 } }, "while the tester holds b = 0."],
    ["xor (y, a, floating);", {}, "no pattern sets (floating)"],
    ["box u (.IN(a)); buf (y, b);", {}, "the tester cannot look"],
  ])("does not call a constrained fault untestable: %s", async (body, options, words) => {
    const explanation = await explain(module(body), "a/0", options);
    expect(explanation).toMatchObject({ status: "constrained", summary: expect.stringContaining(words) });
    expect(JSON.stringify(explanation)).not.toMatch(/untestable|redundant/);
  });

  it("does not call an aborted fault untestable", async () => {
    const inputs = [..."abcdefgh"];
    const chain = (name, order) =>
      order.map((net, at) =>
        at ? `${name}${at} = XOR(${name}${at - 1}, ${net})` : `${name}0 = BUF(${net})`,
      );
    const text = [
      ...inputs.map((net) => `INPUT(${net})`),
      "OUTPUT(y)",
      ...chain("u", inputs),
      ...chain("v", [..."dhbfaceg"]),
      "y = XOR(u7, v7)",
    ].join("\n");
    const report = await why(text, "y/0", { conflictLimit: 0, dimacs: join(folderWith(), "a.cnf") });
    expect(report.explanations[0].status).toBe("aborted");
    expect(JSON.stringify(report)).not.toMatch(/untestable|redundant|satisfiable/);
    expect((await explain(text, "y/0")).summary).toMatch(/^y is always 0.*SAT solver proves/);
  });

  it("does not rest a proof on what a pad reads back", async () => {
    const text = module(
      "assign pad = 1'b0;\nand (y, pad, a);\nand (t, pad, b);\nor (z, t, b);",
      "input a, b, inout pad, output y, z",
    );
    const dimacs = join(folderWith(), "pad.cnf");
    expect(await explain(text, "a/0")).toMatchObject({
      status: "constrained",
      summary: expect.stringContaining("bidirectional"),
    });
    expect((await explain(text, "t/0", { dimacs })).summary).toContain("b = 0 and b = 1");
    expect(readFileSync(dimacs, "utf8")).toContain("good pad as read back");
    if (hasCadical) expect(spawnSync("cadical", ["-q", dimacs]).status).toBe(20);
  });
});

describe("choosing the fault", () => {
  it("explains each finding at the place where it starts", async () => {
    const text = module(
      "assign y = a | (a & b);\nand (z, c, 1'b1);\nnot (idle, c);",
      "input [5:0] a, b, input c, output [5:0] y, output z",
    );
    const { findings } = await analyze(text);
    expect(findings).toHaveLength(3);
    for (const { file, line, column, endColumn, rule } of findings) {
      const { explanations, omitted } = await why(text, { file, line, column });
      expect(explanations[0]).toMatchObject({ line, column, endColumn, reason: rule.split("-")[0] });
      expect(omitted > 0).toBe(rule === "redundant-fault");
    }
  });

  it("takes a net's only load for its stem", async () => {
    for (const subject of ["t3->y/0", { line: 9, column: 17 }])
      expect((await explain(CONSENSUS, subject)).fault).toEqual({ net: "t3", stuck: 0 });
  });

  it.each([
    ["t9/0", "no stem or branch 't9'"],
    ["s->y/0", "no stem or branch 's->y'"],
    [{ line: 99 }, "design.bench:99: error: The file has no such line."],
    [{ line: 8, column: 7 }, "design.bench:8:7: error: No line of the circuit"],
    [{ file: "other.v", line: 1 }, "other.v: error: This file is not part of the design."],
    [undefined, "either a fault or a place"],
  ])("rejects %j", (subject, message) => expect(why(CONSENSUS, subject)).rejects.toThrow(message));

  it("reads a place as a finding gives it", () => {
    expect(["C:\\a.v:3:4:", "a.v:3", "3:4", "3", "a.v"].map(parsePosition)).toEqual([
      { file: "C:\\a.v", line: 3, column: 4 },
      { file: "a.v", line: 3 },
      { line: 3, column: 4 },
      { line: 3 },
      undefined,
    ]);
  });
});

it("runs as a command, and writes no formula over the netlist", async () => {
  const netlist = join(folderWith({ "mux.bench": CONSENSUS }), "mux.bench");
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const run = (...words) => whyCommand.parseAsync([netlist, ...words], { from: "user" });
  await run("t3/0");
  await run(`${netlist}:8`);
  const [[byName], [byPlace]] = write.mock.calls;
  write.mockRestore();
  expect(byName).toContain(`${netlist}:8:1: t3 /0 is untestable (redundant).\nTo see t3 at y`);
  expect(byPlace).toBe(byName);
  await expect(run("t3/0", "--dimacs", netlist)).rejects.toThrow("input of the job");
  expect(readFileSync(netlist, "utf8")).toBe(CONSENSUS);
});
