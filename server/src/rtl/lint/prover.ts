/** Asks the kernel which edges of a module's logic are never true: random patterns first, then its search. */
import type { Graph } from "../../circuit/circuit";
import { Gate } from "../../circuit/gate";
import { linkFanout } from "../../circuit/levelize";
import { createPatterns } from "../../formats/patterns";
import type { Cancellation } from "../../runtime/cancellation";
import { BLOCK_SIZE, Kernel } from "../../simulation/kernel";
import { Random } from "../../simulation/random";
import { FALSE, isConstant, not, Op, type Edge, type Logic } from "../logic";

/** A question that takes more is left open, and gives no warning. */
const CONFLICT_LIMIT = 2000;

/** True only with a proof. */
export function neverTrue(logic: Logic, edges: readonly Edge[], cancellation: Cancellation): boolean[] {
  const open = [...new Set(edges.filter((edge) => !isConstant(edge)))];
  const proved = new Set([FALSE]);
  if (open.length > 0) {
    const graph = coneOf(logic, open);
    const kernel = new Kernel(graph);
    const values = createPatterns(open.length, BLOCK_SIZE);
    kernel.simulate(new Random(1).patterns(graph.inputCount, BLOCK_SIZE), false);
    kernel.readValues(graph.outputs, values, 0);
    const wasTrue = new Uint8Array(open.length);
    values.ones.forEach((word, at) => (wasTrue[at % open.length] |= Number(word !== 0)));
    open.forEach((edge, at) => {
      if (wasTrue[at]) return;
      cancellation.check();
      if (kernel.neverHas(graph.outputs[at], 1, CONFLICT_LIMIT)) proved.add(edge);
    });
  }
  return edges.map((edge) => proved.has(edge));
}

function coneOf({ ops, inputs }: Logic, roots: readonly Edge[]): Graph {
  const isNeeded = new Uint8Array(ops.length);
  for (const edge of roots) isNeeded[edge >> 1] = 1;
  for (let node = ops.length - 1; node > 0; node--)
    if (isNeeded[node]) for (const edge of inputs[node]) isNeeded[edge >> 1] = 1;

  const [types, faninStart, fanin, owner]: number[][] = [[], [0], [], []];
  const add = (type: Gate, from: number[]) => {
    for (const input of from) owner[fanin.push(input) - 1] = types.length;
    faninStart.push(fanin.length);
    return types.push(type) - 1;
  };
  const gates = new Int32Array(2 * ops.length).fill(-1);
  const gate = (edge: Edge) =>
    gates[edge] >= 0 ? gates[edge] : (gates[edge] = add(Gate.Not, [gates[not(edge)]]));
  ops.forEach((op, node) => isNeeded[node] && op === Op.Variable && (gates[2 * node] = add(Gate.Input, [])));
  const inputCount = types.length;
  ops.forEach((op, node) => {
    if (!isNeeded[node] || op === Op.Variable) return;
    const from = inputs[node].map(gate);
    const arms = () => [
      add(Gate.And, [from[0], from[1]]),
      add(Gate.And, [gate(not(inputs[node][0])), from[2]]),
    ];
    gates[2 * node] = op === Op.Mux ? add(Gate.Or, arms()) : add(op === Op.And ? Gate.And : Gate.Xor, from);
  });
  const outputs = Int32Array.from(roots.map(gate), (root) => add(Gate.Output, [root]));
  const graph: Graph = {
    type: Uint8Array.from(types),
    faninStart: Int32Array.from(faninStart),
    fanin: Int32Array.from(fanin),
    owner: Int32Array.from(owner),
    fanoutStart: new Int32Array(types.length + 1),
    fanout: new Int32Array(fanin.length),
    inputCount,
    outputs,
    held: new Int32Array(),
  };
  linkFanout(graph);
  return graph;
}
