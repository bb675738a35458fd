/** Inline SVG. Colours come from the style sheet, and every fill but that of "detected" also has a texture. */
import { numeral } from "../formats/wording";
import { markup, type Markup, type Part } from "./markup";

const [WIDTH, HEIGHT] = [480, 250];
const PLOT = { left: 54, right: 464, top: 20, bottom: 206 };

/** Each tiles a square of 6. */
const TEXTURES = {
  possiblyDetected: "M0 3H6",
  undetected: "M-1 1L1 -1M0 6L6 0M5 7L7 5",
  untestable: "M0 0L6 6M0 6L6 0",
  constrained: "M3 0V6",
  aborted: "M2 3H4",
  hard: "M-1 5L1 7M0 0L6 6M5 -1L7 1",
};
export type Fill = keyof typeof TEXTURES | "detected";

const round = (value: number) => Math.round(value * 10) / 10;
const fillOf = (fill: Fill) =>
  fill === "detected" ? markup`class="detected"` : markup`fill="url(#texture-${fill})"`;

export const textures = () =>
  markup`<svg class="textures" aria-hidden="true"><defs>${Object.entries(TEXTURES).map(
    ([name, path]) => markup`
      <pattern id="texture-${name}" width="6" height="6" patternUnits="userSpaceOnUse">
        <rect class="${name}" width="6" height="6"/><path d="${path}"/>
      </pattern>`,
  )}</defs></svg>`;

export const swatch = (fill: Fill) =>
  markup`<svg class="swatch" aria-hidden="true"><rect ${fillOf(fill)} width="100%" height="100%"/></svg>`;

/** No share that is above 0 is too thin to see. */
export function stackedBar(shares: { fill: Fill; count: number; label: string }[]): Markup {
  const present = shares.filter(({ count }) => count > 0);
  const total = present.reduce((sum, { count }) => sum + count, 0);
  const widths = present.map(({ count }) => Math.max(count / total, 0.01));
  const scale = 100 / widths.reduce((sum, width) => sum + width, 0);
  const labels = present.map(({ count, label }) => `${numeral(count)} ${label}`);
  let next = 0;
  return markup`<svg class="bar" role="img" aria-label="${labels.join(", ")}">${present.map(
    ({ fill }, at) => {
      const [x, width] = [next, widths[at] * scale];
      next += width;
      return markup`<rect ${fillOf(fill)} x="${round(x)}%" width="${round(width)}%" height="100%"><title>${labels[at]}</title></rect>`;
    },
  )}</svg>`;
}

/** From 0 to `most` or just past it, in at most five whole steps. */
export function ticksUpTo(most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(Math.max(most / 5, 1)));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((each) => 5 * each >= most)!;
  return Array.from({ length: Math.max(Math.ceil(most / step), 1) + 1 }, (_, at) => at * step);
}

/** `at` runs from 0 to 1 along the axis. */
interface Tick {
  at: number;
  label: string;
}

const xAt = (at: number) => round(PLOT.left + at * (PLOT.right - PLOT.left));
const yAt = (at: number) => round(PLOT.bottom - at * (PLOT.bottom - PLOT.top));

function chart(description: string, xTitle: string, xTicks: Tick[], yTicks: Tick[], marks: Part): Markup {
  return markup`
    <svg class="chart" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${description}">
      ${yTicks.map(
        ({ at, label }) => markup`
          <path class="${at === 0 ? "axis" : "grid"}" d="M${PLOT.left} ${yAt(at)}H${PLOT.right}"/>
          <text class="end" x="${PLOT.left - 8}" y="${yAt(at) + 4}">${label}</text>`,
      )}
      ${xTicks.map(({ at, label }) => markup`<text x="${xAt(at)}" y="${PLOT.bottom + 17}">${label}</text>`)}
      <text x="${xAt(0.5)}" y="${HEIGHT - 6}">${xTitle}</text>
      ${marks}
    </svg>`;
}

export interface Column {
  /** Under the column's left edge, or with `isCentred` under its middle. */
  tick: string;
  isCentred?: boolean;
  label: string;
  count: number;
  /** The part of `count` that is drawn with a texture. */
  hard: number;
}

