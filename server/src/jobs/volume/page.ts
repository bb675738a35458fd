/** What the page of volume diagnosis shows. */
import { basename, resolve } from "node:path";
import { version } from "../../../../package.json";
import { counted } from "../../formats/wording";
import { digestOf, Excerpts } from "../../reports/excerpts";
import type { VolumeContent } from "../../reports/volume-page";
import { DEFECT_TYPES, TYPE_NAMES, type DefectType } from "../../volume/types";
import type { Design } from "../design";
import type { SiteEntry } from "../diagnosis-api";
import { SourceRoot } from "../source-root";
import type { VolumeReport } from "./api";

const MOST_BAD_LOGS = 200;

const MEANINGS: Record<DefectType, string> = {
  supply: "Always stuck",
  bridge: "Acts where a neighbour differs",
  open: "Follows the nets that are coupled to it",
  cell: "Depends on its cell's inputs",
  unknown: "Fits none of these",
};
const NEIGHBORS = {
  layout: "neighbours from the layout",
  pairs: "neighbours from a list",
  structure: "neighbours guessed from the netlist",
};

export interface VolumePage {
  content: VolumeContent;
  /** By path, of the text that was read. */
  digests: Record<string, string>;
}

export function volumePage({ sources }: Design, report: VolumeReport, folder: string): VolumePage {
  const { nameOf } = new SourceRoot([sources.files[0].path]);
  const excerpts = new Excerpts(sources);
  const placed = ({ net, file, line, column, endLine, endColumn }: SiteEntry) => ({
    net,
    file,
    line,
    column,
    endLine,
    endColumn,
    name: nameOf(file),
  });
  const content: VolumeContent = {
    version,
    top: report.circuit.top,
    facts: [
      nameOf(sources.files[0].path),
      `logs in ${basename(resolve(folder))}`,
      counted(report.patterns, "pattern"),
      NEIGHBORS[report.neighbors],
    ],
    logs: report.logs,
    defects: report.defects,
    mix: DEFECT_TYPES.map((type) => ({
      name: TYPE_NAMES[type].replace(/^./, (first) => first.toUpperCase()),
      meaning: MEANINGS[type],
      ...report.mix[type],
    })),
    nets: report.nets.map((hot) => {
      const { defects, expected, chance, logs } = hot;
      const [place, ...alike] = [hot, ...hot.alike].map(placed);
      return {
        defects,
        expected,
        chance,
        logs,
        place,
        alike,
        type: TYPE_NAMES[hot.type],
        excerpt: excerpts.around(place, 0),
      };
    }),
    cellTypes: report.cellTypes,
    badLogs: report.badLogs.slice(0, MOST_BAD_LOGS),
    notes: report.notes,
  };
  return {
    content,
    digests: Object.fromEntries(sources.files.map(({ path, text }) => [path, digestOf(text)])),
  };
}
