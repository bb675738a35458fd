/**
 * The BENCH format of the ISCAS benchmarks (Brglez, Bryan and Kozminski, ISCAS 1989), with the `LUT`, `DFFRSE`,
 * `vdd` and `gnd` lines that ABC adds. A bad line is reported and the next is read as usual.
 */
import { endOfLine, isBlank, isLineEnd } from "./encoding";
import { LIMITS } from "./limits";
import { emptyModule, type Module, type Name, type Netlist, type Primitive, type Statement } from "./netlist";
import { MAX_PROBLEMS, ProblemError, type Problem } from "./problem";
import type { SourceFile, Span } from "./source";
import { counted, quote } from "./wording";

const PRIMITIVES = new Map<string, Primitive>([
  ["AND", "and"],
  ["NAND", "nand"],
  ["OR", "or"],
  ["NOR", "nor"],
  ["XOR", "xor"],
  ["XNOR", "xnor"],
  ["NXOR", "xnor"],
  ["BUF", "buf"],
  ["BUFF", "buf"],
  ["NOT", "not"],
  ["INV", "not"],
]);

const [HASH, OPEN, CLOSE, COMMA, EQUALS] = [..."#(),="].map((symbol) => symbol.charCodeAt(0));
const STATEMENT_START = /[^\s(),=#]+[ \t]*[=(]/y;

function isNameCharacter(code: number): boolean {
  if (code > EQUALS && code < 127) return true;
  if (code === HASH || code === OPEN || code === CLOSE || code === COMMA || code === EQUALS) return false;
  return code > 32 && !isBlank(code);
}

export function isBenchName(text: string): boolean {
  return text !== "" && [...text].every((character) => isNameCharacter(character.charCodeAt(0)));
}

export function parseBench(file: SourceFile): Netlist {
  return new BenchParser(file).parse();
}

class BenchParser {
  private readonly text: string;
  private readonly base: number;
  private readonly module: Module;
  private at = 0;

  constructor({ path, text, base }: SourceFile) {
    this.text = text;
    this.base = base;
    const name = path.replace(/^.*[\\/]/, "").replace(/(\.bench)?(\.gz)?$/i, "");
    const span = { start: base, end: base + text.length };
    this.module = emptyModule("bench", { kind: "name", name, start: base, end: base }, span);
  }

  parse(): Netlist {
    const problems: Problem[] = [];
    while (this.skipToText() < this.text.length && problems.length < MAX_PROBLEMS) {
      try {
        this.statement();
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        problems.push(error.problem);
        this.skipBadLine();
      }
    }
    return { modules: [this.module], problems };
  }

  private statement(): void {
    const first = this.word("a net name, INPUT or OUTPUT");
    const direction = this.peek() === OPEN ? first.name.toLowerCase() : undefined;
    if (direction === "input" || direction === "output") {
      for (const net of this.operands()) this.module.declarations.push({ net, direction });
      return;
    }
    if (direction)
      this.fail(first, `Expected INPUT, OUTPUT or 'net = GATE(...)', found ${quote(first.name)}.`);
    this.module.mentions.push(first);
    this.expect(EQUALS, `'=' after ${quote(first.name)}`);
    this.module.statements.push(this.definition(first));
  }

  private definition(output: Name): Statement {
    const head = this.word("a gate type such as AND, NOT or DFF");
    const { start, end } = head;
    const keyword = head.name.toUpperCase();
    const type = PRIMITIVES.get(keyword);
    if (type) {
      const inputs = this.operands();
      if (type === "buf" || type === "not") this.requireOne(head, inputs);
      return { kind: "gate", type, start, end, output, inputs };
    }
    if (keyword === "DFF") {
      return { kind: "flop", start, end, output, value: this.requireOne(head, this.operands()) };
    }
    if (keyword === "DFFRSE") return this.abcFlop(head, output);
    if (keyword === "VDD" || keyword === "GND") {
      const bits = keyword === "VDD" ? "1" : "0";
      return {
        kind: "assign",
        start,
        end,
        output,
        value: { kind: "literal", bits, signed: false, start, end },
      };
    }
    if (keyword === "LUT") return this.lookUpTable(head, output);
    const known = "AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, DFF or LUT";
    this.fail(head, `Unknown gate type ${quote(head.name)}. Use ${known}.`);
  }

  /** Among LUTs, ABC writes a plain flop with four controls that are all `gnd`, which names no net. */
  private abcFlop(head: Name, output: Name): Statement {
    const [value, ...controls] = this.operands();
    if (controls.length !== 4 || controls.some(({ name }) => name !== "gnd"))
      this.fail(head, `${head.name} is only read with its input and then four times gnd, as ABC writes it.`);
    this.module.mentions.length -= controls.length;
    return { kind: "flop", start: head.start, end: head.end, output, value };
  }

  private lookUpTable(head: Name, output: Name): Statement {
    const digits = this.word("a truth table such as 0x8");
    if (!/^0x[0-9a-f]+$/i.test(digits.name)) this.fail(digits, "Expected a truth table such as 0x8.");
    const table = BigInt(digits.name);
    const inputs = this.operands();
    if (inputs.length > LIMITS.lutInputs)
      this.fail(head, `A LUT may have at most ${LIMITS.lutInputs} inputs.`);
    if (table >> (1n << BigInt(inputs.length))) {
      this.fail(digits, `This truth table is too long for ${counted(inputs.length, "input")}.`);
    }
    return { kind: "lut", start: head.start, end: head.end, table, output, inputs };
  }

  private requireOne(head: Name, inputs: Name[]): Name {
    if (inputs.length > 1) this.fail(head, `${head.name} takes one input, not ${inputs.length}.`);
    return inputs[0];
  }

  private operands(): Name[] {
    this.expect(OPEN, "'('");
    const nets: Name[] = [];
    do {
      this.skipWrap();
      const net = this.word("a net name");
      this.module.mentions.push(net);
      nets.push(net);
      this.skipWrap();
    } while (this.accept(COMMA));
    this.expect(CLOSE, "',' or ')'");
    return nets;
  }

  /** A long list may go on over several lines, but an unfinished one must not swallow the next statement. */
  private skipWrap(): void {
    const code = this.peek();
    if (code !== HASH && !isLineEnd(code)) return;
    const before = this.at;
    STATEMENT_START.lastIndex = this.skipToText();
    if (this.at === this.text.length || STATEMENT_START.test(this.text)) this.at = before;
  }

  private word(what: string): Name {
    this.peek();
    const { text, base, at: start } = this;
    let end = start;
    while (isNameCharacter(text.charCodeAt(end))) end++;
    if (end === start) this.expected(what);
    this.at = end;
    return { kind: "name", name: text.slice(start, end), start: base + start, end: base + end };
  }

  /** The next character on this line that is not a blank. */
  private peek(): number {
    let code = this.text.charCodeAt(this.at);
    while (isBlank(code) && !isLineEnd(code)) code = this.text.charCodeAt(++this.at);
    return code;
  }

  private accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  private expect(code: number, what: string): void {
    if (!this.accept(code)) this.expected(what);
  }

  private expected(what: string): never {
    const code = this.peek();
    const start = this.base + this.at;
    if (this.at >= this.text.length || isLineEnd(code) || code === HASH) {
      this.fail({ start, end: start }, `Expected ${what} before the end of the line.`);
    }
    let end = this.at + 1;
    while (isNameCharacter(code) && isNameCharacter(this.text.charCodeAt(end))) end++;
    this.fail(
      { start, end: this.base + end },
      `Expected ${what}, found ${quote(this.text.slice(this.at, end))}.`,
    );
  }

  private fail(span: Span, message: string): never {
    throw new ProblemError("syntax-error", span, message);
  }

  private skipToText(): number {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === HASH) this.at = endOfLine(this.text, this.at);
      else if (isBlank(code)) this.at++;
      else return this.at;
    }
  }

  /** Keeps the line's net names, so that references and rename still reach them. */
  private skipBadLine(): void {
    const end = endOfLine(this.text, this.at);
    while (this.at < end && this.peek() !== HASH && this.at < end) {
      if (isNameCharacter(this.peek())) {
        const word = this.word("a name");
        if (this.peek() !== OPEN) this.module.mentions.push(word);
      } else this.at++;
    }
    this.at = end;
  }
}
