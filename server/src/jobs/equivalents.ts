/** For a hover: the exact classes of a few stuck-at faults of a circuit that has been read already. */
import * as z from "zod/mini";
import type { Graph } from "../circuit/circuit";
import { faultOrigin, NO_CLASS, type FaultList } from "../faults/fault-list";
import { faultClasses } from "../relations/fault-classes";
import { meeting } from "../relations/meeting";
import { InputError } from "./errors";
import type { Job } from "./job";
import { DEFAULTS, integer } from "./options";

export interface EquivalentsOptions {
  /** From `graphOf`, which leaves out what is dear to send. */
  graph: Graph;
  faultList: FaultList;
  /** The numbers of faults that the list has. */
  faults: number[];
  conflictLimit?: number;
}

export interface Equivalents {
  /** Then it is equivalent to all other undetectable faults, which are not listed. */
  undetectable: boolean;
  /** The effort ran out before it had a test or a proof. */
  mayBeUndetectable: boolean;
  /** The other faults of its class, in the order of the fault list. */
  equivalent: number[];
  /** Faults that were neither told apart from it nor proved equivalent. */
  unresolved: number[];
}

/** Someone is waiting. */
const CONFLICT_LIMIT = 1000;

export const equivalentsJob: Job<EquivalentsOptions, { schema: 1; faults: Equivalents[] }> = {
  name: "equivalents",
  options: z.strictObject({
    graph: z.custom<Graph>(),
    faultList: z.custom<FaultList>(),
    faults: z.array(z.int()),
    conflictLimit: integer(0, 2 ** 31 - 1),
  }),
  async run({ graph, faultList, faults, conflictLimit = CONFLICT_LIMIT }, { cancellation }) {
    const { classOf, representatives } = faultList;
    const stray = faults.find((fault) => !faultList.faults.includes(fault));
    if (stray !== undefined) throw new InputError(`error: The fault list has no fault ${stray}.`);
    // Faults that reach no output in common are equivalent only if both are undetectable.
    const origins = new Uint8Array(graph.type.length);
    for (const fault of faults) origins[faultOrigin(graph, representatives[classOf[fault]])] = 1;
    const isNear = meeting(graph, origins);
    const candidates = Array.from(representatives.filter((fault) => isNear[faultOrigin(graph, fault)]));
    const { classes, undetectable, unresolved } = await faultClasses(graph, classOf, candidates, {
      seed: DEFAULTS.seed,
      conflictLimit,
      cancellation,
      focus: new Set(faults.map((fault) => candidates.indexOf(representatives[classOf[fault]]))),
    });
    const exact = new Int32Array(representatives.length).fill(NO_CLASS);
    classes.forEach((members, index) => members.forEach((at) => (exact[classOf[candidates[at]]] = index)));
    const answer = (fault: number): Equivalents => {
      const own = exact[classOf[fault]];
      const group = own === undetectable ? undefined : unresolved.find((each) => each.classes.includes(own));
      const result: Equivalents = {
        undetectable: own === undetectable,
        mayBeUndetectable: group?.mayBeUndetectable ?? false,
        equivalent: [],
        unresolved: [],
      };
      if (result.undetectable) return result;
      const open = new Set(group?.classes);
      for (const other of faultList.faults) {
        const theirs = exact[classOf[other]];
        if (theirs !== own && open.has(theirs)) result.unresolved.push(other);
        else if (theirs === own && other !== fault) result.equivalent.push(other);
      }
      return result;
    };
    return { schema: 1, faults: faults.map(answer) };
  },
};
