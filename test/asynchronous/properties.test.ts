import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findLatches } from "../../server/src/asynchronous/latches";
import { Network } from "../../server/src/asynchronous/network";
import { readNetlist } from "../../server/src/jobs/design";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { context, folderWith, simulate } from "../support/jobs";
import { runs, toBench, toTestFile, toVerilog } from "../support/models";
import { gradeSequence, sequences } from "../support/sequential";
import { gradeInTime, loopedModels, respondInTime, toTimedVerilog } from "./serial";

const exactly = (rise, fall = rise) => ({ rise: [rise, rise], fall: [fall, fall] });
const range = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(2)).map(([min, more]) => [min, min + more]);
const TIMES = {
  unit: fc.constant(exactly(1)),
  "rise and fall": fc.tuple(range, range).map(([rise, fall]) => exactly(rise[0], fall[1])),
  "least and most": fc.record({ rise: range, fall: range }),
};

test.each(Object.keys(TIMES))(
  "fault lists give what each fault and short gives alone, with %s delays",
  (kind) =>
    fc.assert(
      fc.asyncProperty(
        loopedModels({ time: TIMES[kind], alphabet: "0101010101x" }),
        fc.record({ settleLimit: fc.constantFrom(3, 24, 24), dominant: fc.nat(1), preset: fc.nat(3) }),
        async ({ model, vectors }, { settleLimit, dominant, preset }) => {
          const text = toTimedVerilog(model);
          const { circuit } = readNetlist({ netlist: "design.v", text }, context(), { timing: true });
          const latches = findLatches(new Network(circuit)).map(({ gates }) =>
            gates.map((gate) => circuit.names[gate]),
          );
          const initial = preset < 2 && latches.length > 0 ? { [latches[0][0]]: preset } : {};
          const report = await runJob(
            simulateJob,
            {
              netlist: "design.v",
              text,
              patterns: "v.test",
              shorts: "s.txt",
              // Equivalent faults take hold at different times, which a preset or an early limit can tell apart.
              collapse: preset < 2 || settleLimit < 24 ? "equivalence" : "all",
              asynchronous: true,
              settleLimit,
              dominant,
              initial,
            },
            context({ "v.test": toTestFile(vectors), "s.txt": "g0 g1\ng1 i0\ni1 i2\n" }),
          );
          const respond = (defect?) =>
            respondInTime(model, vectors, { settleLimit, latches, initial }, defect);
          const good = respond();
          const graded = [...report.faultList, ...report.asynchronous.shorts];
          expect(report.asynchronous.shorts).toHaveLength(3);
          for (const { status, pattern, ...defect } of graded)
            expect({ defect, status, pattern }).toEqual({ defect, ...gradeInTime(good, respond(defect)) });
        },
      ),
      runs(Number(process.env.RUNS ?? 18)),
    ),
  600_000,
);

test("clocked circuits get the grades of the sequential reference", { timeout: 60_000 }, () =>
  fc.assert(
    fc.asyncProperty(
      sequences({ alphabet: "0101x", starts: "x", gates: 12 }),
      fc.nat(3),
      async (drawn, variant) => {
        const { model, vectors } = drawn;
        const initial = variant === 3 && model.flops.length > 0 ? { "*": 0 } : undefined;
        const sequence = { vectors, start: initial ? "0".repeat(model.flops.length) : drawn.start };
        const text = variant === 1 ? toVerilog(model) : toBench(model);
        const { faultList } = await simulate(text, toTestFile(vectors), {
          asynchronous: true,
          initial,
          delay: "1,2",
        });
        for (const { status, pattern = -1, ...fault } of faultList)
          expect({ fault, ...gradeSequence(model, sequence, fault) }).toMatchObject({
            fault,
            status,
            pattern,
          });
      },
    ),
    runs(25),
  ),
);

/** The changes of the good circuit's nets, as `time net value`, and the time between vectors. */
function changesIn(vcd) {
  const good = /module good \$end([^]*?)\$upscope/.exec(vcd)[1];
  const nets = new Map(Array.from(good.matchAll(/wire 1 (\S+) (\S+)/g), ([, code, net]) => [code, net]));
  let [time, period] = [0, 0];
  const changes = [];
  for (const line of vcd.split("$enddefinitions $end\n")[1].split("\n")) {
    if (line[0] === "#") time = Number(line.slice(1));
    else if (line[0] === "b") period ||= time;
    else if (time > 0 && line) changes.push(`${time} ${nets.get(line.slice(1))} ${line[0]}`);
  }
  return { changes: changes.sort(), period };
}

test.skipIf(spawnSync("iverilog", ["-V"]).error)(
  "the good waveforms are those of Icarus",
  { timeout: 60_000 },
  async () => {
    // Scattered delays, since Verilog leaves open what a pulse of just a gate's delay does.
    let state = 1;
    const scattered = () => 100 + ((state = (state * 48271) % 2147483647) % 900);
    const drawn = [false, true].flatMap((loops) =>
      fc.sample(loopedModels({ time: TIMES.unit, loops }), runs(25)).map(({ model, vectors }) => {
        // Verilog gives a change to X the shorter of the two delays, and only loops keep an X.
        const gates = model.gates.map((gate) => ({
          ...gate,
          ...exactly(scattered(), loops ? undefined : scattered()),
        }));
        return { model: { ...model, gates }, vectors };
      }),
    );
    const folder = folderWith();
    const waveforms = join(folder, "out.vcd");
    const cases = [];
    for (const { model, vectors } of drawn) {
      const name = `top${cases.length}`;
      const text = toTimedVerilog(model, name);
      const report = await simulate(text, toTestFile(vectors), { asynchronous: true, waveforms });
      const { changes, period } = changesIn(readFileSync(waveforms, "utf8"));
      if (report.asynchronous.hazards.length > 0) continue;
      const nets = [...model.inputs, ...model.gates.map((gate) => gate.name)];
      const bench = `module bench_${name}; reg i0, i1, i2; ${name} u (.i0(i0), .i1(i1), .i2(i2));
      initial begin ${vectors.map((bits) => `#${period} {i0, i1, i2} = 3'b${bits};`).join(" ")} end
      ${nets.map((net) => `always @(u.${net}) if ($time >= ${period}) $display("${name} %0d ${net} %b", $time, u.${net});`).join("\n")}
      endmodule`;
      cases.push({ name, text: `${text}\n${bench}`, changes, end: period * (vectors.length + 1) });
    }
    const stop = `module stop; initial #${Math.max(...cases.map(({ end }) => end))} $finish; endmodule`;
    const source = join(
      folderWith({ "all.v": [...cases.map(({ text }) => text), stop].join("\n") }),
      "all.v",
    );
    execFileSync("iverilog", ["-o", join(folder, "all"), source]);
    const lines = execFileSync("vvp", ["-n", join(folder, "all")], { encoding: "utf8" }).split("\n");
    expect(cases.length).toBeGreaterThan(40);
    for (const { name, text, changes } of cases) {
      const theirs = lines
        .filter((line) => line.startsWith(`${name} `))
        .map((line) => line.slice(name.length + 1));
      expect(changes, text).toEqual(theirs.sort());
    }
  },
);
