/**
 * Yosys's word-level cells as the plainest gates: ripple carries, array multipliers, restoring dividers and barrel
 * shifters. Widths and signs follow "Internal cell library" in its manual.
 */
import type { RtlCell } from "../formats/rtl/rtlil";
import { FALSE, isConstant, not, TRUE, type Edge, type Logic } from "./logic";

/** Least significant first. */
export type Word = Edge[];

export const COMPARISON = /^\$(eq|ne|eqx|nex|lt|le|gt|ge)$/;
export const OPERATOR =
  /^\$(not|pos|neg|and|or|xn?or|(reduce|logic)_\w+|eqx?|nex?|[lg][te]|add|sub|mul|div|mod|pow|ss?h[lr]|sh[lr]|shiftx?|mux)$/;

export function extend(word: Word, width: number, signed = false): Word {
  const fill = signed ? (word.at(-1) ?? FALSE) : FALSE;
  return Array.from({ length: width }, (_, bit) => word[bit] ?? fill);
}

export const wordOf = (value: bigint | number, width: number): Word =>
  Array.from({ length: width }, (_, bit) => Number((BigInt(value) >> BigInt(bit)) & 1n));

/** The value of a word of constants. */
export const valueOf = (word: Word): bigint | undefined =>
  word.every(isConstant) ? word.reduceRight((sum, bit) => 2n * sum + BigInt(bit), 0n) : undefined;

export class Operators {
  constructor(
    private readonly logic: Logic,
    /** Makes a bit that Verilog leaves as x. */
    private readonly unknown: () => Edge,
  ) {}

  /** The cell's output, from its inputs `A`, `B` and `S`. */
  apply(cell: RtlCell, a: Word, b: Word, select: Word): Word {
    const width = cell.ports.get("Y")!.length;
    const isSigned = (port: string) => cell.parameters.get(`${port}_SIGNED`) === "1";
    const signed = isSigned("A") && (isSigned("B") || !cell.ports.has("B"));
    const type = cell.type.slice(1);
    const bit = this.oneBit(type, a, b, signed);
    if (bit !== undefined) return extend([bit], width);
    if (type === "mux") return this.choose(select[0], b, a);
    if (type === "pow") return this.power(extend(a, width, isSigned("A")), b, isSigned("B"));
    if (/^s(s?h|hift)/.test(type)) return this.shift(type, a, isSigned("A"), b, isSigned("B"), width);
    const whole = /^(div|mod)$/.test(type) ? Math.max(width, a.length, b.length) : width;
    return this.arithmetic(type, extend(a, whole, signed), extend(b, whole, signed), signed).slice(0, width);
  }

  equal(a: Word, b: Word): Edge {
    return this.logic.and(a.map((bit, at) => not(this.logic.xor(bit, b[at]))));
  }

  /** Of two unsigned words of one width. */
  less(a: Word, b: Word): Edge {
    const { logic } = this;
    return a.reduce(
      (below, bit, at) => this.majority(not(bit), b[at], below, () => logic.xor(not(bit), b[at])),
      FALSE,
    );
  }

  choose(select: Edge, high: Word, low: Word): Word {
    return high.map((bit, at) => this.logic.mux(select, bit, low[at]));
  }

  private oneBit(type: string, a: Word, b: Word, signed: boolean): Edge | undefined {
    const { logic } = this;
    if (COMPARISON.test(`$${type}`)) {
      const width = Math.max(a.length, b.length, 1);
      const [x, y] = [a, b].map((word) => extend(word, width, signed));
      if (/^(eq|ne)/.test(type)) return this.equal(x, y) ^ Number(type[0] === "n");
      if (signed) for (const word of [x, y]) word[width - 1] ^= 1;
      return (/lt|ge/.test(type) ? this.less(x, y) : this.less(y, x)) ^ Number(type[1] === "e");
    }
    switch (type) {
      case "reduce_and":
        return logic.and(a);
      case "reduce_or":
      case "reduce_bool":
        return logic.or(a);
      case "reduce_xor":
      case "reduce_xnor":
        return a.reduce((parity, bit) => logic.xor(parity, bit), Number(type === "reduce_xnor"));
      case "logic_not":
        return not(logic.or(a));
      case "logic_and":
        return logic.and([logic.or(a), logic.or(b)]);
      case "logic_or":
        return logic.or([logic.or(a), logic.or(b)]);
      default:
        return undefined;
    }
  }

  private arithmetic(type: string, a: Word, b: Word, signed: boolean): Word {
    const { logic } = this;
    switch (type) {
      case "pos":
        return a;
      case "not":
        return a.map(not);
      case "neg":
        return this.negate(a, TRUE);
      case "and":
      case "or":
        return a.map((bit, at) => logic[type]([bit, b[at]]));
      case "xor":
      case "xnor":
        return a.map((bit, at) => logic.xor(bit, b[at]) ^ Number(type === "xnor"));
      case "add":
        return this.add(a, b, FALSE);
      case "sub":
        return this.add(a, b.map(not), TRUE);
      case "mul":
        return this.multiply(a, b);
      default:
        return this.divide(a, b, signed, type === "mod");
    }
  }

