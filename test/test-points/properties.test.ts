import fc from "fast-check";
import { expect, it } from "vitest";
import { nameFault } from "../../server/src/faults/names";
import { patternRows } from "../../server/src/formats/patterns";
import { Cancellation } from "../../server/src/runtime/cancellation";
import { observeCandidates } from "../../server/src/test-points/candidates";
import { instrument } from "../../server/src/test-points/points";
import { SAMPLES, Trials } from "../../server/src/test-points/trials";
import { models, runs, toBench, toVerilog } from "../support/models";
import { allPatterns, columns, effect, respond } from "../support/serial";
import { edited, KINDS, open, range, testPoints } from "./support";

const wishes = fc.array(fc.tuple(fc.nat(40), fc.constantFrom(...KINDS)), { minLength: 1, maxLength: 4 });

/** At most one point on a net. */
function sitesFor(design, model, wanted) {
  const byNet = new Map(wanted.map(([at, kind]) => [model.gates[at % model.gates.length].name, kind]));
  return [...byNet].flatMap(([net, kind]) => design.site(net, kind) ?? []);
}

/** The control inputs are the last columns, as in the product. `net_in` is the stem ahead of a control point. */
function withPoints(model, sites) {
  const controls = sites.filter(({ kind }) => kind !== "observe");
  const observed = sites.filter(({ kind }) => kind === "observe").map(({ net }) => net);
  const gates = model.gates.flatMap((gate) => {
    const { name } = gate;
    const kind = controls.find(({ net }) => net === name)?.kind;
    if (!kind) return [gate];
    return [
      { ...gate, name: `${name}_in` },
      { name: `${name}_n`, type: "not", inputs: [`${name}_c`] },
      kind === "control-1"
        ? { name, type: "or", inputs: [`${name}_in`, `${name}_c`] }
        : { name, type: "and", inputs: [`${name}_in`, `${name}_n`] },
    ];
  });
  const probes = observed.map((net) => ({ name: `${net}_o`, type: "buf", inputs: [net] }));
  const ahead = (net) => (controls.some((site) => site.net === net) ? `${net}_in` : net);
  return {
    ...model,
    inputs: [...model.inputs, ...controls.map(({ net }) => `${net}_c`)],
    gates: [...gates, ...probes],
    outputs: [...model.outputs, ...probes.map(({ name }) => name)],
    moved: ({ net, sink, ...rest }) =>
      sink === undefined
        ? { ...rest, net: ahead(net) }
        : { ...rest, net, sink: sink === net ? sink : ahead(sink) },
  };
}

it("counts the detections that a serial simulation of the circuit with its points counts", async () => {
  let total = 0;
  const circuits = fc.oneof(models({ flops: 0, gates: 10 }), models({ flops: 0, gates: 10, unknowns: 1 }));
  await fc.assert(
    fc.asyncProperty(circuits, wishes, async (model, wanted) => {
      const design = open(toBench(model));
      const { circuit, faultList } = design;
      const points = sitesFor(design, model, wanted);
      const trials = new Trials(circuit, { seed: 5, patterns: 12, cancellation: new Cancellation() });
      const faults = faultList.representatives;
      const serially = (sites) => {
        const changed = withPoints(model, sites);
        const rows = patternRows(trials.patterns(1, instrument(circuit, sites).graph.inputCount));
        return Array.from(faults, (fault) => changed.moved(nameFault(circuit, fault))).map(
          (fault) => rows.filter((row) => effect(changed, row, fault) === "detected").length,
        );
      };
      const counts = serially(points);
      expect(trials.detections(points, faults, 1)).toEqual(counts);
      const missed = faults.filter((_, at) => counts[at] === 0);
      expect((await trials.missed(points, new Array(SAMPLES).fill(faults)))[1]).toEqual(missed);

      const pointAt = (node, kind) => design.site(circuit.names[node], kind);
      const candidates = observeCandidates(trials, { points, faults: missed, sample: 1, pointAt });
      for (const { point, detections } of candidates.slice(0, 2)) {
        const alone = serially([...points, point]);
        const expected = [...faults].flatMap((fault, at) =>
          !counts[at] && alone[at] ? [[fault, alone[at]]] : [],
        );
        expect(detections).toEqual(new Map(expected));
        total += expected.length;
      }
    }),
    runs(40),
  );
  expect(total).toBeGreaterThan(20);
});

