/** From what is known of a graph's pins to the user's lines, and to few faults that account for a frontier. */
import { inversion, isParity, type Circuit } from "../circuit/circuit";
import { faultPin, pinFault, stemFault, stuckValue } from "../faults/fault-list";
import {
  frontierOf,
  NORMAL,
  STUCK,
  stuckBit,
  type Frontier,
  type Knowledge,
  type Sites,
} from "./stuck-lines";

export interface LineVerdict {
  line: number;
  status: "located" | "possible" | "cleared";
  /** The values at which it may act as stuck. With none, it can only be stuck behind such a line, or out of sight. */
  stuck: (0 | 1)[];
  /** Located, unless other lines that are still possible hide it. */
  mayBeHidden: boolean;
}

const VALUES = [0, 1] as const;

/** One for each line of the fault list, in its order. A line that is "stuck or hidden" is located only if `orHidden`. */
export function judgeLines(
  circuit: Circuit,
  sites: Sites,
  known: Knowledge,
  orHidden: boolean,
): LineVerdict[] {
  const { states, cleared, isNormal } = known;
  const stuck = new Uint8Array(cleared.length);
  /** For each located line, whether a gate that shows it is surely normal. */
  const located = new Map<number, boolean>();
  /** The values that such gates rule out for it, though other pins alone would allow them. */
  const refuted = new Uint8Array(cleared.length);
  states.forEach((state, pin) => {
    if (!(state & STUCK)) return;
    const faults = VALUES.flatMap((value) => (state & stuckBit(value) ? pinFault(circuit, pin, value) : []));
    const causes = nearestSites(circuit, sites, known, faults);
    for (const cause of causes) stuck[cause >> 1] |= stuckBit(stuckValue(cause));
    const [line, ...others] = new Set(causes.map((cause) => cause >> 1));
    if (state & NORMAL || causes.length === 0 || others.length > 0) return;
    if (isNormal[circuit.owner[pin]])
      refuted[line] |= causes.reduce((bits, cause) => bits & ~stuckBit(stuckValue(cause)), STUCK);
    const isSure = located.get(line) === true || isNormal[circuit.owner[pin]] === 1;
    if (isSure || orHidden) located.set(line, isSure);
  });
  return Array.from(
    sites.faultList.faults.filter((fault) => stuckValue(fault) === 0),
    (fault) => {
      const images = VALUES.map((value) => sites.imageOf(fault + value));
      const image = images[0] >> 1;
      return {
        line: fault >> 1,
        status: cleared[image] ? "cleared" : located.has(image) ? "located" : "possible",
        stuck: VALUES.filter((value) => stuck[image] & ~refuted[image] & stuckBit(stuckValue(images[value]))),
        mayBeHidden: located.get(image) === false,
      };
    },
  );
}

/** Goes back from forced lines, past those that cannot be stuck themselves, such as the inside of a cell. */
function nearestSites(
  circuit: Circuit,
  sites: Sites,
  { cleared, isNormal }: Knowledge,
  from: number[],
): number[] {
  const { type, faninStart, fanin } = circuit;
  const found: number[] = [];
  const seen = new Set(from);
  for (const fault of seen) {
    const [line, value, pin] = [fault >> 1, stuckValue(fault), faultPin(circuit, fault)];
    if (!(sites.forced[line] & stuckBit(value)) || (pin < 0 && isNormal[line])) continue;
    if (sites.stuck[line] & stuckBit(value) && !cleared[line]) found.push(fault);
    else if (pin >= 0) seen.add(stemFault(fanin[pin], value));
    else {
      for (let input = faninStart[line]; input < faninStart[line + 1]; input++) {
        for (const each of isParity(type[line]) ? VALUES : [value ^ inversion(type[line])])
          seen.add(pinFault(circuit, input, each));
      }
    }
  }
  return found;
}

/** The pins that are stuck, at one known value, if their gates are normal. */
export function locatedFrontier(circuit: Circuit, { states }: Knowledge): Frontier {
  const frontier: Frontier = [];
  states.forEach((state, pin) => {
    for (const value of VALUES) if (state === stuckBit(value)) frontier.push(pinFault(circuit, pin, value));
  });
  return frontier;
}

/** The faults that are not cleared and force the same pins as each of some, nearest the outputs first. */
export function equivalentsOf(
  circuit: Circuit,
  sites: Sites,
  known: Knowledge,
  faults: number[],
): number[][] {
  const keyOf = (fault: number) =>
    frontierOf(circuit, sites.imageOf(fault))
      .sort((a, b) => a - b)
      .join();
  const groups = new Map(faults.map((fault): [string, number[]] => [keyOf(fault), []]));
  for (const fault of faults.length > 0 ? sites.faultList.faults.toReversed() : [])
    if (!known.cleared[sites.imageOf(fault) >> 1]) groups.get(keyOf(fault))?.push(fault);
  return [...groups.values()].filter((group) => group.length > 0);
}

/**
 * Faults that together make up a frontier, by a greedy cover: a stuck stem may account for many pins. Each comes with
 * the others that force the same pins, nearest the outputs first.
 */
export function coverFrontier(
  circuit: Circuit,
  sites: Sites,
  known: Knowledge,
  frontier: Frontier,
): number[][] {
  const left = new Set(frontier);
  const groups = new Map<string, { pins: Frontier; faults: number[] }>();
  for (const fault of frontier.length > 0 ? sites.faultList.faults.toReversed() : []) {
    const image = sites.imageOf(fault);
    if (known.cleared[image >> 1]) continue;
    // A pin whose gate is never normal does no harm.
    const pins = frontierOf(circuit, image).filter((pin) => known.states[faultPin(circuit, pin)] !== 0);
    const fits = (pin: number) =>
      left.has(pin) || known.states[faultPin(circuit, pin)] & stuckBit(stuckValue(pin));
    if (!pins.some((pin) => left.has(pin)) || !pins.every(fits)) continue;
    const key = pins.sort((a, b) => a - b).join();
    if (!groups.get(key)?.faults.push(fault)) groups.set(key, { pins, faults: [fault] });
  }

  const wanted = new Set(frontier);
  const chosen: number[][] = [];
  for (;;) {
    let best: { pins: Frontier; faults: number[] } | undefined;
    let most = 0;
    for (const group of groups.values()) {
      const covered = group.pins.filter((pin) => left.has(pin)).length;
      const gain = covered > 0 && group.pins.some((pin) => !wanted.has(pin)) ? covered - 0.5 : covered;
      if (gain > most) [best, most] = [group, gain];
    }
    if (!best) return chosen;
    for (const pin of best.pins) left.delete(pin);
    chosen.push(best.faults);
  }
}
