import * as z from "zod/mini";
import { asSuspect } from "../diagnosis/chip";
import { DEFECT_KINDS, DefectError, DefectParser } from "../diagnosis/defect-parser";
import { drawDefect } from "../diagnosis/random-defects";
import { testChip } from "../diagnosis/virtual-chip";
import type { Defect } from "../faults/defects";
import { quote } from "../formats/wording";
import { Random } from "../simulation/random";
import type { InjectOptions, InjectReport } from "./diagnosis-api";
import { chipReport, suspectEntry } from "./diagnosis-report";
import { InputError } from "./errors";
import { FAIL_LOG_FORMATS, formatFailLog } from "./fail-logs";
import type { Job } from "./job";
import { integer, path } from "./options";
import { chipShape, openTestFloor, type TestFloor } from "./test-floor";
import type { Population, PopulationOptions } from "./volume/api";
import { populationShape } from "./volume/options";

/** Each is a pass over the gates that it reaches. */
const MOST_DEFECTS = 32;

/** Writes the fail log of a virtual chip, or those of a population. */
export const injectJob: Job<InjectOptions & PopulationOptions, InjectReport & { population?: Population }> = {
  name: "inject",
  options: z.strictObject({
    ...chipShape,
    ...populationShape,
    defects: z.optional(z.array(z.string()).check(z.maxLength(MOST_DEFECTS))),
    output: path,
    format: z.optional(z.enum(FAIL_LOG_FORMATS)),
    limit: integer(1, 2 ** 31 - 1),
  }),
  async run(options, context) {
    const { output, format = "fail", limit, chips } = options;
    checkPopulation(options);
    const floor = await openTestFloor(options, context);
    if (chips !== undefined) {
      const { writePopulation } = await import("./volume/population");
      const readDefect = (text: string) => readDefects(floor, [text])[0];
      return { ...writePopulation(floor, { ...options, chips }, context, readDefect), defects: [] };
    }
    const { design, circuit, member, program } = floor;
    context.files.checkOutput(output);
    const defects = readDefects(floor, options.defects ?? ["stuck-at"]);
    const failures = testChip(circuit, member, program, defects);
    const entries = defects.map((defect) => suspectEntry(floor, asSuspect(defect)));
    const comment = `A virtual chip: ${entries.map(({ description }) => description).join("; ") || "no defect"}`;
    context.files.write(output, formatFailLog(failures, program, design, { format, limit, comment }));
    return {
      ...chipReport(floor, { ...program, ...failures }, floor.observations),
      defects: entries,
    };
  },
};

function checkPopulation({
  chips,
  defects,
  mix,
  systematic,
  systematicShare,
}: InjectOptions & PopulationOptions): void {
  if (chips === undefined && (mix ?? systematic ?? systematicShare) !== undefined)
    throw new InputError("error: --mix and --systematic are for a population. Give its size with --chips.");
  if (chips !== undefined && defects !== undefined)
    throw new InputError("error: --defect is for one chip. With --chips, give --mix or --systematic.");
  if (systematic === undefined && systematicShare !== undefined)
    throw new InputError("error: --systematic-share needs --systematic.");
}

function readDefects(floor: TestFloor, texts: readonly string[]): Defect[] {
  const parser = new DefectParser(floor.circuit, floor.program.chains, floor.neighbors);
  const random = new Random(floor.design.settings.seed);
  return texts.map((text) => {
    const word = text.trim().toLowerCase();
    const kinds = DEFECT_KINDS.filter((kind) => word === kind || word === "random");
    try {
      const defect = kinds.length > 0 ? drawDefect(floor, kinds, random) : parser.parse(text);
      if (!defect) throw new DefectError("Found no place for it that these patterns detect.");
      return defect;
    } catch (error) {
      throw error instanceof DefectError
        ? new InputError(`error: defect ${quote(text)}: ${error.message}`)
        : error;
    }
  });
}
