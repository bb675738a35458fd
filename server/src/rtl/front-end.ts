/**
 * Has Yosys elaborate RTL, and go no further: its `proc` and `opt` passes would remove the very redundancy that we
 * look for. A unit that it refuses is left out, and the rest is tried again.
 */
import { problem, type Problem } from "../formats/problem";
import { withImports } from "../formats/rtl/imports";
import { unitFile, unitText } from "../formats/rtl/position";
import { parseRtlil, plainName, type RtlModule } from "../formats/rtl/rtlil";
import { parseSyntaxTrees, type Syntax } from "../formats/rtl/syntax-tree";
import { spanOf, type Outline, type RtlText } from "../formats/rtl/text";
import { numeral } from "../formats/wording";
import { misdeclared } from "./declarations";
import { outlineOf } from "./outline";
import { explainRefusal, refusedOutright, type Refusal } from "./refusals";
import { runYosys, type YosysLimits, type YosysResult } from "./yosys";

/** A module as written, with what Yosys made of it for each set of parameters. */
export interface RtlSource {
  text: RtlText;
  syntax: Syntax;
  outline: Outline;
  variants: RtlModule[];
}

export interface FrontEndResult {
  sources: RtlSource[];
  /** The variant that each root became. */
  roots: Map<RtlText, string>;
  refusals: Refusal[];
  /** Why there is nothing, if the run was stopped. */
  stopped?: Problem;
}

const ROOT = "faultlens$root";
const MAX_REFUSALS = 12;

/** `roots` are the modules to start from, with their default parameters. */
export async function elaborateRtl(
  texts: readonly RtlText[],
  roots: readonly RtlText[],
  limits: YosysLimits,
): Promise<FrontEndResult> {
  const refusals: Refusal[] = [];
  const nothing = { sources: [], roots: new Map(), refusals };
  for (let [units, tops] = [texts, roots]; tops.length > 0 && refusals.length < MAX_REFUSALS;) {
    let refusal = refusedOutright(units);
    if (!refusal) {
      const result = await run(units, tops, limits);
      if (result.isLate || result.crash) return { ...nothing, stopped: stoppedRun(tops[0], result, limits) };
      const elaborated = result.files && read(units, tops, result.files);
      refusal = elaborated
        ? elaborated.sources
            .flatMap((source) => (source.text.outline ? [] : (misdeclared(source) ?? [])))
            .at(0)
        : explainRefusal(result.log, units, tops[0]);
      if (!refusal) return { ...elaborated!, refusals };
    }
    const { unit: refused } = refusal;
    refusals.push(refusal);
    if (refusal.isMistake) break;
    units = units.filter((unit) => unit !== refused);
    // The modules beneath it can still be checked on their own.
    const orphans = units.filter(({ kind, name }) => kind === "module" && refused.uses.includes(name));
    tops = [...new Set([...tops, ...orphans])].filter((top) => top !== refused);
  }
  return nothing;
}

function run(units: readonly RtlText[], tops: readonly RtlText[], limits: YosysLimits): Promise<YosysResult> {
  const files = Object.fromEntries(
    units.map((text, unit) => [unitFile(unit), unitText(unit, withImports(text, units))]),
  );
  const read = "read_verilog -noopt -nopp -defer -dump_ast1 -no_dump_ptr";
  const script = [
    ...units.map(
      ({ isSystemVerilog }, unit) =>
        `tee -q -o tree${unit} ${read} ${isSystemVerilog ? "-sv " : ""}${unitFile(unit)}`,
    ),
    "read_verilog -nopp -defer root",
    `hierarchy -top ${ROOT}`,
    "proc_arst",
    "write_rtlil design",
  ];
  files.root = `module ${ROOT}; ${tops.map(({ name }, at) => `\\${name} top${at} ();`).join(" ")} endmodule`;
  return runYosys(script.join("; "), files, limits);
}

function read(
  units: readonly RtlText[],
  tops: readonly RtlText[],
  { design, ...dumps }: Record<string, string>,
) {
  const trees = parseSyntaxTrees(Object.values(dumps).join("\n"));
  const all = parseRtlil(design);
  const sources = units.flatMap((text) => {
    const syntax = text.kind === "module" ? trees.get(text.name) : undefined;
    const variants = all.filter(({ name }) => name === text.name);
    return syntax && variants.length > 0
      ? { text, syntax, outline: text.outline ?? outlineOf(text, syntax), variants }
      : [];
  });
  const { cells } = all.find(({ name }) => name === ROOT)!;
  return { sources, roots: new Map(cells.map(({ name, type }) => [tops[+name.slice(3)], plainName(type)])) };
}

function stoppedRun(top: RtlText, { isLate, crash = "", log }: YosysResult, limits: YosysLimits): Problem {
  const cause = isLate
    ? `was stopped at its limit of ${numeral(limits.seconds)} s (rtlSeconds)`
    : /bad_alloc|out of memory|operator new|_Znwm/i.test(crash + log)
      ? `was stopped at its limit of ${numeral(limits.megabytes)} MB (rtlMegabytes)`
      : "crashed";
  const name = top.writtenName ?? spanOf(top, { first: 1, last: 1 });
  return problem("rtl-stopped", name, `Yosys ${cause}, so this RTL is not analysed.`);
}
