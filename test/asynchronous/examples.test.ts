import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { gradeAsynchronous } from "../../server/src/asynchronous/grading";
import { Machines } from "../../server/src/asynchronous/machines";
import { Network } from "../../server/src/asynchronous/network";
import { Value } from "../../server/src/asynchronous/signals";
import { Simulator } from "../../server/src/asynchronous/simulator";
import { netFinder } from "../../server/src/circuit/net-names";
import { pinFault, stemFault } from "../../server/src/faults/fault-list";
import { Status } from "../../server/src/faults/verdicts";
import { packPatterns } from "../../server/src/formats/patterns";
import { readDelay } from "../../server/src/formats/verilog/delay";
import { readNetlist } from "../../server/src/jobs/design";
import { formatReport } from "../../server/src/jobs/text-report";
import { openFile } from "../lsp/editor";
import { context, folderWith, simulate } from "../support/jobs";
import { toTestFile } from "../support/models";

const LATCH = "module latch (input a, b, output c, d); nand (c, a, d); nand (d, b, c); endmodule";
const RING = "module ring (input en, output y); nand (a, en, y); not (b, a); not (y, b); endmodule";

const run = (text, vectors, options = {}) =>
  simulate(text, toTestFile(vectors.split(/ *, */)), { asynchronous: true, ...options });
const circuitOf = (text) =>
  readNetlist({ netlist: "design.v", text, scan: "none" }, context(), { timing: true }).circuit;

/** Each change of a net, as `time:value`, counted from the last vector. */
async function waveform(text, vectors, net, options = {}, scope = "good") {
  const waveforms = join(folderWith(), "out.vcd");
  await run(text, vectors, { waveforms, ...options });
  const vcd = readFileSync(waveforms, "utf8");
  const [, code] = new RegExp(`module ${scope} [^]*?wire 1 (\\S+) ${net} `).exec(vcd);
  let [time, start, changes] = [0, 0, []];
  for (const line of vcd.split("\n")) {
    if (line[0] === "#") time = Number(line.slice(1));
    else if (line[0] === "b") [start, changes] = [time, []];
    else if (line.slice(1) === code) changes.push(`${time - start}:${line[0]}`);
  }
  return changes.join(" ");
}

describe("LAMP's NAND latch", () => {
  const circuit = circuitOf(LATCH);
  const [a, b, c, d] = [..."abcd"].map(netFinder(circuit));
  const network = new Network(circuit);
  const start = (state, options = {}) => {
    const simulator = new Simulator(network, new Machines(network, []), options);
    simulator.initialize(new Map(state));
    return { simulator, outputs: () => [c, d].map((net) => simulator.values[net].good) };
  };

  test("keeps a preset while its inputs are unset, and loses it to X", () => {
    expect(start([[c, Value.Zero]]).outputs()).toEqual([Value.Zero, Value.One]);
    expect(
      start([
        [c, Value.Zero],
        [a, Value.X],
        [b, Value.X],
      ]).outputs(),
    ).toEqual([Value.X, Value.X]);
  });

  test.each([
    ["race", undefined],
    ["oscillation", []],
  ])("from 00 to 11 ends at X by %s analysis", (kind, latches) => {
    const { simulator, outputs } = start([], { latches });
    const upsets = new Set();
    simulator.observer = { upset: (upset) => upsets.add(upset) };
    for (const value of [Value.Zero, Value.One]) simulator.apply([a, b].map((input) => [input, value]));
    expect([outputs(), [...upsets]]).toEqual([[Value.X, Value.X], [kind]]);
  });

  test.each(["1", "2:3,1:4"])("has a race on both gates, with its vector, at delay %s", async (delay) => {
    const { findings, asynchronous } = await run(LATCH, "01, 11, 00, 11, 00, 11", { delay });
    expect(asynchronous.hazards).toEqual([{ kind: "race", nets: ["d", "c"], vectors: [3, 5] }]);
    expect(findings.map(({ rule, column }) => `${rule} ${LATCH[column - 1]}`)).toEqual(["race c", "race d"]);
    expect(findings[0].message).toContain("after vector 3, which sets 'a' to 1 and 'b' to 1");
    expect(findings[0].related.map(({ line }) => line)).toEqual([4, 6]);
  });

  test("has none if one gate is faster, or if the X comes from outside", async () => {
    const skewed = await run(LATCH.replace("nand (d", "nand #3 (d"), "00 11, 11 01");
    expect([skewed.mismatches, skewed.findings]).toEqual([0, []]);
    expect((await run(LATCH, "10, x1, 11")).findings).toEqual([]);
  });

  test("has star faults where only a faulty circuit races", async () => {
    const text = `module m (input s, r, en, output y);
      or (a, s, en); buf (b, r); nand (c, a, d); nand (d, b, c); and (y, c, s); endmodule`;
    const { hazards, stars } = (await run(text, "001, 111")).asynchronous;
    expect(hazards).toEqual([]);
    expect(stars).toContainEqual({ net: "en", stuck: 0, cause: "race", vector: 1 });
  });
});

