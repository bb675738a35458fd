import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runJob } from "../../server/src/jobs/job";
import { whyJob } from "../../server/src/jobs/why";
import { layOut } from "../../server/src/schematic/layout";
import { context, folderWith } from "../support/jobs";
import { models, runs, toBench } from "../support/models";
import { allFaults, faultKey, respond, verdict } from "../support/serial";
import { draw, outline, tagsOf } from "./support";

const example = (name) => readFileSync(`examples/${name}`, "utf8");
const CONSENSUS = example("consensus.bench");
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

describe("a fault", () => {
  it("shows the values that the serial simulator finds, and an unbroken path to an output", async () => {
    let tested = 0;
    const check = async (model, pick) => {
      const faults = allFaults(model).filter(({ net, sink }) => sink !== net);
      const fault = faults[pick % faults.length];
      const options = { fault: faultKey(fault) };
      const drawing = await draw(toBench(model), options);
      expect(drawing.title.endsWith("has a test")).toBe(verdict(model, fault) === "detected");
      if (!drawing.title.endsWith("has a test")) return;
      tested++;
      const why = await runJob(whyJob, { netlist: "a.bench", text: toBench(model), ...options }, context());
      const { pattern } = why.explanations[0].test;
      for (const { net, tags, isActive } of drawing.parts.flatMap(({ outputs }) => outputs)) {
        const [good, faulty] = [undefined, fault].map((each) =>
          respond({ ...model, outputs: [net] }, pattern, each)[0].toUpperCase(),
        );
        const expected = good !== faulty ? [`${good}/${faulty}`] : good === "X" ? [] : [good];
        expect(tags.filter(({ kind }) => kind !== "fault").map(({ text }) => text)).toEqual(expected);
        expect(isActive).toBe(["01", "10"].includes(good + faulty));
      }
      const reached = new Set([0]);
      for (const part of reached)
        drawing.parts.forEach(({ inputs }, load) => {
          if (inputs.some(({ from, isActive }) => isActive && from?.part === part)) reached.add(load);
        });
      const ends = [...reached].map((part) => drawing.parts[part]);
      expect(ends.some((end) => (end.symbol === "output" || end.isFlop) && end.inputs[0].isActive)).toBe(
        true,
      );
    };
    await fc.assert(fc.asyncProperty(models({ gates: 24, unknowns: 1 }), fc.nat(), check), runs(30));
    expect(tested).toBeGreaterThan(4);
  });

  it("shows the conflict behind a redundancy", async () => {
    const drawing = await draw(CONSENSUS, { at: { line: 10 } });
    expect(drawing).toMatchObject({ title: "both /0 is untestable", fault: "both /0" });
    const tags = tagsOf(drawing);
    expect(tags).toMatchObject({ both: "s-a-0, needs 1", take_a: "needs 0", take_b: "needs 0", a: "so 1" });
    expect(Object.values(tags).filter((text) => text.includes("clash"))).toHaveLength(1);
  });

  it("finds the subexpressions of a conflict", async () => {
    const text = "module m (input s, a, b, output y); assign y = (s & a) | (~s & b) | (a & b); endmodule";
    const tags = tagsOf(await draw(text, { at: { line: 1 } }));
    expect(Object.values(tags).filter((each) => each === "needs 0")).toHaveLength(2);
  });

  it("has a case for each gate that stops the effect", async () => {
    const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\nn = AND(a, b)\ny = OR(n, a)\nz = OR(n, b)";
    const [first, second] = [await draw(text, { fault: "n/0" }), await draw(text, { fault: "n/0", case: 2 })];
    expect(first.cases.toSorted()).toEqual(["Through y", "Through z"]);
    const clash = (drawing) =>
      Object.keys(tagsOf(drawing)).find((net) => tagsOf(drawing)[net].includes("clash"));
    expect([clash(first), clash(second)]).toEqual(
      first.cases.map((name) => (name === "Through y" ? "a" : "b")),
    );
  });

  it("shows the tie that blocks it", async () => {
    const drawing = await draw("INPUT(a)\nOUTPUT(y)\nt = gnd\ny = AND(a, t)", { fault: "a/1" });
    expect(tagsOf(drawing)).toEqual({ a: "s-a-1", t: "always 0", y: "always 0" });
  });

  it("names its faults so that each can be asked for", async () => {
    const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, a, b)";
    const { faults } = await draw(text, { at: { line: 4 } });
    expect(faults).toContain("a->y:1 /0");
    for (const fault of faults) expect((await draw(text, { fault })).fault).toBe(fault);
  });
});