export function histogram(description: string, xTitle: string, columns: Column[]): Markup {
  const ticks = ticksUpTo(Math.max(...columns.map(({ count }) => count), 1));
  const top = ticks.at(-1)!;
  const width = (PLOT.right - PLOT.left) / columns.length;
  const marks = columns.map(({ label, count, hard }, index) => {
    if (count === 0) return false;
    const x = xAt(index / columns.length);
    const block = (fill: Fill, upTo: number) => {
      const y = Math.min(yAt(upTo / top), PLOT.bottom - 2);
      return markup`<rect ${fillOf(fill)} x="${round(x + 1.5)}" y="${y}" width="${round(width - 3)}" height="${round(PLOT.bottom - y)}"/>`;
    };
    return markup`
      <g>
        <title>${label}: ${numeral(count)}</title>
        ${hard < count && block("detected", count)}${hard > 0 && block("hard", hard)}
        <text class="value" x="${round(x + width / 2)}" y="${round(yAt(count / top) - 6)}">${numeral(count)}</text>
      </g>`;
  });
  return chart(
    description,
    xTitle,
    columns.map(({ tick, isCentred }, at) => ({
      at: (at + (isCentred ? 0.5 : 0)) / columns.length,
      label: tick,
    })),
    ticks.map((count) => ({ at: count / top, label: numeral(count) })),
    marks,
  );
}

/** `y` is a percentage. A logarithmic axis starts at 1. */
export function curve(
  description: string,
  xTitle: string,
  points: { x: number; y: number }[],
  isLogarithmic: boolean,
): Markup {
  const last = points.at(-1)!;
  const along = (x: number) => (isLogarithmic ? Math.log(x) / Math.log(last.x) : x / Math.max(last.x, 1));
  const ticks = isLogarithmic ? Array.from(String(last.x), (_, power) => 10 ** power) : ticksUpTo(last.x);
  const drawn = points.filter(({ x }) => x > 0 || !isLogarithmic);
  const line = drawn.map(({ x, y }) => `${xAt(along(x))} ${yAt(y / 100)}`).join("L");
  const end = xAt(along(last.x));
  return chart(
    description,
    xTitle,
    [...ticks.filter((x) => along(x) < 0.9 && x < last.x), last.x].map((x) => ({
      at: along(x),
      label: numeral(x),
    })),
    ticksUpTo(100).map((y) => ({ at: y / 100, label: `${y}%` })),
    markup`
      <path class="area" d="M${PLOT.left} ${PLOT.bottom}L${line}V${PLOT.bottom}Z"/>
      <path class="line" d="M${line}"/>
      <circle class="detected" cx="${end}" cy="${yAt(last.y / 100)}" r="4"/>`,
  );
}

export interface ShareBar {
  label: string;
  /** These are percentages. `mark` is another figure for the same thing, drawn as a ring. */
  share: number;
  margin: number;
  mark: number;
}

/** Bars from left to right, each with whiskers for its margin. */
export function shareBars(title: string, bars: ShareBar[]): Markup {
  const [left, right, step] = [104, 580, 34];
  const bottom = 6 + step * bars.length;
  const ticks = ticksUpTo(
    Math.min(Math.max(...bars.flatMap(({ share, margin, mark }) => [share + margin, mark])), 100),
  );
  const x = (share: number) =>
    round(left + ((right - left) * Math.min(Math.max(share, 0), 100)) / ticks.at(-1)!);
  const description = `${title}: ${bars.map(({ label, share }) => `${label}, ${share.toFixed(1)}%`).join("; ")}.`;
  return markup`
    <svg class="chart wide" viewBox="0 0 640 ${bottom + 24}" role="img" aria-label="${description}">
      ${ticks.map(
        (tick) => markup`
          <path class="${tick === 0 ? "axis" : "grid"}" d="M${x(tick)} 4V${bottom}"/>
          <text x="${x(tick)}" y="${bottom + 16}">${tick}%</text>`,
      )}
      ${bars.map(({ label, share, margin, mark }, at) => {
        const y = 6 + step * (at + 0.5);
        const [from, to] = [x(share - margin), x(share + margin)];
        return markup`
          <text class="end label" x="${left - 10}" y="${y + 4}">${label}</text>
          <rect class="share" x="${left}" y="${y - 11}" width="${round(x(share) - left)}" height="22"/>
          <path class="whisker" d="M${from} ${y - 5}v10M${from} ${y}H${to}M${to} ${y - 5}v10"/>
          <circle class="ring" cx="${x(mark)}" cy="${y}" r="4"/>
          <text class="end label" x="636" y="${y + 4}">${share.toFixed(1)}%</text>`;
      })}
    </svg>`;
}
