/**
 * The one place where a job's heavy work may be cut into shares. The job says how to compute a share and joins the
 * parts; whether they are computed here, on a farm or read from shard files is up to its context.
 */
import type { Design } from "./design";
import { hashOfCircuit } from "./input-hash";
import type { JobContext } from "./job";

/** `index` counts from 0. */
export interface Share {
  index: number;
  count: number;
}

/** A part holds only what JSON can, and typed arrays. */
export interface Work<Part> {
  /** All that the parts depend on, apart from the job's own options. Only asked for if there are shards. */
  inputs(): unknown[];
  compute(share: Share): Promise<Part>;
  /** What a single shard reports. */
  summarize?(part: Part, share: Share): object;
}

export type Shares = <Part>(work: Work<Part>) => Promise<Part[]>;

/** The parts, in order. A job may call this once. */
export async function inShares<Part>({ shares }: JobContext<never>, work: Work<Part>): Promise<Part[]> {
  return shares ? shares(work) : [await work.compute({ index: 0, count: 1 })];
}

export function inputsOf({ circuit, faultList, settings }: Design): unknown[] {
  return [hashOfCircuit(circuit), circuit.chains, faultList.targets, settings.seed, settings.conflictLimit];
}

/** Each share gets this many runs of neighbours, which keeps a region's faults together and still evens the load. */
const RUNS = 16;

/** The positions, of `total`, that belong to a share. */
export function positionsIn({ index, count }: Share, total: number): Int32Array {
  const run = Math.ceil(total / (count * RUNS));
  const positions: number[] = [];
  for (let start = index * run; start < total; start += count * run)
    for (let at = start; at < Math.min(start + run, total); at++) positions.push(at);
  return Int32Array.from(positions);
}
