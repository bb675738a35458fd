/** Sorts a module's memories into tables of constants, arrays of flops, and black boxes. */
import { LIMITS } from "../formats/limits";
import {
  plainName,
  unquoted,
  type Memory,
  type MemoryWrite,
  type RtlCell,
  type RtlModule,
  type Sync,
} from "../formats/rtl/rtlil";
import { numeral } from "../formats/wording";

export interface MemoryUse {
  memory: Memory;
  /** Later ones win. */
  writes: (MemoryWrite & { clock: Sync })[];
  initializers: RtlCell[];
  reads: RtlCell[];
  /** Why it is a black box, to follow its name. */
  opaque?: string;
}

export const memoryOf = ({ parameters }: RtlCell) => plainName(unquoted(parameters.get("MEMID") ?? '""'));

export function memoryUses(module: RtlModule, loaded: readonly string[]): Map<string, MemoryUse> {
  const uses = new Map<string, MemoryUse>();
  for (const [name, memory] of module.memories)
    uses.set(name, { memory, writes: [], initializers: [], reads: [] });
  for (const cell of module.cells)
    uses.get(memoryOf(cell))?.[cell.type.startsWith("$meminit") ? "initializers" : "reads"].push(cell);
  for (const clock of module.processes.flatMap(({ syncs }) => syncs))
    for (const write of clock.writes) uses.get(write.memory)!.writes.push({ ...write, clock });
  for (const use of uses.values()) {
    use.initializers.sort((a, b) => +a.parameters.get("PRIORITY")! - +b.parameters.get("PRIORITY")!);
    use.opaque = whyOpaque(use, loaded);
  }
  return uses;
}

function whyOpaque({ memory, writes }: MemoryUse, loaded: readonly string[]): string | undefined {
  const bits = memory.size * memory.width;
  if (bits > (writes.length > 0 ? LIMITS.memoryBits : LIMITS.tableBits)) return `has ${numeral(bits)} bits`;
  if (writes.length === 0 && loaded.includes(memory.name.replace(/.*\./, ""))) return "is filled from a file";
  const clocks = new Set(writes.map(({ clock }) => `${clock.type} ${clock.signal.join()}`));
  const isClocked = clocks.size <= 1 && writes.every(({ clock }) => clock.type.endsWith("edge"));
  return isClocked ? undefined : "is not written on one clock";
}
