/** Findings on multiple faults. Each is shown on all its lines, and links the others. */
import { stuckValue } from "../../faults/fault-list";
import { faultSpan, formatFault, nameFault } from "../../faults/names";
import type { Observation } from "../../findings/finding";
import type { RuleId } from "../../findings/rules";
import { MAX_RELATED, type Subject } from "../../findings/sites";
import { problem, remark } from "../../formats/problem";
import type { Span } from "../../formats/source";
import { counted, listed, quote } from "../../formats/wording";
import { stuckAtSites } from "../../multiple/stuck-at";
import type { Tuple } from "../../multiple/tuple";

const MOST_NAMED = 6;

/** Tuples hold targets, and a clock line's is a stand-in that the user never sees. */
export class TupleWords {
  private readonly shown: Map<number, number>;

  constructor(private readonly subject: Pick<Subject, "circuit" | "faultList">) {
    this.shown = stuckAtSites(subject.circuit, subject.faultList).named;
  }

  readonly nameOf = (fault: number): string =>
    formatFault(nameFault(this.subject.circuit, this.shown.get(fault) ?? fault));

  spanOf(fault: number): Span {
    return faultSpan(this.subject.circuit, this.shown.get(fault) ?? fault);
  }

  escapes(tuples: readonly Tuple[]): Observation[] {
    return this.onEachLine("escaped-fault", tuples, "escape", (tuple, names) =>
      tuple.length === 1
        ? `The patterns miss the stuck-at fault ${names}, which has a test.`
        : `The patterns miss ${names} together, though a test for that exists.`,
    );
  }

  redundancies(tuples: readonly Tuple[]): Observation[] {
    return this.onEachLine("multi-line-redundancy", tuples, "such set", (tuple) => {
      const ties = tuple.map((fault) => `${quote(this.nameOf(fault).slice(0, -3))} at ${stuckValue(fault)}`);
      return `No output changes if you hold ${listed(ties, MOST_NAMED)} together, though each is needed alone.`;
    });
  }

  /** A piece of text gets one finding, which words the first of its tuples and links the lines of them all. */
  private onEachLine(
    rule: RuleId,
    tuples: readonly Tuple[],
    noun: string,
    word: (tuple: Tuple, names: string) => string,
  ): Observation[] {
    const places = new Map<string, { span: Span; tuples: Set<Tuple>; others: Set<number> }>();
    for (const tuple of tuples) {
      for (const fault of tuple) {
        const span = this.spanOf(fault);
        const key = `${span.start} ${span.end}`;
        if (!places.has(key)) places.set(key, { span, tuples: new Set(), others: new Set() });
        const place = places.get(key)!;
        place.tuples.add(tuple);
        for (const other of tuple) if (other !== fault) place.others.add(other);
      }
    }
    return Array.from(places.values(), ({ span, tuples: [first, ...more], others }) => {
      const names = listed(first.map(this.nameOf).map(quote), MOST_NAMED);
      const rest = more.length > 0 ? ` This line is in ${counted(more.length, `more ${noun}`)}.` : "";
      const related = [...others]
        .slice(0, Math.max(MAX_RELATED, first.length))
        .map((other) => remark(this.spanOf(other), `With ${quote(this.nameOf(other))}.`));
      return problem(rule, span, word(first, names) + rest, related);
    });
  }
}
