/** Finds a design in a VCD dump by its names. */
import type { Circuit } from "../../circuit/circuit";
import { isClockName } from "../../circuit/clocks";
import { ProblemError } from "../../formats/problem";
import type { VcdScope, VcdVariable } from "../../formats/vcd";
import { listed, quote } from "../../formats/wording";

/** One bit of a variable, counted from the right. */
export interface DumpBit {
  code: string;
  position: number;
}

const refuse = (scope: VcdScope, message: string) => new ProblemError("invalid-pattern", scope, message);
const indexes = new WeakMap<VcdScope, Map<string, VcdVariable[]>>();

/** The same spelling comes first, but VHDL simulators write lower case. */
function variablesNamed(scope: VcdScope, name: string): VcdVariable[] {
  if (!indexes.has(scope)) {
    const index = new Map<string, VcdVariable[]>();
    for (const variable of scope.variables) {
      const key = variable.name.toLowerCase();
      if (!index.get(key)?.push(variable)) index.set(key, [variable]);
    }
    indexes.set(scope, index);
  }
  const named = (spelling: string) => indexes.get(scope)!.get(spelling.toLowerCase());
  // Icarus Verilog puts a backslash before each quote and backslash of an escaped name.
  const all = named(name) ?? named(name.replace(/["\\]/g, "\\$&")) ?? [];
  const exact = all.filter((variable) => variable.name === name);
  return exact.length > 0 ? exact : all;
}

/** `name` is a wire, or a bit such as `a[3]`. The dump may have the bus whole, in parts or bit by bit. */
export function findBit(scope: VcdScope, name: string): DumpBit | undefined {
  const wire = variablesNamed(scope, name).find(({ width }) => width === 1);
  if (wire) return { code: wire.code, position: 0 };
  const bit = /^(.+)\[(-?\d+)\]$/.exec(name);
  const index = Number(bit?.[2]);
  const bus =
    bit && variablesNamed(scope, bit[1]).find(({ left, right }) => (index - left) * (index - right) <= 0);
  return bus ? { code: bus.code, position: Math.abs(index - bus.right) } : undefined;
}

/** The scope with the most of the ports. A test bench may have them all too, so the design's inner names count next. */
export function chooseScope(
  scopes: VcdScope[],
  circuit: Circuit,
  ports: string[],
  wanted?: string,
): VcdScope {
  const [root] = scopes;
  const paths = (some: VcdScope[]) => listed(some.map(({ path }) => quote(path)));
  if (wanted !== undefined) {
    const path = wanted.replaceAll("/", ".").replace(/^\./, "");
    const exact = scopes.find((scope) => scope.path === path);
    const found = exact ? [exact] : scopes.filter((scope) => scope.path.endsWith(`.${path}`));
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw refuse(found[0], `${quote(wanted)} may be ${paths(found)}. Give --scope in full.`);
    throw refuse(
      root,
      `This dump has no scope ${quote(wanted)}. It has ${paths(scopes.slice(1)) || "none"}.`,
    );
  }

  const bitsIn = (scope: VcdScope) => ports.map((name) => findBit(scope, name));
  let best = highest(scopes, (scope) => bitsIn(scope).filter(Boolean).length);
  if (!bitsIn(best[0]).some(Boolean))
    throw refuse(root, `No scope of this dump has the ports of ${quote(circuit.scopes[0].module)}.`);
  const instances = new Set(circuit.scopes.map(({ path }) => path));
  const nets = new Set(circuit.names.map((name) => name.replace(/\[-?\d+\]$/, "")));
  best = highest(
    best,
    (scope) =>
      scope.variables.filter(({ name }) => nets.has(name)).length +
      scopes.filter(({ parent, name }) => parent === scope && instances.has(name)).length,
  );
  best = highest(best, ({ variables }) => -variables.length);
  best = highest(best, ({ path }) => path.split(".").length);
  if (new Set(best.map((scope) => JSON.stringify(bitsIn(scope)))).size > 1)
    throw refuse(best[0], `The design may be ${paths(best)}. Choose one with --scope.`);
  return best[0];
}

function highest<Item>(items: Item[], score: (item: Item) => number): Item[] {
  const scores = items.length > 1 ? items.map(score) : [0];
  const top = scores.reduce((most, each) => Math.max(most, each));
  return items.filter((_, at) => scores[at] === top);
}

/** A signal by its name in the scope or one around it, or by its path. Without a name, the nearest that sounds like a clock. */
export function findClock(
  scopes: VcdScope[],
  inner: VcdScope,
  wanted?: string,
): { name: string; bit: DumpBit } | undefined {
  for (let scope: VcdScope | undefined = inner; scope; scope = scope.parent) {
    const clocks = scope.variables.filter(({ name, width }) => width === 1 && isClockName(name));
    if (wanted === undefined && new Set(clocks.map(({ code }) => code)).size > 1)
      throw refuse(
        scope,
        `The clock may be ${listed(clocks.map(({ name }) => quote(name)))}. Choose one with --clock.`,
      );
    const name = wanted ?? clocks.at(0)?.name;
    const bit = name && findBit(scope, name);
    if (bit) return { name, bit };
  }
  if (wanted === undefined) return undefined;
  for (const scope of scopes) {
    const bit = wanted.startsWith(`${scope.path}.`) && findBit(scope, wanted.slice(scope.path.length + 1));
    if (bit) return { name: wanted, bit };
  }
  throw refuse(inner, `This dump has no one-bit signal ${quote(wanted)} to sample at.`);
}
