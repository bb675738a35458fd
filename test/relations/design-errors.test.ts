import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { context, simulate } from "../support/jobs";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { allPatterns, columns, respond } from "../support/serial";
import { designErrors, exhaustive, mistaken, narrowed, substitutes, twoParities } from "./support";

const rare = () => models({ inputs: 3, flops: 1, gates: 12, minGates: 5 }).map((model) => narrowed(model, 4));
const differ = (good, seen) => [...good].some((value, at) => ["01", "10"].includes(value + seen[at]));
const firstDetection = (model, faulty, patterns) =>
  patterns.findIndex((pattern) => differ(respond(model, pattern), respond(faulty, pattern)));

/** Calls `check` with each error and whether it changes any response. */
async function forEachError(model, options, check) {
  const { errors } = await designErrors(toBench(model), { list: true, ...options });
  const responseOf = exhaustive(model);
  const good = responseOf(model);
  for (const error of errors) check(error, responseOf(mistaken(model, error)) !== good);
  return errors;
}

describe("verdicts match exhaustive simulation", () => {
  it.each([
    ["random circuits", models(), 25],
    ["circuits that resist random patterns", rare(), 25],
  ])("by the exact method, on %s", (_, arbitrary, count) =>
    fc.assert(
      fc.asyncProperty(arbitrary, async (model) => {
        const errors = await forEachError(model, {}, ({ status }, shows) =>
          expect(status).toBe(shows ? "detected" : "redundant"),
        );
        const listed = errors.filter(({ kind }) => kind === "wrong-gate");
        expect(listed.map(({ gate, replacement }) => `${gate} ${replacement}`).sort()).toEqual(
          model.gates.flatMap((gate) => substitutes(gate).map((type) => `${gate.name} ${type}`)).sort(),
        );
      }),
      runs(count),
    ),
  );

  it("by the don't-care method, where it gives one", async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(fc.oneof(models(), rare()), async (model) => {
        await forEachError(model, { method: "dont-care" }, ({ status }, shows) => {
          expect([shows ? "detected" : "redundant", "unproved"]).toContain(status);
          seen.add(status);
        });
      }),
      runs(16),
    );
    expect([...seen].sort()).toEqual(["detected", "redundant", "unproved"]);
  });

  it("with unknown nets and pin constraints", async () => {
    const seen = new Set();
    const small = models({ inputs: 3, flops: 0, gates: 10, minGates: 4, unknowns: 2 });
    await fc.assert(
      fc.asyncProperty(small, fc.constantFrom(undefined, 0, 1), async (model, i0) => {
        const patterns = allPatterns(model.inputs.length).filter((bits) => bits[0] !== String(1 - i0));
        await forEachError(model, i0 === undefined ? {} : { constraints: { i0 } }, (error, shows) => {
          const hasTest = firstDetection(model, mistaken(model, error), patterns) >= 0;
          expect(error.status).toBe(hasTest ? "detected" : shows ? "constrained" : "redundant");
          seen.add(error.status);
        });
      }),
      runs(20),
    );
    expect(seen.size).toBe(3);
  });
});

it.each(["01", "0101x"])("names the first pattern that detects each error, for patterns of %s", (alphabet) =>
  fc.assert(
    fc.asyncProperty(
      withPatterns(models({ gates: 12 }), { alphabet, least: 1, most: 6 }),
      async ([model, patterns]) => {
        const options = { list: true, patterns: "p.test" };
        const report = await designErrors(toBench(model), options, { "p.test": toTestFile(patterns) });
        const responseOf = exhaustive(model);
        for (const error of report.errors) {
          const faulty = mistaken(model, error);
          const first = firstDetection(model, faulty, patterns);
          const missed = responseOf(faulty) === responseOf(model) ? "redundant" : "undetected";
          expect([error.status, error.pattern]).toEqual(
            first < 0 ? [missed, undefined] : ["detected", first],
          );
        }
        const { detected, undetected } = report.counts;
        expect(report.coverage).toBeCloseTo(
          detected + undetected ? (100 * detected) / (detected + undetected) : 100,
        );
      },
    ),
    runs(20),
  ),
);

it("sees an X on a wrong wire from logic that drives nothing", async () => {
  const text = "INPUT(a)\nOUTPUT(y)\nt = XOR(a, floating)\ny = NOT(a)";
  const { errors } = await designErrors(text, { kinds: ["wrong-wire"], random: 64 });
  expect(errors.find(({ gate, replacement }) => gate === "y" && replacement === "t").status).toBe(
    "constrained",
  );
});

it("finds a test that needs many inputs, and one that only seems to do without an unknown net", async () => {
  const wide = Array.from({ length: 24 }, (_, at) => `i${at}`);
  const text = `module m (input a, b, ${wide}, output y, z); ram box (.q(u));
    and (e, ${wide}); or (s, u, b); and (t, a, a); and (y, t, e, s);
    not (v, u); or (w, u, v); not (n, a); and (z, n, w, e);
  endmodule`;
  const { errors } = await designErrors(text, { list: true, kinds: ["wrong-gate"] });
  const statusOf = (net, type) =>
    errors.find(({ gate, replacement }) => gate === net && replacement === type).status;
  expect([statusOf("t", "nand"), statusOf("t", "or"), statusOf("n", "buf")]).toEqual([
    "detected",
    "redundant",
    "constrained",
  ]);
});

