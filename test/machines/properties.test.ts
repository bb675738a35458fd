import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatFault } from "../../server/src/faults/names";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { context, folderWith } from "../support/jobs";
import { runs, toBench } from "../support/models";
import { gradeSequence, runSequence } from "../support/sequential";
import { allPatterns } from "../support/serial";
import { choicesOf, equiv, machines, search, states, stepper, zeros } from "./support";

const TIMEOUT = 120_000;
/** With 60 nodes, BDDs give up part of the way. */
const ENGINES = {
  BDDs: {},
  SAT: { nodeLimit: 0, depth: 40 },
  "BDDs, then SAT": { nodeLimit: 60, depth: 40 },
};

/** The cycles after which a fault can make a difference to the chip, and after which a test is sure to see it. */
function oracle(model, { from, resetCycles }) {
  const good = stepper(model);
  const starts = from === "zero" ? [zeros(model)] : allPatterns(model.flops.length);
  const unknown = from === "zero" ? zeros(model) : "x".repeat(model.flops.length);
  return (fault) => {
    const steps = [good, stepper(model, fault)];
    const pairs = starts.map((state) => [state, state]);
    return {
      chip: search(steps, pairs, choicesOf(model), resetCycles).cycles,
      tester: search(steps, [[unknown, unknown]], allPatterns(model.inputs.length), resetCycles).cycles,
    };
  };
}

describe.each(Object.entries(ENGINES))("with %s", (engine, limits) => {
  test.each([
    ["from all zeros", {}],
    ["with a reset that misses some flops", { reset: true }],
    ["with unknown nets", { unknowns: 1 }],
  ])(
    "states and faults are as enumeration has them, %s",
    async (_, shape) => {
      const seen = new Set();
      const property = fc.asyncProperty(machines(shape), async (model) => {
        const { machine, faultList } = await states(toBench(model), { ...limits, collapse: "equivalence" });
        const { assumptions, reachable } = machine;
        const starts = assumptions.from === "zero" ? [[zeros(model)]] : allPatterns(model.flops.length);
        const { count, depth } = search([stepper(model)], starts, choicesOf(model), assumptions.resetCycles);
        if (engine === "BDDs") expect(reachable).toMatchObject({ count: String(count), depth });
        else expect(Number(reachable.count)).toBeLessThanOrEqual(count);

        const judge = oracle(model, assumptions);
        for (const fault of faultList) {
          const { chip, tester } = judge(fault);
          const verdict = fault.fromReset ?? (fault.status === "untestable" ? "never" : fault.status);
          seen.add(fault.proof ?? verdict);
          if (verdict === "open" && engine !== "BDDs")
            expect(tester ?? Infinity).toBeGreaterThan(fault.cycles);
          else expect([fault, verdict]).toEqual([fault, tester ? "detected" : chip ? "unsure" : "never"]);
        }
      });
      await fc.assert(property, runs(Number(process.env.RUNS ?? 3)));
      expect([...seen]).toEqual(
        expect.arrayContaining(["detected", engine === "BDDs" ? "bdd" : "induction"]),
      );
    },
    TIMEOUT,
  );

  test.each([false, true])(
    "each written sequence is a shortest test, and together they detect all that any can (reset: %s)",
    async (reset) => {
      const output = join(folderWith(), "design.test");
      const property = fc.asyncProperty(machines({ reset }), async (model) => {
        const options = {
          netlist: "design.bench",
          text: toBench(model),
          output,
          sequential: true,
          list: true,
        };
        const { faultList, machine } = await runJob(atpgJob, { ...options, ...limits }, context());
        const { from, resetCycles } = machine.assumptions;
        const start = from === "zero" ? zeros(model) : "x".repeat(model.flops.length);
        const judge = oracle(model, machine.assumptions);
        const sequences = readFileSync(output, "utf8")
          .split("* A shortest test of ")
          .slice(1)
          .map((part) => ({ name: part.split("\n")[0], lines: [...part.matchAll(/^ *\d+: (\w+) (\w+)$/gm)] }))
          .map(({ name, lines }) => ({ name, lines, vectors: lines.map(([, vector]) => vector) }));
        const detects = (vectors, fault) =>
          gradeSequence(model, { vectors, start }, fault).status === "detected";
        for (const { name, vectors, lines } of sequences) {
          const named = faultList.filter((fault) => formatFault(fault) === name && detects(vectors, fault));
          expect(named.map((fault) => judge(fault).tester + resetCycles)).toContain(vectors.length);
          if (from === "zero")
            expect(lines.map(([, , response]) => response)).toEqual(
              runSequence(model, vectors, start).responses,
            );
        }
        for (const fault of faultList) {
          const isDetected = sequences.some(({ vectors }) => detects(vectors, fault));
          expect([fault, isDetected]).toEqual([fault, judge(fault).tester !== undefined]);
          expect(fault.status === "detected").toBe(isDetected);
        }
      });
      await fc.assert(property, runs(Number(process.env.RUNS ?? 2)));
    },
    TIMEOUT,
  );

  test(
    "a machine with a changed gate is equivalent, or differs first where enumeration says",
    async () => {
      const seen = new Set();
      const changes = fc.tuple(fc.nat(99), fc.constantFrom("and", "or", "nand", "nor", "xor"));
      const property = fc.asyncProperty(machines(), changes, async (model, [pick, type]) => {
        const at = pick % model.gates.length;
        const gate = model.gates[at];
        const other = {
          ...model,
          gates: model.gates.with(at, { ...gate, type: gate.inputs[1] ? type : "not" }),
        };
        const { cycles } = search(
          [stepper(model), stepper(other)],
          [[zeros(model), zeros(model)]],
          choicesOf(model),
        );
        // No flop keeps its name.
        const report = await equiv(toBench(model), toBench(other).replace(/\bq(\d)/g, "r$1"), limits);
        seen.add(report.verdict);
        if (report.verdict === "undecided" && engine !== "BDDs") return expect(cycles).toBeUndefined();
        expect([report.verdict, report.counterexample?.sequence.length]).toEqual([
          cycles ? "different" : "equivalent",
          cycles,
        ]);
        const vectors = report.counterexample?.sequence.map((values) => Object.values(values).join("")) ?? [];
        const [a, b] = [model, other].map((each) =>
          runSequence(each, vectors, zeros(model)).responses.at(-1),
        );
        expect(a !== b).toBe(cycles !== undefined);
      });
      await fc.assert(property, runs(Number(process.env.RUNS ?? 25)));
      expect([...seen]).toEqual(expect.arrayContaining(["different", "equivalent"]));
    },
    TIMEOUT,
  );
});
