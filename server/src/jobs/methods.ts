/** The methods of diagnosis besides the pipeline: their options, what they keep between logs, and their notes. */
import * as z from "zod/mini";
import { listBlocks } from "../diagnosis/blocks";
import type { Diagnosis, FailingChip, Suspect } from "../diagnosis/chip";
import { closestMatches } from "../diagnosis/closest-match";
import { rankByMerit } from "../diagnosis/merit";
import { suspend } from "../diagnosis/suspension";
import { counted, listed, numeral, quote } from "../formats/wording";
import { detectionSets } from "../simulation/effects";
import { buildDictionary, dictionaryShape, readDictionary, resolveShape } from "./dictionary-files";
import { InputError } from "./errors";
import type { Files } from "./files";
import type { Method, MethodOptions } from "./methods-api";
import { builtInModel, isBridgeModel } from "./models/names";
import { modelShape } from "./models/options";
import { flag, integer, path, timeLimitShape } from "./options";
import type { StuckLinesReport } from "./stuck-lines/api";
import type { TestFloor } from "./test-floor";

export const METHODS = [
  "pipeline",
  "merit",
  "dictionary",
  "suspension",
  "frontier",
  "deduction",
] as const satisfies Method[];
export const BLOCK_LEVELS = ["modules", "gates"] as const;
export const MOST_MERIT = 1e15;

const merit = z.optional(z.number().check(z.gte(0), z.lte(MOST_MERIT)));

export const methodShape = {
  method: z.optional(z.enum(METHODS)),
  threshold: merit,
  maxFaults: integer(1, 1000),
  c1: merit,
  c2: merit,
  dictionary: z.optional(path),
  ...dictionaryShape,
  blocks: z.optional(z.enum(BLOCK_LEVELS)),
  knowledge: z.optional(path),
  multiplicity: modelShape.multiplicity,
  model: modelShape.model,
  list: flag,
  ...timeLimitShape,
};

type Options = MethodOptions & { coverForest?: boolean };

const OWN_OPTIONS: Record<Method, (keyof Options)[]> = {
  pipeline: ["coverForest"],
  merit: ["threshold", "maxFaults", "c1", "c2"],
  dictionary: ["dictionary", "kind", "dropAfter"],
  suspension: ["blocks"],
  frontier: ["multiplicity", "list", "timeLimit"],
  deduction: ["multiplicity", "list", "timeLimit"],
};

export const methodOf = ({ method, dictionary, multiplicity }: Options): Method =>
  method ?? (dictionary !== undefined ? "dictionary" : multiplicity !== undefined ? "deduction" : "pipeline");

export const judgesLines = (method: Method): method is "frontier" | "deduction" =>
  method === "frontier" || method === "deduction";

/** An option that would have no effect is more likely a mistake. */
export function checkMethodOptions(options: Options): void {
  const given = (keys: (keyof Options)[]) =>
    keys.find((key) => options[key] !== undefined && options[key] !== false);
  const flag = (key: string) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const own = OWN_OPTIONS[methodOf(options)];
  const stray = given(Object.values(OWN_OPTIONS).flatMap((keys) => keys.filter((key) => !own.includes(key))));
  if (stray) {
    const methods = METHODS.filter((method) => OWN_OPTIONS[method].includes(stray));
    throw new InputError(`error: ${flag(stray)} is for --method ${methods.join(" or ")}.`);
  }
  if (options.model !== undefined) checkModel(options.model, methodOf(options));
  if (given(["threshold"]) && given(["maxFaults"]))
    throw new InputError("error: Give --threshold or --max-faults, which sets the threshold, but not both.");
  const shape = given(["dictionary"]) && given(["kind", "dropAfter"]);
  if (shape)
    throw new InputError(`error: A dictionary's file says what kind it is. Leave out ${flag(shape)}.`);
  resolveShape(options);
}

function checkModel(name: string, method: Method): void {
  const model = builtInModel(name);
  const refuse = (cause: string) => {
    throw new InputError(`error: ${cause}`);
  };
  if (model !== "stuck-at" && !isBridgeModel(model))
    refuse(
      `Diagnosis takes --model stuck-at, bridge, wired-and or wired-or, not ${quote(name)}. --method suspension finds a faulty gate with no model.`,
    );
  if (method === "suspension") refuse("--method suspension has no fault model. Leave out --model.");
  if (method !== "pipeline" && model !== "stuck-at")
    refuse(
      `--method ${method} knows only stuck-at faults. Bridges are for --method pipeline, without --multiplicity.`,
    );
}

