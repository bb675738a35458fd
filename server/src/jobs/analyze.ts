import * as z from "zod/mini";
import { faultNet } from "../faults/fault-list";
import { Reasons } from "../findings/reasons";
import { problem } from "../formats/problem";
import { IMPOSSIBLE, scoap } from "../testability/scoap";
import { analyzeDesign, type Analysis } from "./analysis";
import type { AnalyzeOptions, AnalyzeReport, NetEntry } from "./api";
import { hasCircuit, readDesign, rejectErrors, teamFor, type Design, type Reading } from "./design";
import { withListedFaults, writeFaults } from "./fault-files";
import type { Job } from "./job";
import { flag, listShape, netlistShape, path } from "./options";
import { readPatterns } from "./pattern-files";
import { baseReport, listReport } from "./report";

/** Classifies every fault. */
export const analyzeJob: Job<AnalyzeOptions, AnalyzeReport> = {
  name: "analyze",
  options: z.strictObject({ ...netlistShape, ...listShape, patterns: z.optional(path), testability: flag }),
  async run(options, context) {
    const reading = await readDesign(options, context, { lint: true });
    if (!hasCircuit(reading)) {
      // Behavioural code has its note. With nothing to say at all, success would pass for a clean netlist.
      if (reading.observations.length === 0) rejectEmpty(reading);
      return {
        ...baseReport(reading, new Uint8Array(), reading.observations),
        ...(options.list && { faultList: [] }),
      };
    }
    const design = withListedFaults(reading, options, context.files);
    const { patterns } = design.settings;
    const patternFile = patterns === undefined ? undefined : readPatterns(patterns, design, context.files);
    const analysis = await analyzeDesign(design, teamFor(design, context), context, {
      patternFile,
      verdictsOnly: true,
      isSharded: true,
    });
    const { status, graded, constants, chainTested } = analysis;
    writeFaults(design, options, status, context.files);
    const reasons = () => new Reasons(design.circuit, constants);
    return {
      ...baseReport(design, status, analysis.observations),
      ...(graded && { patterns: graded.patterns.count, mismatches: graded.mismatches }),
      ...listReport(design, options, { status, reasons, chainTested, first: graded?.first }),
      ...(options.testability && { nets: listNets(design, analysis) }),
    };
  },
};

function rejectEmpty(reading: Reading): void {
  const empty = problem("invalid-netlist", { start: 0, end: 0 }, "This file holds no circuit.");
  rejectErrors({ ...reading, observations: [empty] });
}

function listNets({ circuit, faultList }: Design, { cop, resistant }: Analysis): NetEntry[] {
  const { controllability, observability } = scoap(circuit);
  const finite = (cost: number) => (cost === IMPOSSIBLE ? null : cost);
  const hard = new Set(
    faultList.faults
      .filter((fault) => resistant[faultList.classOf[fault]])
      .map((fault) => faultNet(circuit, fault)),
  );
  return circuit.names.flatMap((net, node) => {
    if (!circuit.stemSite[node]) return [];
    const [cc0, cc1, co] = [
      controllability[2 * node],
      controllability[2 * node + 1],
      observability[node],
    ].map(finite);
    const chances = { one: cop.controllability[2 * node + 1], observability: cop.observability[node] };
    return [{ net, scoap: { cc0, cc1, co }, cop: chances, resistant: hard.has(node) }];
  });
}
