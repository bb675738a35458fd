/** The faults that a user points at, by name or by a place in the text. */
import * as z from "zod/mini";
import { spanAt } from "../circuit/circuit";
import { netFinder } from "../circuit/net-names";
import { faultNet, faultPin, isPinSite, stemFault } from "../faults/fault-list";
import { faultSpan, nameFault } from "../faults/names";
import { siteReadings } from "../formats/fault-file";
import type { Span } from "../formats/source";
import { quote } from "../formats/wording";
import type { Position } from "./api";
import type { Design } from "./design";
import { errorIn, InputError } from "./errors";
import { identityOf } from "./files";
import { path } from "./options";

const count = z.int().check(z.gte(1));
export const position = z.strictObject({ file: z.optional(path), line: count, column: z.optional(count) });

/** `FILE:LINE:COLUMN` as a finding starts, `FILE:LINE`, `LINE:COLUMN` or `LINE`. */
export function parsePosition(text: string): Position | undefined {
  const match = /^(?:(.*?):)??(\d+)(?::(\d+))?:?$/.exec(text);
  if (!match) return undefined;
  const [, file, line, column] = match;
  return { ...(file && { file }), line: Number(line), ...(column && { column: Number(column) }) };
}

/** `NET/0` or `NET->SINK/1`, as in a `.flt` file. Without a value it is both faults, and without a pin all that fit. */
export function faultsNamed({ circuit, faultList }: Design, name: string): number[] {
  const find = netFinder(circuit);
  const on = (site: string) => {
    for (const { net, sink, pin } of siteReadings(site.trim())) {
      const node = find(net);
      const faults = faultList.faults.filter((fault) => {
        if (node === undefined || find(circuit.names[faultNet(circuit, fault)]) !== node) return false;
        if (sink === undefined) return faultPin(circuit, fault) < 0;
        const own = nameFault(circuit, fault);
        return own.sink === sink && (pin === undefined || pin === String(own.pin));
      });
      if (faults.length > 0) return [...faults];
      // The pin of a net's only load is the same line as its stem.
      if (node === undefined || sink === undefined || !circuit.stemSite[node]) continue;
      const pins = circuit.fanout.subarray(circuit.fanoutStart[node], circuit.fanoutStart[node + 1]);
      if (pins.length === 1 && !isPinSite(circuit, pins[0]) && circuit.names[circuit.owner[pins[0]]] === sink)
        return [stemFault(node, 0), stemFault(node, 1)];
    }
    return [];
  };
  const [, site, stuck] = /^(.+)\/([01])\s*$/s.exec(name) ?? [];
  const valued = site ? on(site).filter((fault) => (fault & 1) === Number(stuck)) : [];
  const faults = valued.length > 0 ? valued : on(name);
  if (faults.length > 0) return faults;
  throw new InputError(
    `error: The netlist has no stem or branch ${quote(site ?? name)}. Name a fault as NET/0 or NET->SINK/1, or a place as FILE:LINE:COLUMN.`,
  );
}

/**
 * The faults whose text is at a place. First come those that start there, an expression ahead of its operand as in a
 * finding, and then the narrowest.
 */
export function faultsAt(
  { circuit, faultList, sources }: Design,
  { file, line, column }: Position,
): number[] {
  const source =
    file === undefined
      ? sources.files[0]
      : sources.files.find((each) => identityOf(each.path) === identityOf(file));
  if (!source) throw errorIn(file!, "This file is not part of the design.");
  const place = `${source.path}:${line}${column ? `:${column}` : ""}`;
  const whole = sources.lineSpan(source, line);
  if (!whole) throw errorIn(place, "The file has no such line.");
  const offset = column && whole.start + column - 1;
  const isHere = ({ start, end }: Span) =>
    offset === undefined
      ? start >= whole.start && start < whole.end
      : start <= offset && offset <= end && offset <= whole.end;
  const rank = ({ start, end }: Span) =>
    offset === undefined ? start : start === offset ? start - end : end - start;
  const faults = [...faultList.faults.filter((fault) => isHere(faultSpan(circuit, fault)))];
  faults.sort((a, b) => rank(faultSpan(circuit, a)) - rank(faultSpan(circuit, b)));
  circuit.fanin.forEach((net, pin) => {
    const isOnlyLoad = circuit.fanoutStart[net + 1] - circuit.fanoutStart[net] === 1;
    if (
      isOnlyLoad &&
      circuit.stemSite[net] &&
      !isPinSite(circuit, pin) &&
      isHere(spanAt(circuit.pinSpans, pin))
    )
      faults.push(stemFault(net, 0), stemFault(net, 1));
  });
  if (faults.length === 0) throw errorIn(place, "No line of the circuit is written here.");
  return [...new Set(faults)];
}
