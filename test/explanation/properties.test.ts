import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { folderWith } from "../support/jobs";
import { models, runs, toBench } from "../support/models";
import {
  allFaults,
  allPatterns,
  columns,
  effect,
  faultKey,
  GATES,
  respond,
  verdict,
} from "../support/serial";
import { explain, why } from "./support";

const hasCadical = spawnSync("cadical", ["--version"]).status === 0;
const netsOf = (model) => [...columns(model), ...model.unknowns, ...model.gates.map(({ name }) => name)];

function valuesOf(model, pattern, fault?) {
  const nets = netsOf(model);
  // A probe, so that a fault on the branch to an output does not show as one on its net.
  const probes = nets.map((net) => ({ name: `probe_${net}`, type: "buf", inputs: [net] }));
  const probed = { ...model, gates: [...model.gates, ...probes], outputs: probes.map(({ name }) => name) };
  const bits = respond(probed, pattern, fault);
  return Object.fromEntries(nets.map((net, at) => [net, Number(bits[at])]));
}

const meets =
  (good, faulty) =>
  ({ net, value }) =>
    value === "changed" ? good[net] !== faulty[net] : good[net] === value;

/** Redundant faults of random circuits with their conflicts, which are checked below against the serial simulator. */
const explained = (async () => {
  const found = [];
  const circuits = [
    ...fc.sample(models({ flops: 0, gates: 16, minGates: 8, ties: false }), runs(45)),
    ...fc.sample(models({ inputs: 3, flops: 0, gates: 14, minGates: 8, unknowns: 1 }), runs(15)),
  ];
  for (const model of circuits) {
    const faults = allFaults(model).filter(
      (fault, at) => at % 3 === 0 && verdict(model, fault) === "untestable",
    );
    for (const fault of faults) {
      const explanation = await explain(toBench(model), faultKey(fault));
      expect(explanation.status).toBe("untestable");
      expect(explanation.notes.length).toBeGreaterThan(0);
      if (explanation.conflicts) found.push({ model, fault, ...explanation });
    }
  }
  return found;
})();

it("lists conditions that really conflict, and no more than the argument uses", async () => {
  const kinds = new Set();
  for (const { model, fault, conflicts } of await explained) {
    const rows = allPatterns(columns(model).length + model.unknowns.length).map((pattern) =>
      meets(valuesOf(model, pattern), valuesOf(model, pattern, fault)),
    );
    const canHold = (conditions) => rows.some((holds) => conditions.every(holds));
    for (const { conditions, chains } of conflicts) {
      kinds.add(`${chains.length} ${conflicts.length > 1}`);
      expect(canHold(conditions)).toBe(false);
      const grounds = chains.flatMap(({ steps }) =>
        steps.flatMap(({ because }) => because.map(({ net }) => net)),
      );
      for (const condition of conditions) {
        if (chains.length === 0)
          expect(canHold(conditions.filter((other) => other !== condition))).toBe(true);
        else expect([...grounds, ...chains.map(({ clash }) => clash)]).toContain(condition.net);
      }
    }
  }
  expect([...kinds]).toEqual(expect.arrayContaining(["0 false", "1 false", "2 false", "1 true"]));
});

/**
 * An untestable fault has no test to check necessity against. So each net outside the fault's cone is cut loose from
 * its gate and set at random, which gives the fault tests; each must meet the conditions of a conflict.
 */
it("lists conditions that are really necessary", async () => {
  let tests = 0;
  for (const { model, fault, conflicts, omittedConflicts } of await explained) {
    if (omittedConflicts) continue;
    const cone = new Set(fault.sink === undefined ? [] : [fault.sink]);
    const isReached = (net) => cone.has(net) || (net === fault.net && fault.sink === undefined);
    for (const { name, inputs } of model.gates) if (inputs.some(isReached)) cone.add(name);
    if (fault.sink === fault.net) cone.clear();
    const inputs = netsOf(model).filter((net) => !cone.has(net));
    const loose = { ...model, inputs, unknowns: [], gates: model.gates.filter(({ name }) => cone.has(name)) };
    const bits = fc.string({
      unit: fc.constantFrom("0", "1"),
      minLength: inputs.length,
      maxLength: inputs.length,
    });
    for (const pattern of fc.sample(fc.noBias(bits), runs(40))) {
      if (effect(loose, pattern, fault) !== "detected") continue;
      tests++;
      const holds = meets(valuesOf(loose, pattern), valuesOf(loose, pattern, fault));
      expect(conflicts.some(({ conditions }) => conditions.every(holds))).toBe(true);
    }
  }
  expect(tests).toBeGreaterThan(300);
});

