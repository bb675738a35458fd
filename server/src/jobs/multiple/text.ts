import { counted, listed, numeral, quote } from "../../formats/wording";
import type { MaskingReport } from "./api";

const MASKERS_SHOWN = 3;

/** Labels and values for a report's summary. */
export function maskingRows(report?: MaskingReport): [string, string | undefined][] {
  if (!report) return [];
  const { pairs, maskers, primeFaults, redundant } = report;
  const worst = maskers
    .filter(({ escapes }) => escapes > 1)
    .slice(0, MASKERS_SHOWN)
    .map(({ fault, escapes }) => `${quote(fault)} (${numeral(escapes)})`);
  return [
    [
      "pairs",
      `${numeral(pairs.all)}, of which ${pairs.isCut ? "at least " : ""}${numeral(pairs.kept)} could interact`,
    ],
    [
      "prime faults",
      primeFaults &&
        `${numeral(primeFaults.all)}, of which ${numeral(primeFaults.uncleared)} are not cleared by simulation`,
    ],
    ["in most escapes", worst.length > 0 ? listed(worst) : undefined],
    ["redundant together", redundant.length > 0 ? counted(redundant.length, "set") : undefined],
  ];
}
