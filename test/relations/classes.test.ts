import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { graphOf } from "../../server/src/circuit/circuit";
import { nameFault } from "../../server/src/faults/names";
import { equivalentsJob } from "../../server/src/jobs/equivalents";
import { runJob } from "../../server/src/jobs/job";
import { analyze, context, findingsOf, load } from "../support/jobs";
import { models, runs, toBench, toVerilog } from "../support/models";
import { allFaults, faultKey } from "../support/serial";
import {
  changed,
  classes,
  exhaustive,
  memberKey,
  narrowed,
  partition,
  substitutes,
  twoParities,
} from "./support";

const ALL = { models: ["stuck-at", "negation", "replacement"] };
const rare = () => models({ inputs: 3, flops: 1, gates: 14, minGates: 5 }).map((model) => narrowed(model, 4));

function everyFault(model) {
  const stuck = allFaults(model);
  return [
    ...stuck,
    ...stuck.filter((fault) => fault.stuck && !fault.sink).map(({ net }) => ({ net, negated: true })),
    ...model.gates.flatMap((gate) =>
      substitutes(gate).map((replacement) => ({ net: gate.name, replacement })),
    ),
  ];
}

function byResponse(model, faults) {
  const respond = exhaustive(model);
  const groups = new Map();
  for (const fault of faults) {
    const response = fault.replacement
      ? respond(changed(model, fault.net, () => ({ type: fault.replacement })))
      : respond(model, fault);
    groups.set(response, [...(groups.get(response) ?? []), fault]);
  }
  return { groups: [...groups.values()], undetectable: groups.get(respond(model)) ?? [] };
}

const classWith = (report, key) =>
  report.classes.map((members) => members.map(memberKey)).find((keys) => keys.includes(key));

describe("classes match exhaustive simulation", () => {
  it.each([
    ["BENCH", models(), toBench, 50],
    ["Verilog", models({ flops: 0 }), toVerilog, 15],
    ["circuits with unknown nets", models({ unknowns: 2 }), toBench, 20],
    ["circuits that resist random patterns", rare(), toBench, 30],
  ])("on random %s", (_, arbitrary, write, count) =>
    fc.assert(
      fc.asyncProperty(arbitrary, async (model) => {
        const report = await classes(write(model), write === toVerilog ? { ...ALL, top: "top" } : ALL);
        const { groups, undetectable } = byResponse(model, everyFault(model));
        expect(partition(report.classes)).toEqual(partition(groups));
        expect(partition([report.classes[report.undetectable] ?? []])).toEqual(partition([undetectable]));
        expect(report.unresolved).toEqual([]);
      }),
      runs(count),
    ),
  );

  it("with no effort, apart from what is reported as unresolved", async () => {
    let pairs = 0;
    await fc.assert(
      fc.asyncProperty(rare(), async (model) => {
        const report = await classes(toBench(model), { ...ALL, conflictLimit: 0 });
        const { groups, undetectable } = byResponse(model, everyFault(model));
        const truth = new Map(groups.flatMap((group) => group.map((fault) => [memberKey(fault), group])));
        const parts = new Map(groups.map((group) => [group, []]));
        report.classes.forEach((members, index) => {
          expect(new Set(members.map((member) => truth.get(memberKey(member)))).size).toBe(1);
          parts.get(truth.get(memberKey(members[0]))).push(index);
        });
        for (const [group, indexes] of parts) {
          const open = report.unresolved.find((each) => each.classes.includes(indexes[0]));
          if (indexes.length > 1) expect(open.classes).toEqual(expect.arrayContaining(indexes));
          if (group !== undetectable) expect(indexes).not.toContain(report.undetectable);
          else if (indexes.some((index) => index !== report.undetectable))
            expect(open.mayBeUndetectable).toBe(true);
        }
        pairs += report.counts.unresolvedPairs;
      }),
      runs(25),
    );
    expect(pairs).toBeGreaterThan(0);
  });

  it("for the faults of one line", () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(models({ unknowns: 1 }), rare()), fc.nat(), async (model, pick) => {
        const { circuit, faultList } = load(toBench(model));
        const line = faultList.faults[pick % faultList.faults.length] & ~1;
        const options = { graph: graphOf(circuit), faultList, faults: [line, line + 1] };
        const { groups, undetectable } = byResponse(model, allFaults(model));
        const keyOf = (fault) => faultKey(nameFault(circuit, fault));
        (await runJob(equivalentsJob, options, context())).faults.forEach((answer, stuck) => {
          const group = groups.find((each) => each.map(faultKey).includes(keyOf(line + stuck)));
          expect(answer).toMatchObject({ undetectable: group === undetectable, unresolved: [] });
          if (group !== undetectable)
            expect([line + stuck, ...answer.equivalent].map(keyOf).sort()).toEqual(
              group.map(faultKey).sort(),
            );
        });
      }),
      runs(60),
    ));
});

