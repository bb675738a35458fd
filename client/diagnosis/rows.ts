/** A diagnosis as the rows of its view. All their text is plain. */
import { basename } from "node:path";
import { formatFault } from "../../server/src/faults/names";
import { counted, listed, numeral } from "../../server/src/formats/wording";
import type {
  CandidateEntry,
  DiagnoseReport,
  Evidence,
  SiteEntry,
  SuspectEntry,
  VertexEntry,
} from "../../server/src/jobs/diagnosis-api";
import { describeEvidence, describeFails } from "../../server/src/jobs/diagnosis-text";
import type { DistinguishReport, ProbeConclusion, SuspectGroup } from "../../server/src/jobs/narrowing-api";
import type { LineEntry, StuckLinesReport } from "../../server/src/jobs/stuck-lines/api";
import { describeLine, isOpen, lineName, summarizeLines } from "../../server/src/jobs/stuck-lines/text";
import type { Diagnosis, InjectedDefect } from "../../server/src/lsp/diagnosis-protocol";
import type { Mark } from "./marks";
import { METHODS } from "./method-picker";
import { forEditor, nameOf, verdictOn } from "./wording";

export interface Row {
  label: string;
  description?: string;
  tooltip?: string[];
  /** A codicon, and perhaps a colour of the theme. */
  icon?: [name: string, colour?: string];
  mark?: Mark;
  children?: Row[];
  isOpen?: boolean;
}

/** A candidate with more suspects starts closed, unless it leads. */
const FEW_SUSPECTS = 3;
const GOOD = "testing.iconPassed";
const DOUBTFUL = "list.warningForeground";

const GROUPS: Record<SuspectGroup["status"], Pick<Row, "label" | "icon">> = {
  alone: { label: "Told apart from the rest", icon: ["check", GOOD] },
  proved: { label: "Proved indistinguishable", icon: ["link"] },
  unresolved: { label: "Unresolved", icon: ["question", DOUBTFUL] },
};

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const placeOf = ({ file, line }: SiteEntry) => `${basename(file)}:${line}`;

/** For a narrow side bar. The tooltip has all three counts. */
function briefly({ explained, missed, contradicted }: Evidence): string {
  if (missed + contradicted === 0) return `${counted(explained, "fail")} explained exactly`;
  const counts = Object.entries({ explained, missed, contradicted }).filter(([, count]) => count > 0);
  return counts.map(([word, count]) => `${numeral(count)} ${word}`).join(", ");
}

export function rowsOf({ setup, report, distinction, conclusion }: Diagnosis): Row[] {
  if (!report) return [];
  const { candidates, multiplet, coverForest, stuckLines } = report;
  return [
    ...(setup.virtual?.defects ?? []).map((defect) => injectedRow(defect, candidates)),
    ...(conclusion ? [conclusionRow(conclusion)] : []),
    ...(distinction ? [distinctionRow(distinction)] : []),
    ...(stuckLines ? lineRows(stuckLines) : []),
    ...(multiplet ? [multipletRow(multiplet, candidates)] : []),
    ...candidates.map((candidate) => candidateRow(candidate, report)),
    ...(coverForest ? [forestRow(coverForest)] : []),
  ];
}

export function markOf(candidate: CandidateEntry, suspect = candidate.suspects[0]): Mark {
  return suspectMark(suspect, `Candidate ${candidate.rank}: ${describeEvidence(candidate)}.`);
}

function suspectMark({ sites, description, refuted }: SuspectEntry, context: string): Mark {
  const doubt = refuted ? ["A passing pattern speaks against this."] : [];
  return { places: sites, label: description, details: [description, context, ...doubt] };
}

