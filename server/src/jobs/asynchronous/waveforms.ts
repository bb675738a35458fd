/** `--waveforms`: the good circuit and the chosen faulty ones, each as a scope of one VCD file. */
import { Network, type NetworkOptions, type Short } from "../../asynchronous/network";
import type { Trial } from "../../asynchronous/vectors";
import { recordWaveforms } from "../../asynchronous/waveforms";
import { netFinder } from "../../circuit/net-names";
import { formatFault, nameFault } from "../../faults/names";
import { formatVcd, type Variable } from "../../formats/vcd-writer";
import { numeral } from "../../formats/wording";
import type { Design } from "../design";
import { InputError } from "../errors";
import { faultsNamed } from "../fault-choice";

const MAX_CHANGES = 10_000_000;
const UNITS = ["s", "ms", "us", "ns", "ps", "fs"];

export interface Shown {
  faults: number[];
  shorts: Short[];
}

export function shownFaults(design: Design, names: readonly string[]): Shown {
  const find = netFinder(design.circuit);
  const shown: Shown = { faults: [], shorts: [] };
  for (const name of names) {
    const [, first = "", sign, second = ""] = /^(.+)([&|])(.+)$/.exec(name) ?? [];
    const [a, b] = [find(first), find(second)];
    if (a === undefined || b === undefined || a === b) shown.faults.push(...faultsNamed(design, name));
    else shown.shorts.push({ nets: [a, b], dominant: sign === "|" ? 1 : 0 });
  }
  return shown;
}

/** A tick, given the unit of the design's first `timescale. */
function timescaleOf({ sources }: Design, ticksPerUnit: number): string {
  const written = sources.files.map(({ text }) => /^\s*`timescale\s+1(0{0,2})\s*([munp]?s)\b/m.exec(text));
  const [, zeros, unit] = written.find(Boolean) ?? ["", "", "ns"];
  const exponent = zeros.length - 3 * UNITS.indexOf(unit) - Math.log10(ticksPerUnit);
  const place = Math.ceil(-exponent / 3);
  return `${10 ** (exponent + 3 * place)} ${UNITS.at(Math.max(place, 0))}`;
}

/** Presets name the circuit's nodes and those of its storage, which no short renumbers. */
export function formatWaveforms(design: Design, options: NetworkOptions, trial: Trial, shown: Shown): string {
  const { circuit } = design;
  const { names, stemSite, scope, scopes, primaryInputs } = circuit;
  const network = new Network(circuit, { ...options, shorts: shown.shorts });
  const nets = [...names.keys()].filter((node) => stemSite[node] || node < primaryInputs);
  const recorded = recordWaveforms(network, shown.faults, trial, nets, MAX_CHANGES);
  if (!recorded)
    throw new InputError(
      `error: The waveforms have more than ${numeral(MAX_CHANGES)} changes. Use fewer vectors.`,
    );

  const defects = [
    ...shown.faults.map((fault) => formatFault(nameFault(circuit, fault))),
    ...shown.shorts.map(({ nets: [a, b], dominant }) => `${names[a]} ${dominant ? "|" : "&"} ${names[b]}`),
  ];
  const tops = ["good", ...defects.map((_, at) => `faulty${at + 1}`)];
  const variableOf = (top: string, node: number): Variable => {
    let inside = scopes[scope[node]];
    while (inside.parent >= 0 && !names[node].startsWith(`${inside.path}.`)) inside = scopes[inside.parent];
    const { path } = inside;
    return {
      scopes: [top, ...(path ? path.split(".") : [])],
      name: names[node].slice(path ? path.length + 1 : 0),
    };
  };
  const variables = tops.flatMap((top) => nets.map((node) => variableOf(top, node)));
  const counter = variables.push({ scopes: ["stimulus"], name: "vector", isInteger: true }) - 1;
  const counts = recorded.starts.map((time, index) => ({
    time,
    variable: counter,
    value: index.toString(2),
  }));
  return formatVcd({
    comments: defects.map((defect, at) => `${tops[at + 1]} has ${defect}`),
    timescale: timescaleOf(design, network.ticksPerUnit),
    variables,
    changes: recorded.changes.concat(counts).sort((a, b) => a.time - b.time),
    end: recorded.end,
  });
}
