/** Random processes, run on every input by a small interpreter, against what the warnings say of them. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../support/models";
import { lint } from "./support";

const LEAVES = {
  a: (v) => v & 1,
  b: (v) => (v >> 1) & 1,
  c: (v) => (v >> 2) & 1,
  y: (_, y) => y,
  "(s == 1)": (v) => +(v >> 3 === 1),
  "(s > 1)": (v) => +(v >> 3 > 1),
  "s[0]": (v) => (v >> 3) & 1,
};
const INPUTS = Array.from({ length: 32 }, (_, v) => v);

const { block } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 2 },
    fc.record({ leaf: fc.constantFrom(...Object.keys(LEAVES)), not: fc.boolean() }),
    fc.record({
      op: fc.constantFrom("&&", "||", "&", "|"),
      left: tie("expression"),
      right: tie("expression"),
      not: fc.boolean(),
    }),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.record({ value: tie("expression") }),
    fc.record({ condition: tie("expression"), then: tie("block"), otherwise: fc.option(tie("block")) }),
  ),
  block: fc.array(tie("statement"), { minLength: 1, maxLength: 2 }),
}));

/** Each node starts a line, so that a finding's start tells which node it is on. */
function print(statements, lines, starts) {
  const start = (node, text) => starts.push({ node, line: lines.push(text) });
  const expression = (node) => {
    const inversion = node.not ? "!" : "";
    if (node.leaf) return start(node, inversion + node.leaf);
    start(node, `${inversion}(`);
    expression(node.left);
    lines.push(node.op);
    expression(node.right);
    lines.push(")");
  };
  for (const node of statements) {
    start(node, node.value ? "y =" : "if (");
    expression(node.value ?? node.condition);
    lines.push(node.value ? ";" : ") begin");
    if (node.value) continue;
    print(node.then, lines, starts);
    lines.push(node.otherwise ? "end else begin" : "end");
    if (node.otherwise) print(node.otherwise, lines, starts);
    if (node.otherwise) lines.push("end");
  }
}

/** `seen` hears each value that a node takes; `without` is a term or an assignment to leave out. */
function run(statements, v, { seen, without }, y = 0) {
  const value = (node) => {
    const sides = node.leaf ? [] : [node.left, node.right].filter((side) => side !== without).map(value);
    const plain = node.leaf
      ? LEAVES[node.leaf](v, y)
      : +(node.op[0] === "&" ? sides.every(Boolean) : sides.some(Boolean));
    seen?.(node, plain);
    return plain ^ +node.not;
  };
  for (const node of statements) {
    if (node.value) y = node === without ? y : value(node.value);
    else y = run(value(node.condition) ? node.then : (node.otherwise ?? []), v, { seen, without }, y);
  }
  return y;
}

test("every warning on a random process is true", async () => {
  const programs = fc.sample(block, runs(150)).map((each) => structuredClone(each));
  const lines = [];
  const places = programs.flatMap((program, at) => {
    const starts = [];
    lines.push(`module m${at}(input a, b, c, input [1:0] s, output reg y); always @* begin y = 0;`);
    print(program, lines, starts);
    lines.push("end endmodule");
    return starts.map((start) => ({ ...start, program }));
  });
  const checked = { branch: 0, constant: 0, term: 0, assignment: 0 };
  for (const { line, endLine, message } of await lint(lines.join("\n"))) {
    if (/never affects an output\.$/.test(message) && !message.includes("matters")) continue;
    if (message.includes("both branches")) continue;
    const here = places.find((place) => place.line === line);
    const { program } = here;
    // A finding starts inside the brackets of an expression, at its left operand, and ends at its right.
    const lastLine = (node) =>
      node.leaf ? places.find((place) => place.node === node).line : lastLine(node.right);
    const firstLine = (node) =>
      node.leaf || node.not ? places.find((place) => place.node === node).line : firstLine(node.left);
    const candidates = places.filter(({ program: own, node }) => own === program && (node.leaf || node.op));
    const covers = ({ node, line: own }) =>
      own <= line &&
      Math.max(firstLine(node), own + 1) >= line &&
      lastLine(node) <= endLine &&
      endLine - lastLine(node) <= 2;
    const nodes = here.node.value ? [here.node] : candidates.filter(covers).map(({ node }) => node);
    const valuesOf = (node) => {
      const values = new Set();
      for (const v of INPUTS) run(program, v, { seen: (each, value) => each === node && values.add(value) });
      return values;
    };
    const claimed = /is (never|always) true/.exec(message)?.[1];
    const isTrue = (node) =>
      claimed
        ? !valuesOf(node).has(+(claimed === "never") ^ +(message.startsWith("This") && node.not))
        : INPUTS.every((v) => run(program, v, {}) === run(program, v, { without: node }));
    expect(nodes.some(isTrue), `${message}\n${lines.slice(line - 1, endLine).join(" ")}`).toBe(true);
    checked[
      claimed ? (message.startsWith("This") ? "branch" : "constant") : here.node.value ? "assignment" : "term"
    ]++;
  }
  for (const count of Object.values(checked)) expect(count).toBeGreaterThan(2);
});
