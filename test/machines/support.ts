/** Explicit enumeration of states over the serial simulator, which the BDDs and SAT are checked against. */
import fc from "fast-check";
import { equivJob } from "../../server/src/jobs/equiv";
import { runJob } from "../../server/src/jobs/job";
import { predictJob, statesJob } from "../../server/src/jobs/machines/jobs";
import { context } from "../support/jobs";
import { models } from "../support/models";
import { allPatterns, respond } from "../support/serial";

const nameFor = (text, stem = "design") =>
  `${stem}.${/^library/m.test(text) ? "vhd" : /^\s*module/m.test(text) ? "sv" : "bench"}`;
const on = (text, options) => ({ netlist: nameFor(text), text, ...options });

export const states = (text, options = {}) => runJob(statesJob, on(text, options), context());
export const predict = (text, options = {}) => runJob(predictJob, on(text, options), context());
export const equiv = (text, otherText, options = {}) =>
  runJob(
    equivJob,
    on(text, { other: nameFor(otherText, "other"), otherText, sequential: true, ...options }),
    context(),
  );

/** With `reset`, an input `rst` clears every other flop. */
export function machines({ reset = false, ...shape } = {}) {
  return models({ inputs: 2, flops: 4, gates: 12, minGates: 5, ties: false, ...shape })
    .filter(({ flops }) => flops.length > 1)
    .chain((model) =>
      // Gates that read the flops directly keep the state in play.
      fc.array(fc.nat(99), { minLength: model.gates.length, maxLength: model.gates.length }).map((picks) => {
        const flop = (pick) => model.flops[pick % model.flops.length].name;
        const gates = model.gates.map((gate, at) =>
          picks[at] < 60 ? { ...gate, inputs: gate.inputs.slice(0, 2).with(0, flop(picks[at])) } : gate,
        );
        if (!reset) return { ...model, gates };
        const cleared = model.flops.filter((_, at) => at % 2 === 0);
        return {
          ...model,
          inputs: [...model.inputs, "rst"],
          gates: [
            ...gates,
            { name: "run", type: "not", inputs: ["rst"] },
            ...cleared.map(({ name, data }) => ({ name: `${name}d`, type: "and", inputs: ["run", data] })),
          ],
          flops: model.flops.map((each) =>
            cleared.includes(each) ? { ...each, data: `${each.name}d` } : each,
          ),
        };
      }),
    );
}

export const zeros = (model) => "0".repeat(model.flops.length);

/** A machine as a function from a state and a choice of inputs and unknown nets to its outputs and next state. */
export function stepper(model, fault?) {
  const known = new Map();
  return (state, choice) => {
    const pattern = choice.slice(0, model.inputs.length) + state + choice.slice(model.inputs.length);
    if (!known.has(pattern)) known.set(pattern, respond(model, pattern, fault));
    const response = known.get(pattern);
    return { outputs: response.slice(0, model.outputs.length), next: response.slice(model.outputs.length) };
  };
}

/**
 * Breadth first from tuples of states, one for each machine, after `resets` steps under the choices that end in 1.
 * `cycles` is the length of the shortest run in which the first and the last machine surely differ.
 */
export function search(steps, starts, choices, resets = 0) {
  const after = (tuple, choice) => tuple.map((state, at) => steps[at](state, choice));
  const successors = (tuples, some) => [
    ...new Set(
      tuples.flatMap((tuple) =>
        some.map((choice) => String(after(tuple.split(","), choice).map(({ next }) => next))),
      ),
    ),
  ];
  let frontier = starts.map(String);
  for (let cycle = 0; cycle < resets; cycle++)
    frontier = successors(
      frontier,
      choices.filter((choice) => choice.endsWith("1")),
    );
  const seen = new Set(frontier);
  const differs = (tuple) => (choice) => {
    const all = after(tuple.split(","), choice);
    return [...all[0].outputs].some((value, at) => /01|10/.test(value + all.at(-1).outputs[at]));
  };
  for (let depth = 0; ; depth++) {
    if (frontier.some((tuple) => choices.some(differs(tuple)))) return { cycles: depth + 1 };
    frontier = successors(frontier, choices).filter((tuple) => !seen.has(tuple));
    if (frontier.length === 0) return { count: seen.size, depth };
    for (const tuple of frontier) seen.add(tuple);
  }
}

export const choicesOf = (model) => allPatterns(model.inputs.length + model.unknowns.length);
