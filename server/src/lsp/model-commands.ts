/** Grading and test generation under a fault model or a multiplicity, as editor commands. */
import { RULE_IDS } from "../findings/rules";
import { atpgJob } from "../jobs/atpg";
import type { Report } from "../jobs/api";
import { InputError } from "../jobs/errors";
import { Files } from "../jobs/files";
import { mergeSettings } from "../jobs/options";
import { readProject } from "../jobs/project";
import { simulateJob } from "../jobs/simulate";
import { formatReport } from "../jobs/text-report";
import { DEFAULT_MAX_FINDINGS, type Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { Marks } from "./marks";
import type { ModelChoice, ModelCommands } from "./model-protocol";

/** The netlist's own analysis shows the other findings. */
const rules = RULE_IDS.filter((rule) => /^(escaped-fault|multi-line-redundancy)$|transition/.test(rule));
const name = "model";

function optionsOf(choice?: ModelChoice | null) {
  const { model, multiplicity, timeLimit, neighbors, patterns } = choice ?? {};
  return {
    model,
    multiplicity,
    timeLimit,
    neighbors: neighbors && pathOf(neighbors),
    patterns: patterns && pathOf(patterns),
  };
}

function textOf(report: Report): string {
  const findings = report.findings.filter(({ rule }) => rules.includes(rule) || rule === "pattern-mismatch");
  return formatReport({ ...report, findings }, { maxFindings: DEFAULT_MAX_FINDINGS });
}

export function modelHandlers(analyses: Analyses, marks: Marks): Handlers<ModelCommands> {
  return {
    async "faultlens.listModels"(_, uri) {
      const { options, controls } = await analyses.jobInput(uri);
      const project = readProject(options.netlist, new Files(controls.buffers));
      const { faultModels = {} } = mergeSettings(...(project?.layers ?? []));
      return Object.fromEntries(Object.entries(faultModels).map(([key, { formula }]) => [key, formula]));
    },

    async "faultlens.gradeForModel"(controls, uri, choice) {
      const options = optionsOf(choice);
      options.patterns ??= analyses.entries.get(uri)?.results?.patternsPath;
      if (!options.patterns) throw new InputError("Choose the patterns to grade first.");
      return textOf(await marks.run(controls, uri, simulateJob, options, { name, rules, live: true }));
    },

    async "faultlens.generateForModel"(controls, uri, outputUri, choice) {
      if (!outputUri || !isOnDisk(outputUri)) throw new InputError("Name a file on disk for the tests.");
      const output = pathOf(outputUri);
      const report = await marks.run(
        controls,
        uri,
        atpgJob,
        { ...optionsOf(choice), output },
        { name, rules },
      );
      analyses.fileChanged(output);
      return textOf(report);
    },
  };
}
