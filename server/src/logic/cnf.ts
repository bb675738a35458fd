/** Formulas in conjunctive normal form, with Tseitin's gate clauses. Constants are folded as they come. */

/** A variable's number, negated for its complement, as in DIMACS. */
export type Literal = number;

export const TRUE: Literal = 1;
export const FALSE: Literal = -1;

export class Cnf {
  variables = 1;
  /** Clauses end to end, each closed by a 0. */
  readonly literals: Literal[] = [TRUE, 0];

  variable(): Literal {
    return ++this.variables;
  }

  clause(literals: readonly Literal[]): void {
    if (literals.includes(TRUE)) return;
    for (const literal of literals) if (literal !== FALSE) this.literals.push(literal);
    this.literals.push(0);
  }

  and(inputs: readonly Literal[]): Literal {
    if (inputs.includes(FALSE)) return FALSE;
    const open = inputs.includes(TRUE) ? inputs.filter((input) => input !== TRUE) : inputs;
    if (open.length < 2) return open[0] ?? TRUE;
    const { literals } = this;
    const output = this.variable();
    for (const input of open) literals.push(-output, input, 0);
    for (const input of open) literals.push(-input);
    literals.push(output, 0);
    return output;
  }

  or(inputs: readonly Literal[]): Literal {
    return -this.and(inputs.map((input) => -input));
  }

  xor(a: Literal, b: Literal): Literal {
    if (Math.abs(a) === TRUE) return -a * b;
    if (Math.abs(b) === TRUE) return -b * a;
    const output = this.variable();
    this.literals.push(-output, a, b, 0, -output, -a, -b, 0, output, -a, b, 0, output, a, -b, 0);
    return output;
  }

  /** The text that any SAT solver reads. A comment may hold anything. */
  toDimacs(comments: readonly string[] = []): string {
    const lines = comments.map((comment) => `c ${comment.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`.trimEnd());
    const header = lines.push("") - 1;
    for (let start = 0; start < this.literals.length;) {
      const end = this.literals.indexOf(0, start) + 1;
      lines.push(this.literals.slice(start, end).join(" "));
      start = end;
    }
    lines[header] = `p cnf ${this.variables} ${lines.length - header - 1}`;
    return `${lines.join("\n")}\n`;
  }
}

/** Exact for up to 2^25 variables, which is more than the solver has room for. */
const pairKey = (a: Literal, b: Literal) => Math.min(a, b) * 2 ** 26 + Math.max(a, b);

/** With structural hashing: a gate that is asked for twice is made once. For many near copies of one circuit. */
export class HashedCnf extends Cnf {
  private readonly gates = new Map<string | number, Literal>();

  override and(inputs: readonly Literal[]): Literal {
    const open: Literal[] = [];
    for (const input of inputs) {
      if (input === FALSE || open.includes(-input)) return FALSE;
      if (input !== TRUE && !open.includes(input)) open.push(input);
    }
    if (open.length < 2) return open[0] ?? TRUE;
    const key = open.length === 2 ? pairKey(open[0], open[1]) : open.sort((a, b) => a - b).join();
    return this.shared(key, () => super.and(open));
  }

  override xor(a: Literal, b: Literal): Literal {
    const [low, high] = [Math.min(Math.abs(a), Math.abs(b)), Math.max(Math.abs(a), Math.abs(b))];
    const plain = low === high ? FALSE : this.shared(`${low}^${high}`, () => super.xor(low, high));
    return a < 0 === b < 0 ? plain : -plain;
  }

  private shared(key: string | number, make: () => Literal): Literal {
    let output = this.gates.get(key);
    if (output === undefined) this.gates.set(key, (output = make()));
    return output;
  }
}
