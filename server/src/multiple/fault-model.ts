import type { Span } from "../formats/source";
import type { Parametric } from "./parametric";

/** A parametric graph whose parameters can be shown to the user. */
export interface FaultModel extends Parametric {
  describe(parameter: number): Span & { name: string };
  /** The sites that the model could not take in, and why, as a phrase: "3 gates with more than 6 inputs". */
  leftOut?: string;
}