/** The candidates with suspects of one model, in their order. */
export function keepModel<Found extends MethodResult>(found: Found, name: string, most: number): Found {
  const model = builtInModel(name);
  const isKept = (suspect: Suspect) =>
    suspect.model === model || (model !== "stuck-at" && suspect.defects[0]?.kind === model);
  const kept = found.candidates.map((each) => ({ ...each, suspects: each.suspects.filter(isKept) }));
  const candidates = kept.filter(({ suspects }) => suspects.length > 0).slice(0, most);
  const indexes = found.multiplet?.candidates.map((index) => candidates.indexOf(kept[index]));
  const multiplet = indexes?.every((index) => index >= 0)
    ? { ...found.multiplet!, candidates: indexes }
    : undefined;
  const best = found.candidates.at(0)?.suspects[0].model;
  const notes =
    best && kept[0].suspects.length === 0 ? [`The best candidate of all is of another model: ${best}.`] : [];
  return { ...found, candidates, multiplet, notes: [...found.notes, ...notes] };
}

export interface MethodResult extends Diagnosis {
  stuckLines?: StuckLinesReport;
  notes: string[];
  undecided?: string[];
}

type Run = (
  floor: TestFloor,
  chip: FailingChip,
  options: MethodOptions & { candidates: number },
  files: Files,
) => MethodResult;

const kept = new WeakMap<TestFloor["program"], Map<string, unknown>>();

/** What belongs to the design and its patterns is made once for all their logs. */
function once<Value>({ program }: TestFloor, key: string, create: () => Value): Value {
  const values = kept.get(program) ?? new Map<string, unknown>();
  kept.set(program, values);
  if (!values.has(key)) values.set(key, create());
  return values.get(key) as Value;
}

const byMerit: Run = (floor, chip, options) => {
  const [planned, applied] = [floor.program.stimulus, chip.log.stimulus];
  const isAsPlanned =
    applied.ones === planned.ones &&
    (applied.masked?.ones.every((bits, at) => bits === (planned.masked?.ones[at] ?? 0)) ?? true);
  const detected = isAsPlanned
    ? once(floor, "detected", () => detectionSets(floor.member, planned, floor.faultList.targets))
    : undefined;
  const { candidates, threshold, best } = rankByMerit(chip, options, detected);
  if (candidates.length > 0 || best === undefined) return { candidates, notes: [] };
  const note = `No fault has a merit of ${threshold} or less; the best has ${best}. Raise the threshold with --threshold ${best}, or allow for several faults with --max-faults. A low --c2 suits bridges.`;
  return { candidates, notes: [note] };
};

const byDictionary: Run = (floor, chip, options, files) => {
  const file = options.dictionary;
  const { dictionary, unknown } =
    file === undefined
      ? once(floor, JSON.stringify(resolveShape(options)), () => ({
          dictionary: buildDictionary(floor, options),
          unknown: [],
        }))
      : once(floor, `file ${file} ${files.stamp(file)}`, () => readDictionary(file, floor, files));
  const { stimulus } = floor.program;
  const notes: string[] = [];
  if (unknown.length > 0)
    notes.push(
      `The dictionary has ${counted(unknown.length, "fault")} that this release does not list: ${listed(unknown.map(quote))}.`,
    );
  if (chip.log.stimulus.count > stimulus.count)
    notes.push("The dictionary is of the first test. Retests count in the evidence, and break ties.");
  return { ...closestMatches(chip, dictionary, stimulus, options.candidates), notes };
};

const bySuspension: Run = (floor, chip, { blocks: level = "modules" }) => {
  const { candidates, undecided, pairs } = suspend(
    chip,
    once(floor, level, () => listBlocks(floor.circuit, level)),
  );
  const notes: string[] = [];
  if (pairs) {
    const tried = pairs.isComplete
      ? `Every pair that reaches the failing outputs was tried${candidates.length > 0 ? "" : ", and none was found either"}.`
      : `Of the pairs, only the likeliest ${numeral(pairs.tried)} were tried; the others are not cleared.`;
    notes.push(`No single block was found to explain the log. ${tried}`);
  }
  if (undecided.length > 0)
    notes.push(`The effort limit left these undecided, so they are not cleared: ${listed(undecided)}.`);
  return { candidates, notes, undecided };
};

export const OTHER_METHODS = { merit: byMerit, dictionary: byDictionary, suspension: bySuspension };
