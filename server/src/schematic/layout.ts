/**
 * Places parts in layers from left to right and routes their wires, by the Eclipse Layout Kernel's form of
 * Sugiyama's method with fixed pins.
 */
import { createRequire } from "node:module";
import ElkApi, { type ELK, type ElkExtendedEdge, type ElkNode, type ElkPoint } from "elkjs/lib/elk-api.js";
import { assetPath } from "../runtime/assets";
import type { DrawnPart } from "./drawing";
import { flowOrder } from "./flow";
import { shapeOf, type Shape } from "./geometry";

export interface Wire {
  /** Indexes of parts. */
  from: number;
  to: number;
  isActive: boolean;
  points: ElkPoint[];
  junctions: ElkPoint[];
}

export interface Layout {
  width: number;
  height: number;
  parts: (Shape & ElkPoint)[];
  wires: Wire[];
}

const OPTIONS = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.padding": "[top=0,left=0,bottom=0,right=0]",
  "elk.spacing.nodeNode": "10",
  "elk.spacing.edgeEdge": "8",
  "elk.spacing.edgeNode": "8",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "8",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
  "elk.layered.cycleBreaking.strategy": "MODEL_ORDER",
};
/** Up to this many wires, the slower placement that keeps more of them straight is worth its time. */
const FEW_WIRES = 80;

let elk: ELK | undefined;

/** The engine is larger than all the rest, so it is a file of its own that only a drawing loads. */
function engine(): ELK {
  const path = assetPath("elk.js");
  return (elk ??= new ElkApi({
    algorithms: ["layered"],
    workerFactory: () => new (createRequire(path)(path) as { Worker: new () => Worker }).Worker(),
  }));
}

export async function layOut(parts: DrawnPart[]): Promise<Layout> {
  const shapes = parts.map(shapeOf);
  const children = shapes.map(({ width, height, inputs, outputs }, part): ElkNode => {
    const port = (id: string, x: number, y: number) => ({
      id: `${part}${id}`,
      x,
      y,
      width: 0,
      height: 0,
      layoutOptions: { "elk.port.side": x === 0 ? "WEST" : "EAST" },
    });
    return {
      id: String(part),
      width,
      height,
      layoutOptions: { "elk.portConstraints": "FIXED_POS" },
      ports: [
        ...inputs.flatMap((y, at) => (parts[part].inputs[at].from ? port(`i${at}`, 0, y) : [])),
        ...outputs.map((y, at) => port(`o${at}`, width, y)),
      ],
    };
  });
  const links = parts.flatMap(({ inputs }, to) =>
    inputs.flatMap(({ from, isActive }, at) => (from ? { from, to, at, isActive } : [])),
  );
  const edges = links.map(({ from, to, at, isActive }, index): ElkExtendedEdge => ({
    id: `w${index}`,
    sources: [`${from.part}o${from.output}`],
    targets: [`${to}i${at}`],
    layoutOptions: isActive ? { "elk.layered.priority.straightness": "8" } : {},
  }));
  const isSmall = links.length <= FEW_WIRES;
  const layoutOptions = {
    ...OPTIONS,
    "elk.layered.thoroughness": isSmall ? "7" : "2",
    "elk.layered.nodePlacement.strategy": isSmall ? "NETWORK_SIMPLEX" : "BRANDES_KOEPF",
  };
  const inOrder = flowOrder(parts).map((part) => children[part]);
  const laid = await engine().layout<ElkNode>({ id: "circuit", layoutOptions, children: inOrder, edges });
  const places = new Map(laid.children!.map(({ id, x, y }) => [Number(id), { x: x!, y: y! }]));
  return {
    width: laid.width!,
    height: laid.height!,
    parts: shapes.map((shape, part) => ({ ...shape, ...places.get(part)! })),
    wires: laid.edges!.map(({ sections, junctionPoints = [] }, index) => {
      const [{ startPoint, bendPoints = [], endPoint }] = sections!;
      const { from, to, isActive } = links[index];
      const points = [startPoint, ...bendPoints, endPoint];
      return { from: from.part, to, isActive, points, junctions: junctionPoints };
    }),
  };
}