it("takes steps that each follow from the gate on their line, and end in a clash", async () => {
  for (const { model, conflicts } of await explained) {
    const lines = toBench(model).split("\n");
    for (const { conditions, chains } of conflicts) {
      if (chains.length === 2)
        expect(chains.map(({ supposing }) => supposing)).toEqual(
          [0, 1].map((value) => ({ net: chains[0].supposing.net, value })),
        );
      for (const { supposing, steps, clash } of chains) {
        const known = [...conditions, ...(supposing ? [supposing] : [])].map(({ net, value }) => ({
          net,
          value,
        }));
        for (const { net, value, because, line } of steps) {
          expect(known).toEqual(expect.arrayContaining(because));
          const gate = model.gates.find(({ name }) => lines[line - 1].startsWith(`${name} =`));
          const inputs = [...new Set(gate.inputs)];
          for (const bits of inputs.length > 0 ? allPatterns(inputs.length) : [""]) {
            const values = Object.fromEntries(inputs.map((input, at) => [input, Number(bits[at])]));
            values[gate.name] = GATES[gate.type](gate.inputs.map((input) => values[input]));
            expect(because.every(({ net }) => net in values)).toBe(true);
            if (because.every(meets(values, values))) expect(values[net]).toBe(value);
          }
          known.push({ net, value });
        }
        expect(known).toEqual(expect.arrayContaining([0, 1].map((value) => ({ net: clash, value }))));
      }
    }
  }
});

it("gives the verdict of exhaustive simulation, with a test that works and a formula that cadical agrees on", async () => {
  const dimacs = join(folderWith(), "proof.cnf");
  const statuses = new Set();
  for (const model of fc.sample(
    models({ inputs: 3, flops: 1, gates: 12, minGates: 6, unknowns: 1 }),
    runs(10),
  )) {
    const constraints = { i0: 1 };
    for (const fault of allFaults(model).filter((_, at) => at % 7 === 0)) {
      const report = await why(toBench(model), faultKey(fault), { constraints, dimacs });
      const [{ status, summary, test, reason }] = report.explanations;
      statuses.add(status);
      expect(status).toBe(verdict(model, fault, constraints));
      if (status === "constrained")
        expect([reason, summary]).toEqual([undefined, expect.stringContaining("may still need")]);
      if (status === "detected") {
        const [good, faulty] = [respond(model, test.pattern), respond(model, test.pattern, fault)];
        const seen = [...model.outputs, ...model.flops.map(({ name }) => name)].flatMap((net, at) =>
          /01|10/.test(good[at] + faulty[at]) ? { net, value: Number(good[at]) } : [],
        );
        expect(test.outputs).toEqual(seen);
        expect(seen.length).toBeGreaterThan(0);
        expect(test.pattern[0]).not.toBe("0");
      }
      expect(report.dimacs.expected).toBe(status === "detected" ? "satisfiable" : "unsatisfiable");
      if (!hasCadical) continue;
      const answer = spawnSync("cadical", ["-q", "--strict", dimacs], { encoding: "utf8" });
      expect(answer.status).toBe(status === "detected" ? 10 : 20);
      if (status !== "detected") continue;
      // The comments are enough to read a test from the solver's answer.
      const solution = new Set(answer.stdout.split(/\s+/));
      const literals = new Map(
        Array.from(readFileSync(dimacs, "utf8").matchAll(/^c (-?\d+) good (\S+)$/gm), ([, literal, net]) => [
          net,
          literal,
        ]).reverse(),
      );
      const pattern = columns(model).map((net) => Number(solution.has(literals.get(net))));
      expect(effect(model, pattern.join(""), fault)).toBe("detected");
    }
  }
  expect(statuses).toEqual(new Set(["detected", "untestable", "constrained"]));
});
