/**
 * From one log to what it says of each of its defects: how likely each behaviour makes it, and where it may be.
 * Nothing here depends on another log.
 *
 * One defect flips one line in a pattern, so tracing and a few signatures give every place that fits. Only a log
 * that no single place explains goes through the whole pipeline, which splits it into defects.
 */
import { isExact, type Candidate, type FailingChip } from "../diagnosis/chip";
import { weigh } from "../diagnosis/evidence";
import { NetValues } from "../diagnosis/net-values";
import { diagnose } from "../diagnosis/pipeline";
import { Signatures } from "../diagnosis/signatures";
import { rankLines, sampleFails } from "../diagnosis/tracing";
import { linesOf } from "../faults/defects";
import { createPatterns } from "../formats/patterns";
import { forEachEffect } from "../simulation/effects";
import { rowsOf } from "../simulation/pattern-set";
import type { Stimulus } from "../simulation/stimulus";
import type { Member } from "../simulation/team";
import { Likelihoods, type Chances, type LineView } from "./likelihood";
import type { Sites } from "./sites";
import { Behaviour, DEFECT_TYPES, PRIOR, sumByType, TYPE_OF } from "./types";

/** Small, and plain JSON. */
export interface Clue {
  /** For each behaviour, the chance that it gives these fails, as a share of the highest. */
  chances: number[];
  /** Rows of `ROW`, likeliest first: a net, then for each type the thousandths of its chance that involve the net. */
  nets: number[];
}

export const ROW = 1 + DEFECT_TYPES.length;
const MOST_NETS = 48;
/** Of the whole chance. A net with less is left out. */
const LEAST_SHARE = 0.002;
const CANDIDATES = 10;

export class Classifier {
  private readonly values: NetValues;

  constructor(
    private readonly sites: Sites,
    member: Member,
    stimulus: Stimulus,
  ) {
    this.values = new NetValues(member, stimulus);
  }

  /** The log must have fails. */
  classify(chip: FailingChip): Clue[] {
    const isChainBroken = chip.log.flushFails.some((fails) => fails.length > 0);
    const single = isChainBroken ? undefined : this.asOneDefect(chip);
    if (single) return [single];
    const { candidates, multiplet } = diagnose(chip, { candidates: CANDIDATES });
    if (!multiplet) return [this.unclassified(chip, candidates.at(0))];
    const members = multiplet.candidates.map((index) => candidates[index]);
    const isInLogic = members.every(({ suspects }) => suspects[0].model !== "chain");
    const apartFrom = (others: Candidate[]) =>
      isInLogic ? this.asOneDefect(without(chip, others)) : undefined;
    const found = members.map((member) => apartFrom(members.filter((each) => each !== member)));
    // The pipeline may take the two nets of a bridge for two defects.
    for (let at = 0; at < members.length && members.length > 2; at++) {
      const [own, rest] = [found[at], found[at] && apartFrom([members[at]])];
      if (own && rest) return [own, rest];
    }
    // Lines that each explain a few patterns are more likely one defect that we have no model of.
    if (!isExact(multiplet) && !found.every(Boolean)) return [this.unclassified(chip, members[0])];
    return found.map((clue, at) => clue ?? this.unclassified(chip, members[at]));
  }

  private asOneDefect(chip: FailingChip): Clue | undefined {
    const { sites, values } = this;
    const signatures = new Signatures(chip);
    const { failing, bits } = signatures.table;
    const sample = sampleFails(signatures.table, bits);
    if (sample.length === 0) return undefined;
    // One net of a bridge is critical for half of the fails.
    const lines = rankLines(chip, sample)
      .filter(
        ({ line, critical }) => sites.has(line) && (sites.isStem(line) ? 2 : 1) * critical >= sample.length,
      )
      .map(({ line }) => line);
    const stems = lines.filter((line) => sites.isStem(line));
    values.load([
      ...lines.flatMap((line) => [sites.netOf(line), ...sites.coupledTo(line)]),
      ...stems.flatMap((net) => sites.aroundBridge(net)),
    ]);

    const likelihoods = new Likelihoods(sites, values, failing);
    const isStem = new Set(stems);
    const pairs = stems.flatMap((net) =>
      sites
        .neighborsOf(net)
        .filter((other) => (net < other || !isStem.has(other)) && likelihoods.mayBridge(net, other))
        .map((other) => [net, other]),
    );
    const viewed = [...new Set([...lines, ...pairs.flat()])];
    signatures.load(viewed.flatMap((line) => [2 * line, 2 * line + 1]));
    const views = new Map(viewed.map((line) => [line, viewOf(signatures, line)]));

    const tally = new Tally();
    for (const line of lines) {
      const { observed, explained } = views.get(line)!;
      if (failing.some((patterns, row) => patterns !== explained[row])) continue;
      tally.add([sites.netOf(line)], 1 / sites.lines.length, likelihoods.ofLine(line, observed));
      if (sites.isStem(line) && sites.inputsOf(line).length > 0)
        tally.add([line], sites.chanceOf("cell", line), likelihoods.ofCell(line, observed));
    }
    for (const pair of pairs) {
      for (const [victim, other] of [pair, pair.toReversed()]) {
        const chances = likelihoods.ofBridge(victim, other, views.get(victim)!, views.get(other)!);
        tally.add(pair, sites.bridgeChance(victim), chances);
      }
    }
    return tally.finish();
  }

