/** The mistakes that Yosys lets pass: it makes up a wire for any unknown name, and assigns a wire in a process. */
import { remark } from "../formats/problem";
import { walk, type Syntax } from "../formats/rtl/syntax-tree";
import { spanOf } from "../formats/rtl/text";
import { quote } from "../formats/wording";
import type { RtlSource } from "./front-end";
import { isDeclaration, partsOf, targetsOf } from "./outline";
import type { Refusal } from "./refusals";

export function misdeclared({ text, syntax, variants }: RtlSource): Refusal | undefined {
  const known = new Set<string>();
  const variables = new Set<string>();
  const [uses, assigned]: Syntax[][] = [[], []];
  walk(syntax, (node) => {
    const { type, name, children, flags } = node;
    if (type === "IDENTIFIER") uses.push(node);
    else known.add(name);
    // An instance's connection, or the left of an `assign`, declares a wire.
    if (/^(ARGUMENT|ASSIGN)$/.test(type) && children.length > 0)
      for (const target of targetsOf(children[0])) known.add(target.name);
    if (/^ASSIGN_(EQ|LE)$/.test(type)) assigned.push(...targetsOf(children[0]));
    if (/^(FUNCTION|TASK)$/.test(type)) for (const child of children) variables.add(child.name);
    if (type === "GENVAR" || (isDeclaration(node) && / (reg|logic)\b/.test(flags))) variables.add(name);
  });
  const refusal = ({ at }: Syntax, message: string, isMistake: boolean): Refusal => {
    const first = at?.first ?? 1;
    return { unit: text, remark: remark(spanOf(text, { first, last: first }), message), isMistake };
  };
  const unknown = uses.find(
    ({ name }) =>
      !known.has(name) &&
      variants.some(({ wires }) => wires.get(name)?.attributes.size === 0) &&
      !(name.includes(".") && partsOf(name).every((part) => known.has(part))),
  );
  if (unknown?.name.includes("."))
    return refusal(unknown, `the name ${quote(unknown.name)}, which is in another scope`, false);
  if (unknown && text.unseen.includes(unknown.name))
    return refusal(unknown, `${quote(unknown.name)}, whose declaration is in text that is turned off`, false);
  if (unknown) return refusal(unknown, `${quote(unknown.name)} is not declared.`, true);
  const wire = text.isSystemVerilog
    ? undefined
    : assigned.find(({ name, at }) => at && known.has(name) && !variables.has(name));
  return wire && refusal(wire, `${quote(wire.name)} is a wire, and a process can assign only a reg.`, true);
}
