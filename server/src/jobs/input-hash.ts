/** Tells whether a saved result still belongs to its inputs. */
import { createHash } from "node:crypto";
import type { Circuit } from "../circuit/circuit";

const sortedKeys = (_: string, value: unknown) =>
  value && typeof value === "object" && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Of texts, typed arrays and plain data. The ends of lines and the order of keys do not count. */
export function hashOfInputs(...inputs: unknown[]): string {
  const hash = createHash("sha256");
  for (const input of inputs) {
    const bytes = ArrayBuffer.isView(input)
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
      : typeof input === "string"
        ? input.replaceAll("\r\n", "\n")
        : (JSON.stringify(input, sortedKeys) ?? "");
    hash.update(`${bytes.length}:`).update(bytes);
  }
  return hash.digest("hex");
}

/** Of the gates and their names, so a comment or a moved folder leaves it as it is. */
export function hashOfCircuit({ type, faninStart, fanin, outputs, held, names }: Circuit): string {
  return hashOfInputs(type, faninStart, fanin, outputs, held, names);
}