function candidateRow(candidate: CandidateEntry, { multiplet }: DiagnoseReport): Row {
  const { rank, model, description, suspects } = candidate;
  const leads = (multiplet?.ranks ?? [1]).includes(rank);
  const others = suspects.length - 1;
  return {
    label: `${rank}. ${capital(model)}`,
    description: briefly(candidate),
    tooltip: [
      others > 0
        ? `${description}, or ${numeral(others)} more that these patterns cannot tell from it`
        : description,
      describeEvidence(candidate),
    ],
    mark: markOf(candidate),
    children: suspects.map((suspect) => suspectRow(suspect, markOf(candidate, suspect))),
    isOpen: leads || suspects.length <= FEW_SUSPECTS,
  };
}

function suspectRow({ description, sites, refuted }: SuspectEntry, mark: Mark): Row {
  const siteRow = (site: SiteEntry): Row => ({
    label: site.sink === undefined ? site.net : `${site.net} → ${site.sink}`,
    description: placeOf(site),
    mark: { ...mark, places: [site, ...sites.filter((each) => each !== site)] },
  });
  return {
    label: description,
    description: [...(refuted ? ["refuted"] : []), ...sites.slice(0, 1).map(placeOf)].join(" · "),
    tooltip: mark.details,
    mark: sites.length > 0 ? mark : undefined,
    children: sites.length > 1 ? sites.map(siteRow) : undefined,
  };
}

function lineRows(report: StuckLinesReport): Row[] {
  if (report.verdict === "not-stuck-at") {
    const { multiplicity } = report;
    const description = multiplicity === "all" ? undefined : `on up to ${counted(multiplicity, "line")}`;
    return [{ label: "Not stuck-at", description, icon: ["close", DOUBTFUL] }];
  }
  const lineRow = (entry: LineEntry): Row => {
    const details = [describeLine(entry)];
    return {
      label: lineName(entry) + entry.stuck.map((value) => ` /${value}`).join(""),
      description: [...(entry.mayBeHidden ? ["or hidden"] : []), placeOf(entry)].join(" · "),
      tooltip: details,
      mark: { places: [entry], label: details[0], details },
    };
  };
  const having = (wanted: LineEntry["status"]) => report.lines.filter(({ status }) => status === wanted);
  const group = (label: string, count: number, children: Row[], icon: Row["icon"]): Row => ({
    label,
    description: counted(count, "line"),
    tooltip: [summarizeLines(report)],
    icon,
    children: children.length > 0 ? children : undefined,
  });
  const behind = having("possible").filter((entry) => !isOpen(entry));
  const possible = [
    ...having("possible").filter(isOpen).map(lineRow),
    ...(behind.length > 0
      ? [group("Out of sight, or behind another", behind.length, behind.map(lineRow), ["eye-closed"])]
      : []),
  ];
  return [
    { ...group("Located", report.located, having("located").map(lineRow), ["target"]), isOpen: true },
    group("Still possible", report.possible, possible, ["question", DOUBTFUL]),
    group("Cleared", report.cleared, having("cleared").map(lineRow), ["check", GOOD]),
  ];
}

function multipletRow(
  multiplet: NonNullable<DiagnoseReport["multiplet"]>,
  candidates: CandidateEntry[],
): Row {
  const members = candidates.filter(({ rank }) => multiplet.ranks.includes(rank));
  const label = `${listed(multiplet.ranks.map(String), 8)} together`;
  const details = [
    `The log looks like ${counted(multiplet.ranks.length, "defect")}: ${members.map((each) => each.description).join("; ")}`,
    describeEvidence(multiplet),
  ];
  const places = members.flatMap(({ suspects }) => suspects[0].sites);
  return {
    label,
    description: briefly(multiplet),
    tooltip: details,
    icon: ["layers", DOUBTFUL],
    mark: { places, label: `candidates ${label}`, details },
  };
}

