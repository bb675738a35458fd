/** The page's charts, each with a caption and its numbers as a table. */
import { counted, numeral, percent } from "../formats/wording";
import { curve, histogram, swatch, type Column } from "./charts";
import { isLongCurve, milestones, type PageContent } from "./content";
import { markup, table, type Markup, type Part } from "./markup";
import type { Bin, CostDistribution } from "./statistics";

function figure(title: string, caption: Part, chart: Markup, numbers: Markup): Markup {
  return markup`
    <figure>
      <figcaption><h3>${title}</h3><p>${caption}</p></figcaption>
      ${chart}
      <details><summary>As a table</summary>${numbers}</details>
    </figure>`;
}

export function curveFigure({ patterns: { count, file, curve: points }, faults }: PageContent): Markup {
  const share = (detected: number) => (100 * detected) / Math.max(faults.collapsed, 1);
  const source = file === undefined ? "that 'faultlens atpg' writes" : `of ${file}`;
  const byChain = points[0].detected;
  const caption = [
    `Fault coverage reaches ${percent(share(points.at(-1)!.detected))} with the ${counted(count, "pattern")} ${source}.`,
    ...(byChain > 0
      ? [`It starts with the ${counted(byChain, "fault")} that only the chain test detects.`]
      : []),
  ].join(" ");
  const listed = new Set([...milestones(count), count]);
  return figure(
    "Coverage curve",
    caption,
    curve(
      caption,
      isLongCurve(count) ? "Patterns, on a logarithmic scale" : "Patterns",
      points.map(({ patterns, detected }) => ({ x: patterns, y: share(detected) })),
      isLongCurve(count),
    ),
    table(
      ["Patterns", "Detected", "Fault coverage"],
      points
        .filter(({ patterns }) => listed.has(patterns))
        .map(({ patterns, detected }) => [numeral(patterns), numeral(detected), percent(share(detected))]),
    ),
  );
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const power = (chance: number | null) =>
  chance === null ? "1" : `10⁻${SUPERSCRIPTS[-Math.round(Math.log10(chance))]}`;

function histogramFigure(title: string, caption: Part, [axis, unit]: string[], columns: Column[]): Markup {
  const present = columns.filter(({ count }) => count > 0);
  const description = `${unit} by ${axis}: ${present.map(({ label, count }) => `${label}, ${numeral(count)}`).join("; ")}.`;
  return figure(
    title,
    caption,
    histogram(description, axis, columns),
    table(
      [axis, unit],
      present.map(({ label, count }) => [label, numeral(count)]),
    ),
  );
}

export function detectionFigure({ testability: { detection }, hardToTestBelow }: PageContent): Markup {
  const hard = detection.reduce((sum, { hardToTest }) => sum + hardToTest, 0);
  const verdict = `${hard === 0 ? "None" : numeral(hard)} ${hard > 1 ? "are" : "is"} hard to test, with a chance below ${hardToTestBelow}.`;
  return histogramFigure(
    "Random testability",
    markup`Testable faults, by the chance that one random pattern detects them.<br>${hard > 0 && swatch("hard")}${verdict}`,
    ["COP detection chance", "Faults"],
    detection.map(({ from, to, count, hardToTest }) => ({
      tick: power(to),
      label: from === 0 ? `below ${power(to)}` : `${power(from)} to ${power(to)}`,
      count,
      hard: hardToTest,
    })),
  );
}

function costFigure(
  title: string,
  axis: string,
  verb: string,
  { bins, impossible }: CostDistribution,
): Markup {
  const range = ({ from, to }: Bin) =>
    to === null ? `${numeral(from)} or more` : `${numeral(from)} to ${numeral(to - 1)}`;
  const columns: Column[] = bins.map((bin) => ({
    tick: bin.from < 1024 ? String(bin.from) : `${bin.from / 1024}k`,
    label: range(bin),
    count: bin.count,
    hard: 0,
  }));
  if (impossible > 0)
    columns.push({ tick: "∞", isCentred: true, label: "impossible", count: impossible, hard: impossible });
  const never =
    impossible > 0 && markup`<br>${swatch("hard")}For ${counted(impossible, "net")} there is no way.`;
  return histogramFigure(title, markup`Nets, by the effort to ${verb}.${never}`, [axis, "Nets"], columns);
}

export function costFigures({ testability }: PageContent): Markup[] {
  return [
    costFigure("Controllability", "SCOAP CC0 or CC1", "set the harder value", testability.controllability),
    costFigure("Observability", "SCOAP CO", "see them at an output or a flop", testability.observability),
  ];
}