it.each(["exact", "dont-care"])(
  "gives the detecting vectors of Radecka and Zilic's figure 5, %s",
  async (method) => {
    const text = `INPUT(x1)\nINPUT(x2)\nINPUT(x3)\nOUTPUT(d)
    a = XOR(x2, x3)\nb = OR(x1, a)\nc = NAND(x3, a)\nd = AND(b, c)`;
    const counts = {};
    for (const pattern of allPatterns(3)) {
      const options = { list: true, kinds: ["wrong-gate"], patterns: "p.test", method };
      const { errors } = await designErrors(text, options, { "p.test": toTestFile([pattern]) });
      for (const { gate, replacement, status } of errors)
        if (gate === "b" && status === "detected") counts[replacement] = (counts[replacement] ?? 0) + 1;
    }
    expect(counts).toEqual({ xor: 1, and: 3, nand: 3, xnor: 5, nor: 6 });
  },
);

it("proves by don't cares what takes a search", async () => {
  const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = XOR(a, b)\nq = XNOR(a, b)\ny = OR(p, q)";
  const { errors } = await designErrors(text, { method: "dont-care", kinds: ["wrong-gate"] });
  expect(errors.filter(({ gate }) => gate === "y")).toMatchObject([
    { replacement: "nand", status: "redundant" },
    { replacement: "xor", status: "redundant" },
  ]);
});

it("swaps a cell's inputs only where their order matters, and points at the pin", async () => {
  const text = `module m (input a, b, output y, z);
AOI21_X1 u (.A(a), .B1(a), .B2(b), .ZN(y)); NAND2_X1 v (.A1(a), .A2(b), .ZN(z)); endmodule`;
  const { errors } = await designErrors(text, { list: true, kinds: ["swapped-inputs"] });
  expect(errors).toMatchObject([
    { gate: "y", pin: "A", otherPin: "B1", status: "redundant", line: 2 },
    { gate: "y", pin: "A", otherPin: "B2", net: "a", otherNet: "b", status: "detected" },
  ]);
});

it("tries the next bits of a bus as wrong wires", async () => {
  const text = "module m (input [3:0] d, output y); not (y, d[1]); endmodule";
  const wires = async (options) =>
    (await designErrors(text, { list: true, kinds: ["wrong-wire"], ...options })).errors.map(
      (each) => each.replacement,
    );
  expect(await wires({})).toEqual(["d[0]", "d[2]"]);
  expect(await wires({ wires: 1 })).toEqual(["d[0]"]);
});

it("does not call redundant what only a black box sees", async () => {
  const text = "module m (input a, b, output y); and (t, a, b); ram u (.d(t), .q(y)); endmodule";
  const { counts } = await designErrors(text, { kinds: ["wrong-gate"] });
  expect(counts).toMatchObject({ errors: 5, constrained: 5 });
});

it("says aborted, never redundant, when the effort runs out", async () => {
  const statusOfOr = async (options) => {
    const text = twoParities(18, "OUTPUT(y)\ny = AND(a, b)");
    const { errors } = await designErrors(text, { kinds: ["wrong-gate"], ...options });
    return errors.find(({ gate, replacement }) => gate === "y" && replacement === "or").status;
  };
  expect(await statusOfOr({ conflictLimit: 1 })).toBe("aborted");
  expect(await statusOfOr({})).toBe("redundant");
});

describe("Arithmetic Transform vectors", () => {
  const zerosOf = (bits) => bits.replaceAll("1", "").length;

  it("are those with few zeros, layer by layer", () =>
    fc.assert(
      fc.asyncProperty(
        models({ inputs: 11, flops: 1 }),
        fc.nat(7),
        fc.boolean(),
        async (model, layers, isHeld) => {
          const free = allPatterns(columns(model).length - Number(isHeld));
          const vectors = free
            .filter((bits) => zerosOf(bits) <= layers)
            .sort((a, b) => zerosOf(a) - zerosOf(b))
            .map((bits) => (isHeld ? `0${bits}` : bits));
          const options = { dictionary: true, constraints: isHeld ? { i0: 0 } : {} };
          const job = { netlist: "design.bench", text: toBench(model), arithmetic: layers, ...options };
          const made = await runJob(simulateJob, job, context());
          const read = await simulate(toBench(model), toTestFile(vectors), options);
          expect(made.patterns).toBe(vectors.length);
          expect(JSON.stringify(made.faultList)).toBe(JSON.stringify(read.faultList));
        },
      ),
      runs(25),
    ));

  it("are refused where there would be too many", () =>
    expect(designErrors(twoParities(64, "OUTPUT(a)\nOUTPUT(b)"), { arithmetic: 20 })).rejects.toThrow(
      /With 64 inputs, 20 layers hold more than/,
    ));
});
