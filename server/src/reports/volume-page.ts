/** The result of volume diagnosis as one HTML page. */
import { counted, numeral } from "../formats/wording";
import { shareBars } from "./charts";
import type { NamedPlace } from "./content";
import type { ExcerptLine } from "./excerpts";
import { markup, table, type Markup, type Part } from "./markup";
import { excerpt, framePage, link, type PageHost } from "./page";

interface Excess {
  defects: number;
  expected: number;
  chance: number;
}
type Net = NamedPlace & { net: string };

export interface VolumeContent {
  version: string;
  top: string;
  facts: string[];
  logs: { all: number; failing: number; passing: number; bad: number };
  defects: number;
  /** Shares are in percent. */
  mix: { name: string; meaning: string; share: number; margin: number; likeliest: number }[];
  nets: (Excess & { place: Net; type: string; alike: Net[]; excerpt: ExcerptLine[]; logs: string[] })[];
  cellTypes: (Excess & { cellType: string; instances: number })[];
  /** The first of `logs.bad`. */
  badLogs: { log: string; cause: string }[];
  notes: string[];
}

const MOST_LOGS = 6;

export function formatVolumePage(content: VolumeContent, host: PageHost = {}): string {
  const { top, facts, version, logs, defects, mix, nets, cellTypes, notes } = content;
  const commonest = mix.reduce((a, b) => (b.share > a.share ? b : a));
  return framePage(
    {
      top,
      title: "volume diagnosis",
      facts,
      headlines: [
        ["Failing chips", numeral(logs.failing), `with ${counted(defects, "defect")}`],
        [
          "Commonest type",
          defects > 0 ? commonest.name : "None",
          defects > 0 ? `${commonest.share.toFixed(0)}% of the defects` : "",
        ],
        ["Systematic", numeral(nets.length + cellTypes.length), "nets and cell types"],
        [
          "Bad logs",
          numeral(logs.bad),
          `of ${numeral(logs.all)}${logs.passing > 0 ? `; ${numeral(logs.passing)} without fails` : ""}`,
        ],
      ],
      sections: [
        [
          "mix",
          "Mix of defects",
          markup`${defects > 0 && mixSection(content)}${notes.map((note) => markup`<p class="note">${note}</p>`)}`,
        ],
        ["nets", "Systematic nets", netSection(content, host)],
        ["cells", "Systematic cell types", cellSection(content)],
        ["bad", "Bad logs", badLogSection(content)],
      ],
      footer: `Volume diagnosis, by FaultLens ${version}.`,
    },
    host,
  );
}

function mixSection({ mix, defects }: VolumeContent): Markup {
  const bars = mix.map(({ name, share, margin, likeliest }) => ({
    label: name,
    share,
    margin,
    mark: (100 * likeliest) / defects,
  }));
  const rows = mix.map(({ name, meaning, share, margin, likeliest }) => [
    markup`${name} <span class="note">${meaning}</span>`,
    `${share.toFixed(1)}%`,
    `± ${margin.toFixed(1)}`,
    numeral(likeliest),
  ]);
  return markup`
    ${shareBars("Share of defects", bars)}
    <p class="note">Bars are estimates from all logs together, and whiskers two standard errors. A ring counts each defect as the type that is likeliest by its own log, which favours supply bridges.</p>
    ${table(["Type", "Share", "Margin", "Likeliest for"], rows)}`;
}

const figuresOf = ({ defects, expected, chance }: Excess) => [
  numeral(Math.round(defects)),
  expected >= 10 ? numeral(Math.round(expected)) : String(expected),
  chance < 1e-6 ? "below 1 in 1,000,000" : `1 in ${numeral(Math.round(Number((1 / chance).toPrecision(2))))}`,
];

function netSection({ nets }: VolumeContent, host: PageHost): Markup {
  if (nets.length === 0) return markup`<p>No net fails more than its share.</p>`;
  const named = (place: Net) => link(place, place.net, host);
  const items = nets.map((hot) => {
    const { place, type, alike, logs } = hot;
    const [defects, expected, chance] = figuresOf(hot);
    const more = logs.length > MOST_LOGS && ` and ${numeral(logs.length - MOST_LOGS)} more`;
    return markup`
      <li>
        <p>${named(place)} has about <b>${defects} defects</b>, where chance would give ${expected}. Likeliest type: ${type}.</p>
        ${excerpt(hot.excerpt)}
        <ul class="related">
          <li>${place.name}:${place.line}. The odds of a false alarm are ${chance}.</li>
          ${alike.length > 0 && markup`<li>The logs fit these as well: ${alike.map((each) => markup`${named(each)} `)}</li>`}
          <li>Logs: ${logs.slice(0, MOST_LOGS).join(", ")}${more}</li>
        </ul>
      </li>`;
  });
  return markup`<p class="note">These fail more than their share. The surest is first.</p><ol>${items}</ol>`;
}

function cellSection({ cellTypes }: VolumeContent): Markup {
  if (cellTypes.length === 0) return markup`<p>No type of cell fails more than its share.</p>`;
  return table(
    ["Cell type", "Instances", "Cell defects", "By chance", "Odds of a false alarm"],
    cellTypes.map((hot) => [markup`<code>${hot.cellType}</code>`, numeral(hot.instances), ...figuresOf(hot)]),
  );
}

function badLogSection({ badLogs, logs }: VolumeContent): Part {
  if (badLogs.length === 0) return markup`<p>There are none.</p>`;
  const left = logs.bad - badLogs.length;
  return markup`
    <ul>${badLogs.map(({ log, cause }) => markup`<li><code>${log}</code> ${cause}</li>`)}</ul>
    ${left > 0 && markup`<p class="note">And ${numeral(left)} more. 'faultlens volume --json' has them all.</p>`}`;
}
