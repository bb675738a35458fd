/** The shard file: one share's part, with what tells whether it is whole and which run it belongs to. */
import * as z from "zod/mini";
import { errorIn } from "../errors";
import { hashOfInputs } from "../input-hash";

const FORMAT = "faultlens-shard";
const VERSION = 1;
export const MOST_SHARDS = 100_000;

const record = z.record(z.string(), z.unknown());
const number = z.int().check(z.gte(1), z.lte(MOST_SHARDS));
const schema = z.object({
  job: z.string(),
  index: number,
  count: number,
  /** The hash of what the part was computed from. */
  inputs: z.string(),
  /** What relative paths in `options` start from: as it was, and as seen from the shard file. */
  folder: z.string(),
  relativeFolder: z.string(),
  options: record,
  defaults: z.optional(record),
  part: z.unknown(),
});

export type Shard = z.infer<typeof schema>;

const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int32Array, Uint32Array, Float64Array };

function pack(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // A Buffer has turned itself into an object by now.
  const original = this[key];
  if (!ArrayBuffer.isView(original)) return value;
  const bytes = Buffer.from(original.buffer, original.byteOffset, original.byteLength);
  const [kind] = Object.entries(ARRAYS).find(([, type]) => original instanceof type)!;
  return { $array: kind, base64: bytes.toString("base64") };
}

function unpack(_: string, value: unknown): unknown {
  const { $array, base64 } = (value ?? {}) as { $array?: keyof typeof ARRAYS; base64?: string };
  if (!$array || !Object.hasOwn(ARRAYS, $array) || typeof base64 !== "string") return value;
  return new ARRAYS[$array](new Uint8Array(Buffer.from(base64, "base64")).buffer);
}

const checksumOf = ({ job, index, count, inputs, part }: Shard) =>
  hashOfInputs(job, index, count, inputs, JSON.parse(JSON.stringify({ part }, pack)));

export function formatShard(shard: Shard): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, checksum: checksumOf(shard), ...shard }, pack)}\n`;
}

/** Even one that is cut short. */
export function looksLikeShard(text: string): boolean {
  const start = `{"format":"${FORMAT}"`;
  const given = text.slice(0, 200).replace(/\s/g, "");
  return given.startsWith(start) || start.startsWith(given);
}

export function parseShard(path: string, text: string): Shard {
  const again = "Run that shard again.";
  const notOurs = errorIn(path, "This is not a shard file. --shard I/N -o FILE writes one.");
  let data: { format?: unknown; version?: unknown; checksum?: unknown } | null;
  try {
    data = JSON.parse(text, unpack) as typeof data;
  } catch {
    throw looksLikeShard(text) ? errorIn(path, `This shard is truncated or damaged. ${again}`) : notOurs;
  }
  if (data?.format !== FORMAT) throw notOurs;
  if (data.version !== VERSION)
    throw errorIn(path, `This shard is of another format version than ${VERSION}. Update FaultLens.`);
  const { data: shard } = schema.safeParse(data);
  if (!shard || shard.index > shard.count || checksumOf(shard) !== data.checksum)
    throw errorIn(path, `This shard is damaged: its checksum does not fit. ${again}`);
  return shard;
}
