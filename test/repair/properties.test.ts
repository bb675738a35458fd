import fc from "fast-check";
import { expect, it } from "vitest";
import { analyze } from "../support/jobs";
import { models, runs, toBench, toVerilog } from "../support/models";
import { allFaults, allPatterns, columns, faultKey, respond, verdict } from "../support/serial";
import { fix, gatesOfBench, listOf, withGates } from "./support";

const tie = (name, bit) => ({ name, type: bit === "1" ? "vdd" : "gnd", inputs: [] });
const LITERALS = [tie("1'b0", "0"), tie("1'b1", "1")];

function gatesOfVerilog(text) {
  const primitives = [...text.matchAll(/^(\w+) \((\w+), (.*?)\);/gm)].map(([, type, name, inputs]) =>
    type === "buf" && /^1'b/.test(inputs) ? tie(name, inputs[3]) : { name, type, inputs: listOf(inputs) },
  );
  return [
    ...primitives,
    ...[...text.matchAll(/^assign (\w+) = 1'b(.);/gm)].map(([, name, bit]) => tie(name, bit)),
  ];
}

const truthOf = (model) =>
  allPatterns(columns(model).length + model.unknowns.length).map((pattern) => respond(model, pattern));

/** What no edit can remove: an input or a flop that nothing reads, and a constant at an output or a flop. */
function isKept(model, { net }) {
  const driver = model.gates.find(({ name }) => name === net);
  const isRead = model.gates.some(({ inputs }) => inputs.includes(net));
  const isSeen = model.outputs.includes(net) || model.flops.some(({ data }) => data === net);
  return !isRead && (driver ? isSeen && driver.inputs.length === 0 : !isSeen);
}

const FORMS = {
  BENCH: { write: toBench, read: gatesOfBench, comment: "#" },
  primitives: { write: toVerilog, read: gatesOfVerilog, comment: "//", top: "top" },
};

it.each(Object.keys(FORMS))(
  "keeps the function and the comments of %s, and leaves no redundancy",
  async (form) => {
    const { write, read, comment, top } = FORMS[form];
    await fc.assert(
      fc.asyncProperty(models({ gates: 16 }), async (model) => {
        const before = write(model).replace(/$/gm, (_, at) => ` ${comment} note ${at}`);
        const { text } = await fix(before, { top });
        const fixed = withGates(model, read(text));
        expect(truthOf(fixed)).toEqual(truthOf(model));
        expect(text.match(/note \d+/g)).toEqual(before.match(/note \d+/g));
        const left = allFaults(fixed).filter(
          (fault) => !isKept(fixed, fault) && verdict(fixed, fault) !== "detected",
        );
        expect(left.map(faultKey), text).toEqual([]);
      }),
      runs(20),
    );
  },
);

it("keeps the function for every value of the nets that nothing drives", async () => {
  await fc.assert(
    fc.asyncProperty(models({ gates: 14, inputs: 3, unknowns: 2 }), async (model) => {
      const { text } = await fix(toVerilog(model), { top: "top" });
      expect(truthOf(withGates(model, gatesOfVerilog(text)))).toEqual(truthOf(model));
    }),
    runs(15),
  );
});

it("removes any one finding alone, or says why not", async () => {
  await fc.assert(
    fc.asyncProperty(models({ gates: 12 }), fc.nat(), async (model, pick) => {
      const before = toBench(model);
      const { findings } = await analyze(before, { rules: { "hard-to-test": "off" } });
      fc.pre(findings.length > 0);
      const { line, column } = findings[pick % findings.length];
      const { text, reasons } = await fix(before, { at: { line, column } });
      expect(truthOf(withGates(model, gatesOfBench(text)))).toEqual(truthOf(model));
      expect(text === before).toBe(reasons.length > 0);
      expect(reasons.filter((reason) => !["port", "flop", "constant"].includes(reason))).toEqual([]);
    }),
    runs(20),
  );
});

it("never changes a waived gate or what it computes", async () => {
  await fc.assert(
    fc.asyncProperty(models({ gates: 12 }), fc.nat(), async (model, pick) => {
      const lines = toBench(model).split("\n");
      const { findings } = await analyze(lines.join("\n"), { rules: { "hard-to-test": "off" } });
      const onGates = findings.filter(
        ({ line, column }) => column === 1 && /= (?!DFF)/.test(lines[line - 1]),
      );
      fc.pre(onGates.length > 0);
      const { line, rule } = onGates[pick % onGates.length];
      lines[line - 1] += ` # faultlens-waive ${rule}: meant`;
      const { text } = await fix(lines.join("\n"));
      expect(text.split("\n")).toContain(lines[line - 1]);
      const watched = { ...model, outputs: [...model.outputs, lines[line - 1].split(" ")[0]] };
      expect(truthOf(withGates(watched, gatesOfBench(text)))).toEqual(truthOf(watched));
    }),
    runs(20),
  );
});

function toCell({ name, type, inputs }) {
  if (inputs.length === 0) return `assign ${name} = 1'b${Number(type === "vdd")};`;
  const nets = type.startsWith("x") ? inputs.slice(0, 2) : inputs;
  const family = { not: "INV", buf: "BUF" }[type] ?? `${type.toUpperCase()}${nets.length}`;
  const pins = nets.map((net, at) => `.${/^(x|not|buf)/.test(type) ? "AB"[at] : `A${at + 1}`}(${net})`);
  return `${family}_X1 u_${name} (${pins.join(", ")}, .${/^(xor|buf)/.test(type) ? "Z" : "ZN"}(${name}));`;
}

function gatesOfCells(text) {
  const cells = [...text.matchAll(/^([A-Z]+)\d?_X1 \w+ \((.*)\);/gm)].map(([, family, pins]) => {
    const nets = Array.from(pins.matchAll(/\((.*?)\)/g), ([, net]) => net);
    return { name: nets.pop(), type: family === "INV" ? "not" : family.toLowerCase(), inputs: nets };
  });
  const wires = [...text.matchAll(/^assign (\w+) = (.*);/gm)];
  return [...LITERALS, ...cells, ...wires.map(([, name, net]) => ({ name, type: "buf", inputs: [net] }))];
}

it("keeps the function of library cells, and leaves only ports and constant outputs", async () => {
  await fc.assert(
    fc.asyncProperty(models({ gates: 14, flops: 0 }), async (model) => {
      const head = `module top (input ${model.inputs.join(", ")}, output ${model.outputs.join(", ")});`;
      const before = [head, ...model.gates.map(toCell), "endmodule"].join("\n");
      const { text, left } = await fix(before);
      expect(truthOf(withGates(model, gatesOfCells(text)))).toEqual(
        truthOf(withGates(model, gatesOfCells(before))),
      );
      expect(
        left.filter(({ reason }) => !["port", "constant"].includes(reason)),
        text,
      ).toEqual([]);
    }),
    runs(20),
  );
});

it("keeps the function of look-up tables, and leaves none with an untestable input", async () => {
  const evaluate = (text, pattern) => {
    const values = { a: pattern & 1, b: (pattern >> 1) & 1, c: pattern >> 2 };
    for (const [, net, kind, table, inputs] of text.matchAll(/^(\w+) = (\w+)(?: (\w+) \((.*)\))?/gm)) {
      const row = listOf(inputs).reduce((sum, input, at) => sum + (values[input] << at), 0);
      values[net] = kind === "LUT" ? (Number(table) >> row) & 1 : Number(kind === "vdd");
    }
    return values.y;
  };
  const truth = (text) => Array.from({ length: 8 }, (_, pattern) => evaluate(text, pattern));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.noBias(fc.nat(255)), { minLength: 3, maxLength: 3 }), async (tables) => {
      const [s, t, y] = tables.map((table) => `LUT 0x${table.toString(16).padStart(2, "0")}`);
      const before = `INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ns = ${s} (a, b, c)\nt = ${t} (s, a, b)\ny = ${y} (s, t, a)\n`;
      const { text, left } = await fix(before);
      expect(truth(text)).toEqual(truth(before));
      expect(
        left.filter(({ line, reason }) => line > 3 && reason !== "constant"),
        text,
      ).toEqual([]);
    }),
    runs(15),
  );
});

