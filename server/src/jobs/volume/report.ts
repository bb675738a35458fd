/** The report of volume diagnosis, as a function of the design and the logs' records. */
import { toFindings, type Observation } from "../../findings/finding";
import { faultSpan } from "../../faults/names";
import { counted, listed, numeral, quote } from "../../formats/wording";
import { calibrate } from "../../volume/calibration";
import type { Sites } from "../../volume/sites";
import { summarizeClues, type Outlier, type Summary } from "../../volume/summary";
import { byType, DEFECT_TYPES, TYPE_NAMES } from "../../volume/types";
import { siteEntry } from "../diagnosis-report";
import { hashOfCircuit, hashOfInputs } from "../input-hash";
import { summarize } from "../report";
import type { TestFloor } from "../test-floor";
import type { LogEntry, OutlierEntry, VolumeOptions, VolumeReport } from "./api";
import type { LogRecord } from "./records";
import { describeExcess } from "./text";

/** With fewer defects, the margins are too wide to say much. */
const FEW_DEFECTS = 100;
/** Of a cell type's instances, the first is marked and so many more are related to it. */
const MOST_RELATED = 20;

const rounded = (value: number, places: number) => Number(value.toFixed(places));

const outlierEntry = ({ defects, expected, chance }: Outlier): OutlierEntry => ({
  defects: rounded(defects, 1),
  expected: Number(expected.toPrecision(2)),
  chance: Number(chance.toPrecision(2)),
});

/** Of all that a record depends on besides its log. */
export function hashOfFloor(
  { circuit, program, neighbors }: TestFloor,
  sites: Sites,
  { truncated = false }: Pick<VolumeOptions, "truncated">,
): string {
  const { count, ones, unknown, masked } = program.stimulus;
  const pairs =
    neighbors.source === "structure"
      ? []
      : Array.from(sites.lines, (line) => (sites.isStem(line) ? neighbors.of(line) : 0));
  return hashOfInputs(
    hashOfCircuit(circuit),
    count,
    ones,
    unknown,
    masked?.ones,
    program.chains,
    program.flushes,
    pairs,
    truncated,
  );
}

/** `records` are in the order of their logs' names. */
export function volumeReport(
  floor: TestFloor,
  sites: Sites,
  records: readonly LogRecord[],
  options: Pick<VolumeOptions, "truncated">,
): VolumeReport {
  const { design, circuit, program } = floor;
  const clues = records.flatMap((record) => record.clues);
  const logOf = records.flatMap(({ log, clues: own }) => own.map(() => log));
  const summary = summarizeClues(clues, sites, calibrate(floor, sites, program.stimulus));
  const chips = chipEntries(floor, records, summary);
  const badLogs = records.flatMap(({ log, cause }) => (cause === undefined ? [] : { log, cause }));
  const types = chips.flatMap(({ defects }) => defects.map(({ type }) => type));
  const cellsOf = (name: string) => [...new Set(sites.cellTypes().get(name))];
  const report: VolumeReport = {
    schema: 1,
    format: "faultlens-volume",
    version: 1,
    hashes: {
      circuit: hashOfCircuit(circuit),
      inputs: hashOfInputs(
        hashOfFloor(floor, sites, options),
        records.map(({ log, hash }) => [log, hash]),
      ),
    },
    circuit: summarize(circuit),
    patterns: program.stimulus.count,
    neighbors: floor.neighbors.source,
    logs: {
      all: records.length,
      failing: chips.length,
      passing: records.length - chips.length - badLogs.length,
      bad: badLogs.length,
    },
    defects: clues.length,
    mix: byType((type, at) => ({
      share: rounded(100 * summary.shares[at], 2),
      margin: rounded(Math.min(200 * summary.errors[at], 100), 2),
      likeliest: types.filter((each) => each === type).length,
    })),
    nets: summary.nets.map((hot) => ({
      ...siteEntry(floor, hot.nets[0]),
      type: DEFECT_TYPES[hot.type],
      ...outlierEntry(hot),
      alike: hot.nets.slice(1).map((net) => siteEntry(floor, net)),
      logs: [...new Set(hot.clues.map((clue) => logOf[clue]))],
    })),
    cellTypes: summary.cellTypes.map((hot) => ({
      cellType: hot.name,
      instances: cellsOf(hot.name).length,
      ...outlierEntry(hot),
    })),
    badLogs,
    chips,
    notes: notesOn(floor, records, clues.length),
    findings: [],
  };

  const at = (net: number, message: string) => ({ ...faultSpan(circuit, 2 * net), message });
  const name = (net: number) => quote(circuit.names[net]);
  const onNets = summary.nets.map(({ nets: [net, ...alike], type }, index): Observation => {
    const others = alike.length > 0 ? ` The logs fit ${listed(alike.map(name))} as well.` : "";
    const kind = TYPE_NAMES[DEFECT_TYPES[type]];
    return {
      rule: "systematic-defect",
      ...at(net, `${name(net)} has ${describeExcess(report.nets[index])}. Likeliest type: ${kind}.${others}`),
      related: alike.slice(0, MOST_RELATED).map((other) => at(other, `The same logs fit ${name(other)}.`)),
    };
  });
  const onCells = report.cellTypes.map((entry): Observation => {
    const suspects = new Set(clues.map(({ nets }) => nets[0]));
    const [first, ...others] = cellsOf(entry.cellType).sort(
      (a, b) => Number(suspects.has(b)) - Number(suspects.has(a)),
    );
    const cells = `${counted(entry.instances, "cell")} of type ${quote(entry.cellType)}`;
    return {
      rule: "systematic-defect",
      ...at(first, `The ${cells}, such as this one, have ${describeExcess(entry)}.`),
      related: others
        .filter((net) => suspects.has(net))
        .slice(0, MOST_RELATED)
        .map((net) => at(net, `A log points to ${name(net)}, of this type.`)),
    };
  });
  report.findings = toFindings(
    [...floor.observations, ...onNets, ...onCells],
    design.sources,
    design.settings.rules,
  );
  return report;
}

function chipEntries({ circuit }: TestFloor, records: readonly LogRecord[], summary: Summary): LogEntry[] {
  let next = 0;
  return records
    .filter(({ clues }) => clues.length > 0)
    .map(({ log, clues }) => ({
      log,
      defects: clues.map(({ nets }) => {
        const chances = summary.alone(next++);
        const chance = Math.max(...chances);
        return {
          type: DEFECT_TYPES[chances.indexOf(chance)],
          chance: rounded(chance, 2),
          ...(nets.length > 0 && { net: circuit.names[nets[0]] }),
        };
      }),
    }));
}

function notesOn({ neighbors }: TestFloor, records: readonly LogRecord[], defects: number): string[] {
  if (defects === 0) return ["No log has fails that can be used, so there is no mix."];
  const ignoring = records.filter(({ hasIgnored }) => hasIgnored).map(({ log }) => quote(log));
  return [
    defects < FEW_DEFECTS && `With only ${counted(defects, "defect")}, the mix is rough.`,
    ignoring.length > 0 &&
      `Some fails are left out of ${numeral(ignoring.length)} of the logs: ${listed(ignoring)}. 'faultlens diagnose' on one says why.`,
    neighbors.source === "structure" &&
      "Neighbours are guessed from the netlist's structure. Without a layout or a list of pairs, real bridges and opens will often count as unknown.",
  ].filter((note) => note !== false);
}
