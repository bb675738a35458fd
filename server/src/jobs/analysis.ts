/** The main job's work: every fault's verdict, with the user's patterns graded first if there are any. */
import { classify, type Classification } from "../atpg/classify";
import { findConstants, type Constants, type ValueAnswers } from "../atpg/constant-nets";
import { dropIdleTests } from "../atpg/kept-tests";
import { carryOver, precedentOf, type Precedent } from "../atpg/reuse";
import { reaching } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin, NO_CLASS } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import {
  hardToTestFindings,
  openFindings,
  resistantFaults,
  untestableFindings,
} from "../findings/fault-findings";
import type { Observation } from "../findings/finding";
import { Reasons } from "../findings/reasons";
import { severityOf } from "../findings/rules";
import type { Patterns } from "../formats/patterns";
import type { Deadline } from "../runtime/deadline";
import { NEVER } from "../simulation/fault-simulation";
import { creditChainTest } from "../simulation/chain-test";
import type { Team } from "../simulation/team";
import { cop, type Cop } from "../testability/cop";
import { concernsDesigner, type Design } from "./design";
import { classifyInShares } from "./fault-shares";
import type { JobContext } from "./job";
import { gradeFile } from "./grade-file";
import type { PatternFile } from "./pattern-files";

/** The arrays are by fault class. */
export interface Analysis extends Classification {
  /** The user's patterns, and for each class the first that detects it, or `NEVER`. */
  graded?: { patterns: Patterns; starts: number[]; first: Int32Array; mismatches: number };
  /** Detected by shifting the chain test through, and by no pattern. */
  chainTested: Uint8Array;
  constants: Constants;
  cop: Cop;
  resistant: Uint8Array;
  observations: Observation[];
  /** Only with `willBeEdited`. */
  precedent?: Precedent;
}

export interface AnalysisOptions {
  patternFile?: PatternFile;
  /** Whether a chain test goes with the patterns. By default it does, unless a pattern file has none. */
  chainTest?: boolean;
  /** Whether this is the work that the job's shards divide. */
  isSharded?: boolean;
  /** Once it has passed, the open faults are aborted. */
  deadline?: Deadline;
  /** Leave `tests` empty. */
  verdictsOnly?: boolean;
  /** Whether to leave a precedent, and of the tests only those that some fault needs. */
  willBeEdited?: boolean;
  /** From an analysis of earlier text. It saves work and changes no verdict. */
  precedent?: Precedent;
  /**
   * Hears, after each round, of a way to get the findings on the faults that are settled so far. Those on
   * hard-to-test faults are many and can wait, so they are left out.
   */
  onRound?: (soFar: () => Observation[]) => void;
  /** The same, once the faults nearest the edit are settled. */
  onNearSettled?: (soFar: () => Observation[]) => void;
}

/** In place of a `Status`, for a fault that no finding may speak of yet. */
const PENDING = 0xff;

