/**
 * Yosys words a designer's mistake and a construct that it lacks alike. Only what is surely a mistake becomes an
 * error; the rest is a quiet note.
 */
import { remark, type Remark } from "../formats/problem";
import { Mark, spanOf, type RtlText } from "../formats/rtl/text";
import { isKeyword } from "../formats/verilog/keywords";
import { quote } from "../formats/wording";

export interface Refusal {
  unit: RtlText;
  remark: Remark;
  isMistake: boolean;
}

/** Valid Verilog that Yosys 0.55 may take for a syntax error. */
const UNSUPPORTED = new Set(
  `wait fork forever force release deassign disable event real time realtime tri0 tri1 trireg triand trior while
  pullup pulldown nmos pmos cmos tranif0 tranif1 strong0 strong1 weak0 weak1 pull0 pull1 highz0 highz1 specify ->`.split(
    /\s+/,
  ),
);
const UNSUPPORTED_SYSTEM_VERILOG = new Set(
  `export class interface modport virtual '{ inside foreach return break continue do string void type const
  static assert assume cover property sequence covergroup clocking bind let alias final timeunit timeprecision
  extern ref new null shortreal chandle iff ==? !=? ## |-> |=> unique0 tagged`.split(/\s+/),
);

const CONSTRUCTS: Partial<Record<string, string>> = {
  "@": "a wait for an event inside a block",
  ".": "an interface port or a name in another scope",
  "'{": "an assignment pattern",
};

const MISTAKES = [
  /is implicitly declared/,
  /^Re-definition of/,
  /does not have a port named/,
  /^Can't find object for defparam/,
  /^Module port .* is neither input nor output/,
  /is not declared in module header/,
  /^Missing details for module port/,
  /^Incompatible re-declaration/,
  /^(Begin|End) label .* match/,
  /^Invalid use of \[a-fxz\?\]|^Digit larger than/,
];

/** What Yosys would accept, and take for another circuit. That includes text that lacks a macro or an include. */
export function refusedOutright(units: readonly RtlText[]): Refusal | undefined {
  for (const unit of units) {
    const { tokens, missing, isSystemVerilog } = unit;
    if (missing) return { unit, remark: missing, isMistake: false };
    const isUntimed = (token: string, at: number) =>
      token === "always" &&
      (tokens[at + 1] === "#" ||
        (tokens[at + 1] === "begin" && tokens.slice(at, tokens.indexOf("end", at)).includes("#")));
    const at = tokens.findIndex(
      (token, place) => (isSystemVerilog && token === "inside") || isUntimed(token, place),
    );
    const what = tokens[at] === "always" ? "an always block that waits for no event" : "'inside'";
    if (at >= 0)
      return { unit, remark: remark(spanOf(unit, { first: at, last: at }), what), isMistake: false };
  }
  return undefined;
}

export function explainRefusal(log: string, units: readonly RtlText[], top: RtlText): Refusal {
  const [, file, line, said = "it gave no reason"] = /^(?:u(\d+):(\d+)\S*: )?ERROR: (.*)/m.exec(log) ?? [];
  const named = [...said.matchAll(/[`'](?:\$paramod\S*?)?\\?([\w$]+)/g)].map(([, name]) => name);
  const unit =
    units[+file] ?? units.find(({ name }) => name === named[said.includes("referenced in") ? 1 : 0]) ?? top;
  const token = +line > 0 ? Math.min(+line, unit.tokens.length) - 1 : tokenNamed(unit, named);
  const span = spanOf(unit, { first: token, last: token });
  const isOwn = unit.kind === "module" && !(unit.marks[token] & Mark.Generated) && !unit.outline;
  if (!said.startsWith("syntax error")) {
    const message = said
      .replace(/`\\?/g, "'")
      .replace(/ (at |in )?u\d+:[\d.-]+/g, "")
      .replace(/[.!]*$/, "");
    const isMistake =
      isOwn && MISTAKES.some((each) => each.test(said)) && unsupportedIn(unit, token) === undefined;
    return { unit, remark: remark(span, isMistake ? `${message}.` : `this (Yosys: ${message})`), isMistake };
  }
  const lacking = unsupportedIn(unit, token) ?? (isOwn ? undefined : token);
  if (lacking !== undefined) {
    const place = spanOf(unit, { first: lacking, last: lacking });
    return {
      unit,
      remark: remark(
        place,
        CONSTRUCTS[unit.tokens[lacking]] ??
          (/^\W+$/.test(unit.tokens[lacking])
            ? `this use of ${quote(unit.tokens[lacking])}`
            : quote(unit.tokens[lacking])),
      ),
      isMistake: false,
    };
  }
  const expected = /expecting (.*)/.exec(said)?.[1].replaceAll("TOK_ID", "a name");
  const found = +line > unit.tokens.length ? "the end of the module" : quote(unit.tokens[token]);
  const message =
    expected && !/[A-Z]_[A-Z]/.test(expected)
      ? `Expected ${expected}, found ${found}.`
      : `Did not expect ${found} here.`;
  return { unit, remark: remark(span, message), isMistake: true };
}

function tokenNamed({ tokens }: RtlText, names: string[]): number {
  return Math.max(1, ...names.slice(-1).map((name) => tokens.indexOf(name)));
}

/** The token that shows a construct which Yosys lacks, in the statement that it stopped at. */
function unsupportedIn({ tokens, isSystemVerilog }: RtlText, stop: number): number | undefined {
  const isName = (at: number) => /^[A-Za-z_\\]/.test(tokens[at] ?? "") && !isKeyword(tokens[at]);
  const first = tokens.lastIndexOf(";", stop - 1) + 1;
  for (let at = Math.min(stop + 1, tokens.length - 1); at >= first; at--) {
    const text = tokens[at];
    if (UNSUPPORTED.has(text) || (text[0] === "$" && text.length > 1 && at >= stop - 1)) return at;
    if (isSystemVerilog && (UNSUPPORTED_SYSTEM_VERILOG.has(text) || (text.includes("::") && at >= stop - 1)))
      return at;
  }
  // An event control inside a block, or a hierarchical name, belongs to a test bench.
  if (/^(@|\.)$/.test(tokens[stop])) return stop;
  if (!isSystemVerilog) return undefined;
  // A type that Yosys does not know, a cast, a stream, an array as a port, or a label.
  if (/^[;,=]$/.test(tokens[stop]) && isName(stop - 1) && isName(stop - 2) && first === stop - 2)
    return first;
  const statement = tokens.slice(tokens.lastIndexOf(";", stop - 1) + 1, stop);
  if (
    tokens[stop] === "=" &&
    (tokens[stop - 2] === "}" || statement.some((token) => /^(function|task)$/.test(token)))
  )
    return stop;
  if ((tokens[stop] === "," && statement.includes("for")) || (tokens[stop] === ":" && isName(stop - 1)))
    return stop;
  if (isName(stop - 1) && isName(stop) && !/^(=|<=|[-+*/&|^?:])$/.test(tokens[stop - 2])) return stop - 1;
  return /^('\(?|\[|<<|>>|\+\+|--|[-+*/%&|^]=|automatic|int|bit|var|(un)?signed|packed|default)$/.test(
    tokens[stop],
  )
    ? stop
    : undefined;
}