it("gives no class for a line that carries no faults", async () => {
  const { circuit, faultList } = load("INPUT(a)\nOUTPUT(y)\ny = NOT(a)");
  const options = { graph: graphOf(circuit), faultList, faults: [1000] };
  await expect(runJob(equivalentsJob, options, context())).rejects.toThrow("no fault 1000");
});

it.each([
  ["XOR", "XNOR", "b and", "c nand"],
  ["XNOR", "XOR", "b or", "c nor"],
  ["OR", "XNOR", "b /0", "c nand"],
  ["OR", "XOR", "b /0", "c and"],
  ["AND", "XNOR", "b /1", "c or"],
  ["AND", "XOR", "b /1", "c nor"],
])("finds Wu's equivalence in a chain of %s and %s", async (first, second, one, other) => {
  const text = `INPUT(a)\nINPUT(s)\nOUTPUT(c)\nb = ${first}(a, s)\nc = ${second}(b, s)`;
  expect(classWith(await classes(text, ALL), one)).toContain(other);
});

describe("a pair that takes a long proof", () => {
  const text = twoParities(18, "OUTPUT(y)\ny = AND(a, b)");

  it("is merged at the default effort", async () => {
    const report = await classes(text, { faults: "list" }, { list: "a /0\nb /0\na /1" });
    expect(partition(report.classes)).toEqual(["a /0, b /0", "a /1"]);
    expect(report.counts.unresolvedPairs).toBe(0);
  });

  it("is unresolved, and stays apart, when the effort runs out", async () => {
    const report = await classes(text, { conflictLimit: 1 });
    expect(report.undetectable).toBeUndefined();
    const open = report.unresolved.find(({ mayBeUndetectable }) => mayBeUndetectable);
    expect(open.classes.flatMap((index) => report.classes[index].map(memberKey)).sort()).toEqual([
      "a /1",
      "b /1",
    ]);

    const { circuit, faultList } = load(text);
    const [a, b] = ["a", "b"].map((net) => 2 * circuit.names.indexOf(net) + 1);
    const options = { graph: graphOf(circuit), faultList, faults: [a], conflictLimit: 1 };
    expect((await runJob(equivalentsJob, options, context())).faults).toEqual([
      { undetectable: false, mayBeUndetectable: true, equivalent: [], unresolved: [b] },
    ]);
  });
});

it.each([
  ["a black box", "and (t, a, b); ram u (.d(t), .q(r)); or (y, r, a, t); assign z = p;", {}],
  ["an open-drain port", "bufif0 (p, 1'b0, a); assign y = a & ~p; assign z = b;", {}],
  ["a port that is read back", "and (p, a, b); xor (y, p, a); nand (z, p, a, b);", {}],
  ["a loop", "nand (y, a, z); nand (z, b, y, p);", {}],
  ["a gated clock", "and (g, a, b); DFF_X1 f (.D(p), .CK(g), .Q(y)); or (z, a, g);", {}],
  ["a pin constraint", "and (y, a, b); or (z, y, a, p);", { constraints: { a: 0 } }],
])("calls undetectable what analyze calls untestable, with %s", async (_, body, options) => {
  const text = `module m (input a, b, inout p, output y, z); ${body} endmodule`;
  const report = await classes(text, options);
  const untestable = (await analyze(text, options)).faultList.filter(({ status }) => status === "untestable");
  expect(partition([report.classes[report.undetectable] ?? []])).toEqual(partition([untestable]));
});

