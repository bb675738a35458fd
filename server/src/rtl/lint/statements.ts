/** The redundancy that the text alone proves: an assignment that a later one always overrides, equal branches, and terms that cancel. */
import { problem, remark, type Problem } from "../../formats/problem";
import { walk, type Syntax } from "../../formats/rtl/syntax-tree";
import { Mark } from "../../formats/rtl/text";
import { has, namesRead, partsOf } from "../outline";
import type { Judge } from "./judge";
import { armsOf, conditionOf, isChoice, statementsIn } from "./written";

type Found = Problem<"redundant-fault"> & { unnecessary?: boolean };

const isAssignment = ({ type, children }: Syntax) =>
  /^ASSIGN_(EQ|LE)$/.test(type) && children[0].type === "IDENTIFIER";

export function overriddenAssignments(judge: Judge): Found[] {
  const { written, provenance } = judge;
  const found = new Map<Syntax, Found>();
  for (const block of written.nodes) {
    if (block.type !== "BLOCK" || written.parentOf(block)!.type === "BLOCK") continue;
    const statements = statementsIn(block);
    statements.forEach((last, position) => {
      if (!isAssignment(last) || !written.isOwn(last) || written.marksOf(last) & Mark.Conditional) return;
      const [target] = last.children;
      if (!target.children.every((index) => provenance.isStatic(index) && !provenance.isAdjustable(index)))
        return;
      for (const loser of overriddenBy(judge, last, statements.slice(0, position))) {
        const message = `This assignment never matters: line ${written.lineOf(last)} always overrides it.`;
        const related = [remark(written.spanOf(last), "This comes later, and wins.")];
        if (!found.has(loser))
          found.set(loser, {
            ...problem("redundant-fault", written.spanOf(loser), message, related),
            unnecessary: true,
          });
      }
    });
  }
  return [...found.values()];
}

function overriddenBy({ written, provenance }: Judge, last: Syntax, earlier: Syntax[]): Syntax[] {
  const [target] = last.children;
  const spelling = (node: Syntax) => written.tokensOf(node).join(" ");
  const [name] = partsOf(target.name);
  const isRead = (statement: Syntax) => {
    const targets: Syntax[] = [];
    walk(statement, (node) => void (isAssignment(node) && targets.push(node.children[0])));
    return has(statement, /^[TF]CALL$/) || namesRead(statement, targets).includes(name);
  };
  // With delays that differ, both values are seen in simulation.
  const isDelayed = (node: Syntax) => {
    const tokens = written.text.tokens.slice(node.at!.first, last.at!.last);
    const delays = tokens.flatMap((token, at) => (token === "#" ? `${tokens[at - 1]}${tokens[at + 1]}` : []));
    return (
      delays.length > 0 &&
      !(
        delays.every((each) => each === delays[0]) &&
        [node, last].every((each) => written.tokensOf(each).join("").includes("<=#"))
      )
    );
  };
  const losers: Syntax[] = [];
  let after = last;
  for (const statement of earlier.toReversed()) {
    if (last.type === "ASSIGN_EQ" && isRead(after)) break;
    if (last.type === "ASSIGN_EQ" && !isAssignment(statement) && isRead(statement)) break;
    walk(statement, (node) => {
      if (node.type !== last.type || !isAssignment(node) || !written.isOwn(node) || isDelayed(node)) return;
      const [own, value] = node.children;
      const isCovered =
        own.name === target.name && (target.children.length === 0 || spelling(own) === spelling(target));
      const isDefault = node === statement && (provenance.isStatic(value) || value.type === "IDENTIFIER");
      if (isCovered && !isDefault && !provenance.isStatic(own)) losers.push(node);
    });
    after = statement;
  }
  return losers;
}

/**
 * The last branch of a chain is often spelt out though it equals the default, and so is each row of a state table. An
 * asynchronous load differs from the clock's in when it acts.
 */
export function equalBranches({ written, provenance }: Judge, explained: ReadonlySet<Syntax>): Found[] {
  return written.nodes.filter(isChoice).flatMap((choice) => {
    const condition = conditionOf(choice);
    const [first, second] = armsOf(choice);
    if (!second || explained.has(condition) || !written.isOwn(condition) || provenance.isStatic(condition))
      return [];
    if (written.previousInChain(choice) || written.marksOf(choice) & Mark.Conditional) return [];
    const around = [...written.ancestors(choice)];
    const values = statementsIn(first).map((each) => (isAssignment(each) ? each.children[1] : each));
    const isState = values.every((value) => provenance.isStatic(value) && provenance.marksOf(value) !== 0);
    if (isState && around.some((outer) => outer.type === "CASE" && !isChoice(outer))) return [];
    const edges = around.flatMap(({ children }) =>
      children.filter(({ type }) => /^(POS|NEG)EDGE$/.test(type)),
    );
    if (edges.some((edge) => namesRead(condition).includes(edge.children[0].name))) return [];
    const [one, other] = [first, second].map((arm) =>
      statementsIn(arm)
        .map((statement) => spelt(statement))
        .join(";"),
    );
    function spelt(node: Syntax): string {
      // Two macros may have one value today.
      return written.marksOf(node) & Mark.Named ? written.sourceOf(node) : written.tokensOf(node).join(" ");
    }
    if (one === "" || one !== other || !sameShape(statementsIn(first), statementsIn(second))) return [];
    return problem(
      "redundant-fault",
      written.spanOf(condition),
      "This condition never matters: both branches are the same.",
    );
  });
}

/** The same signal twice in one chain of XORs. */
export function cancellingTerms({ written, provenance }: Judge): Found[] {
  // A front end may write an XOR only to say what a statement reads.
  if (written.text.outline) return [];
  const isXor = (node?: Syntax) => node?.type === "BIT_XOR";
  const termsOf = (node: Syntax): Syntax[] => (isXor(node) ? node.children.flatMap(termsOf) : [node]);
  return written.nodes.flatMap((node) => {
    const terms =
      isXor(node) && !isXor(written.parentOf(node)) && written.marksOf(node) === 0 ? termsOf(node) : [];
    const names = terms.filter((term) => term.type === "IDENTIFIER" && !provenance.isStatic(term));
    const again = names.find((term, at) => names.slice(0, at).some((other) => sameShape([term], [other])));
    if (!again) return [];
    return problem(
      "redundant-fault",
      written.spanOf(again),
      `${written.quoted(again)} is in this XOR twice, and so cancels out.`,
    );
  });
}

/** A node's place may leave out its first or last operator. */
function sameShape(some: Syntax[], others: Syntax[]): boolean {
  const isSame = (node: Syntax, at: number) =>
    node.type === others[at].type &&
    node.flags === others[at].flags &&
    (node.name === others[at].name || node.name[0] === "$") &&
    sameShape(node.children, others[at].children);
  return some.length === others.length && some.every(isSame);
}
