/** Chooses what to draw. The cost of a layout, and of reading it, depends on this alone and not on the circuit. */
import type { Part, Parts } from "./parts";

export interface Extent {
  /** Levels of logic on each side of the subject. */
  depth?: number;
  /** The most parts to draw before any is expanded. */
  limit?: number;
  /** Parts whose drivers, or whose loads, are drawn too. Naming one again draws more of them. */
  fanIn?: string[];
  fanOut?: string[];
}

export const DEFAULT_DEPTH = 2;
export const DEFAULT_LIMIT = 40;
export const MOST_PARTS = 300;
/** A circuit of no more parts is drawn whole. */
const SMALL_CIRCUIT = 24;
/** Of one part's neighbours: a clock or a reset would fill the page. */
const AT_FIRST = 5;
const AT_EACH_EXPANSION = 10;

/**
 * `subject` comes first, and the cones grow from it. `story` is a path or a conflict, which is drawn ahead of the
 * cones and may run to twice the limit.
 */
export function neighbourhood(parts: Parts, subject: Part[], story: Part[], extent: Extent): Part[] {
  const { depth = DEFAULT_DEPTH, limit = DEFAULT_LIMIT, fanIn = [], fanOut = [] } = extent;
  const drawn = new Set<Part>();
  const add = (wanted: Part[], most: number) => {
    for (const part of wanted) if (drawn.size < Math.min(most, MOST_PARTS)) drawn.add(part);
  };
  add(subject, limit);
  add(story, 2 * limit);
  if (extent.depth === undefined && parts.byId.size <= Math.min(SMALL_CIRCUIT, limit))
    add(
      [...parts.byId.values()].filter(({ nodes }) => nodes.length > 0),
      limit,
    );

  const drivers = (part: Part) => parts.driversOf(part);
  const loads = (part: Part) => parts.loadsOf(part);
  const grow = (front: Part[], next: typeof drivers) => {
    const reached = [...new Set(front.flatMap((part) => next(part).slice(0, AT_FIRST)))];
    add(reached, limit);
    return reached.filter((part) => drawn.has(part) && !parts.isBoundary(part));
  };
  let before = subject.filter((part) => drawn.has(part));
  let after = before;
  for (let level = 0; level < depth && drawn.size < limit; level++)
    [before, after] = [grow(before, drivers), grow(after, loads)];

  for (const [ids, next] of [
    [fanIn, drivers],
    [fanOut, loads],
  ] as const) {
    for (const part of ids.flatMap((id) => parts.byId.get(id) ?? [])) {
      const hidden = next(part).filter((each) => !drawn.has(each));
      add([part, ...hidden.slice(0, AT_EACH_EXPANSION)], MOST_PARTS);
    }
  }
  return [...drawn];
}
