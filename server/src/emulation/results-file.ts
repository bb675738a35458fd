/** The results of a run, as the test bench prints them or a board's read-out writes them. */
import { Status } from "../faults/verdicts";
import { counted, numeral, quote } from "../formats/wording";
import { NEVER } from "../simulation/fault-simulation";
import type { EmulationMap } from "./map-file";

export const RESULTS_FILE = "results.txt";
export const RESULTS_FORMAT = "faultlens-emulation-results";
const VERSION = 1;
export const RESULTS_HEADER = `${RESULTS_FORMAT} ${VERSION}`;
/** By `Status`, which is also the number on the emulator's `verdict` port. */
export const VERDICT_WORDS = ["undetected", "detected", "possibly-detected"];

export class ResultsError extends Error {
  /** Lines count from 1. */
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** The arrays are by address. */
export interface Results {
  status: Uint8Array;
  /** The first pattern that earned the status, or `NEVER`. */
  pattern: Int32Array;
  /** In FES/2, how many patterns detect the fault. */
  detections: Int32Array;
  cycles: number;
}

/** What a simulator says before the header and after the last line is passed over. */
export function parseResults(text: string, map: EmulationMap): Results {
  const rows = text
    .split(/\r\n?|\n/)
    // Questa and ModelSim put a hash before each line of a transcript.
    .map((row, at) => ({ text: row.replace(/^#/, "").trim().replace(/\s+/g, " "), line: at + 1 }))
    .filter((row) => row.text !== "");
  let at = rows.findLastIndex((row) => row.text.startsWith(`${RESULTS_FORMAT} `));
  if (at < 0) {
    const why =
      rows.length === 0
        ? "The file is empty, so the run was cut short"
        : "These are not an emulator's results";
    throw new ResultsError(1, `${why}. Results begin with ${quote(RESULTS_HEADER)}.`);
  }
  const fail = (message: string) => new ResultsError(rows[at].line, message);
  if (rows[at].text !== RESULTS_HEADER)
    throw fail(
      `These results are in another version of the format. This FaultLens reads version ${VERSION}.`,
    );

  const total = map.faults.length;
  const length = map.patterns + map.shiftCycles;
  let read = 0;
  const cutShort = () =>
    new ResultsError(
      rows[rows.length - 1].line,
      `The run was cut short: the results end after ${numeral(read)} of ${counted(total, "fault")}, and lack their last line.`,
    );
  /** A line that the text ends with may be only the start of what it seems. */
  const expectRow = (shape: RegExp, what: string) => {
    if (at + 2 >= rows.length) throw cutShort();
    const match = shape.exec(rows[++at].text);
    if (!match) throw fail(`Expected ${what}.`);
    return match;
  };

  const signature = expectRow(/^signature ([\da-f]{16})$/i, "'signature' and 16 hexadecimal digits")[1];
  if (signature.toLowerCase() !== map.signature) {
    throw fail(
      `These results are from another export than the map, which is of ${quote(map.top)} with signature ${map.signature}. Run the emulator again.`,
    );
  }

  const status = new Uint8Array(total);
  const pattern = new Int32Array(total).fill(NEVER);
  const detections = new Int32Array(total);
  const drops = map.mode === "fes1";
  const shape = new RegExp(
    `^(\\d+) (?:undetected|possibly-detected (\\d+)|detected (\\d+)${drops ? "" : " (\\d+)"})$`,
  );
  const forms = `'undetected', 'detected PATTERN${drops ? "" : " DETECTIONS"}' or 'possibly-detected PATTERN'`;
  let [detected, cyclesDue] = [0, length];
  for (; read < total; read++) {
    const [, address, possibly, surely, count = 0] = expectRow(shape, `address ${read}, then ${forms}`);
    if (Number(address) !== read) throw fail(`Expected address ${read}, found ${address}.`);
    const first = surely ?? possibly;
    if (Number(first) >= length || Number(count) > length)
      throw fail(`The emulator has only ${counted(length, "pattern")}.`);
    if (first)
      [status[read], pattern[read]] = [surely ? Status.Detected : Status.PossiblyDetected, Number(first)];
    detections[read] = Number(count);
    detected += surely ? 1 : 0;
    cyclesDue += surely && drops ? Number(surely) + 1 : length;
  }

  // The emulator counts both on its own, so a bit that was lost on the way from a board shows here.
  const damaged = (what: string) => fail(`These results are damaged: the lines above make ${what}.`);
  const cycles = Number(expectRow(/^cycles (\d+)$/, "'cycles N'")[1]);
  if (cycles !== cyclesDue) throw damaged(counted(cyclesDue, "cycle"));
  const last = rows[++at].text;
  const due = `detected ${detected} of ${total}`;
  if (last !== due) throw due.startsWith(last) ? cutShort() : damaged(quote(due));
  return { status, pattern, detections, cycles };
}
