/** The work behind every form of the report. */
import * as z from "zod/mini";
import { compactTests } from "../atpg/compaction";
import { coverageByModule, coverageCurve, testabilityOf } from "../reports/statistics";
import { firstDetections } from "../simulation/fault-simulation";
import { analyzeDesign, type Analysis } from "./analysis";
import { readDesign, requireCircuit, teamFor, type Design } from "./design";
import { errorIn } from "./errors";
import type { JobContext } from "./job";
import { integer, netlistShape, path } from "./options";
import { readPatterns } from "./pattern-files";
import { baseReport } from "./report";
import { SourceRoot } from "./source-root";
import type { PageOptions, WrittenReport } from "./write-report-api";

export const pageShape = {
  ...netlistShape,
  patterns: z.optional(z.nullable(path)),
  root: z.optional(path),
  maxFindings: integer(0, 2 ** 31 - 1),
};

export interface Survey {
  design: Design;
  analysis: Analysis;
  report: Omit<WrittenReport, "output" | "format">;
  root: SourceRoot;
  patternsPath?: string;
}

/** With `needsCurve` and no pattern file, the patterns are those that `atpg` would write. */
export async function survey(
  options: PageOptions & { output?: string },
  context: JobContext,
  needsCurve: boolean,
): Promise<Survey> {
  const { files } = context;
  if (options.root !== undefined && !files.isFolder(options.root))
    throw errorIn(options.root, "There is no such folder.");
  const design = requireCircuit(
    await readDesign({ ...options, patterns: options.patterns ?? undefined }, context, { lint: true }),
  );
  const { circuit, faultList, settings, sources } = design;
  const patternsPath = options.patterns === null ? undefined : settings.patterns;
  const patternFile = patternsPath === undefined ? undefined : readPatterns(patternsPath, design, files);
  if (options.output !== undefined) files.checkOutput(options.output);

  const team = teamFor(design, context);
  const generates = needsCurve && !patternFile;
  const analysis = await analyzeDesign(design, team, context, { patternFile, verdictsOnly: !generates });
  const { status, graded } = analysis;
  const generate = async () => {
    const { patterns } = await compactTests(team.leader, faultList.targets, analysis, {
      seed: settings.seed,
      conflictLimit: settings.conflictLimit,
      onProgress: (phase, done, total) => context.progress({ phase, done, total }),
    });
    return { patterns, first: await firstDetections(team, patterns, faultList.targets) };
  };
  const tests = generates ? await generate() : graded;
  const report = {
    ...baseReport(design, status, analysis.observations),
    modules: coverageByModule(circuit, faultList, status),
    testability: testabilityOf(circuit, faultList, analysis),
    ...(tests && {
      patterns: tests.patterns.count,
      curve: coverageCurve(analysis, tests.first, tests.patterns.count),
    }),
    ...(graded && { mismatches: graded.mismatches }),
  };
  const paths = sources.files.map((file) => file.path);
  return { design, analysis, report, root: new SourceRoot(paths, options.root), patternsPath };
}
