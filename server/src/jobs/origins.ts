/** Links each finding in a synthesised netlist to the RTL that it came from. */
import { dirname, join, resolve } from "node:path";
import { toFindings, type Finding, type Observation } from "../findings/finding";
import { hasOrigins, Origins } from "../formats/verilog/origins";
import type { Reading } from "./design";
import { within } from "./file-set";
import { Files } from "./files";

export const ORIGIN = "It comes from this RTL.";
const MAX_ORIGINS = 3;

/** As `toFindings`, with those links. */
export function findingsOf({ sources, settings }: Reading, observations: readonly Observation[]): Finding[] {
  const findings = toFindings(observations, sources, settings.rules);
  for (const file of findings.length > 0 ? sources.files : []) {
    if (!hasOrigins(file.text)) continue;
    const origins = new Origins(file.text);
    const paths = new Map<string, string>();
    const offsetOf = (line: number, column: number) =>
      sources.lineSpan(file, line)!.start - file.base + column - 1;
    for (const finding of findings.filter((each) => each.file === file.path)) {
      const places = origins.of(
        offsetOf(finding.line, finding.column),
        offsetOf(finding.endLine, finding.endColumn),
      );
      for (const place of places.slice(-MAX_ORIGINS)) {
        if (!paths.has(place.file)) paths.set(place.file, findSource(place.file, file.path));
        (finding.related ??= []).push({ ...place, file: paths.get(place.file)!, message: ORIGIN });
      }
    }
  }
  return findings;
}

/** The path is from wherever Yosys was run, which is most often the netlist's folder or one above it. */
function findSource(name: string, netlist: string): string {
  const files = new Files();
  for (let folder = dirname(netlist); ; folder = join(folder, "..")) {
    if (files.exists(within(folder, name))) return within(folder, name);
    if (resolve(folder) === dirname(resolve(folder))) return within(dirname(netlist), name);
  }
}