it("keeps the function of two instances of one module", async () => {
  const wiring = fc.array(fc.noBias(fc.nat(99)), { minLength: 8, maxLength: 8 });
  let edited = 0;
  await fc.assert(
    fc.asyncProperty(models({ gates: 10, flops: 0, ties: false }), wiring, async (model, picks) => {
      const outputsOf = (instance) => model.outputs.map((net) => `${net}_${instance}`);
      const sources = ["a", "b", "c", "1'b0", "1'b1"];
      const inputsOf = (instance, nets = [...sources, ...(instance ? outputsOf(0) : [])]) =>
        model.inputs.map((_, pin) => nets[picks[4 * instance + pin] % nets.length]);
      const outer = [
        `module outer (input a, b, c, output ${outputsOf(0)[0]}, ${outputsOf(1)});`,
        ...[0, 1].map((instance) => `top u${instance} (${inputsOf(instance)}, ${outputsOf(instance)});`),
        "endmodule\n",
      ].join("\n");
      const truth = (inner) =>
        allPatterns(3).map((pattern) => {
          const values = new Map(sources.map((net, at) => [net, `${pattern}01`[at]]));
          const [first, second] = [0, 1].map((instance) => {
            const response = respond(
              inner,
              inputsOf(instance).map((net) => values.get(net)),
            );
            outputsOf(instance).forEach((net, at) => values.set(net, response[at]));
            return response;
          });
          return first[0] + second;
        });
      const { text, edits } = await fix(outer + toVerilog(model), { top: "outer" });
      edited += edits.length;
      expect(text.startsWith(outer)).toBe(true);
      expect(truth(withGates(model, gatesOfVerilog(text)))).toEqual(truth(model));
    }),
    runs(20),
  );
  expect(edited).toBeGreaterThan(0);
});
