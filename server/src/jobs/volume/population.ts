/** `inject --chips`: the logs of a whole population of failing chips. */
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { asSuspect } from "../../diagnosis/chip";
import type { Failures } from "../../diagnosis/datalog";
import { DefectNames } from "../../diagnosis/defect-names";
import { DEFECT_KINDS } from "../../diagnosis/defect-parser";
import { countFails } from "../../diagnosis/evidence";
import { drawAnywhere } from "../../diagnosis/random-defects";
import { linesOf, type Defect } from "../../faults/defects";
import { createPatterns } from "../../formats/patterns";
import { listed, quote } from "../../formats/wording";
import { Random } from "../../simulation/random";
import { apportion, drawInCell, drawOfType } from "../../volume/population";
import { QuickChips } from "../../volume/quick-chips";
import { Sites } from "../../volume/sites";
import { DEFECT_TYPES } from "../../volume/types";
import type { ChipReport, InjectOptions } from "../diagnosis-api";
import { chipReport } from "../diagnosis-report";
import { errorIn, InputError } from "../errors";
import { formatFailLog } from "../fail-logs";
import type { JobContext } from "../job";
import type { TestFloor } from "../test-floor";
import type { Population, PopulationOptions } from "./api";
import { checkMix } from "./mix";
import { DEFAULT_MIX, DEFAULT_SYSTEMATIC_SHARE } from "./options";

const MOST_DRAWS = 2000;
const KINDS = [...new Set([...DEFECT_TYPES, ...DEFECT_KINDS])];

/** Gives a defect at each call, unless the place that it drew has no room for one. */
type Source = () => Defect[] | undefined;

/** `readDefect` reads one as `--defect` does. */
export function writePopulation(
  floor: TestFloor,
  options: InjectOptions & PopulationOptions & { chips: number },
  context: JobContext,
  readDefect: (text: string) => Defect,
): ChipReport & { population: Population } {
  const { output: folder, format = "fail", limit, systematicShare = DEFAULT_SYSTEMATIC_SHARE } = options;
  const { design, circuit, program } = floor;
  const mix = checkMix(options.mix ?? DEFAULT_MIX, KINDS);
  const sites = new Sites(floor);
  const tester = new QuickChips(floor, program, sites.lines);
  const random = new Random(design.settings.seed);
  const names = new DefectNames(circuit, program.chains);
  const describe = (defects: Defect[]) => names.describe({ ...asSuspect(defects[0]), defects });
  const netsOf = ([defect]: Defect[]) =>
    defect.kind === "chain" ? [] : linesOf(defect).map((line) => circuit.names[sites.netOf(line)]);

  const sources = new Map<string, Source>();
  for (const key of Object.keys(mix)) {
    const type = DEFECT_TYPES.find((each) => each === key);
    const kind = DEFECT_KINDS.find((each) => each === key)!;
    sources.set(key, () => {
      if (type) return drawOfType(sites, type, random);
      const defect = drawAnywhere(floor, kind, random);
      return defect && [defect];
    });
  }
  let systematic: Population["systematic"];
  if (options.systematic !== undefined) {
    const chips = Math.max(1, Math.round((options.chips * systematicShare) / 100));
    const cellType = /^cell:(.+)$/s.exec(options.systematic)?.[1];
    if (cellType === undefined) {
      const planted = [readDefect(options.systematic)];
      if (countFails(tester.test(planted)) === 0)
        throw new InputError(`error: These patterns do not detect ${quote(options.systematic)}.`);
      sources.set("systematic", () => planted);
      systematic = { description: describe(planted), nets: netsOf(planted), chips };
    } else {
      const cells = cellsOfType(sites, cellType);
      sources.set("systematic", () => drawInCell(sites, cells, random));
      systematic = { description: `defects in cells of type ${cellType}`, nets: [], chips };
    }
  }
  const counts = apportion(options.chips - (systematic?.chips ?? 0), Object.values(mix));
  const keys = [...sources.keys()];
  const plan = [...counts, systematic?.chips ?? 0].flatMap((count, key) =>
    new Array<number>(count).fill(key),
  );
  const drawFailing = (kind: string): [Defect[], Failures] => {
    for (let draws = 0; draws < MOST_DRAWS; draws++) {
      context.cancellation.check();
      const defects = sources.get(kind)!();
      const failures = defects && tester.test(defects);
      if (failures && countFails(failures) > 0) return [defects, failures];
    }
    throw new InputError(
      `error: Found no place for a defect of kind ${quote(kind)} that these patterns detect.`,
    );
  };
  // What cannot be made shows before anything is written.
  for (const key of new Set(plan))
    formatFailLog(drawFailing(keys[key])[1], program, design, { format, limit: 1 });
  makeEmptyFolder(folder);

  const anyFails = createPatterns(program.good.width, program.good.count);
  let fails = 0;
  const chips = Array.from(random.shuffle(Int32Array.from(plan)), (key, done) => {
    context.progress({ phase: "testing chips", done, total: plan.length });
    const [defects, failures] = drawFailing(keys[key]);
    const log = `chip${String(done + 1).padStart(String(plan.length).length, "0")}.fail`;
    const comment = `A virtual chip: ${describe(defects)}`;
    context.files.write(
      join(folder, log),
      formatFailLog(failures, program, design, { format, limit, comment }),
    );
    failures.fails.ones.forEach((bits, at) => (anyFails.ones[at] |= bits));
    fails += countFails(failures);
    return {
      log,
      kind: keys[key],
      defects: defects.map((defect) => names.format(defect)),
      nets: netsOf(defects),
    };
  });
  const together = { ...program, fails: anyFails, flushFails: program.flushes.map(() => []) };
  return {
    ...chipReport(floor, together, floor.observations),
    fails,
    population: {
      folder,
      counts: Object.fromEntries(counts.map((count, at) => [keys[at], count])),
      systematic,
      chips,
    },
  };
}

function cellsOfType(sites: Sites, name: string): number[] {
  const types = sites.cellTypes();
  const cells = types.get(name);
  if (cells) return cells;
  throw new InputError(
    `error: No cell is of type ${quote(name)}. The types are ${listed([...types.keys()].sort().map(quote), 12)}.`,
  );
}

/** Logs that were there would pass for part of the population, or be lost. */
function makeEmptyFolder(folder: string): void {
  let isEmpty;
  try {
    mkdirSync(folder, { recursive: true });
    isEmpty = readdirSync(folder).every((name) => name.startsWith("."));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw errorIn(
      folder,
      code === "EEXIST" ? "This is a file. With --chips, the output is a folder." : message,
    );
  }
  if (!isEmpty) throw errorIn(folder, "This folder is not empty. Name a new one for the logs.");
}
