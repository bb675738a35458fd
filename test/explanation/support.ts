import { runJob } from "../../server/src/jobs/job";
import { whyJob } from "../../server/src/jobs/why";
import { context } from "../support/jobs";

export function why(text, subject, options = {}, files = {}) {
  const netlist = /^\s*module/m.test(text) ? "design.v" : "design.bench";
  const chosen = typeof subject === "string" ? { fault: subject } : { at: subject };
  return runJob(whyJob, { netlist, text, ...chosen, ...options }, context(files));
}

export const explain = async (...given) => (await why(...given)).explanations[0];
