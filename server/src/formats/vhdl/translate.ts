/** GHDL's netlist as the texts that Yosys reads, one for each entity and set of generics. */
import { Mark, type RtlText } from "../../formats/rtl/text";
import { countersOf } from "./counters";
import { Dependence } from "./dependence";
import type { GhdlModule } from "./ghdl-netlist";
import { ModuleWriter, type Interface } from "./module";
import { outlineOf } from "./outline";
import { Probes } from "./probes";
import { Scope } from "./scope";
import { ShadowWriter } from "./shadows";
import type { Unit, VhdlFile } from "./syntax";
import { TextBuilder } from "./text-builder";
import { holds, namesIn } from "./tokens";

/** `probed` is the netlist of the copy with probes. The top comes first. Throws a `ProblemError` at a gate that has no Verilog. */
export function translate(
  modules: readonly GhdlModule[],
  probed: readonly GhdlModule[],
  files: readonly VhdlFile[],
): RtlText[] {
  const units = files.flatMap((file) => file.units);
  const counts = new Map<string, number>();
  const interfaces = new Map<string, Interface>();
  for (const module of modules) {
    const scope = scopeOf(module, units);
    const name = scope?.entity.name.written.replace(/[^!-~]/g, "_") ?? module.name;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    interfaces.set(module.name, { name: count > 1 ? `${name}#${count}` : name, module, scope });
  }
  return [...interfaces.values()].flatMap((own): RtlText | RtlText[] => {
    const { name, module, scope } = own;
    if (!scope) return [];
    const { entity, architecture } = scope;
    const file = files.find((each) => each.units.includes(architecture))!;
    const start = file.units.includes(entity)
      ? Math.min(entity.start, architecture.start)
      : architecture.start;
    const out = new TextBuilder();
    const dependence = new Dependence(scope);
    const registers = new ModuleWriter(own, interfaces, dependence, out).write();
    const twin = probed.find((each) => each.name === module.name);
    const shadows = twin && new ShadowWriter(scope, dependence, new Probes(twin), out);
    shadows?.write();
    out.write("endmodule", entity.name, Mark.Generated);
    return {
      ...out.finish({ start, end: architecture.end }),
      kind: "module",
      name,
      writtenName: {
        kind: "name",
        name: entity.name.written,
        start: entity.name.start,
        end: entity.name.end,
      },
      uses: [...new Set(module.gates.flatMap(({ type }) => interfaces.get(type)?.name ?? []))],
      hasPorts: true,
      unseen: namesIn(file.skipped).map(({ text }) => scope.spelling(text)),
      loaded: [],
      outline: outlineOf(scope),
      counters: countersOf(scope, dependence, registers),
      choices: shadows?.choices,
    };
  });
}

/** GHDL names a module after its entity, and adds the generics. */
function scopeOf({ name: given, hasBody, gates }: GhdlModule, units: Unit[]): Scope | undefined {
  const entity = units
    .filter(
      ({ kind, name }) =>
        hasBody && kind === "entity" && `${given}_`.toLowerCase().startsWith(`${name.text.toLowerCase()}_`),
    )
    .sort((a, b) => a.name.text.length - b.name.text.length)
    .at(-1);
  const all = units.filter(({ kind, name }) => kind === "architecture" && name.text === entity?.name.text);
  const share = (unit: Unit) => gates.filter((gate) => holds(unit, gate.origin?.token.start ?? -1)).length;
  const architecture = all.toSorted((a, b) => share(a) - share(b)).at(-1);
  const packages = units.filter(({ kind }) => kind === "package" || kind === "body");
  return entity && architecture && new Scope(entity, architecture, packages);
}
