/** The instrumented circuit under the design's own ports, with injection off, for an equivalence checker. */
import type { Circuit } from "../circuit/circuit";
import { verilogName } from "../formats/verilog/keywords";
import type { Emulator, Layout } from "./emulator";
import { selectLines } from "./instrument";
import { concatenation, lines, ports, range } from "./verilog";

/** What an escaped identifier can hold, less what a preprocessor would act on. */
const isWritable = (name: string) => /^[!-~]+$/.test(name) && !/[`"]|\/[/*]/.test(name);

/** Undefined if a port is bidirectional, or has a name that Verilog cannot bear. */
export function injectionOffModule(emulator: Emulator, layout: Layout, circuit: Circuit): string | undefined {
  const { machine } = emulator;
  const { names, primaryInputs, primaryOutputs, clocks } = circuit;
  const taken = new Set<string>();
  const fresh = (wanted: string) => {
    let name = wanted;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return verilogName(name);
  };

  // BENCH declares no ports, and may name an input as an output too.
  const portsOf = (nodes: Int32Array, direction: "input" | "output") =>
    Array.from(nodes, (node) => ({ name: names[node], direction, range: undefined }));
  const declared =
    circuit.ports.length > 0
      ? circuit.ports
      : [
          ...portsOf(machine.inputs.subarray(0, primaryInputs), "input"),
          ...portsOf(machine.outputs.subarray(0, primaryOutputs), "output"),
        ];
  if (declared.some(({ name, direction }) => direction === "inout" || !isWritable(name))) return undefined;
  const bits = { input: [] as string[], output: [] as string[], inout: [] as string[] };
  const header = declared.map(({ name, direction, range: bounds }) => {
    const port = fresh(name);
    if (!bounds) bits[direction].push(port);
    for (let at = 0; bounds && at <= Math.abs(bounds.right - bounds.left); at++)
      bits[direction].push(`${port}[${bounds.left + at * Math.sign(bounds.right - bounds.left)}]`);
    return `${direction} wire ${bounds ? `[${bounds.left}:${bounds.right}] ` : ""}${port}`;
  });

  // Flops keep their names where they can, so that a checker can pair them with the design's.
  const flopsOf = (nodes: Int32Array) =>
    Array.from(nodes, (node) => fresh(isWritable(names[node]) ? names[node] : `flop${node}`));
  const scanned = flopsOf(machine.inputs.subarray(primaryInputs));
  const kept = flopsOf(machine.state);
  const hasFlops = scanned.length + kept.length > 0;
  const clock = clocks.length > 0 ? bits.input[clocks[0]] : fresh("clock");
  if (hasFlops && clocks.length === 0) header.push(`input wire ${clock}`);
  for (const each of machine.graph.held)
    if (clocks.includes(each >> 1)) bits.input[each >> 1] = `1'b${each & 1}`;

  const [response, nextState] = [fresh("response"), fresh("next_state")];
  const selects = selectLines(emulator).map(([port, width]) => ({ port, width, net: fresh(port) }));
  const wired = selects.map(({ port, net }) => `.${port}(${net})`).join(", ");
  const word = (values: string[], width: number) =>
    concatenation([...values, ...(width > values.length ? [`${width - values.length}'b0`] : [])]);
  const state = `, .state(${word(kept, layout.state.bits)}), .next_state(${nextState})`;
  return lines(
    "// The instrumented circuit with injection off, under the design's own ports: for an equivalence checker only.",
    "`ifndef __ICARUS__",
    `module faultlens_injection_off ${ports(...header)}`,
    ...[...scanned, ...kept].map((flop) => `  reg ${flop};`),
    ...selects.map(({ width, net }) => `  wire ${range(width)} ${net};`),
    `  wire ${range(layout.outputs.bits)} ${response};`,
    kept.length > 0 && `  wire ${range(layout.state.bits)} ${nextState};`,
    "",
    `  faultlens_activator ${fresh("activator")} (.clock(1'b0), .restart(1'b0), .advance(1'b0), .inject(1'b0), ${wired});`,
    `  faultlens_circuit ${fresh("circuit")} (${wired}, .response(${response})${kept.length > 0 ? state : ""},`,
    `    .stimulus(${word([...bits.input, ...scanned], layout.inputs.bits)}));`,
    "",
    ...bits.output.map((bit, column) => `  assign ${bit} = ${response}[${column}];`),
    ...scanned.map(
      (flop, at) => `  always @(posedge ${clock}) ${flop} <= ${response}[${primaryOutputs + at}];`,
    ),
    ...kept.map((flop, at) => `  always @(posedge ${clock}) ${flop} <= ${nextState}[${at}];`),
    "endmodule",
    "`endif",
  );
}
