/** Diagnosis on files that exist only as text. */
import { FailTable } from "../../server/src/diagnosis/fail-table";
import { diagnoseJob } from "../../server/src/jobs/diagnose";
import { runJob } from "../../server/src/jobs/job";
import { readNetlist, requireCircuit } from "../../server/src/jobs/design";
import { testFloorOf, readChip } from "../../server/src/jobs/test-floor";
import { context } from "../support/jobs";
import { toTestFile } from "../support/models";

const setUp = (text, patterns, fails, pairs) => ({
  options: { netlist: "a.bench", text, patterns: "a.test", failLog: "a.fail", neighbors: pairs && "a.pairs" },
  context: context({
    "a.test": toTestFile(patterns),
    "a.fail": fails.join("\n"),
    "a.pairs": pairs?.join("\n"),
  }),
});

export function diagnose(text, patterns, fails, { pairs = undefined, ...others } = {}) {
  const job = setUp(text, patterns, fails, pairs);
  return runJob(diagnoseJob, { ...job.options, ...others }, job.context);
}

export function failingChip(text, patterns, fails = []) {
  const job = setUp(text, patterns, fails, undefined);
  const design = requireCircuit(readNetlist(job.options, job.context));
  return readChip(testFloorOf(design, job.options, job.context), job.options, job.context.files);
}

/** As rows of a fail log, sorted. */
export function rowsOf({ names, outputs }, { fails }) {
  const { row, column, bits } = new FailTable(fails);
  return Array.from(bits)
    .flatMap((word, at) =>
      Array.from({ length: 32 }, (_, bit) => bit)
        .filter((bit) => (word >>> bit) & 1)
        .map((bit) => `${32 * row[at] + bit} ${names[outputs[column[at]]]}`),
    )
    .sort();
}
