/** What the server and the client say to each other about asynchronous logic. */
import type { AsynchronousOptions } from "../jobs/asynchronous/api";

/** Files are URIs. */
export interface AsynchronousRequest extends Omit<AsynchronousOptions, "asynchronous"> {
  /** By default, the patterns that are being graded, or else random vectors. */
  patterns?: string;
  random?: number;
}

export interface AsynchronousCommands {
  /** Marks races and oscillations, and returns a report to show. */
  "faultlens.simulateAsynchronous": (uri: string, request?: AsynchronousRequest | null) => string;
}
