/** `simulate` under a model or a multiplicity. */
import type { Deadline } from "../../runtime/deadline";
import { responses, type Stimulus } from "../../simulation/stimulus";
import type { Member } from "../../simulation/team";
import type { SimulateOptions } from "../api";
import { teamFor, type Design } from "../design";
import type { JobContext } from "../job";
import { gradeStuckAts } from "../multiple/stuck-ats";
import { checkTests, requireRoom, type Checked } from "./check";
import { chooseModel } from "./choice";
import { multiplicityOf } from "./options";

/** `member` has the graph whose columns the stimulus has. */
export function gradeModel(
  design: Design,
  member: Member,
  stimulus: Stimulus,
  options: SimulateOptions,
  context: JobContext<never>,
  deadline: Deadline,
): Promise<Checked> {
  const run = { design, model: chooseModel(design, options, context.files), options, context, deadline };
  requireRoom(run, stimulus.count);
  const inputs = Array.from({ length: member.graph.inputCount }, (_, input) => input);
  const tests = "ones" in stimulus ? stimulus : responses(member, stimulus, inputs);
  if (run.model || multiplicityOf(options) === 1) return checkTests(run, tests, false);
  return gradeStuckAts(run, teamFor(design, context), tests);
}
