import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { formatEquiv } from "../../server/src/jobs/equiv-text";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { formatReport } from "../../server/src/jobs/text-report";
import { context, folderWith } from "../support/jobs";
import { runs, toBench } from "../support/models";
import { choicesOf, equiv, machines, predict, search, states, stepper, zeros } from "./support";

const SLOW = { timeout: 120_000 };
const bench = (text) => text.replace(/;\s*/g, "\n");

/** Table 1 of Bietti et al., whose state 10 is not specified. `p` is the prime of their figure 3. */
const TABLE_1 =
  bench(`INPUT(x1); INPUT(x2); OUTPUT(z); s1 = DFF(t1); s2 = DFF(t2); n1 = NOT(x1); n2 = NOT(x2);
  p = AND(n1, x2, s2); a = AND(s1, s2, n1); b = AND(s1, s2, x2); t1 = OR(p, a, b);
  c = AND(n1, n2); d = AND(s1, s2); t2 = OR(c, p, d); e = AND(d, x1); z = OR(n2, e)`);

async function sequences(netlist, text, options = {}, files = {}) {
  const output = join(folderWith(), "design.test");
  const report = await runJob(
    atpgJob,
    { netlist, text, output, sequential: true, ...options },
    context(files),
  );
  return {
    report,
    output,
    vectors: [...readFileSync(output, "utf8").matchAll(/^ *\d+: (\w+)/gm)].map(([, bits]) => bits),
  };
}

describe("worked examples", SLOW, () => {
  test("Fujita and Boppana's four states are all reached in two steps", async () => {
    // A = 00 goes to B = 01, B to C = 10 or D = 11, and C to B or D.
    const { machine } = await states(
      bench(`INPUT(x); OUTPUT(s1); s1 = DFF(t1); s0 = DFF(t0); n1 = NOT(s1); n0 = NOT(s0);
        b = AND(n1, s0); c = AND(s1, x); d = AND(s1, s0); t1 = OR(b, c, d); t0 = OR(n0, x, s1)`),
    );
    expect(machine.reachable).toEqual({ count: "4", bound: "exact", depth: 2 });
  });

  test("Bietti's prime is essential, and its faults have tests", async () => {
    const { faultList } = await predict(TABLE_1, { plain: true, list: true });
    const own = faultList.filter(({ prime, functions }) => prime === "!x1 x2 s2" && functions[0] === "s1");
    expect(own.map(({ variable, stuck }) => `${variable} ${stuck}`).sort()).toEqual([
      "s2 1",
      "undefined 0",
      "x1 0",
      "x2 1",
    ]);
    expect(own.filter(({ variable }) => variable === "x2" || !variable).map(({ status }) => status)).toEqual([
      "testable",
      "testable",
    ]);
  });

  test.each([
    ["x2->p /1", ["00", "00", "11"]],
    ["p->t1 /0", ["00", "01", "11"]],
  ])("the shortest test of its fault %s", async (fault, expected) => {
    for (const limits of [{}, { nodeLimit: 0 }]) {
      const { vectors } = await sequences(
        "t.bench",
        TABLE_1,
        { faults: "f.flt", ...limits },
        { "f.flt": fault },
      );
      expect(vectors).toEqual(expected);
    }
  });
});

