/**
 * The top bits that a sum or a counter never reaches. A register's bound is proved by induction: its reset values are
 * within it, and from any value within it, with every other register free, so is the next (Sheeran, Singh and
 * Stålmarck, "Checking safety properties using induction and a SAT-solver", 2000, with one step).
 */
import { problem, type Problem } from "../../formats/problem";
import { bitsOf, isSignal, type Wire } from "../../formats/rtl/rtlil";
import { walk } from "../../formats/rtl/syntax-tree";
import { numeral, quote } from "../../formats/wording";
import { indexOf } from "../hardware";
import { not, TRUE, type Edge } from "../logic";
import { wordOf, type Word } from "../operators";
import type { Claim, Judge } from "./judge";
import type { Model } from "./model";
import { Sizing } from "./sizing";

/** One spare bit is a common margin. */
const MIN_BITS = 2;
const MAX_WIDTH = 48;

export function constantBits(judge: Judge): Problem<"constant-bits">[] {
  const { written, copies } = judge;
  const sizing = new Sizing(judge);
  const guesses = [...copies[0].module.wires.values()]
    .filter(
      (wire) =>
        isSignal(wire) && wire.width > MIN_BITS && wire.width <= MAX_WIDTH && sizing.isSizedByHand(wire),
    )
    .flatMap((wire) => boundsToTry(judge, wire).map((bound) => ({ wire, bound })));
  const least = new Map<Wire, number>();
  for (const { wire, bound } of judge.upheld(
    guesses,
    ({ wire, bound }) => atMost(wire.name, bound),
    "literal",
  ))
    least.set(wire, Math.min(bound, least.get(wire) ?? bound));
  return [...least].flatMap(([wire, bound]) => {
    const signal = written.outline.signals.find(({ name }) => name === wire.name);
    const bits = `${indexOf(wire, wire.width - 1)}:${indexOf(wire, bound.toString(2).length)}`;
    return signal
      ? problem(
          "constant-bits",
          signal,
          `Bits ${bits} of ${quote(signal.name)} are always 0: it never exceeds ${numeral(bound)}.`,
        )
      : [];
  });
}

/** All ones, and the numbers near those that stand beside the signal in the text. */
function boundsToTry({ written }: Judge, { name, width }: Wire): number[] {
  const bounds = new Set(Array.from({ length: width - MIN_BITS }, (_, bit) => 2 ** (bit + 1) - 1));
  for (const node of written.nodes) {
    const isBeside =
      node.type === "CASE"
        ? node.children[0].name === name
        : node.children.some((child) => child.name === name);
    if (!isBeside || !/^([LG][TE]|EQ|NE|MOD|CASE|ASSIGN\w*)$/.test(node.type)) continue;
    walk(node, ({ type, flags }) => {
      const value = type === "CONSTANT" ? parseInt(/bits='([01]+)'/.exec(flags)?.[1] ?? "", 2) : NaN;
      for (const bound of [value - 1, value, value + 1])
        if (bound > 0 && bound < 2 ** (width - MIN_BITS)) bounds.add(bound);
      return type !== "BLOCK";
    });
  }
  return [...bounds];
}

const atMost =
  (name: string, bound: number): Claim =>
  (model) => {
    const wire = model.module.wires.get(name);
    return wire ? [exceeds(model, wire, bound)] : [];
  };

function exceeds(model: Model, wire: Wire, bound: number): Edge {
  const { logic, drivers, operators } = model;
  const bits = bitsOf(wire);
  const isAbove = (word: Word) => operators.less(wordOf(bound, wire.width), word);
  const own = bits.flatMap((bit) => drivers.of(bit));
  if (own.length !== bits.length || bits.some((bit) => drivers.of(bit).length !== 1)) return TRUE;
  const registers = own.filter((driver) => driver.kind === "register");
  if (registers.length === 0) {
    const given = own.map((driver, at) => model.conditional(bits[at], driver));
    return given.every(({ when }) => when === TRUE) ? isAbove(given.map(({ value }) => value)) : TRUE;
  }
  if (registers.length < bits.length) return TRUE;
  const now = model.word(bits);
  const later = [
    registers.map(({ next }) => next),
    ...registers[0].resets.map((_, at) => registers.map(({ resets }) => resets[at].value)),
  ];
  const leaves = logic.and([not(isAbove(now)), logic.or(later.map((next) => isAbove(model.word(next))))]);
  const initial = bits.map((bit) => drivers.initial.get(bit));
  return logic.or([
    leaves,
    ...(initial.every((bit) => bit !== undefined) ? [isAbove(model.word(initial))] : []),
  ]);
}
