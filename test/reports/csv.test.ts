import fc from "fast-check";
import { expect, it } from "vitest";
import { formatCsv } from "../../server/src/formats/csv";
import { analyze } from "../support/jobs";
import { runs } from "../support/models";
import { example, HOSTILE, hostileFiles, write } from "./support";

function parse(text) {
  expect(text[0]).toBe("\uFEFF");
  const rows = [[]];
  for (const [, quoted, bare, end] of text.slice(1).matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1).push(bare ?? quoted.replaceAll('""', '"'));
    if (end !== ",") rows.push([]);
  }
  return rows.slice(0, -1);
}

function records(text) {
  const [header, ...rows] = parse(text);
  return rows.map((row) => Object.fromEntries(row.map((cell, at) => [header[at], cell])));
}

it("gives back any text, and starts no formula whichever separator is taken", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab=+-@",;\t\r\n é') });
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell)), (rows) => {
      const read = parse(formatCsv(["a", "b"], rows)).slice(1);
      expect(read.map((row) => row.map((each) => each.replaceAll("'", "")))).toEqual(rows);
      for (const piece of read.flat().flatMap((each) => each.split(/[;\t\r\n]/)))
        expect(piece).not.toMatch(/^[\s"]*[=+\-@]/);
    }),
    runs(300),
  );
});

it("lists every fault as analyze does, with its place", async () => {
  const [netlist, patterns] = [example("adder.v"), example("adder.test")];
  const { text } = await write({ "adder.v": netlist, "p.test": patterns }, "r.csv", { patterns: "p.test" });
  const { faultList } = await analyze(netlist, { patterns: "p.test" }, { "p.test": patterns });
  const rows = records(text);
  expect(rows).toMatchObject(
    faultList.map(({ net, sink = "", stuck, status, pattern = "" }) => {
      return { net, sink, stuck: String(stuck), status, pattern: String(pattern), file: "adder.v" };
    }),
  );
  const half = rows.find(({ net, sink }) => /^bit2.half$/.test(net) && !sink);
  expect(half).toMatchObject({ module: "full_adder", instance: expect.stringContaining("bit2"), line: "3" });
});

it("keeps hostile names in their cells", async () => {
  const rows = records((await write(hostileFiles(), "r.csv")).text);
  expect(rows).toContainEqual(
    expect.objectContaining({
      net: `'${HOSTILE.net.replace(";@", ";'@")}`,
      status: "untestable",
      reason: "redundant",
      module: HOSTILE.module,
      file: HOSTILE.file,
    }),
  );
});

it("lists the findings on request", async () => {
  const { text, report } = await write({ "mux.bench": example("consensus.bench") }, "r.csv", {
    table: "findings",
  });
  const { message } = report.findings[0];
  expect(parse(text)).toEqual([
    ["rule", "severity", "file", "line", "column", "endLine", "endColumn", "message"],
    ["redundant-fault", "warning", "mux.bench", "10", "1", "10", "5", message],
  ]);
});
