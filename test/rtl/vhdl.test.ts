import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { listFaults } from "../../server/src/faults/fault-list";
import { elaborate } from "../../server/src/circuit/elaborate";
import { toFindings } from "../../server/src/findings/finding";
import { elaborateRtl } from "../../server/src/rtl/front-end";
import { lowerRtl } from "../../server/src/rtl/lower";
import { Cancellation } from "../../server/src/runtime/cancellation";
import { analyze } from "../support/jobs";
import { design, hasGhdl, translated } from "./vhdl-support";

const folder = mkdtempSync(join(tmpdir(), "faultlens-vhdl-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(text, request = {}, others = {}) {
  const all = Object.entries({ "chip.vhd": text, ...others });
  const buffers = Object.fromEntries(all.map(([name, each]) => [join(folder, name), each]));
  const result = await translated(join(folder, "chip.vhd"), { buffers, ...request });
  return { ...result, findings: toFindings(result.observations, result.sources) };
}

const SIMPLE = design("", "y <= (others => a);");
const IEEE = "library ieee; use ieee.std_logic_1164.all;";

describe("without GHDL", () => {
  test("one message says what to install", async () => {
    const { findings, texts } = await read(SIMPLE, { ghdl: join(folder, "absent") });
    expect(texts).toEqual([]);
    expect(findings).toMatchObject([
      { line: 3, message: expect.stringMatching(/Install GHDL.*faultlens\.ghdl.*--ghdl/) },
    ]);
  });

  test("an untrusted workspace gets a note", async () => {
    const { findings } = await read(SIMPLE, { ghdl: undefined });
    expect(findings).toMatchObject([
      { severity: "information", message: expect.stringContaining("untrusted") },
    ]);
  });

  test("a test bench is left alone", async () => {
    const { findings } = await read("entity tb is end; architecture a of tb is begin what; end;", {
      ghdl: "absent",
    });
    expect(findings).toMatchObject([{ severity: "hint", message: expect.stringContaining("test bench") }]);
  });

  test("a missing entity or package gets one note", async () => {
    const { findings } = await read(design("", "u : entity work.far port map (a);\nv : entity work.away;"));
    expect(findings).toMatchObject([{ rule: "unknown-module", line: 10, column: 17 }]);
  });

  test("a top that is not there is an error", () =>
    expect(read(SIMPLE, { top: "other" })).rejects.toThrow("There is no entity 'other'."));
});

describe.skipIf(process.platform === "win32")("a GHDL that does not end", () => {
  const [ghdl, mark] = [join(folder, "slow"), join(folder, "started")];
  writeFileSync(ghdl, `#!/bin/sh\npwd > '${mark}.new'; mv '${mark}.new' '${mark}'\nexec sleep 60\n`, {
    mode: 0o755,
  });

  test("is stopped at the time limit", async () => {
    const { findings } = await read(SIMPLE, { ghdl, seconds: 0.2, forLint: false });
    expect(findings).toMatchObject([{ rule: "rtl-stopped", message: expect.stringContaining("0.2 s") }]);
  });

  test("is stopped by cancellation, and its folder is removed", async () => {
    rmSync(mark, { force: true });
    const cancellation = new Cancellation();
    const run = read(SIMPLE, { ghdl, cancellation, forLint: false });
    const used = await vi.waitFor(() => readFileSync(mark, "utf8").trim(), 10_000);
    cancellation.cancel();
    await expect(run).rejects.toThrow("cancelled");
    expect(existsSync(used)).toBe(false);
  });
});

describe.skipIf(!hasGhdl)("with GHDL", () => {
  test("a mistake is an error on its token, whatever comes before it on the line", async () => {
    const { findings } = await read(design("", "\t/* größer → */ y <= absent;").replaceAll("\n", "\r\n"));
    expect(findings).toMatchObject([
      { severity: "error", line: 10, column: 22, endColumn: 28, message: "No declaration for 'absent'." },
    ]);
  });

  test("a half-typed port clause is an error, not a test bench", async () => {
    const { findings } = await read(SIMPLE.replace("port (", "por ("));
    expect(findings[0]).toMatchObject({ severity: "error", line: 5 });
  });

  test("a file of packages is checked", async () => {
    expect((await read("package p is constant c : bit := '0'; end;")).findings).toEqual([]);
    expect((await read("package p is constant c : bit := 3; end;")).findings).toMatchObject([
      { severity: "error" },
    ]);
  });

  test("what cannot be synthesised gets one quiet note", async () => {
    const { findings } = await read(design("", 'process begin y <= x"00"; wait for 1 ns; end process;'));
    expect(findings).toMatchObject([{ severity: "hint", line: 10 }]);
    const open = await read(SIMPLE.replace(" := 2", ""));
    expect(open.findings).toMatchObject([
      { severity: "hint", message: expect.stringContaining("'WIDTH' has no default") },
    ]);
  });

  test("VHDL-93 may use the words that VHDL-2008 reserves", async () => {
    const { top, findings } = await read(
      design("signal default : std_logic;", "default <= a; y <= (others => default);"),
    );
    expect([top.name, findings]).toEqual(["chip", []]);
  });

  test("units are found beside the file, in any library, and only those files are opened", async () => {
    const text = `library parts; use parts.sizes.all;\n${design(
      "component Gate port (i : in std_logic; o : out std_logic); end component;",
      "u : gate port map (a, y(TOP)); y(6 downto 0) <= (others => b);",
    )}`;
    const { texts, sources, findings } = await read(
      text,
      {},
      {
        "common.vhd": "package sizes is constant TOP : natural; end;",
        "bodies.vhdl": "package body sizes is constant TOP : natural := 7; end;",
        "lib/gates.vhd": `${IEEE}\nentity GATE is port (i : in std_logic; o : out std_logic); end;`,
        "lib/gate_rtl.vhd": "architecture rtl of gate is begin o <= not i; end;",
        "broken.vhd": "entity broken is is",
      },
    );
    expect(findings).toEqual([]);
    expect(texts.map(({ name, uses }) => [name, uses])).toEqual([
      ["chip", ["GATE"]],
      ["GATE", []],
    ]);
    expect(sources.files).toHaveLength(5);
  });

  test("the top is the last entity that no other uses, test benches aside", async () => {
    const bench = "entity tb is end; architecture a of tb is begin u : entity work.chip; end;";
    const { top, otherTops } = await read(`${SIMPLE.replaceAll("chip", "first")}${SIMPLE}${bench}`);
    expect([top.name, otherTops]).toEqual(["chip", ["first"]]);
  });

  test("nets and flops have the user's names and indices", async () => {
    const text = design(
      "signal Held : std_logic_vector(5 downto 4); component box port (i : in std_logic); end component;",
      `process (clk) begin if rising_edge(clk) then held <= a & b; y(0) <= held(5) and held(4); end if; end process;
      Lanes : for i in 7 downto 1 generate
        signal q : std_logic;
      begin
        q <= a when rising_edge(clk);
        y(i) <= q;
      end generate;
      u : box port map (a);`,
    );
    const { faultList, circuit, findings } = await analyze(text, { netlist: "chip.vhd" });
    const nets = faultList.map(({ net }) => net);
    expect(nets).toEqual(expect.arrayContaining(["Held[5]", "Held[4]", "y[0]", "Lanes[7].q", "Lanes[1].q"]));
    expect(nets.filter((net) => /\$|register/.test(net))).toEqual([]);
    expect(circuit.flops).toBe(10);
    expect(findings.filter(({ rule }) => rule === "unknown-module")).toMatchObject([{ line: 17 }]);
  });

  test("the flops of a record port are named after it", async () => {
    const text = `package p is type pair is record low, high : bit; end record; end;
      use work.p.all; entity chip is port (clk : bit; d : pair; q : out pair); end;
      architecture a of chip is begin q <= d when clk'event and clk = '1'; end;`;
    const { faultList } = await analyze(text, { netlist: "chip.vhd" });
    expect(faultList.map(({ net }) => net)).toEqual(expect.arrayContaining(["q[0]", "q[1]", "d.low"]));
  });

  test.each(["divider", "ps2_keyboard", "pwm_bridge"])(
    "what the lint reads does not change the circuit of %s",
    async (name) => {
      const circuits = [];
      for (const forLint of [false, true]) {
        const { texts, top } = await translated(join(import.meta.dirname, "corpus", `${name}.vhd`), {
          forLint,
        });
        const limits = { seconds: 60, megabytes: 2000, cancellation: new Cancellation() };
        const { modules, roots } = lowerRtl(await elaborateRtl(texts, [top], limits), limits.cancellation);
        const { circuit } = elaborate(roots.get(top), modules, { cells: () => [] });
        circuits.push({
          tokens: top.tokens.length,
          type: circuit.type,
          fanin: circuit.fanin,
          faults: listFaults(circuit),
        });
      }
      const [{ tokens, ...plain }, shadowed] = circuits;
      expect(shadowed.tokens).toBeGreaterThan(tokens);
      expect(JSON.stringify({ ...shadowed, tokens: undefined })).toBe(JSON.stringify(plain));
    },
  );
});
