import { runJob } from "../../server/src/jobs/job";
import { schematicJob } from "../../server/src/jobs/schematic";
import { context } from "../support/jobs";

export function draw(text, options = {}, files = {}) {
  const netlist = /^\s*(module|primitive|`|\/\/)/m.test(text) ? "design.v" : "design.bench";
  return runJob(schematicJob, { netlist, text, ...options }, context(files));
}

/** A line for each part: what it is, what it reads and what it drives. A driver that is not drawn has a `?`. */
export function outline({ parts }) {
  const pins = (terminals, mark?) =>
    terminals.map((each) => `${each.pin ? `${each.pin}=` : ""}${each.net}${mark?.(each) ?? ""}`).join(" ");
  return parts
    .filter(({ symbol }) => symbol !== "input" && symbol !== "output")
    .map(({ symbol, label, instance, inputs, outputs }) => {
      const name = [label ?? symbol, instance].filter(Boolean).join(" ");
      return `${name}(${pins(inputs, ({ from }) => (from ? "" : "?"))}) ${pins(outputs)}`.trim();
    })
    .sort();
}

/** The tags of each net that has any. */
export function tagsOf({ parts }) {
  const tagged = parts.flatMap(({ outputs }) => outputs).filter(({ tags }) => tags.length > 0);
  return Object.fromEntries(tagged.map(({ net, tags }) => [net, tags.map(({ text }) => text).join(", ")]));
}
