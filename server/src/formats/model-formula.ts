/** The formula of a user's fault model: Verilog's one-bit operators, with Verilog's precedence. It is only ever data. */
import { and, constant, mux, not, or, pin, xor, type Formula } from "./formula";
import { ProblemError } from "./problem";
import { listed, quote } from "./wording";

/** Each `?:` reads its test twice, so depth is dear. */
const MAX_DEPTH = 12;
const TOKEN = /1'[bB][01]\b|[\w$]+|&&|\|\||~\^|\^~|\S/gu;

/** A name becomes the pin of its place in `names`. An error's span counts from the start of the text. */
export function parseModelFormula(text: string, names: readonly string[]): Formula {
  const tokens = [...text.matchAll(TOKEN)];
  let at = 0;
  const next = () => tokens.at(at)?.[0];

  function fail(message: string): never {
    const start = tokens.at(at)?.index ?? text.length;
    throw new ProblemError("syntax-error", { start, end: start + (next()?.length ?? 0) }, message);
  }

  function expected(what: string): never {
    fail(`Expected ${what}${next() === undefined ? " at the end" : `, found ${quote(next()!)}`}.`);
  }

  function accept(...symbols: string[]): boolean {
    const found = symbols.includes(next() ?? "");
    if (found) at++;
    return found;
  }

  function choice(depth: number): Formula {
    if (depth > MAX_DEPTH) fail(`Brackets and choices may nest at most ${MAX_DEPTH} deep.`);
    const test = chain(0, depth);
    if (!accept("?")) return test;
    const high = choice(depth + 1);
    if (!accept(":")) expected("':'");
    return mux(test, high, choice(depth + 1));
  }

  const levels = [
    ["||", or],
    ["&&", and],
    ["|", or],
    ["^", xor],
    ["&", and],
  ] as const;

  function chain(level: number, depth: number): Formula {
    if (level === levels.length) return operand(depth);
    const [symbol, join] = levels[level];
    const operands = [chain(level + 1, depth)];
    for (;;) {
      if (accept(symbol)) operands.push(chain(level + 1, depth));
      else if (symbol === "^" && accept("~^", "^~")) operands.push(not(chain(level + 1, depth)));
      else break;
    }
    return operands.length === 1 ? operands[0] : join(operands);
  }

  function operand(depth: number): Formula {
    let inverted = false;
    while (accept("!", "~")) inverted = !inverted;
    const value = primary(depth);
    return inverted ? not(value) : value;
  }

  function primary(depth: number): Formula {
    if (accept("0", "1'b0", "1'B0")) return constant(0);
    if (accept("1", "1'b1", "1'B1")) return constant(1);
    if (accept("(")) {
      const inner = choice(depth + 1);
      return accept(")") ? inner : expected("')'");
    }
    const name = next() ?? "";
    if (!/^[A-Za-z_]/.test(name)) expected("a name, 0, 1 or '('");
    if (!names.includes(name)) fail(`${quote(name)} is none of ${listed(names.map(quote), 8)}.`);
    at++;
    return pin(names.indexOf(name));
  }

  const formula = choice(0);
  return at < tokens.length ? expected("an operator") : formula;
}
