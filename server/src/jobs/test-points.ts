import * as z from "zod/mini";
import { spanAt } from "../circuit/circuit";
import { Status } from "../faults/verdicts";
import type { Span } from "../formats/source";
import { locateEdits } from "../formats/text-edits";
import { numeral, quote } from "../formats/wording";
import { Hierarchy, isRtl } from "../test-points/hierarchy";
import type { PointAt } from "../test-points/points";
import { Selection } from "../test-points/selection";
import { findSites, type Site } from "../test-points/sites";
import { Trials } from "../test-points/trials";
import { errorIn, InputError } from "./errors";
import { faultsAt, faultsNamed, position } from "./fault-choice";
import { Draft } from "./fix-draft";
import { copiedOutput, inPlaceOutput } from "./fix-output";
import type { Job } from "./job";
import { flag, integer, netlistShape, path } from "./options";
import { readSyntax } from "./syntax";
import { TEST_POINT_DEFAULTS, type TestPointsOptions, type TestPointsReport } from "./test-points-api";
import { proveSameFunction, randomCoverage, readVersion } from "./test-points-draft";
import { Search } from "./test-points-search";

/** Patterns times inputs. The search keeps several sets of patterns in memory. */
const MAX_PATTERN_BITS = 2e9;

/** Suggests test points for the logic that random patterns miss, and inserts them. */
export const testPointsJob: Job<TestPointsOptions, TestPointsReport> = {
  name: "test-points",
  options: z
    .strictObject({
      ...netlistShape,
      output: z.optional(path),
      inPlace: flag,
      random: integer(32, 1_000_000),
      target: z.optional(z.number().check(z.gte(0), z.lte(100))),
      maxPoints: integer(1, 100_000),
      only: z.optional(z.enum(["observe", "control"])),
      at: z.optional(position),
      fault: z.optional(z.string()),
    })
    .check(
      z.refine(
        ({ target, at, fault }) => [target, at, fault].filter((each) => each !== undefined).length <= 1,
        "Give only one of a target, a place and a fault",
      ),
      z.refine(
        ({ output, inPlace }) => output === undefined || !inPlace,
        "Give an output or inPlace, not both",
      ),
    ),
  async run({ output, inPlace, random, target, maxPoints, only, at, fault, ...options }, context) {
    const { files, cancellation } = context;
    const original = await readVersion(options, context);
    const { design } = original;
    const { circuit, sources, faultList } = design;
    const patterns = random ?? TEST_POINT_DEFAULTS.random;
    if (patterns * circuit.inputCount > MAX_PATTERN_BITS) {
      const most = numeral(Math.floor(MAX_PATTERN_BITS / circuit.inputCount));
      throw new InputError(`error: With this many inputs and flops, --random can be at most ${most}.`);
    }
    const chosen = at ? faultsAt(design, at) : fault === undefined ? undefined : faultsNamed(design, fault);
    const syntax = readSyntax(options, context);
    const top = syntax.modules.get(circuit.scopes[0].module);
    const refuse = (cause: string) =>
      errorIn(sources.files[0].path, `Module ${quote(circuit.scopes[0].module)} ${cause}`);
    // A gate-level top module is lowered together with any RTL beneath it.
    if (!top || isRtl(top) || design.rtl)
      throw refuse("is RTL, or holds some. Test points go into gate-level text, so synthesise it first.");
    const text = output !== undefined || inPlace ? new Draft(options, context) : undefined;
    const sink =
      text && (output === undefined ? inPlaceOutput(text, files) : copiedOutput(text, output, files));
    const writable = new Set(syntax.own.map((file) => file.path).filter((each) => sink?.takes(each) ?? true));
    const fileOf = ({ start }: Span) => sources.fileAt(start).path;
    const hierarchy = new Hierarchy(design, syntax.modules, (module) => writable.has(fileOf(module)));
    if (sink?.takes(fileOf(top)) === false)
      throw refuse(`is in ${fileOf(top)}. Name a folder with -o, to have all the design's files written.`);
    if (!hierarchy.editable(0))
      throw refuse(
        "cannot take new ports: it has none, is a cell, or has its header in a macro or an included file.",
      );

    const sites = findSites(circuit, hierarchy);
    const pointAt: PointAt<Site> = (node, kind) =>
      kind.startsWith(only ?? "") ? sites(node, kind) : undefined;
    const { status, ...before } = await randomCoverage(original, patterns);
    const isTestable = (each: number) => (status[faultList.classOf[each]] as Status) !== Status.Untestable;
    const trials = new Trials(circuit, { seed: design.settings.seed, patterns, cancellation });
    const counting = faultList.targets.filter((_, faultClass) =>
      isTestable(faultList.representatives[faultClass]),
    );
    const most = maxPoints ?? TEST_POINT_DEFAULTS.maxPoints;
    const search = new Search(
      original,
      hierarchy,
      trials,
      await Selection.start(trials, counting, isTestable, pointAt, most),
      before,
    );
    const findings = chosen
      ? await search.serve(chosen, isTestable)
      : await search.reach(target ?? TEST_POINT_DEFAULTS.target, most);

    const { version, edits, ports, after } = await search.edited();
    if (edits.length > 0) await proveSameFunction(original, version, new Set(ports.flat()));
    return {
      schema: 1,
      patterns,
      points: search.selection.steps.map(({ point: { kind, nodes }, gain }, step) => ({
        kind,
        nets: nodes.map((node) => circuit.names[node]),
        ports: ports[step],
        gain,
        ...sources.locate(spanAt(circuit.nodeSpans, nodes[0])),
      })),
      before,
      after,
      ...findings,
      edits: sources.files.flatMap((file) => {
        const own = edits.filter(({ start }) => sources.fileAt(start) === file);
        return own.length > 0 ? { file: file.path, edits: locateEdits(sources, own) } : [];
      }),
      written: sink?.write(text!.edited(edits)) ?? [],
    };
  },
};
