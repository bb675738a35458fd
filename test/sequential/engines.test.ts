import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { netFinder } from "../../server/src/circuit/net-names";
import { stemFault } from "../../server/src/faults/fault-list";
import { formatFault, nameFault } from "../../server/src/faults/names";
import { packPatterns } from "../../server/src/formats/patterns";
import { ENGINE_NAMES } from "../../server/src/jobs/sequential/api";
import { Cancellation } from "../../server/src/runtime/cancellation";
import { backtraced } from "../../server/src/sequential/backtraced";
import { findBlocks } from "../../server/src/sequential/blocks";
import { withClockEnables } from "../../server/src/sequential/clock-enables";
import { concurrent } from "../../server/src/sequential/concurrent";
import { Deductive, deductive } from "../../server/src/sequential/deductive";
import { uniformState, X } from "../../server/src/sequential/machine";
import { Scoreboard } from "../../server/src/sequential/scoreboard";
import { Random } from "../../server/src/simulation/random";
import { meetingPoint, reconvergentStems, UNDECIDED } from "../../server/src/testability/reconvergence";
import { load, simulate } from "../support/jobs";
import { models, runs, toBench } from "../support/models";
import { checkEngine, loadMachine, sequences } from "../support/sequential";

const flat = ({ machine }) => ({
  scope: new Int32Array(machine.graph.type.length),
  scopes: [{ parent: -1 }],
});
const ENGINES = {
  concurrent,
  backtraced,
  "deductive by gates": deductive(),
  "deductive by blocks": (run, controls) => deductive(flat(run))(run, controls),
};

describe.each(Object.keys(ENGINES))("%s", (name) => {
  test.each([
    ["known values", { starts: "01" }],
    ["X values and masks", { alphabet: "0101x", masks: true, unknowns: 1 }],
  ])("agrees with the serial reference on %s", (_, shape) =>
    fc.assert(
      fc.asyncProperty(sequences({ cycles: 6, gates: 16, ...shape }), (sequence) =>
        checkEngine(ENGINES[name], sequence),
      ),
      runs(Number(process.env.RUNS ?? 25)),
    ),
  );
});

const FULL_ADDER = `module full_adder (input a, b, cin, output s, cout);
  xor (p, a, b); and (g, a, b); xor (s, p, cin); and (t, p, cin); or (cout, g, t); endmodule`;

test.each([false, true])(
  "all agree on modules, wide gates, cells and latches; clock enables: %s",
  async (isGated) => {
    const { circuit, faultList, elements, ...design } = await loadMachine(`${FULL_ADDER}
    module top (input clk, rst, en, input [7:0] d, output [2:0] y, output reg l, output reg [1:0] r);
      full_adder u0 (d[0], r[0], q, s0, c0), u1 (d[1], r[1], c0, s1, c1);
      always @(posedge clk or posedge rst) if (rst) r <= 0; else if (en) r <= {s1, s0};
      DFF_X1 f (.CK(clk), .D(c1), .Q(q)); always @* if (d[2]) l = s1;
      assign y = {~^{d, r, d[6:0]}, ~&(d | {4{r}}), |(d & {8{q}})}; endmodule`);
    const { machine, imageOf = (fault) => fault } = isGated
      ? withClockEnables(design.machine, elements)
      : design;
    const run = {
      machine,
      faults: Int32Array.from([...faultList.targets, ...faultList.targets], imageOf),
      vectors: new Random(5).patterns(machine.inputs.length, 40),
      start: uniformState(machine, X),
    };
    const [first, ...others] = [...Object.values(ENGINES), deductive(circuit)].map((engine) =>
      engine(run, { cancellation: new Cancellation() }),
    );
    expect(new Set(first.status).size).toBe(3);
    for (const other of others) expect(other).toEqual(first);
  },
);

test.each([false, true])("--engine changes nothing in a report; sequential: %s", async (sequential) => {
  const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(n)\nn = NAND(a, q)\ny = XOR(n, b)";
  const patterns = sequential ? "01\n1x\n11\n10" : "010\n1x1\n111";
  const graded = async (engine) => (await simulate(text, patterns, { sequential, engine })).faultList;
  for (const engine of ENGINE_NAMES) expect(await graded(engine)).toEqual(await graded(undefined));
});

