import fc from "fast-check";
import { expect, it } from "vitest";
import { analyze, checkMarks, simulate } from "../support/jobs";
import { runs, toTestFile } from "../support/models";
import { allPatterns } from "../support/serial";

it("reads any case, blanks, comments, wrapped lists and odd names", async () => {
  const { circuit, faults } = await analyze(
    "input ( a[0] )\t# first\nINPUT(1)\noutput(n.1)\nq = dff(n.1)\nn.1\t=\tNand( a[0] ,\n  1, q\n)",
  );
  expect(circuit).toMatchObject({ inputs: 2, outputs: 1, flops: 1, gates: 1 });
  expect(faults.detected).toBe(faults.collapsed);
});

it("locates each error, and reads on", () =>
  checkMarks(`
    INPUT(a)
    OUTPUT(y
    #       | syntax-error: Expected ',' or ')' before the end of the line.
    t = ADN(a, a)
    #   ^^^ syntax-error: Unknown gate type 'ADN'
    u = AND(a,
    #         | syntax-error: Expected a net name
    v = NOT(a, t)
    #   ^^^ syntax-error: NOT takes one input, not 2.
    w AND(a)
    # ^^^ syntax-error: Expected '=' after 'w'
    y = LUT 0x1ff (a, t)
    #       ^^^^^ syntax-error: too long for 2 inputs`));

it("reports a net defined twice as an error, with its first definition", async () => {
  const [finding] = await checkMarks(`
    INPUT(a)
    OUTPUT(y)
    y = NOT(a)
     y = BUFF(a)
    #^ multiple-drivers`);
  expect(finding).toMatchObject({ severity: "error", related: [{ line: 4 }] });
});

it("warns of undriven nets and loops, and still analyses", () =>
  checkMarks(
    `
    INPUT(a)
    OUTPUT(y)
    y = XOR(a, lost, t)
    #          ^^^^ undriven-net
    t = AND(a, y)
    #          ^ combinational-loop: through 'y' and 't'`,
    { rules: { "constrained-fault": "off" } },
  ));

it("gives a LUT its truth table, first input least significant", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(0xffff), async (table) => {
      const text = `INPUT(d)\nINPUT(c)\nINPUT(b)\nINPUT(a)\nOUTPUT(y)\ny = LUT 0x${table.toString(16)} ( a, b, c, d )`;
      const report = await simulate(
        text,
        toTestFile(allPatterns(4).map((bits, row) => `${bits} ${(table >> row) & 1}`)),
      );
      expect(report).toMatchObject({ mismatches: 0, faults: { uncollapsed: 10 } });
    }),
    runs(100),
  ));

it("takes logic of any depth", async () => {
  const chain = Array.from(
    { length: 50_000 },
    (_, at) => `n${at + 1} = ${at % 2 ? `NOT(n${at})` : `XOR(n${at}, a)`}`,
  );
  const { faults } = await analyze(`INPUT(n0)\nINPUT(a)\nOUTPUT(n50000)\n${chain.join("\n")}`, {
    list: false,
    threads: 1,
  });
  expect(faults).toMatchObject({ untestable: 2, aborted: 0 });
});

it("reads ABC's DFFRSE as a plain flop, unless a control is in use", async () => {
  const design = (flop) => `INPUT(a)\nOUTPUT(y)\nq = ${flop}\ny = XOR(a, q)`;
  const [abc, plain] = [
    await analyze(design("DFFRSE( y, gnd, gnd, gnd, gnd )")),
    await analyze(design("DFF(y)")),
  ];
  expect(abc.faultList).toEqual(plain.faultList);
  expect(abc.findings).toEqual([]);
  await expect(analyze(design("DFFRSE( y, a, gnd, gnd, gnd )"))).rejects.toThrow(
    "3:5: error: DFFRSE is only read",
  );
});
