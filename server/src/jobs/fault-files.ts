/** `--faults` and `--write-faults`. */
import { restrictFaults } from "../faults/fault-list";
import { nameFault } from "../faults/names";
import { Status } from "../faults/verdicts";
import { formatFaultFile, formatFaultSite, parseFaultFile } from "../formats/fault-file";
import { MAX_PROBLEMS, problem } from "../formats/problem";
import type { SourceFile } from "../formats/source";
import { quote } from "../formats/wording";
import type { ListOptions } from "./api";
import { rejectErrors, type Design } from "./design";
import type { Files } from "./files";

export function withListedFaults(
  design: Design,
  { faults: path, writeFaults: output }: ListOptions,
  files: Files,
): Design {
  const file = path === undefined ? undefined : design.sources.add(path, files.read(path));
  if (output !== undefined) files.checkOutput(output);
  return file
    ? { ...design, faultList: restrictFaults(design.faultList, readFaultFile(design, file)) }
    : design;
}

/** In the file's order. A site without a pin stands for every pin by which the net enters that sink. */
export function readFaultFile(design: Design, file: SourceFile): Set<number> {
  const { circuit, faultList } = design;
  const linesBySite = new Map<string, number[]>();
  for (const fault of faultList.faults.filter((each) => each % 2 === 0)) {
    const name = nameFault(circuit, fault);
    const sites = new Set([formatFaultSite(name), formatFaultSite({ ...name, pin: undefined })]);
    // Atalanta's name for the branch to an output.
    if (name.sink === name.net) sites.add(`${name.net}->${name.net}_PO`);
    for (const site of sites) if (!linesBySite.get(site)?.push(fault)) linesBySite.set(site, [fault]);
  }
  const { entries, problems } = parseFaultFile(file);
  const chosen = new Set<number>();
  for (const entry of entries) {
    const lines = linesBySite.get(entry.site);
    for (const line of lines ?? []) chosen.add(line + entry.stuck);
    if (lines || problems.length >= MAX_PROBLEMS) continue;
    problems.push(
      problem("invalid-pattern", entry, `The netlist has no stem or branch ${quote(entry.site)}.`),
    );
  }
  rejectErrors({ ...design, observations: problems });
  return chosen;
}

/** One fault of each class that is not detected. A pin is written where the sink alone would not say which. */
export function writeFaults(
  { circuit, faultList }: Design,
  options: ListOptions,
  status: Uint8Array,
  files: Files,
): void {
  if (options.writeFaults === undefined) return;
  const branches = new Map<string, number>();
  const siteOf = (fault: number) => formatFaultSite({ ...nameFault(circuit, fault), pin: undefined });
  for (const fault of faultList.faults)
    if (fault % 2 === 0) branches.set(siteOf(fault), (branches.get(siteOf(fault)) ?? 0) + 1);
  const missed = faultList.representatives.filter(
    (_, faultClass) => (status[faultClass] as Status) !== Status.Detected,
  );
  const names = Array.from(missed, (fault) => {
    const name = nameFault(circuit, fault);
    return typeof name.pin === "string" || branches.get(siteOf(fault)) !== 1
      ? name
      : { ...name, pin: undefined };
  });
  files.write(options.writeFaults, formatFaultFile(names));
}
