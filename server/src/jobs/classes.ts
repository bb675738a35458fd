import * as z from "zod/mini";
import { toFindings } from "../findings/finding";
import { faultClasses } from "../relations/fault-classes";
import { ClassFaults } from "./class-faults";
import { readDesign, requireCircuit } from "./design";
import type { Job } from "./job";
import { Libraries } from "./libraries";
import { netlistShape, path } from "./options";
import { planDesign } from "./plan";
import type { ClassesOptions, ClassesReport } from "./relations-api";
import { summarize } from "./report";

export const FAULT_MODELS = ["stuck-at", "negation", "replacement"] as const;

/** Sorts faults into classes whose members no input can tell apart. */
export const classesJob: Job<ClassesOptions, ClassesReport> = {
  name: "classes",
  options: z
    .strictObject({
      ...netlistShape,
      models: z.optional(z.array(z.enum(FAULT_MODELS)).check(z.minLength(1))),
      faults: z.optional(path),
    })
    .check(z.refine(({ models, faults }) => !models || !faults, "Give models or faults, not both")),
  async run(options, context) {
    const { files, cancellation } = context;
    const design = requireCircuit(await readDesign({ ...options, threads: 1 }, context));
    const { circuit, faultList, settings, sources } = design;
    const list = new ClassFaults(design);
    if (options.faults === undefined) list.addModels(options.models ?? ["stuck-at"]);
    else {
      // A list may name cells that the design does not use.
      const { cells } = new Libraries(planDesign(options, files, context.defaults), files, design.macros);
      list.addFile(sources.add(options.faults, files.read(options.faults)), cells);
    }

    const { classes, undetectable, unresolved } = await faultClasses(
      circuit,
      faultList.classOf,
      list.faults,
      {
        ...settings,
        cancellation,
        onProgress: (done, total) => context.progress({ phase: "comparing faults", done, total }),
      },
    );
    const pairs = unresolved.map(({ classes: { length }, mayBeUndetectable }) => {
      const size = length + Number(mayBeUndetectable && undetectable === undefined);
      return (size * (size - 1)) / 2;
    });
    return {
      schema: 1,
      circuit: summarize(circuit),
      counts: {
        faults: list.faults.length,
        classes: classes.length,
        merged: list.faults.length - classes.length,
        undetectable: undetectable === undefined ? 0 : classes[undetectable].length,
        unresolvedPairs: pairs.reduce((sum, count) => sum + count, 0),
      },
      classes: classes.map((members) => members.map((index) => list.names[index])),
      undetectable,
      unresolved,
      findings: toFindings(design.observations, sources, settings.rules),
    };
  },
};
