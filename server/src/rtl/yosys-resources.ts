/**
 * What the build gives `@yowasp/yosys` in place of its own list of resources: the modules from `dist`, with a bound
 * on their memory, and none of the cell libraries, which only synthesis needs.
 */
import { readAsset } from "../runtime/assets";

const MEMORY_SECTION = 5;
const PAGES_IN_A_MEGABYTE = 16;

export const modules: Record<string, WebAssembly.Module> = {};
export const filesystem = {};

export function compileYosys(megabytes: number): void {
  for (const name of ["yosys.core.wasm", "yosys.core2.wasm", "yosys.core3.wasm", "yosys.core4.wasm"] as const)
    modules[name] = new WebAssembly.Module(withMaximum(readAsset(name), megabytes * PAGES_IN_A_MEGABYTE));
}

/** Rewrites the limits of a module's one memory (WebAssembly core specification, 5.3.7 and 5.5.8). */
function withMaximum(binary: Uint8Array<ArrayBuffer>, pages: number): Uint8Array<ArrayBuffer> {
  let at = 8;
  const read = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (binary[at] & 127) * scale;
      if (binary[at++] < 128) return value;
    }
  };
  const written = (value: number) => [(value & 127) | 128, ((value >> 7) & 127) | 128, value >> 14];
  while (at < binary.length) {
    const start = at;
    const isMemory = binary[at++] === MEMORY_SECTION;
    const size = read();
    const end = at + size;
    if (isMemory) {
      at += 2;
      const least = read();
      const body = [1, 1, ...written(least), ...written(Math.max(least, pages))];
      const section = Uint8Array.of(MEMORY_SECTION, body.length, ...body);
      return Buffer.concat([binary.subarray(0, start), section, binary.subarray(end)]);
    }
    at = end;
  }
  return binary;
}
