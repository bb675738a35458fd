/** Runs the emulator in a Verilog simulator, and prints its results as `results-file.ts` reads them. */
import { resultPorts } from "./controller";
import type { Emulator, Layout } from "./emulator";
import { RESULTS_FILE, RESULTS_HEADER, VERDICT_WORDS } from "./results-file";
import { connections, range } from "./verilog";

export function testBenchModule({ faults }: Emulator, layout: Layout): string {
  const shown = resultPorts(layout);
  const [undetected, detected, possible] = VERDICT_WORDS;
  const [format, count] = layout.countBits > 0 ? [" %0d", ", detections"] : ["", ""];
  return `// Runs the emulator to its end, and writes the results to the screen and to ${RESULTS_FILE}.
\`ifndef SYNTHESIS
module faultlens_bench;
  reg clock = 1'b0, reset = 1'b1;
  reg ${range(layout.addressBits)} read_address = 0;
  wire done;
${shown.map(([name, bits]) => `  wire ${range(bits)} ${name};`).join("\n")}
  integer out, address;

  faultlens_emulator emulator ${connections("clock", "reset", "read_address", "done", ...shown.map(([name]) => name))}

  task tick;
    begin
      #1 clock = 1'b1;
      #1 clock = 1'b0;
    end
  endtask

  initial begin
    tick;
    reset = 1'b0;
    while (!done) tick;

    out = $fopen("${RESULTS_FILE}") | 1;
    $fdisplay(out, "${RESULTS_HEADER}");
    $fdisplay(out, "signature %h", signature);
    for (address = 0; address < ${faults.length}; address = address + 1) begin
      read_address = address;
      tick;
      case (verdict)
        0: $fdisplay(out, "%0d ${undetected}", address);
        1: $fdisplay(out, "%0d ${detected} %0d${format}", address, pattern${count});
        2: $fdisplay(out, "%0d ${possible} %0d", address, pattern);
      endcase
    end
    $fdisplay(out, "cycles %0d", cycles);
    $fdisplay(out, "detected %0d of ${faults.length}", detected);
    $fflush(out);
  end
endmodule
\`endif`;
}