describe("a fault list", () => {
  const CELLS = `module m (input a, b, s, output y, z);
    NAND2_X1 u (.A1(a), .A2(b), .ZN(n)); INV_X1 v (.A(n), .ZN(y)); MUX2_X1 w (.A(a), .B(a), .S(s), .Z(z));
  endmodule`;
  const withList = (list, text = CELLS) => classes(text, { faults: "list" }, { list });
  const ids = (report) => report.classes.map((members) => members.map(({ id }) => id));

  it("in .flt form gives the classes of its own faults", async () => {
    const report = await withList("n /1\ny /0\ny /1\ns /0\n");
    expect(partition(report.classes)).toEqual(["n /1, y /0", "s /0", "y /1"]);
    expect(report.undetectable).toBe(2);
  });

  it.each([
    ["plain", (text) => text],
    ["with CRLF and tabs", (text) => text.replaceAll("\n", "\r\n").replaceAll(" ", "\t")],
    ["with comments and blank lines", (text) => `# faults\n\n${text.replaceAll("\n", " # one\n\n")}`],
    ["in lower case", (text) => text.replace(/SA|NEG|RDOB_\w+/g, (word) => word.toLowerCase())],
  ])("with numbers is read %s", async (_, save) => {
    const list = "1 n SA1\n2 y SA0\n3 n NEG\n4 n RDOB_AND\n5 y BUF_X1\n6 n NOR2_X1\n7 s NEG\n8 n RDOB_NAND";
    const report = await withList(save(list));
    expect(ids(report)).toEqual([[1, 2], [3, 4, 5], [6], [7, 8]]);
    expect(report.undetectable).toBe(3);
  });

  it("may replace a cell whose inputs are not alike", async () => {
    const text = "module m (input a, b, output y); MUX2_X1 w (.S(b), .B(b), .A(a), .Z(y)); endmodule";
    const report = await withList(
      "1 y OR3_X1\n2 y AOI21_X1\n3 y NEG\n4 y MUX2_X1\n5 y OAI21_X1\n6 b NEG",
      text,
    );
    expect(ids(report)).toEqual([[1, 4], [2, 3], [5], [6]]);
  });

  it("may number the constants that drive outputs, as ABC does", async () => {
    const text = "module m (output y, z); LOGIC0_X1 u (.Z(y)); LOGIC1_X1 v (.Z(z)); endmodule";
    const report = await withList("1 n7 SA0\n2 n7 SA1\n3 n7 LOGIC1_X1\n4 n8 SA0\n5 n8 SA1", text);
    expect(ids(report)).toEqual([[1, 5], [2, 3], [4]]);
  });

  it.each([
    ["2 nope SA0", 3, "no net 'nope'"],
    ["2 n SA2", 5, "Expected SA0"],
    ["2 n constructor", 5, "Expected SA0"],
    ["2 n RDOB_NOT", 5, "cannot replace a gate of 2 inputs"],
    ["2 n NAND3_X1", 5, "cannot replace a gate of 2 inputs"],
    ["2 a RDOB_AND", 3, "No gate drives 'a'"],
    ["1 n SA1", 1, "An earlier fault has the number 1"],
    ["x n SA1", 1, "Expected a fault's number"],
    ["2 n", 3, "Expected a number, a net and a type"],
    ["2 n SA1 SA0", 9, "Expected the end of the line"],
  ])("with the line '%s' gets a located error", async (line, column, message) => {
    expect(await findingsOf(withList(`1 n SA0\n${line}\n`))).toMatchObject([
      { severity: "error", line: 2, column, message: expect.stringContaining(message) },
    ]);
  });
});
