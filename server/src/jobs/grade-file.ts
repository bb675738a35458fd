/** Checks a pattern file's expected values against ours, and grades it on the outputs that it measures. */
import type { Observation } from "../findings/finding";
import { grade, type Grades } from "../simulation/grading";
import { responses, type Stimulus } from "../simulation/stimulus";
import type { Team } from "../simulation/team";
import type { Design } from "./design";
import { compareExpected } from "./expected-values";
import type { JobContext } from "./job";
import type { PatternFile } from "./pattern-files";

export interface CheckedFile {
  stimulus: Stimulus;
  /** Expected values that we do not get, an X of ours included. */
  mismatches: number;
  observations: Observation[];
}

export type FileGrades = Grades & CheckedFile;

export function checkFile({ circuit }: Design, team: Team, file: PatternFile): CheckedFile {
  const { patterns, expected } = file;
  const compared = expected.some(Boolean)
    ? compareExpected(file, responses(team.leader, patterns), circuit)
    : undefined;
  return {
    stimulus: compared?.unmeasured ? { ...patterns, masked: compared.unmeasured } : patterns,
    mismatches: compared?.mismatches ?? 0,
    observations: compared?.observations ?? file.observations,
  };
}

export async function gradeFile(
  design: Design,
  team: Team,
  file: PatternFile,
  context: JobContext<never>,
): Promise<FileGrades> {
  const checked = checkFile(design, team, file);
  const onProgress = (done: number) =>
    context.progress({ phase: "grading patterns", done, total: file.patterns.count });
  return { ...(await grade(team, checked.stimulus, design.faultList.targets, onProgress)), ...checked };
}
