/** The reports of volume diagnosis, for people. */
import { capFindings, formatFinding, type Finding } from "../../findings/finding";
import { counted, listed, numeral, percent } from "../../formats/wording";
import { DEFECT_TYPES, TYPE_NAMES } from "../../volume/types";
import type { DppmReport, OutlierEntry, Population, Quality, VolumeReport } from "./api";

const MOST_LISTED = 20;

export const inPercent = (share: number) => `${share.toFixed(1)}%`;

export function describeExcess({ defects, expected }: OutlierEntry): string {
  return `about ${counted(Math.round(defects), "defect")}, where chance would give ${expected >= 10 ? numeral(Math.round(expected)) : expected}`;
}

export function describeLogs({ logs: { all, failing, passing, bad }, defects }: VolumeReport): string {
  const others = [
    passing > 0 && `${numeral(passing)} without fails`,
    bad > 0 && `${numeral(bad)} bad`,
  ].filter(Boolean);
  const rest = others.length > 0 ? `; of ${counted(all, "log")}, ${others.join(" and ")}` : "";
  return `${counted(defects, "defect")} in ${counted(failing, "failing chip")}${rest}`;
}

/** The first column is flush left, and the others flush right. */
export function columns(rows: string[][]): string[] {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  return rows.map((row) =>
    `  ${row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join("   ")}`.trimEnd(),
  );
}

export function paragraphs(findings: readonly Finding[], ...sections: string[][]): string {
  return [capFindings(findings, MOST_LISTED, "Use --json.").map(formatFinding), ...sections]
    .flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : []))
    .join("\n");
}

function section(title: string, lines: string[]): string[] {
  const more =
    lines.length > MOST_LISTED ? [`and ${numeral(lines.length - MOST_LISTED)} more; see --json`] : [];
  return lines.length > 0
    ? [title, ...[...lines.slice(0, MOST_LISTED), ...more].map((line) => `  ${line}`)]
    : [];
}

export function formatVolume(report: VolumeReport): string {
  const { mix, nets, cellTypes, badLogs, defects } = report;
  const table = columns([
    ["", "share", "margin", "likeliest for"],
    ...DEFECT_TYPES.map((type) => {
      const { share, margin, likeliest } = mix[type];
      return [TYPE_NAMES[type], inPercent(share), `± ${margin.toFixed(1)}`, numeral(likeliest)];
    }),
  ]);
  const hotNets = nets.map((hot) => {
    const alike = hot.alike.length > 0 ? `; or ${listed(hot.alike.map(({ net }) => net))}` : "";
    return `${hot.file}:${hot.line}:${hot.column}: ${hot.net} (${TYPE_NAMES[hot.type]}${alike}): ${describeExcess(hot)}`;
  });
  const isUniform = defects > 0 && nets.length + cellTypes.length === 0;
  return paragraphs(
    report.findings.filter(({ rule }) => rule !== "systematic-defect"),
    [`${report.circuit.top}: ${describeLogs(report)}`, ...(defects > 0 ? table : [])],
    section("Nets that fail more than their share:", hotNets),
    section(
      "Cell types that fail more than their share:",
      cellTypes.map((hot) => `${hot.cellType}: ${describeExcess(hot)}`),
    ),
    isUniform ? ["No net or cell type fails more than its share."] : [],
    section(
      "Bad logs, which are left out:",
      badLogs.map(({ log, cause }) => `${log}: ${cause}`),
    ),
    report.notes,
  );
}

export function formatPopulation(
  { circuit, findings }: Pick<VolumeReport, "circuit" | "findings">,
  { folder, counts, systematic, chips }: Population,
): string {
  const rows = Object.entries(counts).map(([kind, count]) => [kind, numeral(count)]);
  if (systematic) rows.push([`systematic: ${systematic.description}`, numeral(systematic.chips)]);
  return paragraphs(findings, [
    `${circuit.top}: the logs of ${counted(chips.length, "failing chip")} are in ${folder}`,
    ...columns(rows),
  ]);
}

export function formatDppm(report: DppmReport): string {
  const { original, selected, virtualChips, mix } = report;
  const sets = selected ? [original, selected] : [original];
  const row = (
    label: string,
    valueOf: (set: Quality) => number,
    format: (value: number) => string,
    withChange = true,
  ) => {
    const [before, after] = sets.map(valueOf);
    const change = (100 * (after - before)) / before;
    const changes = selected
      ? [withChange && before > 0 ? `${change > 0 ? "+" : ""}${inPercent(change)}` : ""]
      : [];
    return [label, ...sets.map((set) => format(valueOf(set))), ...changes];
  };
  const share = (value: number) => `${value.toFixed(2)}%`;
  const table = columns([
    ...(selected ? [["", "original", "selected", "change"]] : []),
    row("patterns", ({ patterns }) => patterns, numeral, false),
    row("stuck-at test coverage", ({ coverage }) => coverage, percent, false),
    row(
      "DPPM",
      ({ dppm }) => dppm,
      (dppm) => (dppm < 10 ? dppm.toFixed(1) : numeral(Math.round(dppm))),
    ),
    row("defects that escape", ({ escaping }) => escaping.all, share),
    ...DEFECT_TYPES.filter((type) => mix[type] > 0).map((type) =>
      row(
        `  ${TYPE_NAMES[type]}, ${inPercent(mix[type])} of the mix`,
        ({ escaping }) => escaping[type]!,
        share,
      ),
    ),
    ...(virtualChips
      ? [
          row(`of ${counted(virtualChips.count, "virtual chip")}, pass`, ({ escapes }) => escapes!, numeral),
          row("  though some pattern fails them", ({ escapes }) => escapes! - virtualChips.hidden, numeral),
        ]
      : []),
  ]);
  const origins = selected && [
    `${numeral(selected.origins.original)} as they were`,
    ...(selected.poolSize > 0
      ? [`${numeral(selected.origins.pool)} from a pool of ${numeral(selected.poolSize)}`]
      : []),
    `${numeral(selected.origins.refilled)} refilled`,
  ];
  return paragraphs(
    report.findings,
    [`${report.circuit.top}: at a yield of ${Number((100 * report.yield).toFixed(4))}%`, ...table],
    origins ? [`Wrote the tests to ${selected.output}: ${listed(origins)}.`] : [],
    report.notes,
  );
}
