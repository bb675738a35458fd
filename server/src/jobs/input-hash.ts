/** Tells whether a saved result still belongs to its inputs. */
import { createHash } from "node:crypto";
import type { Circuit } from "../circuit/circuit";

const digest = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");

function canonical(_: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value))
    return digest(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (typeof value === "string") return value.replaceAll("\r\n", "\n");
  if (!value || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Of texts, typed arrays and plain data. The ends of lines and the order of keys do not count. */
export function hashOfInputs(...inputs: unknown[]): string {
  return digest(JSON.stringify(inputs, canonical));
}

/** Of the gates and their names, so a comment or a moved folder leaves it as it is. */
export function hashOfCircuit({ type, faninStart, fanin, outputs, held, names }: Circuit): string {
  return hashOfInputs(type, faninStart, fanin, outputs, held, names);
}
