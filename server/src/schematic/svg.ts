/**
 * The one renderer, for files and for the editor. Colours are attributes, so a file needs no style sheet, and the
 * editor's theme overrides them by class. Each meaning has its own words and outline too.
 */
import type { Drawing, DrawnPart, Tag, TagKind, Terminal } from "./drawing";
import {
  FONT_SIZE,
  LEAD,
  LETTER,
  nameWidth,
  shorten,
  showsName,
  STUB,
  TAG_GAP,
  tagsWidth,
  tagWidth,
  textWidth,
  type Shape,
} from "./geometry";
import type { Layout, Wire } from "./layout";
import { HOLLOW, outlineOf } from "./symbols";

const [PAPER, INK, FAINT, ACTIVE, ALARM] = ["#ffffff", "#1f2328", "#59636e", "#0b62c4", "#c0271d"];
const MARGIN = 16;
const LINE = 16;
const NARROWEST = 480;

const TAGS: Record<
  TagKind,
  { colour: string; look: "round" | "square" | "dashed" | "filled"; meaning: string }
> = {
  value: { colour: FAINT, look: "round", meaning: "value under the test" },
  effect: { colour: ACTIVE, look: "filled", meaning: "good/faulty value" },
  fault: { colour: ALARM, look: "square", meaning: "the fault" },
  needed: { colour: ACTIVE, look: "square", meaning: "what a test needs" },
  implied: { colour: ACTIVE, look: "dashed", meaning: "what follows" },
  clash: { colour: ALARM, look: "filled", meaning: "both 0 and 1" },
  suspect: { colour: ALARM, look: "filled", meaning: "this candidate" },
  rival: { colour: FAINT, look: "dashed", meaning: "other candidates" },
};

type Attributes = Record<string, string | number | undefined | false>;

/** XML has no way to write a control character or half a surrogate pair. */
const escape = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const round = (value: number) => Math.round(value * 10) / 10;

function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined || value === false
      ? ""
      : ` ${key}="${typeof value === "number" ? round(value) : escape(value)}"`,
  );
  return `<${name}${written.join("")}${children.length > 0 ? `>${children.join("")}</${name}>` : "/>"}`;
}

const text = (words: string, x: number, middle: number, others: Attributes = {}) =>
  element("text", { x, y: middle + FONT_SIZE * 0.35, fill: INK, ...others }, escape(words));
const tooltip = (words: string) => element("title", {}, escape(words));
const faint = { class: "faint", fill: FAINT };

const line = (d: string, isActive: boolean, others: Attributes = {}) =>
  element("path", {
    class: isActive ? "wire active" : "wire",
    d,
    fill: "none",
    stroke: isActive ? ACTIVE : FAINT,
    "stroke-width": isActive ? 3 : 1,
    "stroke-linejoin": "round",
    ...others,
  });

function tagsAt(tags: Tag[], left: number, y: number): string[] {
  return tags.map((tag, at) => {
    const { colour, look } = TAGS[tag.kind];
    const [x, width] = [left + tagsWidth(tags.slice(0, at)), tagWidth(tag)];
    const isFilled = look === "filled";
    return element(
      "g",
      { class: `tag ${tag.kind}` },
      element("rect", {
        x,
        y: y - 7.5,
        width,
        height: 15,
        rx: look === "square" ? 0 : 7,
        fill: isFilled ? colour : PAPER,
        stroke: colour,
        "stroke-width": look === "square" ? 1.5 : 1,
        "stroke-dasharray": look === "dashed" && "3 2",
      }),
      text(tag.text, x + width / 2, y, {
        fill: isFilled ? PAPER : tag.kind === "value" ? INK : colour,
        "text-anchor": "middle",
        "font-weight": (isFilled || look === "square") && "bold",
      }),
    );
  });
}

function button(side: "fanIn" | "fanOut", label: string, x: number, y: number): string {
  const width = textWidth(label) + 5;
  return element(
    "g",
    { class: "more", "data-side": side },
    tooltip(side === "fanIn" ? "The driver is not drawn" : "Loads that are not drawn"),
    element("rect", { x, y: y - 6, width, height: 12, rx: 2, fill: PAPER, stroke: FAINT }),
    text(label, x + width / 2, y, { ...faint, "text-anchor": "middle" }),
  );
}

/** For a tooltip and for a screen reader. */
function describe({ symbol, label, instance, inputs, outputs }: DrawnPart): string {
  const nets = (terminals: Terminal[]) =>
    terminals.map(({ net, tags }) => [net, ...tags.map((tag) => `(${tag.text})`)].join(" ")).join(", ");
  const what = [symbol === "box" ? undefined : symbol.toUpperCase(), label, instance]
    .filter(Boolean)
    .join(" ");
  return `${what}${outputs.length > 0 ? `, drives ${nets(outputs)}` : ""}${inputs.length > 0 ? `, reads ${nets(inputs)}` : ""}`;
}

