/**
 * The emulator's top module: the controller, the good responses, the comparator and the results. It applies one pattern
 * in every cycle. Each memory is read a cycle ahead, as block RAM must be, so a run takes just the cycles of the thesis.
 */
import { X } from "../sequential/machine";
import { goesByPattern, lengthOf, type Emulator, type Layout } from "./emulator";
import { selectLines } from "./instrument";
import { programControls } from "./program";
import { connections, lines, literal, ports, range } from "./verilog";

/** What the top module shows, each with its width. */
export function resultPorts({ addressBits, patternBits, countBits }: Layout): [name: string, bits: number][] {
  const counted: [string, number][] = countBits > 0 ? [["detections", countBits]] : [];
  return [
    ["signature", 64],
    ["cycles", 64],
    ["detected", addressBits + 1],
    ["verdict", 2],
    ["pattern", patternBits],
    ...counted,
  ];
}

/** Each order says when the counters move, what the good response is, and what is known of the fault so far. */
function byFault(emulator: Emulator, { outputs }: Layout): string {
  const patterns = lengthOf(emulator.program);
  return `  // The good circuit, then each fault in turn, gets the patterns from the first${emulator.drops ? " until one detects it" : " to the last"}.
  assign rewind = reset || last_pattern${emulator.drops ? " || differs" : ""};
  assign step = 1'b1;
  assign restart = reset;
  assign advance = rewind && inject;
  wire finishes = advance && last_fault;
  wire records = advance;
  wire injects_next = !reset && (inject || last_pattern);

${
  patterns > 1
    ? `  reg ${range(outputs.bits)} responses [0:${patterns - 1}];
  always @(posedge clock) begin
    if (!inject) responses[index] <= response;
    good <= responses[next_index];
  end`
    : "  always @(posedge clock) if (!inject) good <= response;"
}

  reg [RECORD-1:0] so_far;
  always @(posedge clock) so_far <= rewind ? 0 : updated;`;
}

const BY_PATTERN = `  // Each pattern goes to the good circuit, then to every fault in turn.
  assign rewind = reset;
  assign step = inject && last_fault;
  assign restart = reset || step;
  assign advance = inject;
  wire finishes = step && last_pattern;
  wire records = inject;
  wire injects_next = !restart;

  always @(posedge clock) if (!inject) good <= response;

  wire [RECORD-1:0] so_far = index == 0 ? 0 : record;`;

function stateRegister({ start }: Emulator, { state, hasRestarts }: Layout): string {
  const first = new Uint8Array(state.bits);
  start.forEach((value, bit) => (value === X ? (first[state.values + bit] = 1) : (first[bit] = value)));
  return `  // The design's flops. Every fault starts from the same state.
  reg ${range(state.bits)} state;
  wire ${range(state.bits)} next_state;
  always @(posedge clock) state <= rewind${hasRestarts ? " || ends_sequence" : ""} ? ${literal(first)} : next_state;
`;
}

function comparator({ outputs: { values, hasX }, isMasked }: Layout): string {
  const measured = isMasked ? " & ~masked" : "";
  if (!hasX)
    return `  assign differs = inject && |(${isMasked ? `(response ^ good)${measured}` : "response ^ good"});`;
  const flags = `[${2 * values - 1}:${values}]`;
  return `  wire ${range(values)} compared = ~good${flags}${measured};
  assign differs = inject && |((response${range(values)} ^ good${range(values)}) & compared & ~response${flags});
  wire turns_x = |(response${flags} & compared);`;
}

