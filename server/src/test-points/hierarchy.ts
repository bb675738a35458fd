/** The modules that can take a test point: those that may be edited, as may all that lie between them and the top. */
import type { Circuit } from "../circuit/circuit";
import type { Subject } from "../equivalence/sides";
import type { Instance, Module } from "../formats/netlist";
import type { SourceFile, Sources } from "../formats/source";
import { moduleClosures } from "../repair/open-modules";
import { TokenText } from "../repair/token-text";

/** Its gates, if it has any, are not in the user's text. */
export const isRtl = (module: Module) => !!module.unreadable || !!module.isLowered;

export class Hierarchy {
  readonly top?: Module;
  readonly sources: Sources;
  private readonly circuit: Circuit;
  /** The editable modules, each ahead of those that instantiate it. */
  readonly bottomUp: Module[] = [];
  private readonly scopes = new Map<Module, number[]>();
  private readonly users = new Map<Module, { parent: Module; instance: Instance }[]>();
  private readonly verdicts = new Map<Module, boolean>();
  private readonly texts = new Map<SourceFile, TokenText>();
  private inactive?: Set<string>;

  constructor(
    subject: Subject,
    private readonly modules: ReadonlyMap<string, Module>,
    isWritable: (module: Module) => boolean,
  ) {
    const { circuit } = subject;
    this.circuit = circuit;
    this.sources = subject.sources;
    this.top = modules.get(circuit.scopes[0].module);
    if (!this.top) return;
    circuit.scopes.forEach(({ module: name }, scope) => {
      const module = modules.get(name);
      if (module && !this.scopes.get(module)?.push(scope)) this.scopes.set(module, [scope]);
    });
    for (const parent of this.scopes.keys()) {
      for (const instance of parent.statements) {
        const child = instance.kind === "instance" && modules.get(instance.module.name);
        if (child && !this.users.get(child)?.push({ parent, instance }))
          this.users.set(child, [{ parent, instance }]);
      }
    }
    // A test point keeps the function for all values of the parameters.
    const closures = moduleClosures(subject, modules, { isWritable, thisConfiguration: true });
    const isEditable = (module: Module): boolean => {
      if (this.verdicts.has(module)) return this.verdicts.get(module)!;
      const isOpen = !closures.get(module) && this.isPlain(module);
      const verdict = isOpen && (module === this.top || this.isReachable(module, isEditable));
      this.verdicts.set(module, verdict);
      if (verdict) this.bottomUp.push(module);
      return verdict;
    };
    for (const module of this.scopes.keys()) isEditable(module);
    this.bottomUp.reverse();
  }

  editable(scope: number): Module | undefined {
    const module = this.modules.get(this.circuit.scopes[scope].module);
    return module && this.verdicts.get(module) ? module : undefined;
  }

  scopesOf(module: Module): number[] {
    return this.scopes.get(module)!;
  }

  usersOf(module: Module): { parent: Module; instance: Instance }[] {
    return this.users.get(module) ?? [];
  }

  textOf({ start }: Module): TokenText {
    const file = this.sources.fileAt(start);
    if (!this.texts.has(file)) this.texts.set(file, new TokenText(file));
    return this.texts.get(file)!;
  }

  /** Gates as the user wrote them, with a header and an end that no macro or other file stands in for. */
  private isPlain(module: Module): boolean {
    if (isRtl(module) || module.isCell) return false;
    if (module.language === "bench") return true;
    const text = this.textOf(module);
    const named = module.ports.flatMap(({ net }) => net ?? []);
    const isWritten = [module.name, ...named].every(
      (span) => text.holds(span) && !text.slice(span).includes("`"),
    );
    return isWritten && named.length > 0 && text.holds({ start: module.end, end: module.end });
  }

  /** Whether every instance of a module has a list of connections of its own to add to. */
  private isReachable(module: Module, isEditable: (parent: Module) => boolean): boolean {
    const users = this.usersOf(module);
    // Instances that come from RTL are among the scopes, but in no list of statements.
    const instances = users.reduce((sum, { parent }) => sum + this.scopesOf(parent).length, 0);
    return (
      instances === this.scopesOf(module).length &&
      users.every(({ parent, instance: { label, array, connections } }) => {
        if (!isEditable(parent) || !label || array || connections.length === 0) return false;
        const text = this.textOf(parent);
        const isOwn = text.holds(label) && !text.slice(label).includes("`");
        return isOwn && text.words[text.indexAt(label.start) + 1] === "(";
      }) &&
      !this.inactiveTypes().has(module.name.name)
    );
  }

  /** What is instantiated in a branch of an `ifdef` that is not taken, where a new input would be left open. */
  private inactiveTypes(): Set<string> {
    if (this.inactive) return this.inactive;
    this.inactive = new Set();
    for (const module of this.scopes.keys()) {
      if (module.isCell || !this.sources.textOf(module).includes("`if")) continue;
      const text = this.textOf(module);
      const active = new Set(module.statements.map((each) => each.kind === "instance" && each.module.start));
      const [first, last] = text.runOf(module);
      for (let token = first + 2; token < last; token++) {
        const isType =
          text.words[token + 1] === "#" ||
          (/^[\w\\]/.test(text.words[token + 1]) && "([".includes(text.words[token + 2]));
        if (isType && !active.has(text.spanOf(token).start))
          this.inactive.add(text.words[token].replace(/^\\/, ""));
      }
    }
    return this.inactive;
  }
}