test(
  "each prime fault has the verdict that enumeration gives it, in clusters of any size",
  SLOW,
  async () => {
    const seen = new Set();
    const property = fc.asyncProperty(
      machines(),
      fc.constantFrom(0, 2, 4),
      fc.boolean(),
      async (model, clusterBits, everyFault) => {
        const { faultList } = await predict(toBench(model), { list: true, clusterBits, everyFault });
        const names = [...model.inputs, ...model.flops.map(({ name }) => name)];
        const sinks = [...model.outputs, ...model.flops.map(({ name }) => name)];
        const good = stepper(model);
        const holds = (prime, values, except?) =>
          prime
            .split(" ")
            .filter(Boolean)
            .every((each) => {
              const name = each.replace("!", "");
              return name === except || values[names.indexOf(name)] === (each === name ? "1" : "0");
            });
        for (const fault of faultList) {
          const { functions, prime, variable, stuck, status } = fault;
          const respond = (values) =>
            Object.values(good(values.slice(model.inputs.length), values.slice(0, model.inputs.length))).join(
              "",
            );
          const changed = (sink, values, was) => {
            if (prime === undefined)
              return respond([...values].with(names.indexOf(variable), stuck).join(""))[sinks.indexOf(sink)];
            if (variable) return holds(prime, values, variable) ? "1" : was;
            const others = faultList.filter(
              (each) => each.prime !== undefined && each.prime !== prime && each.functions.includes(sink),
            );
            return others.some((each) => holds(each.prime, values)) ? "1" : "0";
          };
          const faulty = (state, choice) => {
            const bits = [...respond(choice + state)].map((was, at) =>
              functions.includes(sinks[at]) ? changed(sinks[at], choice + state, was) : was,
            );
            return {
              outputs: bits.slice(0, model.outputs.length).join(""),
              next: bits.slice(model.outputs.length).join(""),
            };
          };
          const { cycles } = search([good, faulty], [[zeros(model), zeros(model)]], choicesOf(model));
          expect([fault, status]).toEqual([fault, cycles ? "testable" : "untestable"]);
          seen.add(status);
        }
      },
    );
    await fc.assert(property, runs(Number(process.env.RUNS ?? 15)));
    expect(seen.size).toBe(2);
  },
);

describe("faults", SLOW, () => {
  /** Nothing but the reset ever clears `broken`, and `both` is true in no state that is reached. */
  const RING =
    bench(`INPUT(rst); INPUT(a); OUTPUT(y); run = NOT(rst); broken = DFF(keep); keep = AND(run, broken);
    p = DFF(pd); q = DFF(qd); np = NOT(p); pd = AND(run, a, np); qd = AND(run, p); both = AND(p, q); y = OR(q, both2, broken);
    both2 = AND(both, a)`).replace("OR(q,", "XOR(q,");
  const verdictOf = ({ faultList }, net, sink, stuck) =>
    faultList.find((each) => each.net === net && each.sink === sink && each.stuck === stuck);

  test("one that needs an unreachable state is scan-only, and no redundancy", async () => {
    const report = await states(RING, { list: true });
    expect(verdictOf(report, "both", undefined, 0)).toMatchObject({
      status: "constrained",
      fromReset: "never",
      proof: "bdd",
    });
    expect(report.faults.untestable).toBe(0);
    const findings = report.findings.filter(({ rule }) => rule === "scan-only-fault");
    expect(findings[0].message).toContain("no sequence from reset (rst=1) shows it");
    expect(report.findings.some(({ unnecessary }) => unnecessary)).toBe(false);
  });

  test("one that only spoils the reset is not said never to show", async () => {
    expect(verdictOf(await states(RING, { list: true }), "run", "keep", 1).fromReset).toBe("unsure");
    expect(verdictOf(await states(RING, { list: true, start: "zero" }), "run", "keep", 1).fromReset).toBe(
      "never",
    );
  });

  test("what a black box reads matters, whatever the outputs show", async () => {
    const text =
      "module m (input clk, a, output y); wire d; reg q; not (d, a); always @(posedge clk) q <= d; box u (q); buf (y, a); endmodule";
    expect(verdictOf(await states(text, { list: true }), "d", undefined, 0).fromReset).toBe("unsure");
  });

  test("what is only bounded says so, and so does a time limit", async () => {
    const bits = [0, 1, 2, 3, 4];
    const counter = bench(
      `INPUT(c0); OUTPUT(c5); ${bits.map((n) => `q${n} = DFF(d${n}); d${n} = XOR(q${n}, c${n}); c${n + 1} = AND(q${n}, c${n})`).join(";")}`,
    );
    const stopped = counter.replace("c5 = AND(q4, c4)", "n = NOT(q4)\nc5 = AND(q4, c4, n)");
    const bounded = await equiv(counter, stopped, { nodeLimit: 0, depth: 8 });
    expect(bounded).toMatchObject({ verdict: "undecided", sequential: { cycles: 8 } });
    expect(formatEquiv(bounded)).toContain("agree for 8 cycles from reset, which is a bound and no proof");
    expect((await equiv(counter, stopped)).counterexample.sequence).toHaveLength(32);
    const late = await states(counter, { timeLimit: 0 });
    expect(late.faults.aborted).toBe(late.faults.collapsed);
    expect(formatReport(late, { maxFindings: 1 })).toContain(
      "no test and no proof when the time limit ran out",
    );
  });
});

