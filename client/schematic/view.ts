/** The script of the schematic's page: shows the server's SVG, and turns keys and clicks into actions. */
import { counted, numeral } from "../../server/src/formats/wording";
import type { Schematic } from "../../server/src/lsp/schematic-protocol";
import { Camera, ZOOM_STEP } from "./camera";
import type { Action, PageState, Side } from "./messages";

declare function acquireVsCodeApi(): { postMessage(action: Action): void };

const PAN_STEP = 60;
const ARROWS: Partial<Record<string, [right: number, down: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const host = acquireVsCodeApi();
const byId = <Type extends HTMLElement>(id: string) => document.getElementById(id) as Type;
const canvas = byId("canvas");
const camera = new Camera(canvas);
let schematic: Schematic | undefined;
let parts: SVGGElement[] = [];
let chosen = 0;

const bodyOf = (part: number) => parts[part].querySelector(".body")!.getBoundingClientRect();

function choose(part: number, takesFocus = true): void {
  chosen = part;
  parts.forEach((each, at) => {
    each.setAttribute("tabindex", at === part ? "0" : "-1");
    each.classList.toggle("chosen", at === part);
  });
  if (takesFocus) parts[part].focus({ preventScroll: true });
  const { inputs, outputs, omittedInputs } = schematic!.parts[part];
  byId<HTMLButtonElement>("fanIn").disabled = omittedInputs === 0 && inputs.every(({ from }) => from);
  byId<HTMLButtonElement>("fanOut").disabled = outputs.every(({ hiddenLoads }) => hiddenLoads === 0);
}

/** Sideways along a wire if there is one, the sensitised one first; else to the nearest part that way. */
function move(right: number, down: number): void {
  const [own, other] = right > 0 ? ["from", "to"] : ["to", "from"];
  const along = (selector: string) =>
    [...canvas.querySelectorAll<SVGElement>(`${selector}[data-${own}="${chosen}"]`)]
      .map((wire) => Number(wire.dataset[other]))
      .filter((part) => part !== chosen);
  const centres = parts
    .map((_, part) => bodyOf(part))
    .map(({ x, y, width, height }) => [x + width / 2, y + height / 2]);
  const offset = (part: number) => centres[part].map((value, axis) => value - centres[chosen][axis]);
  const ahead = [...parts.keys()].filter((part) => offset(part)[0] * right + offset(part)[1] * down > 1);
  const cost = (part: number) => Math.hypot(offset(part)[0] * (right ? 1 : 4), offset(part)[1]);
  const wired = right ? [along(".active"), along(".wire")] : [];
  const next = [...wired, ahead].find((some) => some.length > 0)?.sort((a, b) => cost(a) - cost(b))[0];
  if (next === undefined) return;
  choose(next);
  camera.reveal(parts[next]);
}

function fillChoices(id: string, labels: string[], index: number): void {
  const select = byId<HTMLSelectElement>(id);
  select.replaceChildren(...labels.map((label) => new Option(label)));
  select.selectedIndex = index;
  select.hidden = labels.length < 2;
}

function showWords({ title, summary, faults, fault, cases, case: shown, notes }: Schematic): void {
  byId("title").textContent = title;
  byId("summary").textContent = summary;
  fillChoices("faults", faults, faults.indexOf(fault!));
  fillChoices("cases", cases, shown - 1);
  byId("argument").hidden = notes.length === 0;
  byId("notes").replaceChildren(
    ...notes.map(({ message }, note) => {
      const [item, link] = [document.createElement("li"), document.createElement("button")];
      link.textContent = message;
      link.onclick = () => host.postMessage({ type: "revealNote", note });
      item.append(link);
      return item;
    }),
  );
}

function show(next: Schematic, isNew: boolean): void {
  const kept = isNew ? -1 : next.parts.findIndex(({ id }) => id === schematic?.parts[chosen].id);
  const before = kept >= 0 && camera.isMoved && bodyOf(chosen);
  const known = new Set(schematic?.parts.map(({ id }) => id));
  const hasFocus = document.hasFocus() && !(document.activeElement instanceof HTMLSelectElement);
  schematic = next;
  showWords(next);
  const source = new DOMParser().parseFromString(next.svg, "image/svg+xml").documentElement;
  const place = (parent: HTMLElement, selector: string) => {
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    for (const name of ["font-family", "font-size"]) svg.setAttribute(name, source.getAttribute(name)!);
    parent.replaceChildren(svg);
    return svg.appendChild(source.querySelector<SVGGElement>(selector)!);
  };
  const legend = place(byId("legend"), ".legend");
  legend.setAttribute("transform", "translate(1 10)");
  byId("legend").hidden = legend.childElementCount === 0;
  camera.attach(place(canvas, ".circuit"));
  parts = [...canvas.querySelectorAll<SVGGElement>(".part")];
  for (const part of parts) part.setAttribute("role", "button");
  choose(Math.max(kept, 0), hasFocus);
  if (!before) return camera.open(parts[0]);
  // The chosen gate stays under the user's eye, as far as that lets the new ones be seen.
  camera.pan(before.x - bodyOf(chosen).x, before.y - bodyOf(chosen).y);
  const added = parts.filter((_, at) => !known.has(next.parts[at].id));
  if (added.length > 0) for (const part of [...added, parts[chosen]]) camera.reveal(part);
}

function clear(): void {
  [schematic, parts] = [undefined, []];
  for (const id of ["title", "summary", "canvas"]) byId(id).replaceChildren();
  for (const id of ["faults", "cases", "legend", "argument"]) byId(id).hidden = true;
}

function update({ drawn, isEmpty, status, reason = "", canGoBack }: PageState): void {
  if (isEmpty) clear();
  byId("outdated").hidden = status !== "outdated";
  byId("reason").textContent = schematic ? `Outdated. ${reason}` : reason;
  byId<HTMLButtonElement>("back").disabled = !canGoBack;
  document.body.dataset.status = status;
  canvas.ariaBusy = String(status === "drawing");
  if (drawn) show(drawn.schematic, drawn.isNew);
  const size = schematic && `${numeral(schematic.parts.length)} of ${counted(schematic.totalParts, "part")}`;
  byId("count").textContent = status === "drawing" ? "Drawing…" : (size ?? "");
}

/** A part's number holds only for the drawing on show, so nothing is asked while another is on its way. */
function ask(action: Action): void {
  if (document.body.dataset.status !== "current") return;
  if (action.type === "expand") camera.isMoved = true;
  host.postMessage(action);
}

const expand = (side: Side) => () => {
  if (!byId<HTMLButtonElement>(side).disabled) ask({ type: "expand", part: chosen, side });
};

/** By the id of the button, if there is one. */
const COMMANDS: Record<string, { keys: string[]; run(): void }> = {
  fanIn: { keys: ["i"], run: expand("fanIn") },
  fanOut: { keys: ["o"], run: expand("fanOut") },
  faultsOf: { keys: ["f"], run: () => ask({ type: "faultsOf", part: chosen }) },
  back: { keys: ["backspace"], run: () => host.postMessage({ type: "back" }) },
  zoomIn: { keys: ["+", "="], run: () => camera.zoom(ZOOM_STEP) },
  zoomOut: { keys: ["-"], run: () => camera.zoom(1 / ZOOM_STEP) },
  fit: { keys: ["0"], run: () => camera.fit() },
  export: { keys: ["e"], run: () => ask({ type: "export" }) },
  redraw: { keys: [], run: () => host.postMessage({ type: "redraw" }) },
};
for (const [id, command] of Object.entries(COMMANDS))
  document.getElementById(id)?.addEventListener("click", () => command.run());
for (const [id, type] of [
  ["faults", "chooseFault"],
  ["cases", "chooseCase"],
] as const) {
  const select = byId<HTMLSelectElement>(id);
  select.onchange = () => host.postMessage({ type, index: select.selectedIndex });
}

document.addEventListener("keydown", (event) => {
  const { key, shiftKey, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target instanceof HTMLSelectElement || !schematic)
    return;
  const arrow = ARROWS[key];
  const command = Object.values(COMMANDS).find(({ keys }) => keys.includes(key.toLowerCase()));
  if (arrow && shiftKey) camera.pan(-PAN_STEP * arrow[0], -PAN_STEP * arrow[1]);
  else if (arrow) move(...arrow);
  else if (command) command.run();
  else if ((key === "Enter" || key === " ") && (target instanceof SVGElement || target === document.body))
    ask({ type: "revealPart", part: chosen, keepsFocus: key === " " });
  else return;
  event.preventDefault();
});

canvas.addEventListener("click", ({ target }) => {
  const part = (target as Element).closest<SVGElement>(".part");
  if (!part || camera.hasDragged) return;
  choose(Number(part.dataset.part));
  const side = (target as Element).closest<SVGElement>(".more")?.dataset.side as Side | undefined;
  ask(side ? { type: "expand", part: chosen, side } : { type: "revealPart", part: chosen, keepsFocus: true });
});

new ResizeObserver(() => {
  if (parts.length > 0 && !camera.isMoved) camera.open(parts[0]);
}).observe(canvas);
window.addEventListener("message", ({ data }: MessageEvent<PageState>) => update(data));
host.postMessage({ type: "ready" });
