/** `map.json`: the fault at each address, and all else that reading the results needs to know of an export. */
import * as z from "zod/mini";

export const MAP_FILE = "map.json";
const FORMAT = "faultlens-emulation-map";
const VERSION = 1;

const count = z.int().check(z.gte(0));

const schema = z.object({
  /** The emulator shows it too. It is a hash of the rest. */
  signature: z.string(),
  top: z.string(),
  designHash: z.string(),
  /** Of the patterns, the start state and the activator. */
  programHash: z.string(),
  /** How the design was read, so that the results need not be told again. */
  reading: z.object({
    sequential: z.optional(z.boolean()),
    partialScan: z.optional(z.boolean()),
    scan: z.optional(z.enum(["auto", "full", "none"])),
    unscanned: z.optional(z.array(z.string())),
    constraints: z.optional(z.record(z.string(), z.literal([0, 1]))),
  }),
  mode: z.enum(["fes1", "fes2"]),
  patterns: count,
  /** The chain test's, which follow the patterns. */
  shiftCycles: count,
  /** Expected values of the pattern file that the netlist does not give. */
  mismatches: count,
  /** If only some faults were emulated: those, uncollapsed, by number. */
  listed: z.optional(z.array(count)),
  /** Named as in a fault list, for people. We read `id`, the fault's number in the design's list. */
  faults: z.array(z.looseObject({ address: count, id: count })),
});

export type EmulationMap = z.infer<typeof schema>;

export class MapError extends Error {}

/** One fault to a line, and the first line free for the writer's mark. */
export function formatMap({ faults, ...header }: EmulationMap): string {
  const fields = Object.entries({ format: FORMAT, version: VERSION, ...header })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)},\n`);
  // A quote within a name is escaped, so this finds only the start of a fault.
  const rows = JSON.stringify(faults).slice(1, -1).replaceAll(',{"address":', ',\n    {"address":');
  return `${fields.join("")}  "faults": [\n    ${rows}\n  ]\n}`;
}

export const damagedMap = () => new MapError("This map is damaged or was edited. Export again.");

export function parseMap(text: string): EmulationMap {
  let value: { format?: unknown; version?: unknown } | null | undefined;
  try {
    value = JSON.parse(text) as object | null;
  } catch {
    if (text.includes(FORMAT)) throw damagedMap();
  }
  if (value?.format !== FORMAT) throw new MapError("This is not the map that 'emulate' writes.");
  if (value.version !== VERSION)
    throw new MapError(
      `This map is in another version of the format. This FaultLens reads version ${VERSION}.`,
    );
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw damagedMap();
  return parsed.data;
}
