/** The report's tables for spreadsheets. */
import { faultSpan, formatFault } from "../faults/names";
import { Reasons } from "../findings/reasons";
import { formatCsv } from "../formats/csv";
import { scopeOf } from "../reports/statistics";
import { detectionProbability } from "../testability/cop";
import { listReport } from "./report";
import type { Survey } from "./survey";

const FAULT_COLUMNS =
  "fault net sink pin stuck class status reason pattern chance module instance file line column".split(" ");
const FINDING_COLUMNS = "rule severity file line column endLine endColumn message".split(" ");

/** Every uncollapsed fault. */
export function faultTable({ design, analysis, root }: Survey): string {
  const { circuit, faultList, sources } = design;
  const { status, constants, chainTested, graded, cop } = analysis;
  const reasons = () => new Reasons(circuit, constants);
  const entries = listReport(design, { list: true }, { status, reasons, chainTested, first: graded?.first });
  const rows = entries.faultList!.map((entry, index) => {
    const fault = faultList.faults[index];
    const faultClass = faultList.classOf[fault];
    const { module, path } = scopeOf(circuit, fault);
    const { file, line, column } = sources.locate(faultSpan(circuit, fault));
    const chance = Number(detectionProbability(circuit, cop, faultList.targets[faultClass]).toPrecision(3));
    return [
      ...[formatFault(entry), entry.net, entry.sink, entry.pin, entry.stuck, faultClass],
      ...[entry.status, entry.reason, entry.chainTest ? "chain test" : entry.pattern, chance],
      ...[module, path, root.nameOf(file), line, column],
    ];
  });
  return formatCsv(FAULT_COLUMNS, rows);
}

export function findingTable({ report, root }: Survey): string {
  const rows = report.findings.map(({ rule, severity, file, line, column, endLine, endColumn, message }) => {
    return [rule, severity, root.nameOf(file), line, column, endLine, endColumn, message];
  });
  return formatCsv(FINDING_COLUMNS, rows);
}
