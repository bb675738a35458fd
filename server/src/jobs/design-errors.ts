import * as z from "zod/mini";
import { spanAt } from "../circuit/circuit";
import { pinFault, restrictFaults } from "../faults/fault-list";
import { nameFault } from "../faults/names";
import { toFindings } from "../findings/finding";
import { ERROR_METHODS, judgeErrors } from "../relations/design-errors";
import { ERROR_KINDS, listErrors, replacementOf, type DesignError } from "../relations/error-list";
import { Gates } from "../relations/gates";
import { unchanged } from "../relations/view";
import { NEVER } from "../simulation/fault-simulation";
import { gradeReplacements } from "../simulation/replacements";
import { Team } from "../simulation/team";
import { readDesign, requireCircuit, type Design } from "./design";
import { gradeFile } from "./grade-file";
import type { Job, JobContext } from "./job";
import { flag, integer, netlistShape } from "./options";
import { oneSource, openSource, sourceShape } from "./pattern-source";
import type {
  DesignErrorsOptions,
  DesignErrorsReport,
  ErrorEntry,
  ErrorStatus,
  PatternSource,
} from "./relations-api";
import { summarize } from "./report";

export const DEFAULT_WIRES = 2;

/** Finds the wrong gates and wires that no input can reveal, and those that the given patterns miss. */
export const designErrorsJob: Job<DesignErrorsOptions, DesignErrorsReport> = {
  name: "design-errors",
  options: z
    .strictObject({
      ...netlistShape,
      ...sourceShape,
      method: z.optional(z.enum(ERROR_METHODS)),
      kinds: z.optional(z.array(z.enum(ERROR_KINDS)).check(z.minLength(1))),
      wires: integer(0, 1000),
      list: flag,
    })
    .check(oneSource),
  async run(options, context) {
    const { method = "exact", kinds = ERROR_KINDS, wires = DEFAULT_WIRES } = options;
    const design = requireCircuit(await readDesign({ ...options, threads: 1 }, context));
    const { circuit, settings, sources } = design;
    const gates = new Gates(circuit);
    const errors = listErrors(circuit, gates, kinds, wires);
    const graded = await gradeErrors(design, gates, errors, options, context);

    const open = [...errors.keys()].filter((index) => !graded || graded.first[index] === NEVER);
    const verdicts = await judgeErrors(
      circuit,
      gates,
      open.map((index) => errors[index]),
      {
        ...settings,
        method,
        cancellation: context.cancellation,
        onProgress: (done, total) => context.progress({ phase: "looking for tests", done, total }),
      },
    );
    const status = errors.map((): ErrorStatus => "detected");
    verdicts.forEach(
      (verdict, at) => (status[open[at]] = graded && verdict === "detected" ? "undetected" : verdict),
    );
    const counts = {
      errors: errors.length,
      detected: 0,
      undetected: 0,
      redundant: 0,
      constrained: 0,
      unproved: 0,
      aborted: 0,
    };
    for (const each of status) counts[each]++;

    const placeOf = ({ gate, mistake: { input } }: DesignError) =>
      input === undefined ? spanAt(circuit.nodeSpans, gate.node) : spanAt(circuit.pinSpans, gate.pins[input]);
    const entries = [...errors.keys()]
      .filter((index) => options.list || status[index] !== "detected")
      .map((index) => ({ index, span: placeOf(errors[index]) }))
      .sort((a, b) => a.span.start - b.span.start)
      .map(({ index, span }): ErrorEntry => {
        const { file, line, column } = sources.locate(span);
        const entry = Object.assign(nameError(design, errors[index]), {
          status: status[index],
          file,
          line,
          column,
        });
        return graded && status[index] === "detected" ? { ...entry, pattern: graded.first[index] } : entry;
      });
    const revealable = counts.errors - counts.redundant;
    return {
      schema: 1,
      circuit: summarize(circuit),
      method,
      counts,
      ...(graded && {
        patterns: graded.patterns,
        mismatches: graded.mismatches,
        coverage: revealable === 0 ? 100 : (100 * counts.detected) / revealable,
      }),
      errors: entries,
      findings: toFindings(design.observations.concat(graded?.observations ?? []), sources, settings.rules),
    };
  },
};

async function gradeErrors(
  design: Design,
  gates: Gates,
  errors: DesignError[],
  options: PatternSource,
  context: JobContext<never>,
) {
  const source = openSource(options, design, context.files);
  if (!source) return undefined;
  const team = new Team(design.circuit, [], context.cancellation);
  // With no stuck-at faults to grade, this only checks the expected values and masks what is not measured.
  const faultList = restrictFaults(design.faultList, new Set());
  const checked = source.file && (await gradeFile({ ...design, faultList }, team, source.file, context));
  const stimulus = checked?.stimulus ?? source.stimulus;
  const view = unchanged(design.circuit);
  const replacements = errors.map((error) => replacementOf(gates, view, error));
  const first = gradeReplacements(team.leader, stimulus, replacements, (done) =>
    context.progress({ phase: "grading patterns", done, total: stimulus.count }),
  );
  return {
    first,
    patterns: stimulus.count,
    mismatches: checked?.mismatches ?? 0,
    observations: checked?.observations,
  };
}

function nameError({ circuit }: Design, { gate, mistake, wire }: DesignError) {
  const { names } = circuit;
  const entry: Omit<ErrorEntry, "status" | "file" | "line" | "column"> = {
    kind: mistake.kind,
    gate: names[gate.node],
  };
  const inputAt = (position: number) => nameFault(circuit, pinFault(circuit, gate.pins[position], 0));
  if (mistake.input !== undefined) ({ pin: entry.pin, net: entry.net } = inputAt(mistake.input));
  if (mistake.otherInput !== undefined)
    ({ pin: entry.otherPin, net: entry.otherNet } = inputAt(mistake.otherInput));
  const replacement = wire === undefined ? mistake.primitive : names[wire];
  if (replacement !== undefined) entry.replacement = replacement;
  return entry;
}
