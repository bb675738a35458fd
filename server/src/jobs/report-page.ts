/** What the report's page shows, and the job that gives it to an editor. */
import * as z from "zod/mini";
import { version } from "../../../package.json";
import { counted } from "../formats/wording";
import { groupFindings, sampleCurve, type PageContent } from "../reports/content";
import { digestOf, Excerpts } from "../reports/excerpts";
import type { Job } from "./job";
import { pageShape, survey, type Survey } from "./survey";
import { DEFAULT_PAGE_FINDINGS, type PageOptions } from "./write-report-api";

const MAX_MODULES = 100;

export interface Page {
  content: PageContent;
  /** By path, of the text that was read. */
  digests: Record<string, string>;
}

export const reportPageJob: Job<PageOptions, Page> = {
  name: "report-page",
  options: z.strictObject(pageShape),
  async run(options, context) {
    const found = await survey(options, context, true);
    const digests = found.design.sources.files.map(({ path, text }) => [path, digestOf(text)] as const);
    return { content: pageContent(found, options), digests: Object.fromEntries(digests) };
  },
};

/** The survey must have a curve. */
export function pageContent(
  { design, report, root: { nameOf }, patternsPath }: Survey,
  { maxFindings = DEFAULT_PAGE_FINDINGS }: PageOptions,
): PageContent {
  const { sources } = design;
  const { faults, coverage, uncollapsed, modules, testability } = report;
  const { top, inputs, outputs, gates, flops, scanChains, unscannedFlops } = report.circuit!;
  const sizes = {
    input: inputs,
    output: outputs,
    gate: gates,
    "scanned flop": flops,
    "scan chain": scanChains,
    "unscanned flop": unscannedFlops,
  };
  const placeOf = (module: string) => {
    const span = design.modules.find(({ name }) => name === module);
    const place = span && sources.locate(span);
    return place && { ...place, name: nameOf(place.file) };
  };
  return {
    version,
    top,
    netlist: nameOf(sources.files[0].path),
    facts: Object.entries(sizes).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : [])),
    isRtl: !!design.rtl?.lowered.length,
    faults,
    coverage,
    uncollapsed,
    modules: modules.slice(0, MAX_MODULES).map((each) => ({ ...each, place: placeOf(each.module) })),
    moreModules: Math.max(0, modules.length - MAX_MODULES),
    patterns: {
      count: report.patterns!,
      file: patternsPath && nameOf(patternsPath),
      mismatches: report.mismatches ?? 0,
      curve: sampleCurve(report.curve!),
    },
    testability,
    hardToTestBelow: design.settings.hardToTestBelow,
    findings: groupFindings(report.findings, maxFindings, new Excerpts(sources), nameOf),
  };
}
