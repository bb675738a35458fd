/** What a schematic shows, before it has a layout. */
import type { Location } from "../formats/source";

export type GateSymbol = "buf" | "not" | "and" | "nand" | "or" | "nor" | "xor" | "xnor";
export type PartSymbol = GateSymbol | "input" | "output" | "box";

export type TagKind = "value" | "effect" | "fault" | "needed" | "implied" | "clash" | "suspect" | "rival";

/** A few characters on a line, such as its value. */
export interface Tag {
  kind: TagKind;
  text: string;
}

export interface Terminal {
  /** The name of a box's pin. */
  pin?: string;
  net: string;
  tags: Tag[];
  /** It carries the fault's effect, or is part of the conflict. */
  isActive: boolean;
}

export interface DrawnInput extends Terminal {
  /** Indexes of a part and of its output. Absent if the driver is not drawn, and the net's tags are then here. */
  from?: { part: number; output: number };
}

export interface DrawnOutput extends Terminal {
  /** A subexpression has no name to show. */
  isNamed: boolean;
  /** How many of the parts that read it are not drawn. */
  hiddenLoads: number;
}

export interface DrawnPart {
  /** What `fanIn` and `fanOut` take. */
  id: string;
  symbol: PartSymbol;
  /** A port's name, or a box's type or function. */
  label?: string;
  instance?: string;
  /** A scanned one, where tests start and end. */
  isFlop: boolean;
  inputs: DrawnInput[];
  outputs: DrawnOutput[];
  /** Inputs of a very wide part that are left out. */
  omittedInputs: number;
  place: Location;
}

export interface Drawing {
  title: string;
  summary: string;
  /** The first is the one that was asked about. */
  parts: DrawnPart[];
}
