/**
 * The room that a part takes: its body, with a lead for each pin that holds the pin's tags and names. All text is
 * monospaced, so that its width is known without a font.
 */
import type { DrawnInput, DrawnOutput, DrawnPart, Tag } from "./drawing";

export const FONT_SIZE = 11;
export const LETTER = 6.7;
export const LEAD = 10;
export const TAG_GAP = 4;
/** The button that stands for a driver that is not drawn. */
export const STUB = 16;
const INPUT_PITCH = 20;
const OUTPUT_PITCH = 44;
const LONGEST_NAME = 28;

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Shape {
  width: number;
  height: number;
  body: Box;
  /** The height of each pin. */
  inputs: number[];
  outputs: number[];
}

/** A hierarchical name says most at its end. */
export function shorten(name: string): string {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.length > LONGEST_NAME ? `…${letters.slice(1 - LONGEST_NAME).join("")}` : letters.join("");
}

/** Letters from the Hangul block on are mostly twice as wide. */
export const textWidth = (text = "") =>
  Math.ceil(
    LETTER * [...text].reduce((sum, letter) => sum + (letter >= "\u1100" && letter !== "…" ? 2 : 1), 0),
  );

export const nameWidth = (name = "") => textWidth(shorten(name));
export const tagWidth = ({ text }: Tag) => textWidth(text) + 9;
export const tagsWidth = (tags: Tag[]) => tags.reduce((sum, tag) => sum + tagWidth(tag) + TAG_GAP, 0);
export const showsName = ({ symbol }: DrawnPart, { isNamed }: DrawnOutput) => isNamed && symbol !== "input";
const widest = (widths: number[]) => widths.reduce((a, b) => Math.max(a, b), 0);

export function shapeOf(part: DrawnPart): Shape {
  const { symbol, label, instance, inputs, outputs, omittedInputs } = part;
  const pinsWidth = (pins: { pin?: string }[]) => widest(pins.map(({ pin }) => nameWidth(pin)));
  const rows = Math.max(inputs.length * INPUT_PITCH, (outputs.length - 1) * OUTPUT_PITCH + INPUT_PITCH);
  const header = symbol === "box" && inputs.length + outputs.length > 1 ? 16 : 0;
  let [width, height] = [40, Math.max(rows, 28)];
  if (symbol === "input" || symbol === "output") [width, height] = [nameWidth(label) + 20, 20];
  else if (symbol === "buf" || symbol === "not") width = 32;
  else if (symbol === "box")
    [width, height] = [
      Math.max(nameWidth(label), pinsWidth(inputs) + pinsWidth(outputs) + 10) + 12,
      rows + header,
    ];
  else width += Math.min(16, 2 * inputs.length);

  const before = ({ from, net, tags }: DrawnInput) =>
    LEAD + tagsWidth(tags) + (from ? 0 : STUB + nameWidth(net));
  const after = (output: DrawnOutput) =>
    LEAD +
    Math.max(
      tagsWidth(output.tags),
      showsName(part, output) ? nameWidth(output.net) : 0,
      output.hiddenLoads > 0 ? textWidth(`+${output.hiddenLoads}`) + 16 : 0,
    );
  const body = { x: widest(inputs.map(before)), y: instance === undefined ? 8 : 17, width, height };
  const spread = (count: number, pitch: number) =>
    Array.from({ length: count }, (_, at) => body.y + (height + header) / 2 + (at - (count - 1) / 2) * pitch);
  const isTall = omittedInputs > 0 || outputs.some(({ hiddenLoads }) => hiddenLoads > 0);
  return {
    width: body.x + Math.max(width + widest(outputs.map(after)), nameWidth(instance)),
    height: body.y + height + (isTall ? 16 : 2),
    body,
    inputs: spread(inputs.length, INPUT_PITCH),
    outputs: spread(outputs.length, OUTPUT_PITCH),
  };
}