/** Reads back the plain text that `toBench` and `toVerilog` write, with whatever was added to it. */
function modelOf(text, { flops }) {
  const all = (pattern) => [...text.matchAll(pattern)];
  const unordered = [
    ...all(/^(\w+) = (?!DFF)(\w+)(?:\((.*)\))?$/gm).map(([, name, type, list]) => [type, name, list]),
    ...all(/^(?!dff|module)(\w+) \((\w+), (.*)\);$/gm).map(([, ...parts]) => parts),
  ].map(([type, name, list]) => ({ name, type: type.toLowerCase(), inputs: list?.split(", ") ?? [] }));
  const gates = new Set();
  const place = (net) => {
    const gate = unordered.find(({ name }) => name === net);
    if (gate && !gates.has(gate)) gate.inputs.forEach(place);
    if (gate) gates.add(gate);
  };
  unordered.forEach(({ name }) => place(name));
  const header = /module top \((.*)\);/.exec(text)?.[1].split(/(?=input|output)/);
  const ports = (direction) =>
    header?.flatMap((part) => (part.startsWith(direction) ? part.match(/\w+/g).slice(1) : [])) ??
    all(new RegExp(`^${direction}\\((\\w+)\\)`, "gim")).map(([, net]) => net);
  const inputs = ports("input").filter((net) => net !== "clock");
  return { inputs, outputs: ports("output"), flops, unknowns: [], gates: [...gates] };
}

it.each([
  ["BENCH", toBench],
  ["Verilog", toVerilog],
])("writes %s that does what the points do, for every input", (_, write) => {
  fc.assert(
    fc.property(models({ inputs: 3, flops: 1, gates: 10, ties: false }), wishes, (model, wanted) => {
      const design = open(write(model), write === toVerilog ? { top: "top" } : {});
      const sites = sitesFor(design, model, wanted);
      fc.pre(sites.length > 0);
      const [actual, expected] = [modelOf(design.insert(sites).text, model), withPoints(model, sites)];
      expect(columns(actual)).toHaveLength(columns(expected).length);
      for (const pattern of allPatterns(columns(expected).length))
        expect(respond(actual, pattern)).toBe(respond(expected, pattern));
    }),
    runs(40),
  );
});

it("keeps the function and the limit, and misses no more faults than before", async () => {
  let found = 0;
  await fc.assert(
    fc.asyncProperty(models({ inputs: 8, flops: 0, gates: 24, minGates: 14, ties: false }), async (model) => {
      const text = toBench(model);
      const report = await testPoints(text, { random: 32, target: 100, maxPoints: 3 });
      expect(report.points.length).toBeLessThanOrEqual(3);
      expect(report.target.isMet).toBe(report.after.coverage.test === 100);
      if (report.points.length === 0) return void expect(report.edits).toEqual([]);
      found++;
      expect(report.points.reduce((sum, { gain }) => sum + gain, 0)).toBeGreaterThan(0);
      const now = modelOf(edited(text, report.edits[0]), model);
      const inactive = "0".repeat(now.inputs.length - model.inputs.length);
      for (const pattern of allPatterns(model.inputs.length))
        expect(respond(now, pattern + inactive).slice(0, model.outputs.length)).toBe(respond(model, pattern));
    }),
    runs(15),
  );
  expect(found).toBeGreaterThan(3);
});

it("takes several points together where none gains anything alone", async () => {
  const groups = range(3, "g").map((name) => ({ name, type: "and", inputs: range(16, `${name}_`) }));
  const gates = [...groups, { name: "y", type: "and", inputs: range(3, "g") }];
  const text = toBench({ inputs: groups.flatMap(({ inputs }) => inputs), outputs: ["y"], flops: [], gates });
  const { points, focus } = await testPoints(text, { fault: "y/0", random: 1024 });
  expect(points.map(({ kind, nets }) => `${kind} ${nets}`).sort()).toEqual(range(3, "control-1 g"));
  expect(focus.before).toBe(0);
  expect(focus.after).toBeGreaterThan(1024 / 16);
});
