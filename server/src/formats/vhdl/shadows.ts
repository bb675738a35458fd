/**
 * GHDL's netlist has no `if` or `case` left, so each VHDL statement gets a shadow: an `always` block of the same shape
 * and on the same text, for the lint to read. A shadow drives nothing. Whatever is not known for sure in it is a wire
 * that may have any value, so what holds for the shadow holds for the VHDL.
 */
import { Mark, type Choice } from "../../formats/rtl/text";
import type { Span } from "../source";
import { ConditionWriter, type Put } from "./conditions";
import { Cones } from "./cones";
import type { Dependence } from "./dependence";
import { digitsOf, piecesOf, type Net } from "./ghdl-netlist";
import { literal } from "./operators";
import type { Probes } from "./probes";
import type { Scope } from "./scope";
import { keyOf, StandIns } from "./stand-ins";
import type { Arm, Assignment, Decision, Statement } from "./syntax";
import { formulaOf, hasEdge, logicOf } from "./terms";
import type { TextBuilder } from "./text-builder";
import { outermost, spanOver, splitAt, type Token } from "./tokens";

/** The signal that a case's subject is, or is a field or a slice of. */
function placeOf(subject: Token[], compared: Net): Omit<Choice, "digits"> | undefined {
  const [{ net, offset }, other] = piecesOf(compared);
  const name = /^\$i?signal$/.test(net.gate?.type ?? "") ? net.gate!.path.at(-1) : undefined;
  // A variable that the process may have assigned by now comes from other gates, and is not what its register holds.
  const isStored = net === compared && subject.length === 1 && /^\$i?a?dff$/.test(net.gate?.type ?? "");
  const signal = typeof name === "string" ? name : isStored && subject[0].text;
  if (other || !signal) return undefined;
  return { subject: subject.map(({ written }) => written).join(""), signal: signal.toLowerCase(), offset };
}

export class ShadowWriter {
  /** A shadow is cut off from the registers, so this says which states its cases are about. */
  readonly choices = new Map<number, Choice>();
  private readonly cones: Cones;
  private readonly conditions: ConditionWriter;
  private readonly standIns: StandIns;
  /** Wires are declared as the need arises, so the blocks wait here until all are. */
  private readonly pending: Parameters<Put>[] = [];
  private readonly put: Put = (...words) => void this.pending.push(words);
  /** A number for each constant value, by its text. */
  private readonly constants = new Map<string, number>();

  constructor(
    private readonly scope: Scope,
    private readonly dependence: Dependence,
    private readonly probes: Probes,
    private readonly out: TextBuilder,
  ) {
    this.cones = new Cones(scope, dependence, out);
    this.conditions = new ConditionWriter(scope, dependence, probes, this.cones, this.put);
    this.standIns = new StandIns(scope);
  }

  write(): void {
    const { entity, architecture } = this.scope;
    this.concurrent(architecture.body);
    for (const { name, parts } of this.standIns.all)
      this.out.write(`reg [ ${parts.length} : 0 ] ${name} ;`, entity.name, Mark.Generated);
    for (const [words, at, marks = 0] of this.pending) this.out.write(words, at, marks);
  }

  private concurrent(body: readonly Statement[]): void {
    for (const statement of body) {
      if ("tokens" in statement || (statement.kind === "assignment" && !logicOf(statement.value))) continue;
      if ("head" in statement && statement.kind !== "process") this.concurrent(statement.body);
      else {
        this.cones.forgetKeys();
        this.standIns.keep();
        this.put("always @ *", statement);
        this.block(statement.kind === "process" ? statement.body : [statement], statement);
      }
    }
  }

  private block(body: readonly Statement[], around: Span): void {
    const span = body.length > 0 ? spanOver(body) : around;
    this.put("begin", span);
    for (const statement of body) this.statement(statement);
    this.put("end", span);
  }

  private statement(statement: Statement): void {
    if (statement.kind === "assignment") return this.assignment(statement);
    if ("arms" in statement)
      return statement.kind === "if" ? this.conditional(statement) : this.selection(statement);
    const word = "tokens" in statement ? (statement.tokens[0]?.text ?? "") : "loop";
    if (word === "null") return;
    // A loop may run any number of times, and a call, an `exit` or an assertion is like no other statement.
    this.standIns.keep();
    this.put(`if ( ${this.cones.unknown()} )`, statement, Mark.Generated);
    if ("body" in statement) this.block(statement.body, statement);
    else if (/^(assert|report)$/.test(word)) this.block([], statement);
    else this.put(`${this.standIns.fresh().name} <= 1'b0 ;`, statement, Mark.Generated);
    this.standIns.keep();
  }

