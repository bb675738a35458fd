/** The built-in fault models, and what each means. The editor's quick pick shows this table too. */
export const BUILT_IN_MODELS = {
  "stuck-at": "Lines held at 0 or 1",
  transition: "Lines that are slow to rise or fall; two cycles",
  fdf2: "Gate inputs that keep their value of the cycle before; two cycles",
  fdf1: "Gate inputs that are inverted",
  bridge: "Shorts between neighbours, wired or dominant",
  "wired-and": "Shorts in which 0 wins",
  "wired-or": "Shorts in which 1 wins",
  "gate-zero": "Gates that always give 0",
  "gate-one": "Gates that always give 1",
  "gate-or": "Gates that act as OR",
  "gate-nor": "Gates that act as NOR",
  "gate-nand": "Gates that act as NAND",
  "gate-pins": "Gates that read 0 on inputs, or always give 1",
  "gate-any": "Gates with any other truth table",
} as const;

export type BuiltInModel = keyof typeof BUILT_IN_MODELS;

/** The papers write FDF1 and FDF2, so case does not matter. */
export function builtInModel(name = "stuck-at"): BuiltInModel | undefined {
  const lower = name.toLowerCase();
  return Object.hasOwn(BUILT_IN_MODELS, lower) ? (lower as BuiltInModel) : undefined;
}

export const isBridgeModel = (model?: BuiltInModel) =>
  model === "bridge" || model === "wired-and" || model === "wired-or";
