import { toFindings } from "../../server/src/findings/finding";
import { readDesign } from "../../server/src/jobs/design";
import { context } from "../support/jobs";

/** The findings on RTL, without the time that classifying its faults takes. */
export async function lint(text, options = {}, files = {}) {
  const { observations, sources } = await readDesign(
    { netlist: "design.v", text, ...options },
    context(files),
    { lint: true },
  );
  return toFindings(observations, sources);
}
