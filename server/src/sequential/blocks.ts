/**
 * Cuts the logic into the functional blocks of deductive simulation. A module with few inputs is one block. A wider
 * one, or flat logic, falls into chained slices, as in Ghosh's decomposition: an adder into its bits, a register into
 * its flops with their multiplexers.
 */
import { controllingValue, isParity, isSink, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";

/** A 4:1 multiplexer's. A block's table has three to this power of rows. */
export const MOST_INPUTS = 6;
/** Two bits for each in one integer. */
const MOST_OUTPUTS = 15;
const MOST_PARTS = 64;
/** On the way to a block with few inputs, there may be this many. */
const WIDEST = 2 * MOST_INPUTS;
const MOST_SIBLINGS = 16;
const MOST_SINKS = 4;

/** A gate, or a piece of a wide one. Nets are the graph's nodes, then those between the pieces. */
export interface Part {
  type: Gate;
  node: number;
  inputs: number[];
  output: number;
  /** For its output and then each input, the line of the fault list, or -1. */
  lines: number[];
}

export interface Block {
  inputs: number[];
  outputs: number[];
  /** In topological order. */
  parts: Part[];
}

export type Hierarchy = Pick<Circuit, "scope" | "scopes">;

/** A machine's graph may have nodes after the circuit's. */
const scopeOf = ({ scope }: Hierarchy, node: number) => scope.at(node) ?? 0;

function partsOf({ type, faninStart, fanin }: Graph): { parts: Part[]; nets: number } {
  const parts: Part[] = [];
  let nets = type.length;
  type.forEach((gate: Gate, node) => {
    const inputs = Array.from(fanin.subarray(faninStart[node], faninStart[node + 1]));
    const lines = inputs.map((_, at) => type.length + faninStart[node] + at);
    const plain = isParity(gate) ? Gate.Xor : controllingValue(gate) ? Gate.Or : Gate.And;
    while (inputs.length > MOST_INPUTS) {
      const piece = { inputs: inputs.splice(-MOST_INPUTS), lines: [-1, ...lines.splice(-MOST_INPUTS)] };
      parts.push({ type: plain, node, output: nets, ...piece });
      inputs.push(nets++);
      lines.push(-1);
    }
    if (inputs.length > 0) parts.push({ type: gate, node, inputs, output: node, lines: [node, ...lines] });
  });
  return { parts, nets };
}

/** For each scope, the outermost around it that has few enough inputs, or else itself. */
function unitsOf({ fanin, owner, faninStart }: Graph, hierarchy: Hierarchy): number[] {
  const { scopes } = hierarchy;
  const inputs = scopes.map(() => new Set<number>());
  const holds = (outer: number, node: number) => {
    let inner = faninStart[node] < faninStart[node + 1] ? scopeOf(hierarchy, node) : -1;
    while (inner > outer) inner = scopes[inner].parent;
    return inner === outer;
  };
  fanin.forEach((net, pin) => {
    for (
      let each = scopeOf(hierarchy, owner[pin]);
      each >= 0 && !holds(each, net);
      each = scopes[each].parent
    )
      if (inputs[each].size <= MOST_INPUTS) inputs[each].add(net);
  });
  const units: number[] = [];
  scopes.forEach(({ parent }, each) =>
    units.push(parent >= 0 && inputs[units[parent]].size <= MOST_INPUTS ? units[parent] : each),
  );
  return units;
}

/** Without a hierarchy, each gate is a block of its own. `observed` are the nets that must leave their blocks. */
export function findBlocks(
  graph: Graph,
  observed: number[],
  hierarchy?: Hierarchy,
): { blocks: Block[]; nets: number } {
  const { parts, nets } = partsOf(graph);
  const units = hierarchy && unitsOf(graph, hierarchy);
  const unitOf = (part: Part) => (units ? units[scopeOf(hierarchy, part.node)] : part.output);
  const drivers = new Array<Part | undefined>(nets).fill(undefined);
  const readers = Array.from({ length: nets }, (): Part[] => []);
  /** The ports and flops on a gate's output go where the gate goes. */
  const sinks = readers.map((): Part[] => []);
  const levels = new Int32Array(nets);
  for (const part of parts) {
    const [first] = part.inputs;
    const isEnd = isSink(part.type) && graph.fanoutStart[part.node] === graph.fanoutStart[part.node + 1];
    if (isEnd && drivers[first] && sinks[first].length < MOST_SINKS) {
      sinks[first].push(part);
      continue;
    }
    drivers[part.output] = part;
    for (const net of part.inputs) {
      readers[net].push(part);
      levels[part.output] = Math.max(levels[part.output], levels[net] + 1);
    }
  }
  const isObserved = new Set(observed);
  /** For each net, the pins that read it and are in no block yet. */
  const waiting = Int32Array.from(readers, ({ length }) => length);
  const placed = new Uint8Array(nets);
  const place = (part: Part, sign: 1 | -1) => {
    placed[part.output] += sign;
    for (const net of part.inputs) waiting[net] -= sign;
  };
  const withSinks = (members: Part[]) =>
    members.toReversed().flatMap((part) => [part, ...sinks[part.output]]);
  const outputsOf = (members: Part[]) =>
    withSinks(members)
      .map(({ output }) => output)
      .filter((net) => isObserved.has(net) || readers[net].some((reader) => !members.includes(reader)));

  /** Of the parts that drive or read a block's inputs, the one that adds fewest. */
  const cheapest = (leaves: Set<number>, unit: number) => {
    let found: Part | undefined;
    let least = Infinity;
    for (const leaf of leaves) {
      for (const part of [drivers[leaf], ...(readers[leaf].length <= MOST_SIBLINGS ? readers[leaf] : [])]) {
        // Only once all its readers are placed, so that the blocks form no loop.
        if (!part || placed[part.output] || waiting[part.output] > 0 || unitOf(part) !== unit) continue;
        const cost = part.inputs.filter((net) => !leaves.has(net)).length - Number(leaves.has(part.output));
        if (cost < least) [found, least] = [part, cost];
      }
    }
    return found;
  };

  /** Grows towards the inputs, and keeps the largest stage that was narrow enough. */
  const grow = (seed: Part): Block => {
    const members: Part[] = [];
    const leaves = new Set<number>();
    const stages: number[][] = [];
    for (let next: Part | undefined = seed; next; next = units && cheapest(leaves, unitOf(seed))) {
      place(next, 1);
      members.push(next);
      leaves.delete(next.output);
      for (const net of next.inputs) leaves.add(net);
      stages.push([...leaves]);
      if (members.length === MOST_PARTS || leaves.size > WIDEST) break;
    }
    while (stages[members.length - 1].length > MOST_INPUTS || outputsOf(members).length > MOST_OUTPUTS)
      place(members.pop()!, -1);
    return { inputs: stages[members.length - 1], outputs: outputsOf(members), parts: withSinks(members) };
  };

  const deepestFirst = parts
    .filter(({ output }) => drivers[output])
    .sort((a, b) => levels[b.output] - levels[a.output]);
  return { blocks: deepestFirst.flatMap((part) => (placed[part.output] ? [] : grow(part))), nets };
}
