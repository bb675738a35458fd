/** Where the emulator's patterns come from: a memory, or the registers of `simulation/lfsr.ts`. */
import { hasBit, type Patterns } from "../formats/patterns";
import { RECURRENCE, seedRegisters, type Lfsr } from "../simulation/lfsr";
import type { Emulator, Layout, StoredProgram } from "./emulator";
import { concatenation, lines, literal, ports, range } from "./verilog";

function memory(
  { patterns, masked, restarts }: StoredProgram,
  { inputs, outputs, hasRestarts }: Layout,
): string {
  const planes: [Patterns, number][] = [[patterns, 0]];
  if (inputs.hasX && patterns.unknown) planes.push([{ ...patterns, ones: patterns.unknown }, inputs.values]);
  if (masked) planes.push([masked, inputs.bits]);
  const word = new Uint8Array(inputs.bits + (masked ? outputs.values : 0) + Number(hasRestarts));
  const starts = new Set(restarts);
  const fields = ["stimulus", ...(masked ? ["masked"] : []), ...(hasRestarts ? ["ends_sequence"] : [])];
  // One statement to each `initial`, since the time that Yosys takes over a block grows faster than its length.
  const contents = Array.from({ length: patterns.count }, (_, index) => {
    for (const [plane, first] of planes)
      for (let column = 0; column < plane.width; column++)
        word[first + column] = Number(hasBit(plane, index, column));
    if (hasRestarts) word[word.length - 1] = Number(starts.has(index + 1));
    return `  initial words[${index}] = ${literal(word)};`;
  });
  return `  reg ${range(word.length)} words [0:${patterns.count - 1}];
  reg ${range(word.length)} word;

  always @(posedge clock) word <= words[next_index];
  assign ${concatenation(fields)} = word;

${contents.join("\n")}`;
}

function generator({ seed }: Lfsr, { inputs }: Layout, held: Int32Array): string {
  const { degree, lag } = RECURRENCE;
  const registers = seedRegisters(seed, inputs.values);
  const free = new Uint8Array(inputs.values).fill(1);
  const heldHigh = new Uint8Array(inputs.values);
  for (const each of held) [free[each >> 1], heldHigh[each >> 1]] = [0, each & 1];
  const bits = `bits${range(inputs.values)}`;
  return lines(
    `  // The next ${degree} bits of the sequence s[t] = s[t - ${lag}] ^ s[t - ${degree}].
  function ${range(degree)} leap(input ${range(degree)} now);
    begin
      leap${range(lag)} = now${range(lag)} ^ now[${degree - 1}:${degree - lag}];
      leap[${degree - 1}:${lag}] = now[${degree - 1}:${lag}] ^ leap${range(degree - lag)};
    end
  endfunction
`,
    ...registers.map(
      (register, at) => `  reg ${range(degree)} lfsr${at};
  always @(posedge clock)
    if (rewind) lfsr${at} <= ${literal(register)};
    else if (step) lfsr${at} <= leap(lfsr${at});
`,
    ),
    `  wire ${range(degree * registers.length)} bits = ${concatenation(registers.map((_, at) => `lfsr${at}`))};`,
    held.length > 0 && "  // Clocks rest, and constrained pins are held.",
    `  assign stimulus = ${held.length > 0 ? `${bits} & ${literal(free)} | ${literal(heldHigh)}` : bits};`,
  );
}

/** The ports by which the controller says which pattern comes next. */
export const programControls = ({ program }: Emulator) =>
  "patterns" in program ? ["next_index"] : ["rewind", "step"];

export function programModule(emulator: Emulator, layout: Layout): string {
  const { program, machine } = emulator;
  const isStored = "patterns" in program;
  return lines(
    isStored
      ? "// The patterns. After a clock edge, stimulus is the one that next_index named."
      : "// The patterns. At a clock edge, rewind goes to the first and step to the next.",
    `module faultlens_patterns ${ports(
      "input wire clock",
      ...programControls(emulator).map(
        (name) => `input wire ${isStored ? `${range(layout.patternBits)} ` : ""}${name}`,
      ),
      layout.hasRestarts && "output wire ends_sequence",
      layout.isMasked && `output wire ${range(layout.outputs.values)} masked`,
      `output wire ${range(layout.inputs.bits)} stimulus`,
    )}`,
    isStored ? memory(program, layout) : generator(program, layout, machine.graph.held),
    "endmodule",
  );
}
