/** Where a module's statements and wires stand in its text. Verilog lets several share one keyword and semicolon. */
import type { Module, Name, Statement } from "../formats/netlist";
import { firstWhere } from "../runtime/bisection";
import { insertion, replacement, type TextEdit } from "../formats/text-edits";
import { DIRECTIONS } from "../formats/verilog/keywords";
import type { Run, TokenText } from "./token-text";

/** From a keyword or a cell's name to the semicolon; in BENCH, one definition. */
interface Sentence {
  run: Run;
  items: Run[];
  /** By item: a new keyword or cell name, or that it goes. */
  types: Map<number, string>;
  dropped: Set<number>;
}

export interface Place {
  sentence: Sentence;
  item: number;
}

export class ModuleText {
  private readonly sentences = new Map<number, Sentence | undefined>();
  /** The offsets at which an item can start. */
  private readonly anchors: Set<number>;
  /** The list that was last found. Some hold thousands of wires. */
  private recent = { from: 0, to: -1 };

  constructor(
    module: Module,
    readonly text: TokenText,
  ) {
    this.anchors = new Set([
      ...module.declarations.map(({ net }) => net.start),
      ...module.statements.flatMap((each) =>
        each.kind === "assign" ? each.output.start : "label" in each && each.label ? each.label.start : [],
      ),
    ]);
  }

  /** Nothing for text that a macro or an included file has a part in, and for what is no plain statement. */
  placeOf(statement: Statement): Place | undefined {
    const { text } = this;
    if (statement.kind === "flop" || !text.holds(statement)) return undefined;
    let head = text.indexAt(statement.kind === "instance" ? statement.module.start : statement.start);
    if (text.isBench) {
      const last =
        statement.kind === "assign" ? head : text.partner(head + (statement.kind === "lut" ? 2 : 1));
      const sentence = newSentence([head - 2, last], [[head - 2, last]]);
      this.sentences.set(head, sentence);
      return { sentence, item: 0 };
    }
    if (statement.kind === "assign" && !["assign", "wire"].includes(text.words[head])) return undefined;
    if (statement.kind === "gate") head = this.back(head, statement.type);
    return this.placeIn(head, statement.kind === "assign" ? statement.output.start : statement.end - 1);
  }

  placeOfWire(net: Name): Place | undefined {
    const { text } = this;
    if (text.isBench || !text.holds(net)) return undefined;
    const head = this.back(text.indexAt(net.start), "wire");
    return DIRECTIONS.has(text.words[head - 1]) ? undefined : this.placeIn(head, net.start);
  }

  /** The edits for the items that were dropped or given another type. */
  edits(): TextEdit[] {
    const sentences = [...this.sentences.values()].filter((sentence) => sentence !== undefined);
    const isGone = ({ items, dropped }: Sentence) => dropped.size === items.length;
    return [
      ...this.text.dropStatements(sentences.filter(isGone).map(({ run }) => run)),
      ...sentences.flatMap((sentence) => (isGone(sentence) ? [] : this.editsOf(sentence))),
    ];
  }

  /** Where the type changes along a list, the list is split. */
  private editsOf({ run: [head], items, types, dropped }: Sentence): TextEdit[] {
    if (types.size + dropped.size === 0) return [];
    const { text } = this;
    const edits = text.dropItems(items, (item) => dropped.has(item));
    const kept = [...items.keys()].filter((item) => !dropped.has(item));
    const typeOf = (item: number) => types.get(item) ?? text.words[head];
    const delay = items[0][0] > head + 1 ? `${text.slice(text.spanOf(head + 1, items[0][0] - 1))} ` : "";
    kept.forEach((item, at) => {
      if (typeOf(item) === (at === 0 ? text.words[head] : typeOf(kept[at - 1]))) return;
      const isTight = text.spanOf(head).end === text.spanOf(head + 1).start && !/^\w+$/.test(typeOf(item));
      if (at === 0) edits.push(replacement(text.spanOf(head), typeOf(item) + (isTight ? " " : "")));
      else {
        edits.push(replacement(text.spanOf(items[kept[at - 1]][1] + 1), ";"));
        edits.push(insertion(text.spanOf(items[item][0]).start, `${typeOf(item)} ${delay}`));
      }
    });
    return edits;
  }

  /** The keyword that opens the list, or -1. */
  private back(from: number, keyword: string): number {
    const { words } = this.text;
    if (from >= this.recent.from && from <= this.recent.to && words[this.recent.from] === keyword)
      return this.recent.from;
    let at = from;
    while (at >= 0 && words[at] !== keyword && words[at] !== ";") at--;
    if (words[at] !== keyword) return -1;
    this.recent = { from: at, to: words.indexOf(";", at) };
    return at;
  }

  private placeIn(head: number, offset: number): Place | undefined {
    if (head < 0) return undefined;
    if (!this.sentences.has(head)) this.sentences.set(head, this.read(head));
    const sentence = this.sentences.get(head);
    if (!sentence) return undefined;
    const token = this.text.indexAt(offset);
    return { sentence, item: firstWhere(sentence.items.length, (item) => sentence.items[item][1] >= token) };
  }

  private read(head: number): Sentence | undefined {
    const { text } = this;
    const items = text.items(head + 1);
    const last = items.at(-1)![1] + 1;
    if (text.words[last] !== ";" || text.words.slice(head, last).some((word) => word[0] === "`"))
      return undefined;
    // The first item comes after any range, strength, delay or parameters.
    const [first] = items;
    while (first[0] < first[1] && !this.anchors.has(text.spanOf(first[0]).start)) first[0]++;
    if (text.words[first[0]] === ")") first[0] = text.partner(first[0]);
    return newSentence([head, last], items);
  }
}

const newSentence = (run: Run, items: Run[]): Sentence => ({
  run,
  items,
  types: new Map(),
  dropped: new Set(),
});