export async function analyzeDesign(
  design: Design,
  team: Team,
  context: JobContext<never>,
  options: AnalysisOptions = {},
): Promise<Analysis> {
  const { circuit, faultList, settings } = design;
  const {
    patternFile,
    precedent,
    onRound,
    onNearSettled,
    chainTest = patternFile?.hasChainTest ?? true,
  } = options;
  const { representatives, targets } = faultList;
  const total = targets.length;
  const grades = patternFile && (await gradeFile(design, team, patternFile, context));
  const status = grades?.status.slice() ?? new Uint8Array(total);
  const open = targets
    .map((_, index) => index)
    .filter((index) => (status[index] as Status) !== Status.Detected);

  const merge = (verdicts: Uint8Array) => {
    verdicts.forEach((found: Status, at) => {
      // What is proved of a clock line's stand-in is not proved of the line.
      const verdict =
        found === Status.Untestable && targets[open[at]] !== representatives[open[at]]
          ? Status.Constrained
          : found;
      const graded: Status = grades?.status[open[at]] ?? Status.Undetected;
      const gradeStands = grades && (verdict === Status.Detected || graded === Status.PossiblyDetected);
      status[open[at]] = gradeStands && verdict !== Status.Untestable ? graded : verdict;
    });
    return status;
  };
  const faults = open.map((index) => targets[index]);
  const kept = precedent && carryOver(precedent, circuit, faults, settings);
  const answers = kept?.answers ?? new Uint8Array(2 * circuit.type.length);
  const constantsNow = constantFinder(design, team, answers);
  const onGates = (find: () => Observation[]) =>
    design.rtl?.netlists.length === 0 && design.rtl.lowered.length > 0
      ? []
      : find().filter((each) => concernsDesigner(design, each));
  const explain = (verdicts: Uint8Array, constants: Constants) => [
    ...design.observations,
    ...(grades?.observations ?? []),
    ...onGates(() => untestableFindings(design, verdicts, new Reasons(circuit, constants))),
    ...openFindings(design, verdicts, options.deadline?.passed).filter((each) =>
      concernsDesigner(design, each),
    ),
  ];
  const awaitsChainTest = chainTest && circuit.chains.length > 0;
  const soFar = (verdicts: Uint8Array) => () => {
    const settled = merge(verdicts).slice();
    for (let at = 0; at < open.length; at++) {
      const verdict: Status = verdicts[at];
      const mayChange = awaitsChainTest && (settled[open[at]] as Status) !== Status.Untestable;
      if (verdict === Status.Undetected || mayChange) settled[open[at]] = PENDING;
    }
    return explain(settled, constantsNow(settled));
  };

  const compute = (own: Int32Array) =>
    classify(team, own, {
      ...settings,
      verdictsOnly: options.verdictsOnly,
      deadline: options.deadline,
      start: kept?.start,
      onNearSettled: (verdicts) => onNearSettled?.(soFar(verdicts)),
      onRound(phase, left, verdicts) {
        context.progress({ phase, done: total - left, total });
        onRound?.(soFar(verdicts));
      },
    });
  const found = await (options.isSharded
    ? classifyInShares(context, design, { faults, compute })
    : compute(faults));
  if (options.willBeEdited) found.tests = dropIdleTests(found.tests, found.test);
  merge(found.status);
  const test = new Int32Array(total).fill(NEVER);
  found.test.forEach((index, at) => (test[open[at]] = index));
  const chainTested = chainTest
    ? await creditChainTest(circuit, team, targets, status)
    : new Uint8Array(total);
  team.rest();

  const constants = constantsNow(status);
  const chances = cop(circuit);
  const resistant = resistantFaults(design, status, chances, settings.hardToTestBelow);
  const observations = explain(status, constants).concat(
    severityOf("hard-to-test", settings.rules) === "off"
      ? []
      : onGates(() => hardToTestFindings(design, resistant, chances)),
  );
  const graded = grades && {
    patterns: patternFile.patterns,
    starts: patternFile.starts,
    first: grades.pattern,
    mismatches: grades.mismatches,
  };
  return {
    status,
    test,
    tests: found.tests,
    graded,
    chainTested,
    constants,
    cop: chances,
    resistant,
    observations,
    precedent: options.willBeEdited ? precedentOf(circuit, faults, found, answers, settings) : undefined,
  };
}

function constantFinder({ circuit, faultList: { classOf } }: Design, team: Team, answers: ValueAnswers) {
  // Unused logic needs no constant to explain it, and looking for one would search all that is behind each net.
  const used = reaching(circuit, Gate.Output, Gate.Hidden);
  return (status: Uint8Array) => {
    const isUntestable = (fault: number) =>
      used[faultOrigin(circuit, fault)] === 1 &&
      classOf[fault] !== NO_CLASS &&
      (status[classOf[fault]] as Status) === Status.Untestable;
    return findConstants(circuit, team.leader, isUntestable, answers);
  };
}