describe("atpg --sequential", SLOW, () => {
  const door = readFileSync(new URL("../../examples/door.v", import.meta.url), "utf8");
  const initialised =
    "module m (input clk, a, output y); reg [2:0] n = 3; always @(posedge clk) if (a && n != 6) n <= n + 1; assign y = n == 6; endmodule";

  test.each([
    ["a reset input", "door.v", door],
    ["all zeros", "table.bench", TABLE_1],
    ["initial values", "m.v", initialised],
  ])("from %s, simulate --sequential confirms the file", async (_, netlist, text) => {
    const { report, output } = await sequences(netlist, text, { list: true });
    const graded = await runJob(
      simulateJob,
      { netlist, text, patterns: output, sequential: true, list: true },
      context(),
    );
    const detections = ({ faultList }) =>
      faultList.map(({ status, pattern }) => status === "detected" && pattern);
    expect(detections(graded)).toEqual(detections(report));
    expect(graded).toMatchObject({ mismatches: 0, patterns: report.patterns });
    expect(report.faults.detected).toBe((await states(text)).faults.detected);
  });

  test("options that cannot go with it are refused, and nothing is written", async () => {
    const output = join(folderWith(), "design.test");
    const run = (options) =>
      runJob(atpgJob, { netlist: "t.bench", text: TABLE_1, output, ...options }, context());
    await expect(run({ sequential: true, nDetect: 2 })).rejects.toThrow(
      "--n-detect does not go with --sequential",
    );
    await expect(run({ nodeLimit: 5 })).rejects.toThrow("--node-limit needs --sequential");
    await expect(run({ sequential: true, reset: { nope: 1 } })).rejects.toThrow("'nope' is not an input");
    await expect(run({ sequential: true, output: `${output}.stil` })).rejects.toThrow("a .test file");
    expect(existsSync(output)).toBe(false);
  });
});

describe("equiv --sequential", SLOW, () => {
  const design = (body) => `module m (input clk, clk2, rst, a, b, output y); ${body} endmodule`;
  const before = design("reg q; always @(posedge clk) q <= !rst && a && b; assign y = q;");

  test.each([{}, { nodeLimit: 0 }])("retiming is proved (%o)", async (limits) => {
    const after = design(
      "reg p, r; always @(posedge clk) begin p <= !rst && a; r <= b; end assign y = p && r;",
    );
    const proof = "nodeLimit" in limits ? "induction" : "bdd";
    expect(await equiv(before, after, limits)).toMatchObject({
      verdict: "equivalent",
      sequential: { proof },
    });
  });

  test("a counterexample starts with the reset", async () => {
    const text = formatEquiv(await equiv(before, before.replace("a && b", "a")));
    expect(text).toMatch(
      /in cycle 2 from reset, and no sooner\.\n {2}Reset: .*rst=1.*\n {2}Cycle 1: .*rst=0 a=1 b=0\n/,
    );
    expect(text).toContain("Output 'y' is 0 in the first and 1 in the second.");
  });

  test.each([
    ["another clock", before.replace("posedge clk", "posedge clk2")],
    ["the other edge", before.replace("posedge", "negedge")],
    ["a black box", before.replace("assign", "box u (q); assign")],
    [
      "a flop that no reset reaches",
      before.replace("assign y = q", "reg k; always @(posedge clk) k <= k && !b; assign y = q || k"),
    ],
  ])("%s leaves it undecided", async (_, other) => {
    expect(await equiv(before, other)).toMatchObject({ verdict: "undecided" });
  });
});
