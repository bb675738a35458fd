/** The page that goes with an export. */
import { counted, numeral } from "../formats/wording";
import { lengthOf, memoryBits, type Emulator, type Layout } from "./emulator";
import { MAP_FILE } from "./map-file";
import { RESULTS_FILE, RESULTS_HEADER } from "./results-file";
import { lines, remark } from "./verilog";

export function readme(emulator: Emulator, layout: Layout, top: string, hasWrapper: boolean): string {
  const { faults, program, drops } = emulator;
  const length = lengthOf(program);
  const memory = memoryBits(emulator, layout);
  const source = "patterns" in program ? "stored pattern" : "LFSR pattern";
  return lines(
    `
# Fault emulator for \`${remark(top)}\`

It grades ${counted(faults.length, "fault")} with ${counted(length, source)}, ${drops ? "with" : "without"} fault dropping (FES/${drops ? 1 : 2}), in ${drops ? "at most " : ""}${counted((faults.length + 1) * length, "clock cycle")}.

| File | Holds |
| --- | --- |
| \`emulator.v\` | \`faultlens_emulator\`, the top module: controller, good responses, comparator and results |
| \`circuit.v\` | The design's logic, with the injectors |
| \`activator.v\` | What turns on one injector at a time |
| \`patterns.v\` | The patterns |
| \`bench.v\` | The test bench; not for synthesis |`,
    hasWrapper &&
      "| `injection_off.v` | The circuit with injection off, under the design's ports; for an equivalence checker |",
    `| \`${MAP_FILE}\` | The fault at each address |

## In a simulator

\`\`\`sh
iverilog -o run *.v && vvp run
faultlens emulation-results NETLIST --results ${RESULTS_FILE}
\`\`\`

## On a board

1. Add \`emulator.v\`, \`circuit.v\`, \`activator.v\` and \`patterns.v\` to a project, and instantiate \`faultlens_emulator\`. Its
   memories hold ${numeral(memory.patterns + memory.responses + memory.results)} bits, and are written to be inferred as block RAM. Stored patterns are initial values.
2. Give it one clock, and meet timing: the longest path runs through the whole design and the comparator.
3. Hold \`reset\` high for a clock edge or more. It is synchronous. Release it, and wait for \`done\`.
4. For each address from 0 to ${faults.length - 1}, set \`read_address\`, give one clock edge, and read \`verdict\`${drops ? " and `pattern`" : ", `pattern` and `detections`"}. Use
   what the board has: a UART, a soft processor, or a JTAG probe.
5. Write what you read as below, save it here as \`${RESULTS_FILE}\`, and run \`emulation-results\`. Words in capitals are the
   values of ports, in decimal but for the signature's 16 hexadecimal digits. An address has one line, by its verdict.

\`\`\`
${RESULTS_HEADER}
signature SIGNATURE
ADDRESS undetected                     (verdict 0)
ADDRESS detected PATTERN${drops ? "           " : " DETECTIONS"}    (verdict 1)
ADDRESS possibly-detected PATTERN      (verdict 2)
cycles CYCLES
detected DETECTED of ${faults.length}
\`\`\`

Exporting again replaces these files, unless you have edited them. Put your own top module in a file of its own.`,
  );
}
