/**
 * One design unit as the tokens of Verilog that Yosys is to read, each with its place in the user's text. Yosys
 * gets a token to a line, so every position that it reports is a token's number.
 */
import type { Name } from "../netlist";
import type { Remark } from "../problem";
import type { Span } from "../source";

/** What is known of a token beyond its text. */
export enum Mark {
  /** It stands for a constant that the user has named, as a macro's body does. */
  Named = 1,
  /** It is a constant whose value, or a name whose width, another configuration could change. */
  Configurable = 2,
  /** It is there only under a condition such as `` `ifdef``, or stands next to text that is left out. */
  Conditional = 4,
  /** A front end wrote it. No finding is about it. */
  Generated = 8,
}

export interface RtlText extends Span {
  /** `shared` is a package, or a declaration outside any module. */
  kind: "module" | "shared";
  name: string;
  /** As the user knows the module, where a front end had to rename it. */
  writtenName?: Name;
  /** A wire whose name starts with `$` is a temporary, which the user never sees. */
  tokens: string[];
  /** The start and end of each token, counted from the unit's start. */
  places: Int32Array;
  marks: Uint8Array;
  /** Whether SystemVerilog's keywords are reserved in it. */
  isSystemVerilog?: boolean;
  /** The modules and packages that it may use. */
  uses: string[];
  /** The imports before it in its file, as `package::name` or `package::*`. */
  imports?: string[];
  /** A module without any is a test bench. */
  hasPorts: boolean;
  /** The names in text that Yosys does not get, such as a system task or a branch of an `` `ifdef``. */
  unseen: string[];
  /** The memories that are filled from a file. */
  loaded: string[];
  /** An undefined macro or an absent include. */
  missing?: Remark;
  /** Given by a front end whose tokens do not show what the user wrote. */
  outline?: Outline;
  /** By the same: the registers that count, between bounds that no setting changes. */
  counters?: string[];
  /** By the same: the choices of the cases on signals, by their starts. */
  choices?: Map<number, Choice>;
}

/** It matches where the bits of a signal, from `offset` up, have these binary digits. */
export interface Choice {
  /** What the case is on, as written. */
  subject: string;
  signal: string;
  offset: number;
  digits: string;
}

export interface Signal extends Name {
  /** Whether anything outside the module may read it. */
  isObserved: boolean;
  isInput: boolean;
}

/** The values of `reads` may reach `writes`. If it writes nothing, they may reach anything. */
export interface Flow {
  reads: string[];
  writes: Name[];
  /** It only gives a signal, or a part of one, another name. */
  isAlias?: boolean;
}

/** A module as it is written, whatever its parameters. */
export interface Outline {
  signals: Signal[];
  mentions: Name[];
  flows: Flow[];
  /** Processes, and the statements in and beside them, outermost first. */
  statements: (Span & { isProcess: boolean })[];
}

/** A run of tokens, both ends included. */
export interface TokenRange {
  first: number;
  last: number;
}

export function spanOf({ start, places }: RtlText, { first, last }: TokenRange): Span {
  const from = start + places[2 * first];
  const to = start + places[2 * last + 1];
  // The last token may be in an included file, or before the first in a translated one.
  return { start: from, end: to >= from ? to : start + places[2 * first + 1] };
}

export function marksIn({ marks }: RtlText, { first, last }: TokenRange): number {
  let all = 0;
  for (let at = first; at <= last; at++) all |= marks[at];
  return all;
}