test.each(["1", "1:2"])("a ring oscillates once it is enabled, at delay %s", async (delay) => {
  const { asynchronous, mismatches, findings } = await run(RING, "0 1, 1, 1, 0 1", { delay });
  expect(asynchronous.hazards).toEqual([{ kind: "oscillation", nets: ["a", "b", "y"], vectors: [1] }]);
  expect([mismatches, findings.map(({ rule }) => rule)]).toEqual([0, new Array(3).fill("oscillation")]);
});

test("a fault that starts a ring is a star fault", async () => {
  const text = RING.replace("input en", "input p, q").replace("nand", "and (en, p, q); nand");
  const { asynchronous } = await run(text, "00, 01");
  expect(asynchronous.stars).toContainEqual({ net: "p", stuck: 1, cause: "oscillation", vector: 1 });
});

describe("delays", () => {
  const pulse = (delay) =>
    `module m (input a, output y); parameter T = 2; not #3 (n, a); and ${delay} (y, a, n); endmodule`;
  test.each([
    ["#1", "1:1 4:0"],
    ["#(T, T * 2 + 1)", "2:1 8:0"],
    ["#(1:2:3, 2:3:4)", "1:x 3:1 5:x 7:0"],
    ["#(2:3:5)", "2:x 8:0"],
    ["#4", ""],
    ["#0.5", "5:1 35:0"],
  ])("%s shapes a pulse of 3 as '%s'", async (delay, expected) => {
    expect(await waveform(pulse(delay), "0, 1", "y")).toBe(expected);
  });

  test("of an assignment count once, and can be ignored", async () => {
    const text = "module m (input a, b, output y); wire #2 w = ~(a & b) | ~a; assign y = w; endmodule";
    expect(await waveform(text, "01, 11", "y")).toBe("2:0");
    expect(await waveform(text, "01, 11", "y", { ignoreDelays: true, delay: "5" })).toBe("5:0");
  });

  test("that cannot be read are told of", async () => {
    expect((await run(pulse("#(T / 2)"), "0")).findings).toMatchObject([
      { rule: "ignored-delay", column: 67 },
    ]);
    expect(["3:1", "-1", "", "1,2,3,4", "a"].map((text) => readDelay(text))).toEqual(
      new Array(5).fill(undefined),
    );
  });

  test("do not make an unknown look known after a preset", async () => {
    const text = LATCH.replace("endmodule", "not #(1, 5) (n, a); endmodule");
    expect(await waveform(text, "x1", "n", { initial: { c: 0 } })).toBe("");
  });

  test("of zero round a loop still end", async () => {
    expect((await run(RING, "0, 1", { delay: "0" })).asynchronous.hazards).toMatchObject([
      { kind: "oscillation" },
    ]);
  });
});

test("faulty waveforms stand beside the good ones", async () => {
  const options = { waveformFaults: ["b/1", "a&b"] };
  const shown = ["good", "faulty1", "faulty2"].map((scope) => waveform(LATCH, "01, 10", "d", options, scope));
  expect(await Promise.all(shown)).toEqual(["1:1", "", ""]);
  expect(await waveform(LATCH, "01", "d", options, "faulty2")).toBe("1:1");
});

