/** Reads from the text what equivalence depends on and a circuit leaves out: what its black boxes are, and clock edges. */
import { createHash } from "node:crypto";
import type { Circuit } from "../circuit/circuit";
import type { Instance, Module } from "../formats/netlist";
import { languageOf } from "../formats/reader";
import type { Sources, Span } from "../formats/source";
import type { Macro } from "../formats/verilog/preprocessor";
import { Scanner, Token } from "../formats/verilog/scanner";
import { firstWhere } from "../runtime/bisection";
import type { Side } from "./cut-points";

export interface Subject {
  circuit: Circuit;
  sources: Sources;
  macros: ReadonlyMap<string, Macro>;
}

export function describeSide(subject: Subject, readModules: () => ReadonlyMap<string, Module>): Side {
  const { circuit, sources } = subject;
  const isBench = languageOf(sources.files[0]) === "bench";
  const modules = isBench ? new Map<string, Module>() : readModules();
  const statements = [...modules.values()].flatMap((module) => (module.unreadable ? [] : module.statements));
  const falling = new Set(
    statements.flatMap((each) =>
      each.kind === "flop" && each.falling && each.clock ? each.clock.start : [],
    ),
  );
  const connections = statements
    .flatMap((instance) =>
      instance.kind !== "instance"
        ? []
        : instance.connections.flatMap(({ name, value }, position) =>
            value ? { instance, port: name?.name ?? String(position), value } : [],
          ),
    )
    .sort((a, b) => a.value.start - b.value.start);
  const identities = new Identities(subject, modules);

  return {
    circuit,
    isBench,
    isFallingClock: ({ start }) => falling.has(start),
    boxPin(name, { start }) {
      const first = firstWhere(connections.length, (at) => connections[at].value.end > start);
      // All the connections that one macro makes have its span, and are told apart by the macro's text.
      const { instance, port, value } = connections.at(first) ?? {};
      if (!instance || value!.start > start) return undefined;
      const label = instance.label?.name ?? instance.module.name;
      if (!`.${instance.label ? name : name.replace(/\$\d+$/, "")}`.endsWith(`.${label}`)) return undefined;
      const macro = sources.textOf(value!).startsWith("`") ? identities.ofText(sources.textOf(value!)) : "";
      return { port: port!, identity: identities.of(instance) + macro };
    },
  };
}

/** The words of a text, without its layout and comments. */
export function wordsOf(text: string): string[] {
  const scanner = new Scanner(text);
  const words: string[] = [];
  for (scanner.next(); scanner.kind !== Token.End; scanner.next()) words.push(scanner.text);
  return words;
}

/** Two boxes are alike if their modules, as far as the text defines them, and their parameters are. */
class Identities {
  private readonly known = new Map<string, string>();
  private parameters?: string;

  constructor(
    private readonly subject: Subject,
    private readonly modules: ReadonlyMap<string, Module>,
  ) {}

  of({ module, parameters, array }: Instance): string {
    const { sources } = this.subject;
    const values = [...parameters.map(({ value }) => value), array?.left, array?.right];
    const given = values.map(
      (value, at) => `${parameters[at]?.name?.name} ${value && sources.textOf(value)}`,
    );
    const isPlain = values.every((value) => !value || value.kind === "literal");
    return (
      this.ofText(`\\${module.name} ${given.join(" ")}`) + (isPlain ? "" : this.ofText(this.allParameters()))
    );
  }

  /** A digest of a text, with the modules and macros that it names, and those that they name. */
  ofText(text: string): string {
    if (!this.known.has(text)) {
      const { sources, macros } = this.subject;
      const hash = createHash("sha256");
      const seen = new Set<string>();
      const texts = [text];
      for (const each of texts) {
        const words = wordsOf(each);
        hash.update(JSON.stringify(words));
        for (const word of words) {
          const module = this.modules.get(word);
          const body = module ? sources.textOf(module) : macros.get(word)?.body;
          if (body !== undefined && seen.size < seen.add(word).size) texts.push(body);
        }
      }
      this.known.set(text, hash.digest("base64"));
    }
    return this.known.get(text)!;
  }

  /** All that a parameter's value can come from. */
  private allParameters(): string {
    const describe = (name: string | undefined, value?: Span) =>
      `${name} ${value && this.subject.sources.textOf(value)}`;
    return (this.parameters ??= [...this.modules.values()]
      .flatMap(({ parameters, statements }) => [
        ...parameters,
        ...statements.flatMap((each) => (each.kind === "instance" ? each.parameters : [])),
      ])
      .map(({ name, value }) => describe(name?.name, value))
      .join(" "));
  }
}