function injectedRow(defect: InjectedDefect, candidates: CandidateEntry[]): Row {
  const { text, candidate } = verdictOn(defect, candidates);
  const suspects = candidate?.suspects ?? [];
  const suspect =
    suspects.find(({ defects }) => defects.join() === defect.defects.join()) ??
    suspects.find(({ sites }) => sites.some(({ net }) => defect.nets.includes(net)));
  const mark = candidate && markOf(candidate, suspect);
  return {
    label: `Injected: ${defect.description}`,
    tooltip: [`This virtual chip really has: ${defect.description}`, "The diagnosis does not know it."],
    icon: ["beaker"],
    children: [{ label: text, icon: candidate ? ["check", GOOD] : ["close", DOUBTFUL], mark }],
    isOpen: true,
  };
}

function distinctionRow({ groups, skipped, patterns, output, notes }: DistinguishReport): Row {
  const groupRow = (look: Pick<Row, "label" | "icon">, suspects: SuspectEntry[]): Row => ({
    ...look,
    description: counted(suspects.length, "suspect"),
    children: suspects.map((suspect) => suspectRow(suspect, suspectMark(suspect, `${look.label}.`))),
    isOpen: suspects.length <= 2 * FEW_SUSPECTS,
  });
  const alone = groups.filter(({ status }) => status === "alone").flatMap(({ suspects }) => suspects);
  return {
    label: patterns > 0 ? counted(patterns, "distinguishing pattern") : "No distinguishing patterns",
    description: output && basename(output),
    tooltip: notes.length > 0 ? notes.map(forEditor) : undefined,
    icon: ["git-compare"],
    children: [
      ...(alone.length > 0 ? [groupRow(GROUPS.alone, alone)] : []),
      ...groups.flatMap(({ status, suspects }) =>
        status === "alone" ? [] : groupRow(GROUPS[status], suspects),
      ),
      ...(skipped.length > 0 ? [groupRow({ label: "Not compared", icon: ["dash"] }, skipped)] : []),
    ],
    isOpen: true,
  };
}

function forestRow(vertices: VertexEntry[]): Row {
  const rows = vertices.map(({ patterns, faults }) => ({
    label: counted(patterns.length, "pattern"),
    description: listed(patterns.map(String), 8),
    children: faults.map((fault): Row => ({
      label: formatFault(fault),
      description: fault.refuted ? "refuted" : undefined,
    })),
  }));
  const roots: Row[] = [];
  vertices.forEach(({ parent }, at) => (parent === undefined ? roots : rows[parent].children).push(rows[at]));
  return { label: "Cover forest", icon: ["list-tree"], children: roots };
}

export function conclusionMark(conclusion: ProbeConclusion): Mark {
  return { places: [conclusion], label: `probing ends at ${conclusion.name}`, details: [conclusion.text] };
}

function conclusionRow(conclusion: ProbeConclusion): Row {
  const { name, text, suspects } = conclusion;
  return {
    label: `Probing ends at ${name}`,
    tooltip: [text],
    icon: ["target", GOOD],
    mark: conclusionMark(conclusion),
    children: suspects.map((suspect) => suspectRow(suspect, suspectMark(suspect, text))),
    isOpen: true,
  };
}

/** What is above the rows, where text can wrap. */
export function headingOf({ log, state, reason, setup, report, conclusion }: Diagnosis): string {
  if (state === "running") return "Diagnosing…";
  if (state === "outdated") return `Outdated: ${reason} Diagnose again to go to the suspects.`;
  if (!report) return reason ?? "";
  const retests = setup.retests?.length ? ` and ${counted(setup.retests.length, "retest")}` : "";
  const method = report.method === "pipeline" ? "" : `, by ${METHODS[report.method].label.toLowerCase()}`;
  const inputs = `${nameOf(setup.netlist!)} with ${nameOf(setup.patterns!)}${retests}${method}`;
  const injected = setup.virtual?.defects.map(({ description }) => description).join("; ");
  const probed = conclusion ? [`Probing: ${conclusion.text}`] : [];
  const truth = injected ? [`Really injected: ${injected}.`] : [];
  return [
    `${nameOf(log)} has ${describeFails(report)} (${inputs}).`,
    ...truth,
    ...probed,
    ...report.notes.map(forEditor),
  ].join(" ");
}