/** The numbers of the verdicts are those of `Status`. */
function recorder(emulator: Emulator, { outputs, patternBits, countBits }: Layout): string {
  const { program } = emulator;
  const shiftCycles = "patterns" in program ? program.shiftCycles : 0;
  const graded = shiftCycles > 0 ? ` && index < ${lengthOf(program) - shiftCycles}` : "";
  const count = countBits > 0 ? `so_far[RECORD-1:${2 + patternBits}] + (differs${graded}), ` : "";
  return lines(
    "  // A record: how many patterns detect the fault (FES/2 only), the first that earned its verdict, and that verdict.",
    "  localparam [1:0] UNDETECTED = 0, DETECTED = 1, POSSIBLY_DETECTED = 2;",
    "  wire is_new = differs && so_far[1:0] != DETECTED;",
    `  wire is_possible = ${outputs.hasX ? `turns_x && so_far[1:0] == UNDETECTED${graded}` : "1'b0"};`,
    `  assign updated = {${count}is_new ? {index, DETECTED} : is_possible ? {index, POSSIBLY_DETECTED} : so_far${range(2 + patternBits)}};`,
  );
}

export function controllerModule(emulator: Emulator, layout: Layout, signature: string): string {
  const { inputs, outputs, state, isMasked, hasRestarts, addressBits, patternBits, countBits } = layout;
  const faults = emulator.faults.length;
  const selects = selectLines(emulator).map(([port]) => port);
  const hasState = state.bits > 0;
  const isByPattern = goesByPattern(emulator);
  const registers = ["cycles", "detected"];
  return lines(
    "// Hold reset for one clock edge or more, release it, and wait for done. Then each clock edge shows the verdict,",
    "// pattern and detections of the fault at read_address.",
    `module faultlens_emulator ${ports(
      "input wire clock",
      "input wire reset",
      `input wire ${range(addressBits)} read_address`,
      "output reg done",
      ...resultPorts(layout).map(
        ([name, bits]) => `output ${registers.includes(name) ? "reg" : "wire"} ${range(bits)} ${name}`,
      ),
    )}
  localparam RECORD = ${2 + patternBits + countBits};
  assign signature = 64'h${signature};

  reg inject;
  reg ${range(addressBits)} address;
  reg ${range(patternBits)} index;
  reg ${range(outputs.bits)} good;
  reg [RECORD-1:0] record;
  wire [RECORD-1:0] updated;
  wire rewind, step, restart, advance, differs;
  wire last_fault = address == ${faults - 1};
  wire last_pattern = index == ${lengthOf(emulator.program) - 1};
  wire ${range(addressBits)} next_address = restart ? 0 : address + advance;
  wire ${range(patternBits)} next_index = rewind ? 0 : index + step;

  wire ${range(inputs.bits)} stimulus;
  wire ${range(outputs.bits)} response;`,
    hasRestarts && "  wire ends_sequence;",
    isMasked && `  wire ${range(outputs.values)} masked;`,
    ...selectLines(emulator).map(([port, bits]) => `  wire ${range(bits)} ${port};`),
    "",
    hasState && stateRegister(emulator, layout),
    `  faultlens_patterns patterns ${connections("clock", ...programControls(emulator), hasRestarts && "ends_sequence", isMasked && "masked", "stimulus")}`,
    `  faultlens_activator activator ${connections("clock", "restart", "advance", "inject", ...selects)}`,
    `  faultlens_circuit circuit ${connections(...selects, "stimulus", hasState && "state", hasState && "next_state", "response")}`,
    "",
    isByPattern ? BY_PATTERN : byFault(emulator, layout),
    "",
    comparator(layout),
    "",
    recorder(emulator, layout),
    `
  reg [RECORD-1:0] results [0:${faults - 1}];
  always @(posedge clock) begin
    if (records && !done) results[address] <= updated;
    record <= results[${isByPattern ? "done ? read_address : next_address" : "read_address"}];
  end
  assign {${countBits > 0 ? "detections, " : ""}pattern, verdict} = record;

  always @(posedge clock) begin
    inject <= injects_next && !done;
    address <= next_address;
    index <= next_index;
    if (reset) begin
      done <= 1'b0;
      cycles <= 0;
      detected <= 0;
    end else if (!done) begin
      done <= finishes;
      cycles <= cycles + 1'b1;
      detected <= detected + is_new;
    end
  end
endmodule`,
  );
}
