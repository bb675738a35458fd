/** The other units that a unit needs, by name. All libraries of a design are taken for one. */
import { allStatements, type Unit } from "./syntax";
import { splitAt, type Token } from "./tokens";

/** GHDL brings these along. */
export const STANDARD_LIBRARY = /^(ieee|std)$/;

export interface Reference {
  name: Token;
  /** Absent for a component, which may stay unbound. */
  library?: Token;
}

/** The names in `library` clauses. */
export function librariesIn(tokens: readonly Token[]): Token[] {
  return tokens.flatMap(({ text }, at) => {
    const names: Token[] = [];
    if (text === "library")
      for (let next = at + 1; tokens[next]?.kind === "name"; next += 2)
        if (names.push(tokens[next]) && tokens[next + 1]?.text !== ",") break;
    return names.filter((name) => !STANDARD_LIBRARY.test(name.text));
  });
}

/** `library.unit`, wherever it stands. */
export function selectedIn(tokens: readonly Token[], libraries: ReadonlySet<string>): Required<Reference>[] {
  return tokens.flatMap((library, at) => {
    const isLibrary = library.text === "work" || libraries.has(library.text);
    const isPrefix = isLibrary && tokens[at + 1]?.text === "." && tokens[at - 1]?.text !== ".";
    return isPrefix && tokens[at + 2] ? { library, name: tokens[at + 2] } : [];
  });
}

export function referencesOf(
  { kind, name, tokens, body }: Unit,
  libraries: ReadonlySet<string>,
): Reference[] {
  const components = allStatements(body).flatMap((statement) => {
    if (statement.kind !== "instance" || /^(entity|configuration)$/.test(statement.tokens[0].text)) return [];
    const [unit] = splitAt(splitAt(statement.tokens, "port")[0], "generic");
    return unit.slice(-1).map((last) => ({ name: last }));
  });
  const primary = /^(architecture|body|configuration)$/.test(kind) ? [{ name, library: name }] : [];
  const selected = selectedIn(tokens, libraries).filter((reference) => reference.name.kind === "name");
  return [...primary, ...selected, ...components];
}
