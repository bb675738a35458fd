/** Waveform tables, reduced to what each waveform character means for logic. */
import { quote } from "../wording";
import { invalid, STEP } from "./budget";
import type { RawText, Scanner } from "./scanner";
import type { Signals } from "./signals";

type Level = "0" | "1" | "x";

/** Times are in seconds, and NaN where they depend on variables. */
export interface Waveform {
  /** What is driven, or the idle level of a pulse. If absent, the drive stays as it was. */
  level?: Level;
  pulse?: { lead: number; trail: number };
  expected?: "0" | "1";
  strobe: number;
  /** Neither a level nor a single pulse. That is an error only where it is used. */
  irregular?: boolean;
}

/** By signal, then by character code. Signals that were defined together share a row. */
export type WaveformTable = Map<number, readonly (Waveform | undefined)[]>;

/** Where a file has no clock to pulse, only this table tells the launch cycle of a two-cycle test. */
export const LAUNCH_TABLE = "_launch_WFT_";

const spelled = <T>(entries: [string, T][]) =>
  new Map(entries.flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)));

const DRIVES = spelled<Level>([
  ["D ForceDown", "0"],
  ["U ForceUp", "1"],
  ["Z ForceOff N ForceUnknown", "x"],
]);
const COMPARES = spelled<"0" | "1">([
  ["L l CompareLow CompareLowWindow", "0"],
  ["H h CompareHigh CompareHighWindow", "1"],
]);
const OTHER_EVENTS =
  /^([PXxTtVvRGQMABF?]|ForcePrior|Compare(Unknown|(Off|Valid)(Window)?)|(Expect|Logic)(Low|High|Off|Z)|Marker|Unknown)$/;
const UNITS: Record<string, number> = { "": 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 };

interface Event {
  time: number;
  name: string;
}

export function readTiming(scanner: Scanner, signals: Signals, tables: Map<string, WaveformTable>): void {
  scanner.block(() => {
    if (!scanner.accept("WaveformTable")) return scanner.skipStatement();
    const named = scanner.name();
    if (tables.has(named.name)) throw invalid(named, `${quote(named.name)} is defined twice.`);
    const table: WaveformTable = new Map();
    scanner.block(() => {
      if (scanner.accept("Waveforms")) scanner.block(() => readWaveforms(scanner, signals, table));
      else if (scanner.accept("InheritWaveformTable")) {
        const from = scanner.name();
        const parent = tables.get(from.name) ?? tables.get(from.name.slice(from.name.indexOf(".") + 1));
        if (!parent) throw invalid(from, `No waveform table is named ${quote(from.name)}.`);
        scanner.budget.spend(parent.size * 16, from);
        for (const [signal, row] of parent) table.set(signal, row);
      } else scanner.skipStatement();
    });
    tables.set(named.name, table);
  });
}

function readWaveforms(scanner: Scanner, signals: Signals, table: WaveformTable): void {
  const at = scanner.token;
  const group = signals.readReference();
  const defined = new Map<number, Waveform>();
  scanner.block(() => {
    let characters = scanner.name();
    if (scanner.accept(":")) characters = scanner.name();
    const { name } = characters;
    if (!/^[0-9A-Za-z]{1,62}$/.test(name)) throw invalid(characters, "Expected waveform characters.");
    const events = [...name].map((): Event[] => []);
    scanner.block(() => readEvents(scanner, events));
    events.forEach((list, index) => defined.set(name.charCodeAt(index), waveformOf(list)));
  });

  scanner.budget.spend(group.signals.length * 16, at);
  const extended = new Map<unknown, (Waveform | undefined)[]>();
  for (const signal of group.signals) {
    const old = table.get(signal);
    let row = extended.get(old);
    if (!row) {
      scanner.budget.spend(10 * STEP, at);
      extended.set(old, (row = [...(old ?? [])]));
      for (const [code, waveform] of defined) row[code] = waveform;
    }
    table.set(signal, row);
  }
}

/** `'10ns' D/U;` gives each character its own event, and `'10ns' D;` gives all the same. */
function readEvents(scanner: Scanner, events: Event[][]): void {
  if (!scanner.sees("'")) {
    scanner.name();
    scanner.expect(":");
  }
  const when = scanner.raw("'", "'");
  if (scanner.sees(";")) return;
  const names: string[] = [];
  do {
    const { text } = scanner.token;
    if (!DRIVES.has(text) && !COMPARES.has(text) && !OTHER_EVENTS.test(text)) {
      throw scanner.unexpected("a waveform event");
    }
    names.push(scanner.next().text);
  } while (scanner.accept("/"));
  scanner.expect(";");
  if (names.length > 1 && names.length !== events.length) {
    throw invalid(when, "Expected one event, or one for each waveform character.");
  }
  const time = timeOf(when);
  events.forEach((list, index) => list.push({ time, name: names[index] ?? names[0] }));
}

function timeOf({ file, start, end }: RawText): number {
  const terms = file.text.slice(start - file.base, end - file.base).replace(/\s/g, "");
  let sum = 0;
  for (const term of terms.split(/(?<![eE])(?=[+-])/)) {
    const match = /^([+-]?[\d.]+(?:[eE][+-]?\d+)?)(?:([munpf]?)s)?$/.exec(term);
    sum += match ? Number(match[1]) * UNITS[match[2] ?? ""] : NaN;
  }
  return sum;
}

function waveformOf(events: Event[]): Waveform {
  const waveform: Waveform = { strobe: NaN };
  const edges: { time: number; level: Level }[] = [];
  for (const { time, name } of events) {
    const level = DRIVES.get(name);
    if (level && level !== edges.at(-1)?.level) edges.push({ time, level });
    const expected = COMPARES.get(name);
    if (!expected) continue;
    if (waveform.expected && waveform.expected !== expected) waveform.irregular = true;
    waveform.expected = expected;
    waveform.strobe = time;
  }
  // A driver may be off before and after it drives.
  const known = edges.filter(({ level }) => level !== "x");
  waveform.level = (known.at(-1) ?? edges.at(-1))?.level;
  if (known.length < 2) return waveform;
  const unbroken = known.length === edges.length;
  if (unbroken && (known.length === 3 || (known.length === 2 && known[0].time > 0))) {
    waveform.pulse = { lead: known.at(-2)!.time, trail: known.at(-1)!.time };
  } else waveform.irregular = true;
  return waveform;
}
