/** Says why each untestable finding that `fix` leaves is left. */
import { faultPin } from "../faults/fault-list";
import type { Observation } from "../findings/finding";
import type { LeftReason } from "./fix-api";
import type { Survey } from "./fix-draft";

export function explainLeft({ round, closures, library }: Survey): (finding: Observation) => LeftReason {
  const editables = new Map(
    round.editors(() => true).flatMap(({ editables }) => editables.map((each) => [each.statement, each])),
  );
  const closureByName = new Map(Array.from(closures, ([{ name }, closure]) => [name.name, closure]));
  const { circuit } = round.lines;
  return (finding) => {
    if (round.isWaived(finding)) return "waived";
    const { statement, module } = round.ownerOf(finding) ?? {};
    if (!statement || !module) return "port";
    const cell = statement.kind === "instance" ? library.cellOf(statement) : undefined;
    if (statement.kind === "flop" || (typeof cell === "object" && cell.storage)) return "flop";

    const closure = closures.has(module) ? closures.get(module) : "otherFile";
    const faults = round.faultsAt(finding);
    if (finding.rule === "multi-line-redundancy")
      return closure ?? (faults.length > 2 ? "shared" : "unproved");

    const stems = faults.filter((fault) => faultPin(circuit, fault) < 0);
    const holdsForAll = (lines: number[]) =>
      [0, 1].some(
        (stuck) =>
          lines.length > 0 && lines.every((fault) => (fault & 1) !== stuck || round.isUntestable(fault)),
      );
    if (!holdsForAll(stems) && !holdsForAll(faults.filter((fault) => !stems.includes(fault))))
      return "shared";
    if (closure) return closure;
    const inner = statement.kind === "instance" ? closureByName.get(statement.module.name) : undefined;
    if (round.isConstant(finding)) return inner ?? "constant";
    if (statement.kind === "instance" && !cell) return "port";
    const editable = editables.get(statement);
    if (!editable) return "unsupported";
    if (finding.rule === "unused-logic") return "port";
    if (cell && editable.reads.some((read) => round.isConstant(read))) return "noSmallerCell";
    if (![...editable.reads, ...editable.drives].some(({ start }) => start === finding.start))
      return "unsupported";
    return faults.length > 2 ? "shared" : "unproved";
  };
}
