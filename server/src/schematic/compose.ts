/** Puts the parts around a subject together with their wires and tags. */
import { spanAt } from "../circuit/circuit";
import { netText, type Subject } from "../findings/sites";
import type { DrawnInput, DrawnPart } from "./drawing";
import { identify } from "./identify";
import { neighbourhood, type Extent } from "./neighbourhood";
import type { Overlay } from "./overlays";
import type { Parts } from "./parts";

/** Beyond this, an input is drawn only if it has a wire or a part in the story. */
const MOST_INPUTS = 16;

export function compose(design: Subject, parts: Parts, overlay: Overlay, extent: Extent): DrawnPart[] {
  const { circuit, sources } = design;
  const partsOf = (nodes: number[] = []) => [...new Set(nodes.map((node) => parts.of(node)))];
  const drawn = neighbourhood(parts, partsOf(overlay.subject), partsOf(overlay.story), extent);
  const indexes = new Map(drawn.map((part, index) => [part, index]));
  const tagsOn = (line: number) => overlay.tagsOn?.(line) ?? [];
  const isActive = (line: number) => overlay.isActive?.(line) ?? false;

  return drawn.map((part) => {
    const { inputNames, outputNames, ...identity } = identify(parts, part, sources);
    const inputs = parts.inputsOf(part).map(({ pin, net }, at): DrawnInput => {
      const line = circuit.type.length + pin;
      const source = indexes.get(parts.of(net));
      return {
        ...(inputNames?.[at] && { pin: inputNames[at] }),
        net: netText(design, net),
        tags: [...(source === undefined ? tagsOn(net) : []), ...tagsOn(line)],
        isActive: isActive(line),
        ...(source !== undefined && {
          from: { part: source, output: parts.outputsOf(parts.of(net)).indexOf(net) },
        }),
      };
    });
    const shown = inputs.filter((input, at) => at < MOST_INPUTS || input.from || input.isActive);
    const outputs = parts.outputsOf(part);
    return {
      id: part.id,
      ...identity,
      isFlop: identity.symbol === "box" && parts.isBoundary(part),
      inputs: shown,
      outputs: outputs.map((net, at) => ({
        ...(outputNames?.[at] && { pin: outputNames[at] }),
        net: circuit.names[net],
        isNamed: !/#\d+$/.test(circuit.names[net]),
        tags: tagsOn(net),
        isActive: isActive(net),
        hiddenLoads: parts.readersOf(net).filter((reader) => !indexes.has(reader)).length,
      })),
      omittedInputs: inputs.length - shown.length,
      place: sources.locate(spanAt(circuit.nodeSpans, outputs[0] ?? part.nodes[0])),
    };
  });
}
