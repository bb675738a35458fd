/** A small design with its patterns, on disk or as text. */
import { join } from "node:path";
import { readNetlist, requireCircuit } from "../../server/src/jobs/design";
import { injectJob } from "../../server/src/jobs/inject";
import { runJob } from "../../server/src/jobs/job";
import { testFloorOf } from "../../server/src/jobs/test-floor";
import { dppmJob, volumeJob } from "../../server/src/jobs/volume/volume";
import { Random } from "../../server/src/simulation/random";
import { Sites } from "../../server/src/volume/sites";
import { context, folderWith } from "../support/jobs";
import { toTestFile } from "../support/models";

const BITS = 16;

/** A ripple adder, with a few three-input gates on the side. */
export const ADDER = [
  "INPUT(c0)",
  `OUTPUT(c${BITS})`,
  ...Array.from({ length: BITS }, (_, at) => [
    `INPUT(a${at})\nINPUT(b${at})\nOUTPUT(s${at})`,
    `p${at} = XOR(a${at}, b${at})\ng${at} = NAND(a${at}, b${at})\nt${at} = NAND(p${at}, c${at})`,
    `s${at} = XOR(p${at}, c${at})\nc${at + 1} = NAND(g${at}, t${at})`,
    at % 2 ? `OUTPUT(z${at})\nz${at} = NOR(p${at}, b${at - 1}, t${at - 1})` : "",
  ]).flat(),
].join("\n");

export function randomPatterns(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () =>
    Array.from({ length: 2 * BITS + 1 }, () => random.below(2)).join(""),
  );
}

export function floorOf(text, patterns) {
  const [options, job] = [
    { netlist: "a.bench", text, patterns: "a.test" },
    context({ "a.test": toTestFile(patterns) }),
  ];
  const floor = testFloorOf(requireCircuit(readNetlist(options, job)), options, job);
  return { floor, sites: new Sites(floor) };
}

/** The jobs, in a folder of their own. `output`, `logs`, `html`, `volume` and `pool` are names in it. */
export function workshop(files = {}, { netlist = "a.bench", patterns = "a.test" } = {}) {
  const folder = folderWith({ "a.bench": ADDER, "a.test": toTestFile(randomPatterns(40)), ...files });
  const at = (name) => join(folder, name);
  const runner = (job, defaults) => (given) => {
    const options = { netlist, patterns, ...defaults, ...given };
    for (const key of ["netlist", "patterns", "output", "logs", "html", "volume", "pool"])
      options[key] &&= at(options[key]);
    const set = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
    return runJob(job, set, context());
  };
  return {
    at,
    run: (job, options) => runner(job, {})(options),
    inject: runner(injectJob, { output: "lot" }),
    volume: runner(volumeJob, { logs: "lot", threads: 1 }),
    dppm: runner(dppmJob, { yield: 0.85 }),
  };
}
