import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { joinDatalogs } from "../../server/src/diagnosis/join-datalogs";
import { createPatterns, hasBit, patternRows, setBit } from "../../server/src/formats/patterns";
import { readNetlist } from "../../server/src/jobs/design";
import { FAIL_LOG_FORMATS } from "../../server/src/jobs/fail-logs";
import { Random } from "../../server/src/simulation/random";
import { hasCorpus, shared } from "../support/corpus";
import { context } from "../support/jobs";
import { runs } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { failRows, generated, maskRows, tester, testerOf } from "./fail-log-support";

const COMBINATIONAL = `module m (input a, b, c, output [1:0] y, output \\odd,(name)= , \\#1 , \\5 );
  and (y[0], a, b); or (y[1], b, c); xor (\\odd,(name)= , a, c); nand (\\#1 , a, b, c); not (\\5 , c);
endmodule`;
const IMPLICIT = `INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(q0)
q0 = DFF(d0)\nq1 = DFF(d1)\nq2 = DFF(d1)\nd0 = XOR(a, q1)\nd1 = NAND(b, q0)\ny = OR(q2, d0)\n`;

/** Fails about one measured value in `2 ** rarity`. */
function randomFailures({ good, stimulus, flushes }, seed, rarity) {
  const random = new Random(seed);
  const draw = (length) => {
    const [words, more] = [new Int32Array(length).fill(-1), new Int32Array(length)];
    for (let turn = 0; turn < rarity; turn++) {
      random.fill(more);
      more.forEach((word, at) => (words[at] &= word));
    }
    return words;
  };
  const drawn = { ...good, ones: draw(good.ones.length) };
  const fails = createPatterns(good.width, good.count);
  for (let pattern = 0; pattern < good.count; pattern++)
    for (let column = 0; column < good.width; column++)
      if (hasBit(drawn, pattern, column) && !(stimulus.masked && hasBit(stimulus.masked, pattern, column)))
        setBit(fails, pattern, column);
  const flushFails = flushes.map(({ expected }) =>
    [...draw(expected.length)].flatMap((word, index) => (word & 1 && expected[index] !== "x" ? [index] : [])),
  );
  return { fails, flushFails };
}

const total = (log) => failRows(log).join("").replaceAll("0", "").length + log.flushFails.flat().length;

function expectRoundTrip({ program, read, write }, format, failures) {
  const log = read(write(failures, { format, comment: "lot 4\n0 not a row" }));
  expect(failRows(log)).toEqual(failRows(failures));
  expect(log).toMatchObject({ flushFails: failures.flushFails, flushes: program.flushes, observations: [] });
  expect([maskRows(log), log.truncatedAt]).toEqual([maskRows(program), undefined]);
}

describe.each([
  ["a combinational design", COMBINATIONAL],
  ["flops without a chain", IMPLICIT],
  ["a chain that inverts", SCAN_DESIGN],
])("%s", (_, netlist) => {
  const cases = FAIL_LOG_FORMATS.flatMap((format) =>
    (format === "tessent-cycle" ? ["stil"] : ["test", "stil"]).map((extension) => [format, extension]),
  );

  it.each(cases)("a %s log of .%s patterns reads back", async (format, extension) => {
    const bench = tester(netlist, await generated(netlist, extension));
    fc.assert(
      fc.property(fc.nat(), fc.nat(4), (seed, rarity) =>
        expectRoundTrip(bench, format, randomFailures(bench.program, seed, rarity)),
      ),
      runs(40),
    );
  });

  it.each(cases)(
    "a %s log of .%s patterns that is cut short claims nothing false",
    async (format, extension) => {
      const { program, read, write } = tester(netlist, await generated(netlist, extension));
      fc.assert(
        fc.property(fc.nat(), fc.nat(12), (seed, limit) => {
          const failures = randomFailures(program, seed, 2);
          const log = read(write(failures, { format, limit }));
          expect(total(log)).toBe(Math.min(limit, total(failures)));
          expect(log.truncatedAt !== undefined).toBe(total(failures) > limit);
          const masks = log.stimulus.masked?.ones;
          expect(log.fails.ones).toEqual(failures.fails.ones.map((word, at) => word & ~(masks?.[at] ?? 0)));
          expect(log.flushFails).toEqual(
            failures.flushFails.map((indexes, at) =>
              indexes.filter((index) => log.flushes[at].expected[index] !== "x"),
            ),
          );
          expect(failRows(log).slice(0, log.truncatedAt)).toEqual(
            failRows(failures).slice(0, log.truncatedAt),
          );
        }),
        runs(40),
      );
    },
  );
});

it("joined logs have the patterns of each in turn", async () => {
  const first = tester(SCAN_DESIGN, await generated(SCAN_DESIGN, "stil"));
  const patterns = fc.array(fc.stringMatching(/^[01]{10}$|^[01x]{10}$/), { maxLength: 70, size: "max" });
  fc.assert(
    fc.property(patterns, fc.nat(), (rows, seed) => {
      const retest = tester(SCAN_DESIGN, rows.join("\n"));
      const logs = [first, retest, first].map(({ program }, at) => ({
        ...program,
        ...randomFailures(program, seed + at, 1),
      }));
      const joined = joinDatalogs(logs);
      for (const table of ["stimulus", "good", "fails"])
        expect(patternRows(joined[table])).toEqual(logs.flatMap((log) => patternRows(log[table])));
      expect(maskRows(joined)).toEqual(logs.flatMap((log) => maskRows(log) ?? rows.map(() => "000000")));
      const [flush] = first.program.flushes;
      expect(joined.flushes).toEqual([flush, { ...flush, pattern: first.program.good.count + rows.length }]);
      expect(joined.flushFails).toEqual([logs[0].flushFails[0], logs[2].flushFails[0]]);
      expect(joined.chains).toEqual(first.program.chains);
    }),
    runs(40),
  );
});

describe.skipIf(!hasCorpus)("patterns from other tools", () => {
  const real = (netlist, patterns) =>
    testerOf(readNetlist({ netlist: shared(netlist) }, context()), shared(patterns));

  it("TetraMAX's b15 has a chain test, and the number of cycles that its last line states", () => {
    const bench = real("wild/stil/b15_2ig.v.gz", "wild/stil/b15_2ig.sa_nf.stil.gz");
    const { program, design } = bench;
    const stated = /generating (\d+) test cycles/.exec(design.sources.files.at(-1).text)[1];
    expect(program.cycles.count).toBe(Number(stated));
    expect(program).toMatchObject({ chainTests: 1, observations: [] });
    expect(program.flushes[0]).toEqual({
      pattern: 0,
      chain: 0,
      expected: expect.stringMatching(/^0(1100){104}$/),
    });
    for (const format of FAIL_LOG_FORMATS) expectRoundTrip(bench, format, randomFailures(program, 1, 4));
  });

  it.each([
    ["wild/stil/FAN_s5378.stil", FAIL_LOG_FORMATS],
    ["circuits/patterns/FAN_s5378.pat", ["fail", "tessent-pattern"]],
  ])("logs of %s read back", (patterns, formats) => {
    const bench = real("wild/stil/s5378.v", patterns);
    for (const format of formats) expectRoundTrip(bench, format, randomFailures(bench.program, 1, 3));
  });
});
