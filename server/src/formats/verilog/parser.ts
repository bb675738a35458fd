/**
 * Structural Verilog. A statement with an error is reported and skipped. A module with behavioural code is
 * marked unreadable and its errors are dropped, since they may only be Verilog that we do not know.
 */
import { emptyModule, type Module, type Netlist } from "../netlist";
import { MAX_PROBLEMS, problem, ProblemError, remark, type Problem, type Remark } from "../problem";
import type { SourceFile } from "../source";
import { quote } from "../wording";
import { parseHeader } from "./declarations";
import { nothingDeferred, settle } from "./deferred";
import { BEHAVIOURAL, STATEMENT_STARTS, SYSTEM_VERILOG } from "./keywords";
import type { PreprocessorOptions } from "./preprocessor";
import { parseStatement } from "./statements";
import { findArithmetic } from "./structural";
import { Tokens, Unreadable } from "./tokens";
import { parsePrimitiveItem, primitiveCell } from "./udp";
import type { Row } from "./udp-table";

export function parseVerilog(file: SourceFile, options: PreprocessorOptions = {}): Netlist {
  const modules: Module[] = [];
  const problems: Problem[] = [];
  const tokens = new Tokens(file, options, problems);
  let skipped: Remark | undefined;
  tokens.advance();
  while (!tokens.atEnd() && problems.length < MAX_PROBLEMS) {
    skipped ??= tokens.missing;
    tokens.missing = undefined;
    try {
      if (atModule(tokens)) modules.push(parseModule(tokens, problems, /\.svh?$/i.test(file.path)));
      else if (tokens.atOneOf(SYSTEM_VERILOG) || tokens.atOneOf(STATEMENT_STARTS)) tokens.unreadable();
      else if (!tokens.accept(";")) tokens.expected("'module'");
    } catch (error) {
      if (error instanceof Unreadable) skipped ??= error.remark;
      else if (error instanceof ProblemError) problems.push(error.problem);
      else throw error;
      while (!tokens.atEnd() && !atModule(tokens)) tokens.advance();
    }
  }
  // A test bench beside a design needs no note.
  const designs = modules.some(({ ports }) => ports.length > 0)
    ? modules.filter(({ ports }) => ports.length > 0)
    : modules;
  const first = designs.find((module) => module.unreadable)?.unreadable ?? skipped;
  if (first) problems.push(problem("behavioural-code", first, unreadableNote(first, designs)));
  return { modules, problems };
}

function unreadableNote(first: Remark, modules: Module[]): string {
  const [module, ...others] = modules.filter(({ unreadable }) => unreadable);
  const lead = `The netlist parser cannot read ${first.message}`;
  if (!module) return `${lead}; it is skipped.`;
  const more = others.length > 0 ? ` and ${others.length} more are` : " is";
  return `${lead}, so module ${quote(module.name.name)}${more} not analysed.`;
}

function atModule(tokens: Tokens): boolean {
  return tokens.at("module") || tokens.at("macromodule") || tokens.at("primitive");
}

function parseModule(tokens: Tokens, problems: Problem[], isSystemVerilog: boolean): Module {
  const { start, inCell } = tokens;
  const isPrimitive = tokens.at("primitive");
  const isBlackBox = /\b(syn_)?black_?box\b(?!\s*=\s*0)/.test(tokens.attributes());
  const closing = isPrimitive ? "endprimitive" : "endmodule";
  tokens.advance();
  const module = emptyModule("verilog", tokens.name("a module name"), { start, end: start });
  if (inCell) module.isCell = true;
  if (isBlackBox) module.isBlackBox = true;
  tokens.mentions = module.mentions;
  const errors: Problem[] = [];
  const inside = () => !tokens.at(closing) && !tokens.atEnd() && !atModule(tokens);

  const deferred = nothingDeferred();
  const tables: Row[][] = [];
  const item = () => {
    if (!isPrimitive) return parseStatement(tokens, module, deferred);
    const table = parsePrimitiveItem(tokens, module, errors);
    if (table) tables.push(table);
  };

  const attempt = (parse: () => void) => {
    const before = tokens.start;
    try {
      parse();
    } catch (error) {
      if (error instanceof Unreadable) module.unreadable ??= error.remark;
      else if (error instanceof ProblemError) {
        errors.push(error.problem);
        if (tokens.start === before && inside() && parse === item) tokens.advance();
        recover(tokens, module);
      } else throw error;
    }
  };

  attempt(() => parseHeader(tokens, module));
  while (inside() && !module.unreadable && errors.length < MAX_PROBLEMS) attempt(item);
  while (inside()) tokens.advance();

  module.unreadable =
    tokens.missing ?? module.unreadable ?? settle(module, deferred) ?? findArithmetic(module);
  // In SystemVerilog, much that is valid looks like a mistake to this parser. Yosys tells which it is.
  if (isSystemVerilog && errors.length > 0 && !module.statements.some(({ kind }) => kind === "gate"))
    module.unreadable ??= remark(errors[0], "this");
  if (isPrimitive && !module.unreadable) module.cell = primitiveCell(module, tables, errors);
  tokens.missing = undefined;
  if (!tokens.accept(closing)) {
    const what = `${isPrimitive ? "Primitive" : "Module"} ${quote(module.name.name)}`;
    errors.push(problem("syntax-error", module.name, `${what} has no '${closing}'.`));
  } else if (tokens.accept(":")) tokens.advance();
  module.end = tokens.previousEnd;
  if (!module.unreadable) problems.push(...errors);
  return module;
}

/** Skips to the next statement, keeping the net names on the way for references and rename. */
function recover(tokens: Tokens, module: Module): void {
  let afterDot = false;
  while (!tokens.atEnd() && !tokens.atOneOf(STATEMENT_STARTS) && !tokens.accept(";")) {
    if (tokens.atOneOf(BEHAVIOURAL)) module.unreadable ??= remark(tokens, quote(tokens.text));
    const isNet = tokens.atName() && !afterDot;
    afterDot = tokens.at(".");
    if (isNet) tokens.netName();
    else tokens.advance();
  }
}
