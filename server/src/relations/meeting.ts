import type { Graph } from "../circuit/circuit";

/** Adds to some marked nodes all whose fan-out cone meets that of a marked one. */
export function meeting({ fanin, owner }: Graph, marks: Uint8Array): Uint8Array {
  for (let pin = 0; pin < fanin.length; pin++) marks[owner[pin]] |= marks[fanin[pin]];
  for (let pin = fanin.length - 1; pin >= 0; pin--) marks[fanin[pin]] |= marks[owner[pin]];
  return marks;
}
