/** Adds the modules that a design uses but does not define, and no others. */
import type { Module } from "../formats/netlist";
import type { Problem } from "../formats/problem";
import type { RtlText } from "../formats/rtl/text";
import type { JobContext } from "./job";
import type { Libraries } from "./libraries";
import { moved, placeFile, problemsOf, readModuleFile, type ModuleFile } from "./module-file";
import type { NetlistFiles } from "./netlist-files";
import type { Plan } from "./plan";
import { Search } from "./search";

interface Origin {
  file: ModuleFile;
  isCell: boolean;
}

const defines = ({ modules, packages }: ModuleFile, name: string) => modules.has(name) || packages.has(name);

export class Supply {
  readonly problems: Problem[] = [];
  /** The modules that are left undefined because several files define them, with those files. */
  readonly ties = new Map<string, string[]>();
  private readonly search: Search;
  private readonly spares: ModuleFile[] = [];
  private readonly found = new Map<string, ModuleFile>();
  private readonly offsets = new Map<ModuleFile, number>();
  private readonly units = new Map<ModuleFile, RtlText[]>();
  private readonly origins = new Map<Module, Origin>();
  private readonly sought = new Set<string>();
  private readonly completed = new Set<Module>();

  constructor(
    private readonly modules: Map<string, Module>,
    private readonly plan: Plan,
    private readonly design: NetlistFiles,
    private readonly libraries: Libraries,
    private readonly context: JobContext<never>,
  ) {
    this.search = new Search(plan, context.files, () => context.cancellation.check());
  }

  /** Adds what the modules that we can read use. */
  complete(): void {
    // The loop also comes to the modules that it adds.
    for (const user of this.modules.values()) {
      if (user.unreadable || this.completed.size === this.completed.add(user).size) continue;
      for (const statement of user.statements)
        if (statement.kind === "instance") this.add(statement.module.name, user);
    }
  }

  add(name: string, user: Module): void {
    if (this.modules.has(name) || this.sought.size === this.sought.add(name).size) return;
    const origin = this.originOf(name, this.origins.get(user));
    if (!origin?.file.modules.has(name)) return;
    this.modules.set(name, this.take(name, origin));
    this.origins.set(this.modules.get(name)!, origin);
  }

  /** The units of the file that supplied a module. */
  unitsBeside(module: Module): RtlText[] | undefined {
    const origin = this.origins.get(module);
    return origin && this.unitsOf(origin.file);
  }

  packageNamed(name: string): RtlText | undefined {
    const origin = this.originOf(name);
    return origin && this.unitsOf(origin.file).find((unit) => unit.kind === "shared" && unit.name === name);
  }

  private unitsOf(file: ModuleFile): RtlText[] {
    if (!this.units.has(file))
      this.units.set(
        file,
        file.units().map((unit) => ({
          ...unit,
          ...moved({ start: unit.start, end: unit.end, missing: unit.missing }, this.offsetOf(file)),
        })),
      );
    return this.units.get(file)!;
  }

  private offsetOf(file: ModuleFile): number {
    if (!this.offsets.has(file)) this.offsets.set(file, placeFile(file, this.design.sources));
    return this.offsets.get(file)!;
  }

  private originOf(name: string, user?: Origin): Origin | undefined {
    if (user && !user.isCell && user.file.modules.has(name)) return user;
    const spare = this.spareWith(name);
    if (spare) return { file: spare, isCell: false };
    const models = this.libraries.modelsWith(name);
    if (models) return { file: models, isCell: true };
    if (this.libraries.cells(name).length > 0) return undefined;

    const paths = this.search.find(name);
    if (paths.length > 1) this.ties.set(name, paths);
    if (paths.length !== 1) return undefined;
    const file = this.found.get(paths[0]) ?? this.read(paths[0], this.design.macros);
    this.found.set(paths[0], file);
    return { file, isCell: user?.isCell ?? false };
  }

  /** The project's files are read in order, for their macros, and no further than is needed. */
  private spareWith(name: string): ModuleFile | undefined {
    for (const [at, path] of this.plan.spares.entries()) {
      this.spares[at] ??= this.read(path, (this.spares.at(-1) ?? this.design).macros);
      if (defines(this.spares[at], name)) return this.spares[at];
    }
    return undefined;
  }

  private read(path: string, macros: ModuleFile["macros"]): ModuleFile {
    this.context.cancellation.check();
    return readModuleFile(path, this.context.files, macros, this.plan.includeDirs);
  }

  private take(name: string, { file, isCell }: Origin): Module {
    const offset = this.offsetOf(file);
    const module = file.modules.get(name)!;
    this.problems.push(...moved(problemsOf(file, module), offset));
    return { ...moved(module, offset), ...(isCell && { isCell }) };
  }
}