describe("deduction", () => {
  /** The lists on some nets under one vector, of the faults that are named. */
  async function listsOf(text, vector, nets, named, isFunctional = true) {
    const { circuit, machine } = await loadMachine(text);
    const find = netFinder(circuit);
    const faults = Int32Array.from(named.split(" "), (name) =>
      stemFault(find(name.slice(0, -1)), Number(name.at(-1))),
    );
    const run = { machine, faults, vectors: packPatterns(vector.length, [vector]), start: new Uint8Array() };
    const simulator = new Deductive(run, new Scoreboard(run), isFunctional ? circuit : undefined);
    simulator.cycle(0);
    const nameOf = (entry) => formatFault(nameFault(circuit, faults[entry >> 2])).replace(" /", "");
    return nets.map((column) =>
      Array.from(simulator.listOf(machine.outputs[column]), nameOf).sort().join(" "),
    );
  }

  test("the worked AND gate", async () => {
    // Each of the example's faults sits on an input that flips just the lines whose lists have it.
    const text = `module m (input r1, m0, n1, n0, p1, p0, output d);
      xnor (a, r1, m0, n1); xor (b, m0, n0, p1); xnor (c, n1, p0); and (d, a, b, c); endmodule`;
    const faults = "r11 m01 n11 n01 p11 p01 a0 b1 c0 d1";
    expect(await listsOf(text, "000000", [0], faults, false)).toEqual(["b1 d1 n01 p11"]);
  });

  test.each([true, false])("Ghosh's full adder, whole: %s", async (isFunctional) => {
    // A fault is named for the inputs that it flips.
    const text = `${FULL_ADDER} module top (input a, b, c, ab, ac, bc, abc, output s, cout);
      xor (A, a, ab, ac, abc); xor (B, b, ab, bc, abc); xnor (C, c, ac, bc, abc); full_adder u (A, B, C, s, cout); endmodule`;
    const faults = "a1 b1 c1 ab1 ac1 bc1 abc1 s0 cout1";
    expect(await listsOf(text, "0000000", [0, 1], faults, isFunctional)).toEqual([
      "a1 abc1 b1 c1 s0",
      "a1 ab1 abc1 b1 cout1",
    ]);
  });

  test("the grades of port faults do not depend on how a block is built", async () => {
    const other =
      "module full_adder (input a, b, cin, output s, cout); assign s = a ^ b ^ cin, cout = a & b | a & cin | b & cin; endmodule";
    const faults = "a0 a1 b0 b1 cin0 cin1 s0 s1 cout0 cout1";
    for (const vector of ["000", "001", "011", "101", "110", "111"])
      expect(await listsOf(other, vector, [0, 1], faults)).toEqual(
        await listsOf(FULL_ADDER, vector, [0, 1], faults),
      );
  });

  const shapes = (text) => {
    const { circuit } = load(text);
    return findBlocks(circuit, [...circuit.outputs], circuit).blocks.map(
      ({ inputs, outputs }) => `${inputs.length}>${outputs.length}`,
    );
  };

  test("adders, multiplexers and registers are whole, or in slices", () => {
    const bits = [0, 1, 2, 3].map(
      (at) => `full_adder u${at} (a[${at}], b[${at}], c${at}, s[${at}], c${at + 1});`,
    );
    const adder = `${FULL_ADDER} module top (input [3:0] a, b, input c0, output [3:0] s, output c4); ${bits.join(" ")} endmodule`;
    expect(shapes(adder)).toEqual(new Array(4).fill("3>2"));
    expect(
      shapes(
        "module m (input [3:0] d, input s, t, output y); assign y = t ? (s ? d[3] : d[2]) : s ? d[1] : d[0]; endmodule",
      ),
    ).toEqual(["6>1"]);
    const register =
      "module m (input c, e, input [1:0] d, output reg [1:0] q); always @(posedge c) if (e) q <= d; endmodule";
    expect(shapes(register).filter((shape) => !shape.endsWith(">0"))).toEqual(["3>2", "3>2"]);
  });
});

describe("reconvergent fan-out", () => {
  const found = (gates, inputs) => {
    const lines = gates.split(" ").map((gate) => `${gate[0]} = OR(${[...gate.slice(2)].join(", ")})`);
    const { circuit } = load([...[...inputs].map((net) => `INPUT(${net})`), ...lines].join("\n"));
    const marks = reconvergentStems(circuit);
    return circuit.names.filter((_, node) => marks[node]).join("");
  };

  test("the paper's example", () => expect(found("4:12 5:123 6:23 7:45 8:46 9:6", "123")).toBe("12"));
  test("a stem that the paper's search misses", () => expect(found("q:p x:q y:q z:xyp", "p")).toBe("pq"));
  test("two pins of one gate", () => expect(found("y:aab z:b", "ab")).toBe("a"));

  test("is found where two branches' cones first meet, and only there", () =>
    fc.assert(
      fc.property(models({ gates: 30 }), (model) => {
        const { circuit } = load(toBench(model));
        const readers = (node) =>
          Array.from(
            circuit.fanout.subarray(circuit.fanoutStart[node], circuit.fanoutStart[node + 1]),
            (pin) => circuit.owner[pin],
          );
        circuit.type.forEach((_, stem) => {
          const reached = readers(stem).flatMap((first) => {
            const cone = new Set([first]);
            for (const node of cone) for (const reader of readers(node)) cone.add(reader);
            return [...cone];
          });
          const met = reached.filter((node, at) => reached.indexOf(node) < at);
          const expected = met.length > 0 ? Math.min(...met) : -1;
          expect(meetingPoint(circuit, stem)).toBe(expected);
          expect([UNDECIDED, ...(met.length > 0 ? met : [-1])]).toContain(meetingPoint(circuit, stem, 2));
        });
      }),
      runs(60),
    ));
});
