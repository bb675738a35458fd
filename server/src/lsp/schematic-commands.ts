/** The `schematic` job as editor commands, on a thread of its own that keeps the layout engine warm. */
import { InputError } from "../jobs/errors";
import { JobRunner, type Controls } from "../jobs/runner";
import { schematicJob } from "../jobs/schematic";
import type { SchematicOptions, SchematicView } from "../jobs/schematic-api";
import type { Analyses } from "./analyses";
import type { Handlers } from "./commands";
import type { Diagnoses } from "./diagnoses";
import { uriFinder } from "./documents";
import type { Schematic, SchematicCommands } from "./schematic-protocol";

/** Only these, so that a request names no file to write. */
function viewOf(view?: SchematicView | null): SchematicView {
  const { net, fault, at, depth, limit, fanIn, fanOut } = view ?? {};
  const place = at && { file: at.file, line: at.line, column: at.column };
  return { net, fault, at: place, case: view?.case, depth, limit, fanIn, fanOut };
}

export function schematicHandlers(
  analyses: Analyses,
  diagnoses: Diagnoses,
  documents: () => { uri: string }[],
): Handlers<SchematicCommands> {
  const runner = new JobRunner();
  let latest = new AbortController();

  /** Draws the first of the views that the design has. */
  async function draw(run: Controls, uri: string, views: Partial<SchematicOptions>[]): Promise<Schematic> {
    latest.abort();
    latest = new AbortController();
    const signal = AbortSignal.any([latest.signal, ...(run.signal ? [run.signal] : [])]);
    const { options, controls } = await analyses.jobInput(uri);
    for (let at = 0; ; at++) {
      try {
        const report = await runner.run(
          schematicJob,
          { ...options, ...views[at] },
          { ...controls, ...run, signal },
        );
        return { ...report, uris: report.files.map(uriFinder(documents())) };
      } catch (error) {
        if (!(error instanceof InputError) || error.findings.length > 0 || at === views.length - 1)
          throw error;
      }
    }
  }

  return {
    "faultlens.drawSchematic"(run, uri, given) {
      const view = viewOf(given);
      const wider = view.at ? [{ ...view.at, column: undefined }, undefined] : [];
      return draw(run, uri, [view, ...wider.map((at) => ({ ...view, at }))]);
    },
    "faultlens.drawSuspects"(run, log, given) {
      const { setup, report } = diagnoses.upToDate(log);
      return draw(run, setup.netlist!, [{ ...viewOf(given), candidates: report!.candidates }]);
    },
  };
}
