/** Words that the view and the dialogues of diagnosis share. */
import { posix } from "node:path";
import * as vscode from "vscode";
import { listed } from "../../server/src/formats/wording";
import type { CandidateEntry } from "../../server/src/jobs/diagnosis-api";
import type { InjectedDefect } from "../../server/src/lsp/diagnosis-protocol";

export const nameOf = (uri: string) => posix.basename(vscode.Uri.parse(uri).path);

/** Jobs give advice in the command line's terms. */
export function forEditor(text: string): string {
  return text
    .replace(/(?:Use|Try) (?:'faultlens probe )?--by (\w+)'?/g, "Try the guided probe by $1")
    .replace(
      /with --threshold (\S+), or allow for several faults with --max-faults\. A low --c2/,
      "to $1 in the options, or allow for several faults there. A low weight of a passing pattern",
    )
    .replace("--method deduction", "The method Deduction")
    .replace("--conflict-limit", "faultlens.conflictLimit");
}

/** How well the diagnosis did on a virtual chip's defect. Another model may name the right net. */
export function verdictOn(
  { defects, nets }: InjectedDefect,
  candidates: CandidateEntry[],
): { text: string; candidate?: CandidateEntry } {
  const same = candidates.find(({ suspects }) =>
    suspects.some((each) => each.defects.join() === defects.join()),
  );
  const near = candidates.find((candidate) => candidate.nets.some((net) => nets.includes(net)));
  if (!near) return { text: "Not among the candidates" };
  if (same === near) return { text: `Found as candidate ${near.rank}`, candidate: near };
  const named = listed(near.nets.filter((net) => nets.includes(net)));
  const exactly = same ? `, and ${same.rank} the defect` : "";
  return { text: `Candidate ${near.rank} names ${named}${exactly}`, candidate: near };
}
