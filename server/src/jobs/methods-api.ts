/** The options and reports of the other methods of diagnosis, as in `api.ts`. */
import type { Resolution } from "../diagnosis/resolution";
import type { Finding } from "../findings/finding";
import type { DictionaryKind } from "../formats/dictionary";
import type { CircuitSummary, NetlistOptions } from "./api";

export type { DictionaryKind, Resolution };

export type Method = "pipeline" | "merit" | "dictionary" | "suspension" | "frontier" | "deduction";

export interface DictionaryShape {
  /** Default `full`, or `drop` if `dropAfter` is given. */
  kind?: DictionaryKind;
  /** For `drop`: a fault is dropped once this many patterns have detected it. Default 1. */
  dropAfter?: number;
}

export interface MethodOptions extends DictionaryShape {
  /** Default `pipeline`, or `dictionary` if a file is given, or `deduction` if a multiplicity is. */
  method?: Method;
  /** For `frontier` and `deduction`: the most lines that are stuck at once. Default `all`. */
  multiplicity?: number | "all";
  /** For those two: list the cleared lines too. */
  list?: boolean;
  /** For those two: seconds after which the lines not yet settled stay possible. */
  timeLimit?: number;
  /** Report only suspects of this model: `stuck-at`, `bridge`, `wired-and` or `wired-or`. By default, any. */
  model?: string;
  /** For `merit`: the highest merit to report. Default 0. */
  threshold?: number;
  /** For `merit`: sets the threshold that keeps at least one of so many faults. */
  maxFaults?: number;
  /** For `merit`: the weight of a fail that a fault is not credited with. Default 1. */
  c1?: number;
  /** For `merit`: the weight of a pattern that detects a fault without such a fail. By default, the number of fails. */
  c2?: number;
  /** A file that the `dictionary` job wrote. Without one, the method builds its dictionary in memory. */
  dictionary?: string;
  /** For `suspension`: what a block is. Default `modules`, where gates outside any instance are blocks too. */
  blocks?: "modules" | "gates";
  /** A file of if-then rules, which are applied after any method. */
  knowledge?: string;
}

export interface DictionaryOptions extends NetlistOptions, DictionaryShape {
  /** By default, those of `faultlens.json`. */
  patterns?: string;
  /** The file to write. */
  output: string;
}

export interface DictionaryReport extends Resolution {
  schema: 1;
  circuit: CircuitSummary;
  patterns: number;
  kind: DictionaryKind;
  dropAfter?: number;
  /** Collapsed faults that no pattern detects, even potentially. They are left out. */
  undetected: number;
  /** The size of the file. */
  bytes: number;
  findings: Finding[];
}
