/** The JSON schema of `faultlens.json`, for completion and hovers. Only the build uses it. */
import * as z from "zod/mini";
import { RULES } from "../findings/rules";
import { DEFAULTS } from "./options";
import { projectSchema } from "./project-schema";

const DESCRIPTIONS: Record<keyof typeof projectSchema.shape, string> = {
  $schema: "Where an editor finds this schema.",
  version: "The version of this file's format.",
  top: "The top module. By default, the largest that nothing instantiates.",
  files: "The netlist files of the design, in the order that macros carry. * and ** are wildcards.",
  fileLists: "File lists, as simulators read with -f. They are read before 'files'.",
  defines: "Verilog macros: the text of each, by name.",
  includeDirs: "Where included files are looked for, after the folder of the file that includes them.",
  search: "Folders whose Verilog files supply the modules that are neither defined nor known cells.",
  liberty: "Liberty files, or Verilog files of cell models. The first that has a cell wins.",
  constraints: "Inputs that are held at 0 or 1 while capturing, by name.",
  scan: "Which flops are scanned. 'auto' traces the chains if the netlist has any, and else takes every flop.",
  unscanned: "Flops that are not scanned, by name. * stands for any text.",
  rtl: "Which behavioural code is lowered to gates. 'auto' leaves what is beneath a gate-level netlist as black boxes.",
  rtlSeconds: "The seconds that Yosys or GHDL may take to lower RTL.",
  rtlMegabytes: "The megabytes that Yosys may take to lower RTL.",
  seed: "Seed of every random choice.",
  threads: "Threads to use. Results do not depend on it.",
  conflictLimit: "SAT conflicts to spend on one fault before it is reported as aborted.",
  hardToTestBelow: "A fault is hard to test if one random pattern detects it with a lower chance than this.",
  rules: "The severity of each rule, or 'off'.",
  faultModels: "Fault models of your own, by name: each a formula over a gate's inputs and parameters.",
  patterns: "The pattern file to grade: .test, .stil or FAN's .pat.",
  netlists: "Settings for single netlists, by path. They override those of the project.",
};

type Schema = z.core.JSONSchema.JSONSchema;

function describe({ properties = {} }: Schema): void {
  const defaults: Record<string, unknown> = { ...DEFAULTS, scan: "auto" };
  for (const [key, property] of Object.entries(properties))
    Object.assign(property, {
      description: DESCRIPTIONS[key as keyof typeof DESCRIPTIONS],
      default: defaults[key],
    });
  // Editors complete the names of properties, but not the choices of `propertyNames`.
  const rules = properties.rules as Schema;
  const severities = rules.additionalProperties as Schema;
  rules.properties = Object.fromEntries(
    Object.entries(RULES).map(([id, rule]) => [
      id,
      { ...severities, description: rule.summary, default: rule.severity },
    ]),
  );
}

export function projectJsonSchema(): Schema {
  const schema = structuredClone(z.toJSONSchema(projectSchema, { target: "draft-7" })) as Schema;
  describe(schema);
  describe((schema.properties!.netlists as Schema).additionalProperties as Schema);
  return { title: "FaultLens project", ...schema, allowComments: true, allowTrailingCommas: true };
}
