import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { parseVhdl } from "../../server/src/formats/vhdl/parser";
import { spanOver } from "../../server/src/formats/vhdl/tokens";
import { runs } from "../support/models";
import { hasGhdl, translated } from "./vhdl-support";

const hasIcarus = !spawnSync("iverilog", ["-V"]).error;
const CYCLES = 200;
const CLOCK = /^(pixel_)?cl(oc)?k$/;
const RESET = /^(rst|reset|clear|rstn|rst_n)$/;

const cwd = mkdtempSync(join(tmpdir(), "faultlens-vhdl-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const designs = ["corpus", "vhdl"].flatMap((folder) =>
  readdirSync(join(__dirname, folder))
    .filter((name) => name.endsWith(".vhd"))
    .map((name) => [name, join(__dirname, folder, name)]),
);

/** For each step, the inputs that change. The clock changes in steps of its own. */
function stimulus(inputs) {
  const clock = inputs.find(({ name }) => CLOCK.test(name));
  const others = inputs.filter((input) => input !== clock);
  const words = fc.array(fc.bigInt(0n, 2n ** 64n - 1n), {
    minLength: others.length,
    maxLength: others.length,
  });
  const draws = fc.sample(fc.noBias(words), runs(CYCLES));
  return draws.flatMap((drawn, cycle) => [
    others.map((port, at) => {
      const isReset = cycle < 3 || drawn[at] % 97n === 0n;
      if (RESET.test(port.name)) return [port, String(+(isReset !== port.name.endsWith("n")))];
      return [port, drawn[at].toString(2).padStart(64, "0").slice(-port.width)];
    }),
    [[clock, "1"]],
    [[clock, "0"]],
  ]);
}

function run(program, ...args) {
  return execFileSync(program, args, { cwd, encoding: "utf8" })
    .toLowerCase()
    .match(/(?<=^@).*/gm);
}

describe.skipIf(!hasGhdl || !hasIcarus)("the Verilog made of VHDL", () => {
  it.each(designs)("does in Icarus what %s does in GHDL's simulator", async (_, path) => {
    const { texts, top, sources, observations } = await translated(path);
    expect(observations).toEqual([]);
    const entity = parseVhdl(sources.files[0]).units.find(({ name }) => name.written === top.name);
    const verilog = texts.map(({ tokens }) => tokens.join(" ").replaceAll(";", ";\n")).join("\n");
    const text = (tokens) => sources.textOf(spanOver(tokens));
    const declared = (wanted) =>
      entity.declarations.flatMap((each) =>
        each.kind === wanted ? each.names.map(({ text: name }) => ({ ...each, name })) : [],
      );
    const ports = declared("port").map((port) => {
      const range = new RegExp(`put \\w+ \\[ (\\d+) : (\\d+) \\] \\\\?${port.name} `).exec(
        top.tokens.join(" "),
      );
      return { ...port, width: range ? Math.abs(range[1] - range[2]) + 1 : 1 };
    });
    const outputs = ports.filter(({ mode }) => mode === "out");
    const steps = stimulus(ports.filter(({ mode }) => mode === "in"));

    const quoted = ({ width }, bits) => (width > 1 ? `"${bits}"` : `'${bits}'`);
    writeFileSync(
      join(cwd, "bench.vhd"),
      `${text(entity.tokens.filter(({ end }) => end <= entity.start))} use std.textio.all;
      entity bench is end; architecture test of bench is
      ${declared("generic")
        .map(({ name, type, value }) => `constant ${name} : ${text(type)} := ${text(value)};`)
        .join("\n")}
      ${ports.map(({ name, type }) => `signal ${name} : ${text(type)};`).join("\n")}
      begin chip : entity work.${top.name} port map (${ports.map(({ name }) => name)});
      process procedure show is begin wait for 1 ns;
        write(output, "@" & ${outputs.map(({ name }) => `to_string(${name}) & " "`).join(" & ")} & LF); end;
      begin ${steps.map((step) => `${step.map(([port, bits]) => `${port.name} <= ${quoted(port, bits)};`).join(" ")} show;`).join("\n")}
      wait; end process; end;`,
    );
    writeFileSync(
      join(cwd, "bench.v"),
      `${verilog}
      module bench;
      ${ports.map(({ name, mode, width }) => `${mode === "in" ? "reg" : "wire"} [${width - 1}:0] \\${name} ;`).join("\n")}
      ${top.name} chip (${ports.map(({ name }) => `.\\${name} (\\${name} )`)});
      task show; #1 $display("@${"%b ".repeat(outputs.length)}", ${outputs.map(({ name }) => `\\${name} `)}); endtask
      initial begin ${steps.map((step) => `${step.map(([{ name }, bits]) => `\\${name} = 'b${bits};`).join(" ")} show;`).join("\n")}
      end endmodule`,
    );
    const expected = run(
      "ghdl",
      "-c",
      "--std=08",
      path,
      "bench.vhd",
      "-r",
      "bench",
      "--ieee-asserts=disable",
    );
    run("iverilog", "-g2012", "-o", "bench", "bench.v");
    const actual = run("vvp", "bench");

    // Where a register has no reset, either simulator may be the one that does not know.
    let [known, all] = [0, 0];
    for (let step = 9; step < steps.length; step++) {
      const [wanted, got] = [expected[step].split(" "), actual[step].split(" ")];
      outputs.forEach(({ name }, at) => {
        all++;
        if (/[ux]/.test(wanted[at] + got[at])) return;
        known++;
        if (got[at] !== wanted[at]) expect.fail(`${name} is ${got[at]}, not ${wanted[at]}, at step ${step}`);
      });
    }
    expect(known / all).toBeGreaterThan(path.includes("corpus") ? 0.6 : 0.99);
  });
});
