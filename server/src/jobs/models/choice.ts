/** From `--model` to the model on this design. */
import { listed, quote } from "../../formats/wording";
import { bridgeModel, type NetPair } from "../../multiple/bridges";
import type { FaultModel } from "../../multiple/fault-model";
import { fdf1Model, fdf2Model } from "../../multiple/functional-delay";
import { fitsFormula, formulaModel, gateModel } from "../../multiple/gate-models";
import { writtenGates } from "../../multiple/written-gates";
import type { NetlistOptions } from "../api";
import type { Design } from "../design";
import { InputError } from "../errors";
import type { Files } from "../files";
import { readNeighbors } from "../neighbor-files";
import { errorInProject } from "../project";
import type { ModelOptions, UserModel } from "./api";
import { BUILT_IN_MODELS, builtInModel, isBridgeModel } from "./names";
import { multiplicityOf } from "./options";
import { formulaOf } from "./user-models";

/** Undefined for stuck-at faults, which have their own engines. Warnings on a file of neighbours join the design's. */
export function chooseModel(
  design: Design,
  options: ModelOptions & NetlistOptions,
  files: Files,
): FaultModel | undefined {
  const { circuit } = design;
  const name = builtInModel(options.model);
  if (name === "stuck-at") return undefined;
  if (name === undefined) return usersModel(design, options, files);
  if (name === "transition")
    throw new InputError("error: The transition model is for single faults. Try fdf2.");
  if (name === "fdf1") return fdf1Model(circuit, multiplicityOf(options));
  if (name === "fdf2") return fdf2Model(circuit);
  if (!isBridgeModel(name)) return gateModel(circuit, name);
  const { neighbors, observations } = readNeighbors(options.neighbors, design, files, options);
  design.observations.push(...observations);
  const pairs = Array.from(circuit.type.keys()).flatMap((net) =>
    neighbors.of(net).flatMap((other): NetPair[] => (other > net ? [[net, other]] : [])),
  );
  return bridgeModel(circuit, name, pairs, multiplicityOf(options));
}

function usersModel({ circuit, settings }: Design, options: ModelOptions & NetlistOptions, files: Files) {
  const name = options.model!;
  const models = new Map(Object.entries(settings.faultModels ?? {}));
  const given = models.get(name);
  if (!given) {
    const known = listed([...Object.keys(BUILT_IN_MODELS), ...models.keys()], Infinity);
    throw new InputError(`error: There is no model ${quote(name)}. The models are ${known}.`);
  }
  const mistake = (key: keyof UserModel, cause: string) =>
    (options.faultModels
      ? undefined
      : errorInProject(options.netlist, files, ["faultModels", name, key], cause)) ??
    new InputError(`error: faultModels.${name}.${key}: ${cause}`);

  const model = { formula: formulaOf(given), inputs: given.inputs?.length, parameters: given.parameters };
  const kinds = given.gates?.map((kind) => kind.toLowerCase());
  const named = writtenGates(circuit).filter(
    ({ kind, pins }) =>
      (kinds?.includes(kind.toLowerCase()) ?? true) && pins.length === (model.inputs ?? pins.length),
  );
  if (named.length === 0) {
    const inputs = given.inputs ? ` with the inputs ${listed(given.inputs.map(quote), Infinity)}` : "";
    throw mistake(kinds ? "gates" : "inputs", `The design has no such gate${inputs}.`);
  }
  const gates = named.filter((gate) => fitsFormula(circuit, gate, model));
  if (gates.length === 0 || (kinds && gates.length < named.length)) {
    const misfit = named.find((gate) => !fitsFormula(circuit, gate, model))!;
    const example = `the ${misfit.kind} that drives ${quote(circuit.names[misfit.node])}`;
    const what = kinds ? example : `any gate of the design, such as ${example}`;
    throw mistake("formula", `With every parameter 0 this must be the good gate, but it is not ${what}.`);
  }
  // One model may serve several designs, so a name that matches nothing is no error. It may be a slip, though.
  const present = new Set(gates.map(({ kind }) => kind.toLowerCase()));
  const absent = given.gates?.filter((kind) => !present.has(kind.toLowerCase())) ?? [];
  return {
    ...formulaModel(circuit, gates, model),
    ...(absent.length > 0 && {
      leftOut: `${listed(absent.map(quote), Infinity)}: the design has no such gate`,
    }),
  };
}
