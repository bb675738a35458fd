/**
 * The activator turns on one injector: by a row and a column decoder (Sedaghat, section 4.2), or by a one-hot shift
 * register, as Timoc and Cheng and Dai did (section 4.1).
 */
import { bitsFor, type Emulator } from "./emulator";
import { gridFor } from "./grid";
import { selectLines } from "./instrument";
import { lines, ports, range } from "./verilog";

function decoders(injectors: number): string {
  const { rows, columns } = gridFor(injectors);
  return `  reg ${range(bitsFor(rows))} row_address;
  reg ${range(bitsFor(columns))} column_address;
  wire row_ends = column_address == ${columns - 1};

  always @(posedge clock) begin
    if (restart) row_address <= 0;
    else if (advance && row_ends) row_address <= row_address + 1'b1;
    if (restart || (advance && row_ends)) column_address <= 0;
    else if (advance) column_address <= column_address + 1'b1;
  end

  genvar i;
  generate
    for (i = 0; i < ${rows}; i = i + 1) begin : rows
      assign row[i] = inject && row_address == i;
    end
    for (i = 0; i < ${columns}; i = i + 1) begin : columns
      assign column[i] = column_address == i;
    end
  endgenerate`;
}

const shiftRegister = (injectors: number) => `  reg ${range(injectors)} token;

  always @(posedge clock)
    if (restart) token <= 1;
    else if (advance) token <= token << 1;

  assign select = inject ? token : 0;`;

export function activatorModule(emulator: Emulator): string {
  return lines(
    "// Turns on the injector at one address, or with inject at 0 none. restart goes to address 0, advance to the next.",
    `module faultlens_activator ${ports(
      ...["clock", "restart", "advance", "inject"].map((name) => `input wire ${name}`),
      ...selectLines(emulator).map(([port, bits]) => `output wire ${range(bits)} ${port}`),
    )}`,
    (emulator.activator === "shift" ? shiftRegister : decoders)(emulator.faults.length),
    "endmodule",
  );
}
