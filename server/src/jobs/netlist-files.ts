/** Parses netlist files into one `Sources`, with their includes, and with macros carried from each to the next. */
import { dirname } from "node:path";
import type { Netlist } from "../formats/netlist";
import { languageOf, parseNetlist } from "../formats/reader";
import type { RtlText } from "../formats/rtl/text";
import { verilogUnits } from "../formats/rtl/verilog-units";
import { Sources, type SourceFile } from "../formats/source";
import type { Macro } from "../formats/verilog/preprocessor";
import { within } from "./file-set";
import { identityOf, type Files } from "./files";

export interface ParsedFile extends Netlist {
  /** The same text as Yosys is to read it. */
  units: () => RtlText[];
}

const includeKey = (name: string, from: SourceFile) => `${from.base} ${name}`;

/** A netlist never needs them. The function may be cached, so it holds nothing of the job. */
function unitsOnDemand(
  file: SourceFile,
  macros: Map<string, Macro>,
  includes: ReadonlyMap<string, SourceFile | undefined>,
) {
  let units = languageOf(file) === "bench" ? [] : (undefined as RtlText[] | undefined);
  const include = (name: string, from: SourceFile) => includes.get(includeKey(name, from));
  return () => (units ??= verilogUnits(file, { macros, include }));
}

export class NetlistFiles {
  readonly sources = new Sources();
  readonly macros: Map<string, Macro>;
  private readonly opened = new Map<string, SourceFile>();
  private readonly includes = new Map<string, SourceFile | undefined>();

  constructor(
    private readonly files: Files,
    macros: ReadonlyMap<string, Macro>,
    private readonly includeDirs: readonly string[],
    /** Hears of each place where an included file is looked for. */
    private readonly onLook?: (path: string) => void,
  ) {
    this.macros = new Map(macros);
  }

  open(path: string, text?: string): SourceFile {
    const identity = identityOf(path);
    if (!this.opened.has(identity))
      this.opened.set(identity, this.sources.add(path, text ?? this.files.read(path)));
    return this.opened.get(identity)!;
  }

  parse(file: SourceFile): ParsedFile {
    const units = unitsOnDemand(file, new Map(this.macros), this.includes);
    const include = (name: string, from: SourceFile) => this.include(name, from);
    return { ...parseNetlist(file, { macros: this.macros, include }), units };
  }

  wasIncluded(file: SourceFile): boolean {
    return [...this.includes.values()].includes(file);
  }

  private include(name: string, from: SourceFile): SourceFile | undefined {
    const key = includeKey(name, from);
    if (!this.includes.has(key)) {
      const path = [dirname(from.path), ...this.includeDirs]
        .map((folder) => within(folder, name))
        .find((place) => {
          this.onLook?.(place);
          return this.files.exists(place);
        });
      this.includes.set(key, path === undefined ? undefined : this.open(path));
    }
    return this.includes.get(key);
  }
}