  private read(tokens: Token[]): void {
    if (this.dependence.hidesReads(tokens)) this.standIns.keep();
    else this.standIns.keep(this.dependence.variablesIn(tokens).map(({ text }) => text));
  }

  private assignment(statement: Assignment): void {
    const { target, value } = statement;
    if (value.length === 0) return;
    this.read([...target.slice(1), ...value]);
    // With a delay, both of two values are seen in simulation.
    if (outermost(value, (text) => text === "after").length > 0) this.standIns.keep([target[0].text]);
    this.put(`${this.standIns.targetFor(target)} <=`, statement);
    const logic = logicOf(value);
    if (logic) this.conditions.write(logic);
    else this.put(this.valueOf(value), spanOver(value));
    this.put(";", statement);
  }

  /** The lint asks only whether a value is a constant, a name or more, and whether two are the same. */
  private valueOf(value: Token[]): string {
    const key = keyOf(value);
    if (!this.dependence.isStatic(value)) return `${value.length > 1 ? "~" : ""} ${this.cones.unknown(key)}`;
    if (!this.constants.has(key)) this.constants.set(key, this.constants.size);
    const isUnknown = value.some(({ text }) => /^['"][-01UXWZ]*[-UXWZ]/.test(text));
    return `${isUnknown ? "1'bx ^" : ""} 32'd${this.constants.get(key)}`;
  }

  private conditional({ arms }: Decision): void {
    for (const [at, { keyword, test, body }] of arms.entries()) {
      if (at > 0) this.put("else", keyword);
      if (test.length === 0) return this.block(body, keyword);
      this.read(test);
      const span = spanOver(test);
      if (hasEdge(test)) this.put(`if ( ${this.cones.unknown()} )`, span, Mark.Generated);
      else {
        this.put("if (", span);
        if (this.dependence.isStatic(test)) this.put(this.cones.unknown(), span, Mark.Generated);
        else this.conditions.write(formulaOf(test));
        this.put(")", span);
      }
      this.block(body, keyword);
    }
  }

  private selection(decision: Decision): void {
    const { subject, arms } = decision;
    if (subject.length === 0 || arms.length === 0) return;
    this.read(subject);
    const choices = arms.map((arm) => this.choicesOf(arm));
    const net = choices.flat().find(({ compared }) => compared)?.compared;
    const place = net && placeOf(subject, net);
    const isKnown = !!net?.width && subject[0].text !== "?" && !this.dependence.depends(subject);
    this.put(
      `case ( ${isKnown ? this.cones.wireFor(net) : this.cones.unknown(undefined, 8)} )`,
      spanOver(subject),
    );
    arms.forEach(({ keyword, test, body }, at) => {
      if (test.length === 0 || test[0].text === "others") this.put("default :", test[0] ?? keyword);
      else {
        choices[at].forEach(({ tokens, compared, digits }, position) => {
          const span = spanOver(tokens.length > 0 ? tokens : test);
          if (position > 0) this.put(",", span);
          if (digits && compared === net && place) this.choices.set(span.start, { ...place, digits });
          if (isKnown && compared === net && digits && !this.scope.isConfigurable(tokens))
            this.put(literal(digits), span, this.scope.hasConstant(tokens) ? Mark.Named : 0);
          else this.put(this.cones.unknown(undefined, isKnown ? net.width : 8), span, Mark.Generated);
        });
        this.put(":", spanOver(test));
      }
      this.block(body, keyword);
    });
    this.put("endcase", decision);
  }

  private choicesOf({ keyword, test }: Arm): { tokens: Token[]; compared?: Net; digits?: string }[] {
    return splitAt(test, "|").map((tokens) => {
      const [compared, value] = this.probes.choiceAt(test[test.indexOf(tokens[0]) - 1] ?? keyword);
      const digits = value && digitsOf(value);
      return { tokens, compared, digits: digits && /^[01]+$/.test(digits) ? digits : undefined };
    });
  }
}
