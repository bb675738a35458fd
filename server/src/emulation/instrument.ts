/**
 * The circuit with its injectors, as Verilog: the logic of one clock cycle. An injector of stuck-at-0 is an AND and one
 * of stuck-at-1 an OR. A net that can be X has two wires, one that says it is 1 and one that says it is 0.
 *
 * Nets are named by number, and the user's names are only comments, so no name can clash or become code.
 */
import { controllingValue, inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { stuckValue } from "../faults/fault-list";
import type { Emulator, Layout, Word } from "./emulator";
import { gridFor } from "./grid";
import { injectorsByLine, NONE } from "./injector-graph";
import { concatenation, lines, ports, range, remark } from "./verilog";

/** Expressions that bind as tightly as a name. Without `zero` the value is never X. */
interface Rails {
  one: string;
  zero?: string;
}

const zeroOf = ({ one, zero }: Rails) => zero ?? `(~${one})`;
const flagOf = ({ one, zero }: Rails) => (zero ? `~(${one} | ${zero})` : "1'b0");
/** A long chain of operators is a deep tree, which a parser's stack may not hold. */
const MAX_CHAIN = 16;

function join(terms: string[], operator: string): string {
  if (terms.length === 1) return terms[0];
  return terms.length > MAX_CHAIN
    ? `(${operator}${concatenation(terms)})`
    : `(${terms.join(` ${operator} `)})`;
}

function gateRails(gate: Gate, inputs: Rails[]): Rails {
  if (gate === Gate.Zero || gate === Gate.One) return { one: gate === Gate.One ? "1'b1" : "1'b0" };
  const isOr = controllingValue(gate) === 1;
  const ones = inputs.map(({ one }) => one);
  let one = join(ones, isParity(gate) ? "^" : isOr ? "|" : "&");
  if (inputs.every(({ zero }) => !zero)) return { one: inversion(gate) ? `(~${one})` : one };

  let zero = join(inputs.map(zeroOf), isOr ? "&" : "|");
  if (isParity(gate)) {
    const known = join(
      inputs.flatMap((input) => (input.zero ? `(${input.one} | ${input.zero})` : [])),
      "&",
    );
    [one, zero] = [`(${known} & ${one})`, `(${known} & ~${one})`];
  }
  return inversion(gate) ? { one: zero, zero: one } : { one, zero };
}

function sourceRails(port: string, { values }: Word, bit: number, mayBeX: boolean): Rails {
  const one = `${port}[${bit}]`;
  return mayBeX ? { one, zero: `(~(${one} | ${port}[${values + bit}]))` } : { one };
}

/** The activator's lines, by their port, with the width of each. */
export function selectLines({ activator, faults }: Emulator): [port: string, bits: number][] {
  const { rows, columns } = gridFor(faults.length);
  return activator === "shift"
    ? [["select", faults.length]]
    : [
        ["row", rows],
        ["column", columns],
      ];
}

export function circuitModule(emulator: Emulator, layout: Layout, names: readonly string[]): string {
  const { machine, faults, activator } = emulator;
  const { type, faninStart, fanin } = machine.graph;
  const { columns } = gridFor(faults.length);
  const { first, next } = injectorsByLine(machine.graph, faults);
  const body: string[] = [];

  // A simulator wakes every reader of a vector when one bit changes, so each line is read once.
  for (const [port, bits] of selectLines(emulator))
    for (let bit = 0; bit < bits; bit++) body.push(`  wire ${port[0]}${bit} = ${port}[${bit}];`);
  const enableOf = (address: number) =>
    activator === "shift" ? `s${address}` : `(r${Math.floor(address / columns)} & c${address % columns})`;
  const force = (rail: string, value: number, enable: string) => `(${rail} ${value ? "| " : "& ~"}${enable})`;
  const inject = (line: number, rails: Rails) => {
    for (let address = first[line]; address !== NONE; address = next[address]) {
      const stuck = stuckValue(faults[address]);
      const enable = enableOf(address);
      rails = {
        one: force(rails.one, stuck, enable),
        zero: rails.zero && force(rails.zero, 1 - stuck, enable),
      };
    }
    return rails;
  };
  const declare = (name: string, { one, zero }: Rails, comment = ""): Rails => {
    body.push(`  wire ${name} = ${one}${zero ? `, ${name}z = ${zero}` : ""};${comment}`);
    return { one: name, zero: zero && `${name}z` };
  };

  const nets = new Array<Rails | undefined>(type.length);
  for (const [port, nodes, word] of [
    ["stimulus", machine.inputs, layout.inputs],
    ["state", machine.state, layout.state],
  ] as const)
    nodes.forEach((node, bit) => (nets[node] = sourceRails(port, word, bit, layout.mayBeX[node] === 1)));
  for (let node = 0; node < type.length; node++) {
    const gate: Gate = type[node];
    const inputs: Rails[] = [];
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      const line = type.length + pin;
      const net = nets[fanin[pin]]!;
      inputs.push(first[line] !== NONE ? declare(`p${pin}`, inject(line, net)) : net);
    }
    const isSource = gate === Gate.Input || gate === Gate.Unknown;
    const rails = nets[node] ?? (isSource ? { one: "1'b0", zero: "1'b0" } : gateRails(gate, inputs));
    nets[node] = declare(
      `n${node}`,
      inject(node, rails),
      node < names.length ? ` // ${remark(names[node])}` : "",
    );
  }

  const word = (nodes: Int32Array, { hasX }: Word) => {
    const rails = Array.from(nodes, (node) => nets[node]!);
    return concatenation([...rails.map(({ one }) => one), ...(hasX ? rails.map(flagOf) : [])]);
  };
  const hasState = layout.state.bits > 0;
  return lines(
    "// The design's logic, with an injector for each fault. Bit 0 of a word is its first column.",
    layout.mayBeX.includes(1) &&
      "// A net that can be X is two wires: n7 says that it is 1, n7z that it is 0. A word has its X flags above its values.",
    `module faultlens_circuit ${ports(
      ...selectLines(emulator).map(([port, bits]) => `input wire ${range(bits)} ${port}`),
      `input wire ${range(layout.inputs.bits)} stimulus`,
      hasState && `input wire ${range(layout.state.bits)} state`,
      hasState && `output wire ${range(layout.state.bits)} next_state`,
      `output wire ${range(layout.outputs.bits)} response`,
    )}`,
    body.join("\n"),
    hasState && `  assign next_state = ${word(machine.next, layout.state)};`,
    `  assign response = ${word(machine.outputs, layout.outputs)};`,
    "endmodule",
  );
}
