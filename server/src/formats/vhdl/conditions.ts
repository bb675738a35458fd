/** A VHDL condition as a Verilog expression of the same shape, each token on the text that it stands for. */
import { Mark } from "../../formats/rtl/text";
import type { Span } from "../source";
import type { Cones } from "./cones";
import type { Dependence } from "./dependence";
import { digitsOf, type Net } from "./ghdl-netlist";
import type { Probes } from "./probes";
import type { Scope } from "./scope";
import { keyOf } from "./stand-ins";
import type { Formula } from "./terms";
import { outermost, spanOver, type Token } from "./tokens";

export type Put = (words: string, at: Span, marks?: number) => void;

const LOGICAL: Record<string, string> = { and: "&&", or: "||", xor: "^", xnor: "~^", nand: "&&", nor: "||" };
const RELATIONS: Partial<Record<string, string>> = {
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
};

export class ConditionWriter {
  constructor(
    private readonly scope: Scope,
    private readonly dependence: Dependence,
    private readonly probes: Probes,
    private readonly cones: Cones,
    private readonly put: Put,
  ) {}

  write(formula: Formula): void {
    if (formula.kind === "term") return this.term(formula.tokens);
    if (formula.kind !== "chain") {
      this.put(formula.kind === "not" ? "! (" : "(", formula);
      this.write(formula.operand);
      return this.put(")", formula);
    }
    const { operators, operands } = formula;
    const isInverted = operators[0].text[0] === "n";
    if (isInverted) this.put("! (", formula);
    operands.forEach((operand, at) => {
      if (at > 0) this.put(LOGICAL[operators[at - 1].text], operators[at - 1]);
      this.write(operand);
    });
    if (isInverted) this.put(")", formula);
  }

  private term(tokens: Token[]): void {
    const { dependence, cones } = this;
    const net = this.probes.netOf(tokens);
    const [cut] = outermost(tokens, (text) => /^(\/?=|[<>]=?)$/.test(text));
    const sides =
      cut > 0 && cut + 1 < tokens.length ? [tokens.slice(0, cut), tokens.slice(cut + 1)] : undefined;
    const isKnown = net?.width === 1 && !dependence.depends(tokens);
    if (isKnown && sides && this.comparison(net, tokens[cut], sides)) return;
    const isSteady = net && dependence.variablesIn(tokens).length === 0 && !dependence.hidesReads(tokens);
    const value = isKnown ? cones.wireFor(net) : cones.unknown(isSteady ? keyOf(tokens) : undefined);
    // The lint knows a test for one value by its form.
    if (sides && tokens[cut].text === "=" && dependence.isStatic(sides[1])) {
      this.put(`${value} ==`, spanOver(sides[0]));
      this.put("1'b1", spanOver(sides[1]));
    } else this.put(value, spanOver(tokens));
  }

  /** Returns false if GHDL made something else of it. */
  private comparison({ gate }: Net, operator: Token, sides: Token[][]): boolean {
    const [, sign, kind] = /^\$([us]?)(..)$/.exec(gate?.type ?? "") ?? [];
    const relation = RELATIONS[kind];
    if (!relation || gate!.origin?.token !== operator) return false;
    const operands = gate!.inputs as Net[];
    const constants = operands.map(digitsOf);
    const fits = (digits: string | undefined, at: number) =>
      operands[at].width > 0 &&
      (digits ? /^[01]+$/.test(digits) : true) &&
      !digits !== this.dependence.isStatic(sides[at]);
    if (!constants.every(fits)) return false;
    operands.forEach((operand, at) => {
      const digits = constants[at];
      const span = spanOver(sides[at]);
      if (at > 0) this.put(relation, operator);
      if (!digits) this.put(this.cones.wireFor(operand, sign === "s"), span);
      else
        this.put(
          `${digits.length}'${sign === "s" ? "s" : ""}b${digits}`,
          span,
          this.scope.hasConstant(sides[at]) ? Mark.Named : 0,
        );
    });
    return true;
  }
}
