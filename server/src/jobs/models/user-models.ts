/** `faultModels` in `faultlens.json`. A formula is parsed when the file is read, and is never run as code. */
import * as z from "zod/mini";
import type { Formula } from "../../formats/formula";
import { parseModelFormula } from "../../formats/model-formula";
import { ProblemError } from "../../formats/problem";
import { quote } from "../../formats/wording";
import type { UserModel } from "./api";
import { builtInModel } from "./names";

const GOOD_OUTPUT = "out";
const MOST = { inputs: 8, parameters: 64, characters: 2000 };

const names = (most: number) =>
  z
    .array(z.string().check(z.regex(/^[A-Za-z_][\w$]*$/, "Expected a name of letters, digits and _")))
    .check(z.minLength(1), z.maxLength(most));

const namesOf = ({ inputs = [], parameters }: UserModel) => [GOOD_OUTPUT, ...inputs, ...parameters];

export const formulaOf = (model: UserModel): Formula => parseModelFormula(model.formula, namesOf(model));

function pinsRead(root: Formula): Set<number> {
  const [parts, pins] = [new Set([root]), new Set<number>()];
  for (const part of parts) {
    if (part.op === "pin") pins.add(part.pin);
    else if (part.op === "not") parts.add(part.operand);
    else if (part.op !== "constant") for (const operand of part.operands) parts.add(operand);
  }
  return pins;
}

/** The key that is wrong, and why. */
function mistakeIn(model: UserModel): [keyof UserModel, string] | undefined {
  const twice = namesOf(model).find((name, at, all) => all.indexOf(name) < at);
  if (twice !== undefined) {
    const cause = twice === GOOD_OUTPUT ? "stands for the good output" : "is given twice";
    return [model.parameters.includes(twice) ? "parameters" : "inputs", `${quote(twice)} ${cause}`];
  }
  try {
    // A formula that ignores its parameters has no faults, and any set would be complete for it.
    const read = pinsRead(formulaOf(model));
    const idle = model.parameters.find((name) => !read.has(namesOf(model).indexOf(name)));
    return idle === undefined ? undefined : ["formula", `The parameter ${quote(idle)} has no effect on it`];
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    return ["formula", `At character ${error.problem.start + 1}: ${error.message.slice(0, -1)}`];
  }
}

const userModel = z.strictObject({
  formula: z.string().check(z.maxLength(MOST.characters)),
  parameters: names(MOST.parameters),
  inputs: z.optional(names(MOST.inputs)),
  gates: z.optional(z.array(z.string()).check(z.minLength(1))),
});

export const userModels = z.optional(
  z.record(z.string(), userModel).check(({ value, issues }) => {
    for (const [name, model] of issues.length > 0 ? [] : Object.entries(value)) {
      const complain = (message: string, ...keys: string[]) =>
        issues.push({ code: "custom", input: model, path: [name, ...keys], message });
      const mistake = mistakeIn(model);
      if (builtInModel(name)) complain("A built-in model has this name");
      else if (mistake) complain(mistake[1], mistake[0]);
    }
  }),
);