  private majority(a: Edge, b: Edge, c: Edge, differ: () => Edge): Edge {
    const fixed = [a, b, c].findIndex(isConstant);
    if (fixed < 0) return this.logic.mux(differ(), c, a);
    const others = [a, b, c].filter((_, at) => at !== fixed);
    return [a, b, c][fixed] === TRUE ? this.logic.or(others) : this.logic.and(others);
  }

  private add(a: Word, b: Word, carry: Edge): Word {
    return a.map((bit, at) => {
      const half = this.logic.xor(bit, b[at]);
      const sum = this.logic.xor(half, carry);
      carry = this.majority(bit, b[at], carry, () => half);
      return sum;
    });
  }

  private negate(a: Word, when: Edge): Word {
    return this.add(
      a.map((bit) => this.logic.xor(bit, when)),
      extend([], a.length),
      when,
    );
  }

  private multiply(a: Word, b: Word): Word {
    return b.reduce(
      (sum, factor, by) => {
        if (factor === FALSE) return sum;
        return this.add(
          sum,
          a.map((_, at) => (at < by ? FALSE : this.logic.and([a[at - by], factor]))),
          FALSE,
        );
      },
      extend([], a.length),
    );
  }

  private divide(a: Word, b: Word, signed: boolean, wantsRemainder: boolean): Word {
    const [aSign, bSign] = [a, b].map((word) => (signed ? word[word.length - 1] : FALSE));
    const dividend = this.negate(a, aSign);
    const divisor = this.negate(b, bSign);
    const width = divisor.findLastIndex((bit) => bit !== FALSE) + 1;
    const quotient: Word = [];
    let remainder = extend([], width);
    for (let at = a.length - 1; at >= 0; at--) {
      const shifted = [dividend[at], ...remainder, FALSE];
      const difference = this.add(shifted, extend(divisor, width + 2).map(not), TRUE);
      quotient[at] = not(difference[width + 1]);
      remainder = this.choose(quotient[at], difference.slice(0, width), shifted);
    }
    const result = wantsRemainder
      ? this.negate(extend(remainder, a.length), aSign)
      : this.negate(quotient, this.logic.xor(aSign, bSign));
    return this.choose(this.logic.or(b), result, result.map(this.unknown));
  }

  /** By repeated squaring. A negative exponent is left unknown. */
  private power(base: Word, exponent: Word, signed: boolean): Word {
    let result = extend([TRUE], base.length);
    const last = exponent.findLastIndex((bit) => bit !== FALSE);
    for (let at = 0; at <= last; at++) {
      if (exponent[at] !== FALSE) result = this.choose(exponent[at], this.multiply(result, base), result);
      if (at < last) base = this.multiply(base, base);
    }
    return signed ? this.choose(exponent[exponent.length - 1], result.map(this.unknown), result) : result;
  }

  private shift(type: string, a: Word, signed: boolean, by: Word, isBySigned: boolean, width: number): Word {
    const fill = type === "shiftx" ? this.unknown() : type === "sshr" && signed ? a[a.length - 1] : FALSE;
    const word = type === "shiftx" ? a : extend(a, Math.max(a.length, width), signed);
    const padded = Array.from({ length: Math.max(word.length, width) }, (_, at) => word[at] ?? fill);
    if (type.endsWith("l")) return this.barrel(padded, by, -1, fill).slice(0, width);
    const isNegative = type.startsWith("shift") && isBySigned ? by[by.length - 1] : FALSE;
    const right = this.barrel(padded, isNegative === FALSE ? by : by.slice(0, -1), 1, fill);
    if (isNegative === FALSE) return right.slice(0, width);
    // Yosys negates the index of a part that is assigned, and `-by` is `~by + 1`.
    const left = this.barrel([fill, ...padded], by.slice(0, -1).map(not), -1, fill);
    return this.choose(isNegative, left.slice(0, width), right);
  }

  /** The longest step goes first, so that a narrow result needs few multiplexers. */
  private barrel(word: Word, by: Word, direction: 1 | -1, fill: Edge): Word {
    const steps = Math.min(by.length, Math.ceil(Math.log2(word.length)));
    for (let step = steps - 1; step >= 0; step--) {
      const from = word;
      word = this.choose(
        by[step],
        from.map((_, at) => from[at + direction * 2 ** step] ?? fill),
        from,
      );
    }
    return this.choose(
      this.logic.or(by.slice(steps)),
      word.map(() => fill),
      word,
    );
  }
}
