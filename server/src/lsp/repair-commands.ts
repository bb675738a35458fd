/** The editor's commands that explain, compare or edit a netlist. Each returns its report as text. */
import type { WorkspaceEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { RULE_IDS } from "../findings/rules";
import type { NetlistOptions } from "../jobs/api";
import { classesJob } from "../jobs/classes";
import { designErrorsJob } from "../jobs/design-errors";
import { equivJob } from "../jobs/equiv";
import { formatEquiv } from "../jobs/equiv-text";
import { InputError } from "../jobs/errors";
import { fixJob } from "../jobs/fix";
import { formatFix } from "../jobs/fix-text";
import type { Job } from "../jobs/job";
import { formatClassesReport, formatDesignErrorsReport } from "../jobs/relations-text";
import { JobRunner, type Controls } from "../jobs/runner";
import { testPointsJob } from "../jobs/test-points";
import { formatTestPoints } from "../jobs/test-points-text";
import { whyJob } from "../jobs/why";
import { formatWhy } from "../jobs/why-text";
import type { Analyses } from "./analyses";
import type { Handlers } from "./commands";
import { pathOf } from "./documents";
import type { Edited, Place, RepairCommands } from "./protocol";
import { toWorkspaceEdit, waiverEdits, type FileEdits } from "./workspace-edit";

const MAX_ERRORS_SHOWN = 1000;

interface Editor {
  documents(): TextDocument[];
  apply(label: string, edit: WorkspaceEdit): Promise<boolean>;
}

const startOf = ({ file, line, column }: Place) => ({ file, line, column });
/** In the editor the edits are made in the open text, and no file is ever written. */
const withoutFileNote = (text: string) => text.replace(/^Nothing was written.*\n/m, "");

export function repairHandlers(analyses: Analyses, editor: Editor): Handlers<RepairCommands> {
  const runner = new JobRunner();
  async function run<Options, Result>(
    job: Job<Options, Result>,
    given: Controls,
    uri: string,
    own: Omit<Options, keyof NetlistOptions>,
  ): Promise<Result> {
    const { options, controls } = await analyses.jobInput(uri);
    return runner.run(job, { ...options, ...own } as Options, { ...controls, ...given });
  }

  /** A proof is of the text that it was made on, and of no other. */
  async function edit(
    label: string,
    uri: string,
    work: () => Promise<{ edits: FileEdits; text: string }>,
  ): Promise<Edited> {
    await analyses.settled(uri);
    const stamp = () => analyses.entries.get(uri)?.state;
    const before = stamp();
    const { edits, text } = await work();
    if (edits.length > 0 && stamp() !== before)
      throw new InputError("The design changed meanwhile, so nothing was edited.");
    const isApplied =
      edits.length > 0 && (await editor.apply(label, toWorkspaceEdit(edits, editor.documents())));
    return { isApplied, text: withoutFileNote(text) };
  }

  return {
    "faultlens.explain": async (controls, uri, subject, dimacs) =>
      formatWhy(
        await run(whyJob, controls, uri, {
          ...("fault" in subject ? { fault: subject.fault } : { at: startOf(subject) }),
          dimacs: dimacs ? pathOf(dimacs) : undefined,
        }),
      ),

    "faultlens.removeRedundancy": (controls, uri, at, multiplicity) =>
      edit("Remove redundancy", uri, async () => {
        const report = await run(fixJob, controls, uri, {
          dryRun: true,
          at: at ?? undefined,
          multiplicity: multiplicity ?? undefined,
        });
        return { edits: report.edits, text: formatFix(report) };
      }),

    "faultlens.insertTestPoints": (controls, uri, at, target) =>
      edit("Insert test points", uri, async () => {
        const report = await run(
          testPointsJob,
          controls,
          uri,
          at ? { at: startOf(at) } : { target: target ?? undefined },
        );
        return { edits: report.edits, text: formatTestPoints(report) };
      }),

    "faultlens.suggestTestPoints": async (controls, uri, target) =>
      withoutFileNote(
        formatTestPoints(await run(testPointsJob, controls, uri, { target: target ?? undefined })),
      ),

    "faultlens.waive"(_, uri, place, rule, reason) {
      const document = editor.documents().find((each) => each.uri === uri);
      if (!document || !RULE_IDS.includes(rule) || !reason?.trim())
        throw new InputError("A waiver needs an open file, a rule and a reason.");
      return editor.apply(
        "Waive a finding",
        toWorkspaceEdit(waiverEdits(document, place, rule, reason), [document]),
      );
    },

    "faultlens.checkEquivalence": async (controls, uri, other) =>
      formatEquiv(await run(equivJob, controls, uri, { other: pathOf(other) })),

    "faultlens.listClasses": async (controls, uri, models) =>
      formatClassesReport(await run(classesJob, controls, uri, { models: models ?? undefined })),

    async "faultlens.findDesignErrors"(controls, uri) {
      await analyses.settled(uri);
      const patterns = analyses.entries.get(uri)?.results?.patternsPath;
      return formatDesignErrorsReport(
        await run(designErrorsJob, controls, uri, { patterns }),
        MAX_ERRORS_SHOWN,
      );
    },
  };
}