function renderPart(part: DrawnPart, shape: Shape & { x: number; y: number }, index: number): string {
  const { symbol, label, instance, omittedInputs } = part;
  const { body } = shape;
  const right = body.x + body.width;
  const [below, above]: string[][] = [[], []];
  part.inputs.forEach(({ pin, net, tags, isActive, from }, at) => {
    const y = shape.inputs[at];
    const left = body.x - LEAD - tagsWidth(tags);
    below.push(
      line(`M${from ? 0 : left - TAG_GAP} ${y}H${body.x + (symbol.endsWith("or") ? HOLLOW : 0)}`, isActive),
    );
    if (!from)
      above.push(
        button("fanIn", "+", left - STUB + 3, y),
        text(shorten(net), left - STUB, y, { ...faint, "text-anchor": "end" }),
      );
    if (pin) above.push(text(shorten(pin), body.x + 4, y, faint));
    above.push(...tagsAt(tags, left + TAG_GAP, y));
  });
  part.outputs.forEach((output, at) => {
    const { pin, net, tags, isActive, hiddenLoads } = output;
    const y = shape.outputs[at];
    below.push(line(`M${right} ${y}H${shape.width}`, isActive));
    if (showsName(part, output)) above.push(text(shorten(net), right + 6, y - (tags.length > 0 ? 15 : 9)));
    if (pin) above.push(text(shorten(pin), right - 4, y, { ...faint, "text-anchor": "end" }));
    if (hiddenLoads > 0) {
      below.push(line(`M${right + 3} ${y}v16h6`, false, { "stroke-dasharray": "2 2" }));
      above.push(button("fanOut", `+${hiddenLoads}`, right + 9, y + 16));
    }
    above.push(...tagsAt(tags, right + 6, y));
  });
  if (label !== undefined) {
    const x = body.x + body.width / 2 - (symbol === "box" ? 0 : 3);
    above.push(text(shorten(label), x, body.y + 10, { "text-anchor": "middle" }));
  }
  if (instance !== undefined) above.push(text(shorten(instance), body.x, body.y - 9, faint));
  if (omittedInputs > 0) above.push(text(`+${omittedInputs} in`, body.x, body.y + body.height + 9, faint));

  const outline = outlineOf(symbol, body.width, body.height);
  const pen = {
    stroke: INK,
    "stroke-width": 1.5,
    "stroke-linejoin": "round",
    transform: `translate(${body.x} ${body.y})`,
  };
  return element(
    "g",
    {
      class: `part ${symbol}`,
      "data-part": index,
      transform: `translate(${round(shape.x)} ${round(shape.y)})`,
    },
    tooltip(describe(part)),
    ...below,
    element("path", { class: "body", d: outline.body, fill: PAPER, ...pen }),
    outline.back ? element("path", { class: "back", d: outline.back, fill: "none", ...pen }) : "",
    ...above,
  );
}

function renderWires(wires: Wire[]): string[] {
  // The branches of a net share their first stretch, where the active one must lie on top.
  const inOrder = wires.toSorted((a, b) => Number(a.isActive) - Number(b.isActive));
  const paths = inOrder.map(({ points, isActive, from, to }) =>
    line(`M${points.map(({ x, y }) => `${round(x)} ${round(y)}`).join("L")}`, isActive, {
      "data-from": from,
      "data-to": to,
    }),
  );
  const dots = wires.flatMap(({ junctions }) =>
    junctions.map(({ x, y }) => element("circle", { class: "junction", cx: x, cy: y, r: 3, fill: INK })),
  );
  return [...paths, ...dots];
}

/** One sample of each kind of tag in the drawing. */
function renderLegend({ parts }: Drawing): { entries: string[]; width: number } {
  const tags = parts.flatMap(({ inputs, outputs }) => [...inputs, ...outputs].flatMap((pin) => pin.tags));
  let width = 0;
  const entries = Object.entries(TAGS).flatMap(([kind, { meaning }]) => {
    const tag = tags.find((each) => each.kind === kind);
    if (!tag) return [];
    const x = width;
    width += tagsWidth([tag]) + nameWidth(meaning) + MARGIN;
    return [...tagsAt([tag], x, 0), text(meaning, x + tagsWidth([tag]), 0, faint)];
  });
  return { entries, width };
}

function wrap(words: string, width: number): string[] {
  const most = Math.floor(width / LETTER);
  return words.match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{${most}}`, "gsu")) ?? [];
}

export function renderSvg(drawing: Drawing, layout: Layout): string {
  const legend = renderLegend(drawing);
  const width = Math.max(layout.width, legend.width, NARROWEST);
  const [title, summary] = [drawing.title, drawing.summary].map((words) =>
    wrap(words, Math.min(width, 2 * NARROWEST)),
  );
  const caption = [...title, ...summary].map((words, at) =>
    text(words, MARGIN, MARGIN + (at + 0.5) * LINE, { "font-weight": at < title.length && "bold" }),
  );
  const top = 2 * MARGIN + caption.length * LINE;
  const bottom = top + layout.height + (legend.width > 0 ? 2 * LINE : 0);
  const size = { width: Math.ceil(width + 2 * MARGIN), height: Math.ceil(bottom + MARGIN) };
  return `${element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      ...size,
      viewBox: `0 0 ${size.width} ${size.height}`,
      "font-family": "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
      "font-size": FONT_SIZE,
    },
    tooltip(drawing.title),
    element("rect", { ...size, fill: PAPER }),
    element("g", { class: "caption" }, ...caption),
    element(
      "g",
      { class: "circuit", transform: `translate(${MARGIN} ${top})` },
      ...renderWires(layout.wires),
      ...drawing.parts.map((part, index) => `\n${renderPart(part, layout.parts[index], index)}`),
    ),
    element(
      "g",
      { class: "legend", transform: `translate(${MARGIN} ${round(bottom - LINE / 2)})` },
      ...legend.entries,
    ),
  )}\n`;
}