  /** A place that has no neighbourhood here, such as a clock or a scan cell, or one that explains only some fails. */
  private unclassified(chip: FailingChip, candidate?: Candidate): Clue {
    const { circuit, log } = chip;
    const suspects = candidate?.suspects ?? [];
    const isStuck = suspects[0]?.model === "stuck-at" && isExact(weigh(chip, suspects[0].defects));
    const chances: Chances = [[isStuck ? Behaviour.Stuck : Behaviour.Erratic, 1]];
    const tally = new Tally();
    for (const {
      defects: [defect],
    } of suspects) {
      if (defect.kind !== "chain")
        tally.add(
          linesOf(defect).map((line) => this.sites.netOf(line)),
          1,
          chances,
        );
      else {
        const { flops } = log.chains[defect.chain];
        tally.add([circuit.primaryInputs + flops[Math.min(defect.cell, flops.length - 1)]], 1, chances);
      }
    }
    if (suspects.length === 0) tally.add([], 1, chances);
    return tally.finish()!;
  }
}

function viewOf(signatures: Signatures, line: number): LineView {
  const [low, high] = [signatures.of(2 * line).detected, signatures.of(2 * line + 1).detected];
  const [exactLow, exactHigh] = [signatures.exact(2 * line), signatures.exact(2 * line + 1)];
  return {
    observed: low.map((bits, row) => bits | high[row]),
    explained: exactLow.map((bits, row) => bits | exactHigh[row]),
  };
}

/** The chip, with every output masked wherever a flip of the other candidates' lines would show. */
function without(chip: FailingChip, others: readonly Candidate[]): FailingChip {
  const { circuit, member, log } = chip;
  const { width, count } = log.fails;
  const masked = createPatterns(width, count);
  if (log.stimulus.masked) masked.ones.set(log.stimulus.masked.ones);
  const patterns = new Int32Array(rowsOf(count)).fill(-1);
  const nodes = others.flatMap(({ suspects: [{ defects }] }) =>
    defects.flatMap((defect) => (defect.kind === "chain" ? [] : linesOf(defect))),
  );
  const flips = nodes.map((line) => ({
    node: line < circuit.type.length ? line : circuit.owner[line - circuit.type.length],
    patterns,
  }));
  forEachEffect(
    member,
    log.stimulus,
    flips,
    (_, row, column, bits) => (masked.ones[row * width + column] |= bits),
  );
  const fails = { width, count, ones: log.fails.ones.map((bits, at) => bits & ~masked.ones[at]) };
  return { ...chip, log: { ...log, fails, stimulus: { ...log.stimulus, masked } } };
}

/** Adds up the chances over all places. */
class Tally {
  private readonly chances = TYPE_OF.map(() => 0);
  private readonly byNet = new Map<number, number[]>();

  add(nets: readonly number[], placeChance: number, chances: Chances): void {
    for (const [behaviour, given] of chances) {
      const chance = placeChance * given;
      if (chance === 0) continue;
      this.chances[behaviour] += chance;
      for (const net of nets) {
        if (!this.byNet.has(net))
          this.byNet.set(
            net,
            DEFECT_TYPES.map(() => 0),
          );
        this.byNet.get(net)![TYPE_OF[behaviour]] += PRIOR[behaviour] * chance;
      }
    }
  }

  finish(): Clue | undefined {
    const highest = Math.max(...this.chances);
    if (highest === 0) return undefined;
    const ofType = sumByType(this.chances.map((chance, behaviour) => PRIOR[behaviour] * chance));
    const sum = (values: number[]) => values.reduce((so, value) => so + value);
    const nets = Array.from(this.byNet, ([net, parts]) => ({ net, parts, share: sum(parts) / sum(ofType) }))
      .filter(({ share }) => share >= LEAST_SHARE)
      .sort((a, b) => b.share - a.share || b.net - a.net)
      .slice(0, MOST_NETS);
    return {
      chances: this.chances.map((chance) => Number((chance / highest).toPrecision(3))),
      nets: nets.flatMap(({ net, parts }) => [
        net,
        ...parts.map((part, type) => part && Math.round((1000 * part) / ofType[type])),
      ]),
    };
  }
}