describe("storage", () => {
  test.each(["1", "1:2"])("a ripple counter counts and resets, at delay %s", async (delay) => {
    const text = `module m (input clk, rst, output reg a, b);
      always @(posedge clk or posedge rst) if (rst) a <= 0; else a <= ~a;
      always @(negedge a or posedge rst) if (rst) b <= 0; else b <= ~b; endmodule`;
    const pulsed = await run(text, "1 00, 0 00, 0 10, 0 01, 0 11, 0 00, 0 10, 1 00", { delay });
    const driven = await run(text, "01 00, 00 00, 10 10, 00 10, 10 01, 11 00, 10 00", { delay });
    const preset = await run(text, "0 01, 0 11", { delay, initial: { a: 0, b: 1 } });
    for (const { mismatches, findings } of [pulsed, driven, preset])
      expect([mismatches, findings]).toEqual([0, []]);
  });

  test("a clock that goes from 1 to X and stays there may have had an edge", async () => {
    const text = "module m (input clk, d, output reg q); buf (c, clk); always @(posedge c) q <= d; endmodule";
    expect(await waveform(text, "00, 10, 11, 01", "q", { delay: "1:3" })).toBe("");
    expect(await waveform(text, "00, 10, 11, x1", "q", { delay: "1:3" })).toMatch(/^\d+:x$/);
  });

  test("a latch holds, and so do library cells", async () => {
    const text = `module m (input g, d, output reg q, output l, f); always @* if (g) q = d;
      DLH_X1 u (.G(g), .D(d), .Q(l)); DFF_X1 v (.CK(g), .D(d), .Q(f)); endmodule`;
    const { mismatches, patterns } = await run(text, "01, 11 111, 10 001, 00 001, 01 001, 00 001, 10 000");
    expect([mismatches, patterns]).toEqual([0, 7]);
  });
});

test("hyperactive faults are set aside, and the others keep their grades", () => {
  const chain = Array.from({ length: 200 }, (_, at) => `buf (n${at + 1}, n${at});`).join(" ");
  const idle = Array.from({ length: 60 }, (_, at) => `and (z${at}, p, q);`).join(" ");
  const circuit = circuitOf(
    `module m (input p, q, output z0); and (en, p, q); nand (a, en, n0); not (b, a); not (n0, b); ${chain} ${idle} endmodule`,
  );
  const find = netFinder(circuit);
  const faults = [
    pinFault(circuit, circuit.faninStart[find("en")], 1),
    ...Array.from({ length: 60 }, (_, at) => stemFault(find(`z${at}`), 1)),
  ];
  const vectors = packPatterns(
    2,
    Array.from({ length: 8 }, (_, at) => `0${at % 2}`),
  );
  const [kept, cut] = [0, 16].map((hyperactive) =>
    gradeAsynchronous(new Network(circuit), faults, { vectors }, { hyperactive }),
  );
  expect([kept.hyperactive, cut.hyperactive]).toEqual([[], [0]]);
  expect(cut.status.slice(1)).toEqual(kept.status.slice(1));
  expect(cut.status[0]).toBe(Status.Aborted);
});

test("a time limit leaves the faults unresolved", async () => {
  const report = await run(LATCH, "01 10", { timeLimit: 0 });
  expect(report.faults.aborted).toBe(report.faults.collapsed);
  expect(formatReport(report, { maxFindings: 1 })).toContain("The time limit ran out after 0 vectors");
});

test.each([
  [{ asynchronous: false, delay: "2" }, "--delay needs --asynchronous"],
  [{ dictionary: true }, "--dictionary does not go with --asynchronous"],
  [{ delay: "fast" }, "'fast' is not a delay"],
  [{ initial: { a: 1 } }, "is not on a loop"],
  [{ initial: { z: 1 } }, "names no net or flop"],
  [{ waveformFaults: ["a/1"] }, "needs --waveforms"],
  [{ waveforms: "design.test" }, "is an input of the job"],
])("%j is refused", (options, message) => expect(run(LATCH, "01", options)).rejects.toThrow(message));

test("the editor marks the example's race", { timeout: 60_000 }, async () => {
  const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
  const document = await openFile("handshake.v", example("handshake.v"));
  const { editor } = document;
  editor.write("handshake.test", example("handshake.test"));
  await document.settled();
  const text = await editor.connection.sendRequest("workspace/executeCommand", {
    command: "faultlens.simulateAsynchronous",
    arguments: [document.uri, { patterns: editor.uriOf("handshake.test") }],
  });
  expect(text).toContain("1 gate-level latch, 1 race");
  expect((await document.diagnostics()).filter(({ code }) => code === "race")).toHaveLength(2);
});
