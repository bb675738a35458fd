/** Fault-parallel work: each share has all the patterns and some of the faults. */
import type { Classification } from "../atpg/classify";
import { dropIdleTests } from "../atpg/kept-tests";
import { countFaults } from "../faults/verdicts";
import { packPatterns, patternRows } from "../formats/patterns";
import { NEVER } from "../simulation/fault-simulation";
import type { Design } from "./design";
import type { JobContext } from "./job";
import { inputsOf, positionsIn } from "./shares";

type Column = Uint8Array | Int32Array;

interface FaultWork<Part> {
  faults: Int32Array;
  /** What the verdicts depend on, beyond the design and the faults. */
  inputs?: unknown[];
  /** For a shard's report, beside its counts. */
  summary?: object;
  compute(faults: Int32Array): Promise<Part>;
}

function partsOf<Part extends { status: Uint8Array }>(
  shares: NonNullable<JobContext["shares"]>,
  design: Design,
  work: FaultWork<Part>,
): Promise<Part[]> {
  const { faults, inputs = [], summary } = work;
  const { faults: all, classOf, targets } = design.faultList;
  return shares({
    inputs: () => [...inputsOf(design), faults, ...inputs],
    compute: (share) => work.compute(positionsIn(share, faults.length).map((at) => faults[at])),
    summarize({ status }, share) {
      const own = new Set(positionsIn(share, faults.length).map((at) => faults[at]));
      const uncollapsed = all.filter((fault) => own.has(targets[classOf[fault]])).length;
      return { faults: countFaults(status, uncollapsed), ...summary };
    },
  });
}

/** Puts the shares' entries back in the order of the faults. */
function joinColumn<Joined extends Column>(columns: Joined[], total: number): Joined {
  const joined = new (columns[0].constructor as new (length: number) => Joined)(total);
  columns.forEach((column, index) =>
    positionsIn({ index, count: columns.length }, total).forEach((at, own) => (joined[at] = column[own])),
  );
  return joined;
}

/** `columns` are the arrays with an entry for each fault. Whatever else the result holds is the same in every share. */
export async function gradeInShares<Grades extends { status: Uint8Array }>(
  { shares }: JobContext<never>,
  design: Design,
  work: FaultWork<Grades>,
  columns: (keyof Grades)[],
): Promise<Grades> {
  if (!shares) return work.compute(work.faults);
  const parts = await partsOf(shares, design, work);
  const joined = columns.map((key) => [
    key,
    joinColumn(
      parts.map((part) => part[key] as Column),
      work.faults.length,
    ),
  ]);
  return { ...parts[0], ...Object.fromEntries(joined) } as Grades;
}

export async function classifyInShares(
  { shares }: JobContext<never>,
  design: Design,
  work: FaultWork<Classification>,
): Promise<Classification> {
  if (!shares) return work.compute(work.faults);
  const parts = await partsOf(shares, design, {
    ...work,
    async compute(faults) {
      const { status, test, tests } = await work.compute(faults);
      return { status, test, tests: tests.count > 0 ? dropIdleTests(tests, test) : tests };
    },
  });
  // Compaction takes a late test as the sign of a hard fault, so the shares' tests are dealt together, not piled.
  const dealt = parts
    .flatMap(({ tests }, part) =>
      patternRows(tests).map((row, at) => ({ row, part, at, when: at / tests.count })),
    )
    .sort((a, b) => a.when - b.when);
  const numbers = parts.map(({ tests }) => new Int32Array(tests.count));
  dealt.forEach(({ part, at }, number) => (numbers[part][at] = number));
  const total = work.faults.length;
  return {
    status: joinColumn(
      parts.map(({ status }) => status),
      total,
    ),
    test: joinColumn(
      parts.map(({ test }, part) => test.map((at) => numbers[part][at] ?? NEVER)),
      total,
    ),
    tests: packPatterns(
      parts[0].tests.width,
      dealt.map(({ row }) => row),
    ),
  };
}