describe("the neighbourhood", () => {
  const CHAIN = `INPUT(n0)\nOUTPUT(n500)\n${lines(500, (at) => `n${at + 1} = NOT(n${at})`)}`;
  const FAN = `INPUT(a)\n${lines(200, (at) => `OUTPUT(g${at})\ng${at} = NOT(a)`)}`;

  it("goes as deep as asked, and grows by a gate's fan-in or fan-out", async () => {
    const view = { net: "n50", depth: 1 };
    expect(outline(await draw(CHAIN, view))).toEqual(["not(n48?) n49", "not(n49) n50", "not(n50) n51"]);
    const grown = await draw(CHAIN, { ...view, fanIn: ["n49", "gone"], fanOut: ["n51"] });
    expect(grown.parts.map(({ id }) => id).sort()).toEqual(["n48", "n49", "n50", "n51", "n52"]);
  });

  it("is bounded by a long path and by a wide fan-out, and counts what it leaves out", async () => {
    expect((await draw(CHAIN, { fault: "n1/0", limit: 10 })).parts).toHaveLength(20);
    const hidden = async (fanOut) => (await draw(FAN, { net: "a", fanOut })).parts[0].outputs[0].hiddenLoads;
    expect([await hidden([]), await hidden(["a"]), await hidden(["a", "a"])]).toEqual([195, 185, 175]);
    const wide = `${lines(99, (at) => `INPUT(i${at})`)}\nOUTPUT(y)\ny = OR(${lines(99, (at) => `i${at}`).replaceAll("\n", ",")})`;
    expect((await draw(wide, { net: "y" })).parts[0]).toMatchObject({ omittedInputs: 83 });
  });

  it("is laid out without overlaps, with each wire from pin to pin, and backwards only at a flop", async () => {
    const check = async (model) => {
      const { parts } = await draw(toBench(model), { net: model.gates.at(-1).name, depth: 6 });
      const layout = await layOut(parts);
      for (const [at, a] of layout.parts.entries())
        for (const b of layout.parts.slice(at + 1))
          expect(
            a.x + a.width <= b.x || b.x + b.width <= a.x || a.y + a.height <= b.y || b.y + b.height <= a.y,
          ).toBe(true);
      for (const { from, to, points } of layout.wires) {
        const [source, target] = [layout.parts[from], layout.parts[to]];
        expect([points[0].x, points.at(-1).x]).toEqual([source.x + source.width, target.x]);
        expect(target.inputs.some((y) => Math.abs(target.y + y - points.at(-1).y) < 0.01)).toBe(true);
        expect(source.x < target.x || parts[from].isFlop || parts[to].isFlop).toBe(true);
      }
    };
    await fc.assert(fc.asyncProperty(models({ gates: 14 }), check), runs(15));
  });
});

it("marks the suspects of a diagnosis, a candidate at a time", async () => {
  const chip = { patterns: "examples/adder.test", failLog: "examples/adder.fail" };
  const first = await draw(example("adder.v"), chip);
  expect(first.title).toBe("Candidate 1: bit1.half stuck at 1");
  expect(first.parts[0].outputs[0]).toMatchObject({
    net: "bit1.half",
    tags: [{ kind: "suspect", text: "#1" }],
  });
  const second = await draw(example("adder.v"), { ...chip, case: 2 });
  expect(`Candidate ${first.cases[1].replace(".", ":")}`).toBe(second.title);
});

it("keeps hostile names as text", async () => {
  const names = ['</text><script>alert("&amp;")</script>', '"onload="x', "]]><!--", "a\u0001\u4e16"];
  const [a, b, c, d] = names.map((name) => `\\${name} `);
  const text = `module m (input ${a}, ${b}, output ${d}); and (${c}, ${a}, ${b}); not (${d}, ${c}); endmodule`;
  const { svg, parts } = await draw(text, { fault: `${names[2]}/0` });
  expect(parts[0].id).toBe(names[2]);
  const tag = /<\/?(svg|title|rect|g|text|path|circle)( [\w-]+="[^"<&]*"| viewBox="[\d ]+")*\/?>/g;
  expect(svg.replace(tag, "").replace(/&#\d+;|\n/g, "")).not.toMatch(/[<>&"\p{Cc}]/u);
  expect(svg).toContain("]]&#62;&#60;!--");
});

it("refuses what it cannot draw", async () => {
  await expect(draw(CONSENSUS, { net: "nope" })).rejects.toThrow("no net or cell 'nope'");
  await expect(draw(CONSENSUS, { net: "a", fault: "a/0" })).rejects.toThrow("Give only one of");
  await expect(draw(CONSENSUS, { at: { line: 1 } })).rejects.toThrow("design.bench:1: error: No line");
  await expect(draw(CONSENSUS, { candidates: [] })).rejects.toThrow("no suspects");
});

it("gives the same picture on the command line and in the library, and never overwrites the netlist", async () => {
  const folder = folderWith({ "a.bench": CONSENSUS });
  const cli = (...args) =>
    spawnSync(process.execPath, [resolve("dist/cli.js"), "schematic", "a.bench", ...args], {
      cwd: folder,
      encoding: "utf8",
    });
  expect(cli("--at", "a.bench:10", "-o", "a.svg").stdout).toMatch(
    /^both \/0 is untestable.*Drew 9 of 9 parts in a.svg/s,
  );
  const { schematic } = createRequire(import.meta.url)("../../dist/index.js");
  const { svg } = await schematic({ netlist: join(folder, "a.bench"), fault: "both/0" });
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toBe(svg);
  expect(cli("--net", "y", "-o", "a.bench")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("input of the job"),
  });
});
