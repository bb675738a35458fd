/** The formula behind a verdict, for another solver to check. */
import type { Circuit } from "../circuit/circuit";
import { cutReadBacks } from "../circuit/read-back";
import { Cnf } from "../logic/cnf";
import { Encoder, type View } from "../logic/encoder";
import { Labels } from "./labels";

const MEANINGS: Record<View, string[]> = {
  chip: [
    "Unsatisfiable: the fault is untestable. No pin is constrained, unknown nets may have any value,",
    "and the inputs of black boxes, latches and unscanned flops count as outputs.",
  ],
  tester: [
    "Satisfiable: a solution is a test, under the pin constraints and with unknown nets at X.",
    "Unsatisfiable: the tester has no test, which does not show that the chip can do without the line.",
  ],
};

const LEGEND = [
  "The clauses are the gates of the good and the faulty circuit, and a chain of differences from the",
  "fault to an output. Variable 1 is true. Below, LITERAL KIND NET says that the literal is true when",
  "  good, faulty    the net is 1 in that circuit",
  "  good0, faulty0  the net is 0 in that circuit; given only where it may be X",
  "  path            the chain of differences passes the net",
];

export function proofObligation(circuit: Circuit, fault: number, view: View, title: string): string {
  const { graph, imagesOf } =
    view === "chip" ? cutReadBacks(circuit) : { graph: circuit, imagesOf: () => [fault] };
  const labels = new Labels(circuit, graph);
  const encoder = new Encoder(graph);
  const cnf = new Cnf();
  const comments = [`FaultLens proof obligation, version 1: ${title}`, ...MEANINGS[view], ...LEGEND];
  const goals = imagesOf(fault).map((image) => {
    const { goal, nodes, cone, good, faulty, differs } = encoder.miter(image, view, cnf);
    const name = (kind: string, rails: Int32Array, node: number) => {
      const [zero, one] = rails.subarray(2 * node);
      comments.push(`${one} ${kind} ${labels.net(node)}`);
      if (zero !== -one) comments.push(`${zero} ${kind}0 ${labels.net(node)}`);
    };
    comments.push("");
    for (const node of nodes) name("good", good, node);
    for (const node of cone) name("faulty", faulty, node);
    for (const node of cone) comments.push(`${differs[node]} path ${labels.net(node)}`);
    return goal;
  });
  if (goals.length === 1) for (const literal of goals[0]) cnf.clause([literal]);
  else cnf.clause(goals.map((goal) => cnf.and(goal)));
  // An output has the name and the literal of its net.
  return cnf.toDimacs([...new Set(comments)]);
}
