/** Whether a design's text stands for more circuits than the one that was elaborated, and that the proofs are about. */
import type { Module } from "../formats/netlist";
import type { SourceFile } from "../formats/source";
import { Scanner, Token } from "../formats/verilog/scanner";

const CONDITIONALS = new Set(["ifdef", "ifndef", "elsif"]);
/** These add supply pins, and change no logic. */
const POWER_PINS = /^(USE_POWER_PINS|USE_PG_PINS?|POWER_PINS)$/;

export function hasParameters({ parameters, mentions }: Module): boolean {
  const isUsed = (name: string) => mentions.filter((mention) => mention.name === name).length > 1;
  return parameters.some(({ name, local }) => !local && isUsed(name.name));
}

/** Whether the file uses one of the macros, or tests any but an include guard. */
export function dependsOnMacros({ text }: SourceFile, macros: ReadonlyMap<string, unknown>): boolean {
  if (!text.includes("`")) return false;
  const scanner = new Scanner(text);
  const next = () => (scanner.next(), scanner.text);
  for (scanner.next(); scanner.kind !== Token.End; scanner.next()) {
    const directive = scanner.kind === Token.Directive ? scanner.text : "";
    if (macros.has(directive)) return true;
    if (!CONDITIONALS.has(directive)) continue;
    const name = next();
    if (POWER_PINS.test(name)) continue;
    const isGuard =
      directive === "ifndef" && next() === "define" && next() === name && scanner.restOfLine().trim() === "";
    if (!isGuard) return true;
  }
  return false;
}
