/** A mix of defects as the user gives it. */
import { quote } from "../../formats/wording";
import { InputError } from "../errors";

/** Reads `supply=30,bridge=70`. Undefined if it is not of that form. */
export function parseMix(text: string): Record<string, number> | undefined {
  const parts = text.split(",").map((part) => /^\s*([a-z-]+)\s*=\s*(\d+\.?\d*|\.\d+)%?\s*$/i.exec(part));
  if (!parts.every((part) => part !== null)) return undefined;
  const mix = Object.fromEntries(parts.map(([, kind, weight]) => [kind.toLowerCase(), Number(weight)]));
  return Object.keys(mix).length === parts.length ? mix : undefined;
}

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
