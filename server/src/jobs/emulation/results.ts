/** `emulation-results`: from what an emulator printed to coverage and findings, as of a simulation. */
import { dirname, join } from "node:path";
import { damagedMap, MAP_FILE, MapError, parseMap, type EmulationMap } from "../../emulation/map-file";
import { parseResults, RESULTS_FILE, ResultsError, type Results } from "../../emulation/results-file";
import { restrictFaults } from "../../faults/fault-list";
import { formatFault, nameFault } from "../../faults/names";
import { Status } from "../../faults/verdicts";
import { missedFindings } from "../../findings/fault-findings";
import { quote } from "../../formats/wording";
import { NEVER } from "../../simulation/fault-simulation";
import type { Design } from "../design";
import { errorIn } from "../errors";
import { withListedFaults, writeFaults } from "../fault-files";
import type { Files } from "../files";
import type { JobContext } from "../job";
import { baseReport, listReport } from "../report";
import { machineFindings } from "../sequential/findings";
import type { EmulationResultsOptions, EmulationResultsReport } from "./api";
import { readEmulated, signatureOf, summaryOf, timeOf } from "./design";

export async function readResults(
  options: EmulationResultsOptions,
  context: JobContext<never>,
): Promise<EmulationResultsReport> {
  const { files } = context;
  const path = files.isFolder(options.results) ? join(options.results, RESULTS_FILE) : options.results;
  const { map, results } = readRun(path, options.map ?? join(dirname(path), MAP_FILE), files);
  const { design: whole, designHash } = await readEmulated(
    { preferredTop: map.top, ...options, ...map.reading },
    context,
  );
  if (designHash !== map.designHash) throw errorIn(path, otherDesign(map, whole));

  const emulated = map.listed ? restrictFaults(whole.faultList, new Set(map.listed)) : whole.faultList;
  const chosen = withListedFaults(whole, options, files);
  const design = { ...whole, faultList: options.faults === undefined ? emulated : chosen.faultList };
  const addressOf = new Map(map.faults.map(({ id }, address) => [whole.faultList.classOf[id], address]));
  const addresses = design.faultList.representatives.map((fault) => {
    const address = addressOf.get(whole.faultList.classOf[fault]);
    if (address !== undefined) return address;
    const name = formatFault(nameFault(whole.circuit, fault));
    throw errorIn(options.faults ?? path, `The fault ${quote(name)} was not emulated.`);
  });

  const status = Uint8Array.from(addresses, (address) => results.status[address]);
  const pattern = addresses.map((address) => results.pattern[address]);
  const chainTested = status.map((each: Status, at) =>
    Number(each === Status.Detected && pattern[at] >= map.patterns),
  );
  const first = pattern.map((each, at) => (chainTested[at] ? NEVER : each));
  const detections =
    map.mode === "fes2" ? addresses.map((address) => results.detections[address]) : undefined;
  writeFaults(design, options, status, files);
  const { sequential, partialScan } = map.reading;
  const own = sequential ? machineFindings(design, partialScan) : design.observations;
  const observations = own.concat(missedFindings(design, status, "The emulated patterns"));
  return {
    ...baseReport(design, status, observations),
    circuit: summaryOf(design, map.reading),
    patterns: map.patterns,
    mismatches: map.mismatches,
    mode: map.mode,
    time: timeOf(results.cycles, options.megahertz),
    ...listReport(design, options, { status, first, chainTested, detections }),
  };
}

function readRun(path: string, mapPath: string, files: Files): { map: EmulationMap; results: Results } {
  if (!files.exists(path) && files.exists(mapPath))
    throw errorIn(path, "There are no results yet. The test bench writes them when its run has ended.");
  const text = files.read(path);
  if (!files.exists(mapPath))
    throw errorIn(mapPath, "There is no such file. Keep the results beside the export's map, or give --map.");
  try {
    const map = parseMap(files.read(mapPath));
    if (signatureOf(map) !== map.signature) throw damagedMap();
    return { map, results: parseResults(text, map) };
  } catch (error) {
    if (error instanceof MapError) throw errorIn(mapPath, error.message);
    throw error instanceof ResultsError ? errorIn(`${path}:${error.line}:1`, error.message) : error;
  }
}

function otherDesign(map: EmulationMap, { circuit }: Design): string {
  const top = circuit.scopes[0].module;
  return top === map.top
    ? `These results are of another version of ${quote(top)}: its gates or names have changed, or it is read with other libraries or macros. Export and run again.`
    : `These results are of another design, ${quote(map.top)}, not of ${quote(top)}.`;
}
