/** A mix of defects as the user gives it. */
import { quote } from "../../formats/wording";
import { byType, DEFECT_TYPES, total, type Mix } from "../../volume/types";
import { errorIn, InputError } from "../errors";
import type { Files } from "../files";
import type { VolumeReport } from "./api";

/** In the order of `kinds`, so that the order in which it was written changes nothing. */
export function checkMix(
  mix: Readonly<Record<string, number>>,
  kinds: readonly string[],
): Record<string, number> {
  const stranger = Object.keys(mix).find((kind) => !kinds.includes(kind));
  if (stranger !== undefined)
    throw new InputError(`error: The mix has ${quote(stranger)}, but may have only ${kinds.join(", ")}.`);
  if (!Object.values(mix).some((weight) => weight > 0))
    throw new InputError("error: The mix has no weight above 0.");
  return Object.fromEntries(kinds.filter((kind) => mix[kind] > 0).map((kind) => [kind, mix[kind]]));
}

/** A share for each type, adding up to 1. */
export function sharesOf(weights: Readonly<Record<string, number>>): Mix {
  const mix: Partial<Mix> = checkMix(weights, DEFECT_TYPES);
  return byType((type) => (mix[type] ?? 0) / total(Object.values(mix)));
}

/** The mix in a result that `volume` saved, and the hash of the circuit that it is of. */
export function readMeasuredMix(path: string, files: Files): { mix: Mix; circuit: unknown } {
  const text = files.read(path);
  let saved: Partial<Record<keyof VolumeReport, unknown>> | null;
  try {
    saved = JSON.parse(text) as typeof saved;
  } catch {
    throw errorIn(path, "This is not JSON, or it is cut short. Write it with 'faultlens volume -o'.");
  }
  if (saved?.format !== "faultlens-volume")
    throw errorIn(path, "This is not a result of 'faultlens volume'.");
  if (saved.version !== 1)
    throw errorIn(
      path,
      `This result has format version ${quote(JSON.stringify(saved.version) ?? "")}, but this FaultLens reads version 1.`,
    );
  const { mix, hashes } = saved as Partial<VolumeReport>;
  const weights = byType((type) => mix?.[type]?.share ?? NaN);
  if (!Object.values(weights).every((share) => Number.isFinite(share) && share >= 0))
    throw errorIn(path, "The mix in this result is damaged.");
  if (total(Object.values(weights)) === 0) throw errorIn(path, "This result has no defects, and so no mix.");
  return { mix: sharesOf(weights), circuit: hashes?.circuit };
}
