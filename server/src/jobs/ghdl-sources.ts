/** Finds the files that hold the entities and packages which a VHDL unit needs. */
import { dirname, join } from "node:path";
import type { SourceFile } from "../formats/source";
import { parseVhdl } from "../formats/vhdl/parser";
import { librariesIn, referencesOf, type Reference } from "../formats/vhdl/references";
import type { Unit, VhdlFile } from "../formats/vhdl/syntax";
import { InputError } from "./errors";
import { identityOf, type Files } from "./files";
import { expandGlob } from "./folders";

export const isVhdlPath = (path: string) => /\.vhdl?(\.gz)?$/i.test(path);

export interface VhdlPlaces {
  /** The design's own files, open already. Those that are not VHDL are passed over. */
  files: readonly SourceFile[];
  /** More files that may hold a unit, and folders to look in after that of the file which needs it. */
  spares?: readonly string[];
  search?: readonly string[];
  disk: Files;
  /** Gives a file its offsets among the design's. */
  open: (path: string) => SourceFile;
}

const HEADING =
  /^[ \t]*(?:(?:entity|package(?:\s+body)?|context)\s+(\w+)\s+is|configuration\s+(\w+)\s+of|architecture\s+\w+\s+of\s+(\w+))\b/gim;
const isPrimary = ({ kind }: Unit) => kind !== "architecture" && kind !== "body";

export class VhdlSources {
  readonly own: VhdlFile[];
  readonly libraries = new Set<string>();
  /** The first unit that is needed and cannot be found. */
  missing?: Reference;
  private readonly parsed = new Map<string, VhdlFile>();
  private readonly headings = new Map<string, Set<string>>();
  private readonly neighbours = new Map<string, string[]>();

  /** `main` is searched first. */
  constructor(
    main: SourceFile,
    private readonly places: VhdlPlaces,
  ) {
    const own = new Set([main, ...places.files]);
    this.own = [...own].filter(({ path }) => isVhdlPath(path)).map((source) => this.parse(source));
  }

  /** Those that it declares, and those that it has an architecture of. */
  entitiesOf(file: VhdlFile): Unit[] {
    return file.units.flatMap((unit) => {
      const all = unit.kind === "architecture" ? this.find(unit.name.text, file, true) : [unit];
      return all.filter(({ kind }) => kind === "entity");
    });
  }

  /** The files of some units and of all that they need, each after those that it needs. */
  closure(roots: readonly Unit[]): VhdlFile[] {
    const ordered = new Set<VhdlFile>();
    const seen = new Set<Unit>();
    const visit = (unit: Unit) => {
      if (seen.size === seen.add(unit).size) return;
      const file = [...this.parsed.values()].find(({ units }) => units.includes(unit))!;
      for (const reference of referencesOf(unit, this.libraries)) {
        const found = this.find(reference.name.text, file, true);
        if (reference.library && found.length === 0) this.missing ??= reference;
        found.forEach(visit);
      }
      ordered.add(file);
      if (isPrimary(unit)) this.find(unit.name.text, file, false).forEach(visit);
    };
    roots.forEach(visit);
    return [...ordered];
  }

  private parse(source: SourceFile): VhdlFile {
    const file = parseVhdl(source);
    this.parsed.set(identityOf(source.path), file);
    for (const { text } of librariesIn(file.tokens)) this.libraries.add(text);
    return file;
  }

  /** An entity or a package, or else its architectures or its body. The nearest file that has any gives them. */
  private find(name: string, from: VhdlFile, wantsPrimary: boolean): Unit[] {
    const unitsOf = ({ units }: VhdlFile) =>
      units.filter((unit) => unit.name.text === name && isPrimary(unit) === wantsPrimary);
    const known = [from, ...this.parsed.values()].find((file) => unitsOf(file).length > 0);
    if (known) return unitsOf(known);
    const named = (path: string) => Number(path.toLowerCase().includes(`${name}.vhd`));
    for (const path of this.candidates(dirname(from.source.path)).toSorted((a, b) => named(b) - named(a))) {
      if (!this.headingsOf(path).has(name) || this.parsed.has(identityOf(path))) continue;
      const units = unitsOf(this.parse(this.places.open(path)));
      if (units.length > 0) return units;
    }
    return [];
  }

  private candidates(folder: string): string[] {
    if (!this.neighbours.has(folder)) {
      const { spares = [], search = [], disk } = this.places;
      const globs = [
        join(folder, "*"),
        join(folder, "*", "*"),
        ...search.map((each) => join(each, "**", "*")),
      ];
      const beside = globs.flatMap((glob) =>
        [".vhd*", ".VHD*"].flatMap((end) => expandGlob(glob + end, disk)),
      );
      this.neighbours.set(folder, [...spares, ...beside].filter(isVhdlPath));
    }
    return this.neighbours.get(folder)!;
  }

  private headingsOf(path: string): Set<string> {
    if (!this.headings.has(path)) {
      const names = new Set<string>();
      this.headings.set(path, names);
      try {
        for (const match of this.places.disk.read(path).matchAll(HEADING))
          names.add((match[1] ?? match[2] ?? match[3]).toLowerCase());
      } catch (error) {
        // A neighbour that cannot be read is no part of the design.
        if (!(error instanceof InputError)) throw error;
      }
    }
    return this.headings.get(path)!;
  }
}
