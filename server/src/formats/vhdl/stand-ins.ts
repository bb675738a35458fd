/**
 * What a shadow assigns to. We know no types, so an object is a vector with one bit for each way that a part of it is
 * written (`r.phase`, `x(3)`). One assignment then overrides another only if it surely does in the VHDL.
 */
import type { Scope } from "./scope";
import { temporary } from "./text-builder";
import { namesIn, type Token } from "./tokens";

export const keyOf = (tokens: readonly Token[]) => tokens.map(({ text }) => text).join(" ");

export class StandIns {
  readonly all: { name: string; parts: string[] }[] = [];
  private readonly current = new Map<string, StandIns["all"][number]>();

  constructor(private readonly scope: Scope) {}

  targetFor(tokens: Token[]): string {
    const [root, ...selectors] = tokens;
    if (root.kind !== "name") return this.fresh().name;
    if (!this.current.has(root.text)) this.current.set(root.text, this.fresh());
    const { name, parts } = this.current.get(root.text)!;
    if (selectors.length === 0) return name;
    const isFixed = !namesIn(selectors).some(({ text }) => this.scope.isObject(text));
    const key = isFixed && !this.scope.isConfigurable(selectors) ? keyOf(selectors) : `#${parts.length}`;
    return `${name} [ ${parts.includes(key) ? parts.indexOf(key) : parts.push(key) - 1} ]`;
  }

  fresh(): StandIns["all"][number] {
    this.all.push({ name: temporary(`s${this.all.length}`), parts: [] });
    return this.all[this.all.length - 1];
  }

  /** What these were given so far may have been read, so nothing later overrides it. */
  keep(names: string[] = [...this.current.keys()]): void {
    for (const name of names) this.current.delete(name);
  }
}
