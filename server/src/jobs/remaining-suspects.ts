/** The suspects that `distinguish` compares: those that a log leaves, or those that the user names. */
import { asSuspect, type Candidate, type Suspect } from "../diagnosis/chip";
import { DefectError, DefectParser } from "../diagnosis/defect-parser";
import { countFails } from "../diagnosis/evidence";
import { diagnose } from "../diagnosis/pipeline";
import type { Observation } from "../findings/finding";
import { counted, quote } from "../formats/wording";
import type { ChipOptions } from "./diagnosis-api";
import { InputError } from "./errors";
import type { JobContext } from "./job";
import type { DistinguishOptions } from "./narrowing-api";
import { openBareFloor, openTestFloor, readChip, type TestFloor } from "./test-floor";

const MOST_CANDIDATES = 10;
/** For one defect. Every pair may need a search of its own. */
export const MOST_SUSPECTS = 200;

export interface Suspects {
  floor: TestFloor;
  /** One set for each defect that the chip seems to have. */
  sets: Suspect[][];
  observations: Observation[];
  notes: string[];
}

export async function remainingSuspects(
  { failLog, ...options }: DistinguishOptions,
  context: JobContext,
): Promise<Suspects> {
  if (failLog === undefined)
    throw new InputError("error: Give a chip's log with --fail-log, or name suspects with --suspect.");
  const floor = await openTestFloor(options, context);
  const chip = readChip(floor, { ...options, failLog }, context.files);
  context.progress({ phase: "diagnosing", done: 0, total: 1 });
  const { candidates, multiplet } = diagnose(chip, { candidates: MOST_CANDIDATES });
  const chosen = multiplet?.candidates.map((index) => [candidates[index]]) ?? [
    candidates.filter((each) => fitsAsWell(each, candidates[0])),
  ];
  const sets = chosen.map((each) => each.flatMap(({ suspects }) => suspects));
  const notes: string[] = [];
  if (countFails(chip.log) === 0) notes.push("The log has no fails.");
  if (multiplet)
    notes.push(
      `The log looks like ${counted(sets.length, "defect")}. The suspects for each are compared as if it were alone, so another may mask a new pattern.`,
    );
  const dropped = sets.flatMap((set) => set.splice(MOST_SUSPECTS)).length;
  if (dropped > 0)
    notes.push(`Past the first ${MOST_SUSPECTS}, ${counted(dropped, "suspect")} had to be left out.`);
  return { floor, sets, observations: chip.observations, notes };
}

/** A condition is fitted to the log, so its fit is no match for that of a model which has none. */
function fitsAsWell(candidate: Candidate, first: Candidate): boolean {
  const isFitted = ({ suspects }: Candidate) => suspects[0].model === "conditional";
  const errors = ({ missed, contradicted }: Candidate) => missed + contradicted;
  return errors(candidate) <= errors(first) && (isFitted(first) || !isFitted(candidate));
}

export async function namedSuspects(
  options: ChipOptions,
  texts: readonly string[],
  context: JobContext,
): Promise<Suspects> {
  const floor = await openBareFloor(options, context);
  const parser = new DefectParser(floor.circuit, [], floor.neighbors);
  const suspects = texts.map((text): Suspect => {
    try {
      if (/^\s*chain\s*:/i.test(text))
        throw new DefectError("No patterns are made for a scan chain. Use 'faultlens probe --by chain'.");
      return asSuspect(parser.parse(text));
    } catch (error) {
      throw error instanceof DefectError
        ? new InputError(`error: suspect ${quote(text)}: ${error.message}`)
        : error;
    }
  });
  return { floor, sets: [suspects], observations: floor.observations, notes: [] };
}
