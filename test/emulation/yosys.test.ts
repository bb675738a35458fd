import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runYosys } from "@yowasp/yosys";
import { describe, expect, it } from "vitest";
import { folderWith } from "../support/jobs";
import { hasIcarus, project, runIcarus } from "./support";

// Optimising Yosys's WebAssembly would take longer than these small runs do.
setFlagsFromString("--liftoff-only");

const ADDER = readFileSync(new URL("../../examples/adder.v", import.meta.url), "utf8");
const COUNTER = `module counter (input clk, clear, input [0:1] step, output \\top,bit );
  reg low, high;
  always @(posedge clk) low <= ~clear & (low ^ step[1]);
  always @(posedge clk) high <= ~clear & (high ^ step[0] ^ (low & step[1]));
  assign \\top,bit  = high & low;
endmodule`;

/** Resolves to the files that Yosys wrote, and rejects with its errors and warnings. */
async function yosys(folder, script, more = {}) {
  const names = readdirSync(folder).filter((name) => name.endsWith(".v"));
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
  let log = "";
  const listen = (bytes) => (log += Buffer.from(bytes ?? []).toString());
  const commands = `read_verilog ${names.join(" ")}; ${script}`;
  const written = await runYosys(
    ["-q", "-p", commands],
    { ...files, ...more },
    { stdout: listen, stderr: listen, fetchProgress() {} },
  ).catch(() => Promise.reject(new Error(log)));
  expect(log).toBe("");
  return written;
}

/** As the manual gives it. */
const proof = (top) =>
  `read_verilog design.txt; proc; flatten; opt_clean; equiv_make ${top} faultlens_injection_off both; hierarchy -top both; equiv_simple; equiv_induct; equiv_status -assert`;

describe("Yosys", { timeout: 120_000 }, () => {
  it.each([
    { patterns: "1: 000000 xx0\n2: 00x111\n3: 001101" },
    { lfsr: 6, mode: "fes2", activator: "shift" },
    { lfsr: 6, mode: "fes2", sequential: true },
  ])("synthesizes 4-input LUTs that give the same results from any power-up state (%#)", async (options) => {
    const design = project(COUNTER, options);
    await design.emulate();
    const script = [
      "synth -top faultlens_emulator -flatten -run :fine",
      // Block RAM cannot be read without a clock.
      "select -assert-none t:$mem_v2 r:RD_CLK_ENABLE=1'b0 %i",
      "select -assert-min 1 t:$mem_v2 r:RD_CLK_ENABLE=1'b1 %i",
      "synth -top faultlens_emulator -lut 4 -run fine:",
      "check -assert",
      "select -assert-none t:* t:$lut %d t:$_*DFF* %d t:$scopeinfo %d",
      "setundef -zero",
      "write_verilog -noattr luts.v",
    ];
    const { "luts.v": luts } = await yosys(design.folder, script.join("; "));
    if (!hasIcarus) return;
    const poweredUp = luts.replace(/^( +reg .*);$/gm, (_, flop, at) => `${flop} = ${at % 3 ? -1 : 0};`);
    const board = folderWith({
      "luts.v": poweredUp,
      "bench.v": readFileSync(join(design.folder, "bench.v")),
    });
    expect(runIcarus(board)).toBe(runIcarus(design.folder));
  });

  it.each([
    ["adder", ADDER, {}],
    ["adder", ADDER, { activator: "shift" }],
    ["counter", COUNTER, {}],
    ["counter", COUNTER, { sequential: true }],
  ])("proves %s equal to the original with injection off (%#)", async (top, text, options) => {
    const design = project(text, { lfsr: 10, ...options });
    await design.emulate();
    await yosys(design.folder, proof(top), { "design.txt": text });
  });

  it("finds no such proof for another design", async () => {
    const design = project(COUNTER, { lfsr: 10 });
    await design.emulate();
    const other = { "design.txt": COUNTER.replace("low & step", "low | step") };
    await expect(yosys(design.folder, proof("counter"), other)).rejects.toThrow("unproven");
  });
});
