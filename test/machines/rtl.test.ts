import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exploreStates } from "../../server/src/jobs/machines/fault-verdicts";
import { judgeStates, placeLabels } from "../../server/src/jobs/machines/named-states";
import { effortOf, readResetDesign } from "../../server/src/jobs/machines/setup";
import { hasGhdl } from "../rtl/vhdl-support";
import { context } from "../support/jobs";
import { equiv, states } from "./support";

const SLOW = { timeout: 120_000 };
const example = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** The marked text of each warning, with its cause. */
async function marked(text, options = {}) {
  const report = await states(text, options);
  const lines = text.split("\n");
  const marks = report.findings.map(
    ({ line, column, endColumn, message }) =>
      `${lines[line - 1].slice(column - 1, endColumn - 1)}:${message.split(":").at(-1)}`,
  );
  return { ...report.machine, marks };
}

const verilog = (arms, more = "") => `module m #(parameter EXTRA = 0) (input clk, rst, a, b, output y);
  localparam A = 0, B = 1, C = 2, D = 3;
  reg [2:0] state;
  ${more}
  always @(posedge clk)
    if (rst) state <= A;
    else case (state)
      ${arms.join("\n")}
    endcase
  assign y = state[0];
endmodule`;
const CYCLE = ["A: if (a) state <= B;", "B: state <= A;"];

describe("Verilog", SLOW, () => {
  test("the example has one state that nothing leads to, and no finding on its gates", async () => {
    const { marks, reachable, assumptions, faults } = await marked(example("examples/door.v"));
    expect(marks).toEqual(["NUDGE: no other state leads to it."]);
    expect(reachable).toEqual({ count: "9", bound: "exact", depth: 8 });
    expect(assumptions).toMatchObject({
      from: "reset",
      reset: { rst_n: 0 },
      isGiven: false,
      state: "000000",
    });
    expect(faults.scanOnly).toBeGreaterThan(0);
  });

  test.each([{}, { nodeLimit: 0 }])("states that lead only to each other are marked (%o)", async (limits) => {
    const { marks, states: named } = await marked(
      verilog([...CYCLE, "C: if (a) state <= D;", "D: state <= b ? C : D;", "default: state <= A;"]),
      limits,
    );
    expect(marks).toEqual([
      "C: only 'D', unreachable too, leads to it.",
      "D: only 'C', unreachable too, leads to it.",
    ]);
    expect(named[2].proof).toBe("nodeLimit" in limits ? "induction" : "bdd");
  });

  test("a way in that needs a value which a counter never has", async () => {
    const counter = "reg [2:0] n; always @(posedge clk) n <= rst || n == 4 ? 0 : n + 1;";
    const { marks } = await marked(
      verilog(["A: if (n == 6) state <= C; else state <= B;", "B, C: state <= A;"], counter),
    );
    expect(marks).toEqual(["C: the way into it needs values that never come together."]);
  });

  test("a way in that an earlier branch covers", async () => {
    const { marks } = await marked(
      verilog(["A: if (a) state <= B; else if (a && b) state <= C;", "B, C: state <= A;"]),
    );
    expect(marks).toEqual([expect.stringMatching(/^C:/)]);
  });

  test("what a default arm or a parameter leads to is spare, and silent", async () => {
    const { marks, states: named } = await marked(
      verilog([
        "A: if (EXTRA) state <= C; else state <= B;",
        "B: state <= A;",
        "C: state <= A;",
        "D: ;",
        "default: state <= D;",
      ]),
    );
    expect(marks).toEqual([]);
    expect(named.filter(({ isSpare }) => isSpare).map(({ name }) => name)).toEqual(["C", "D"]);
  });

  test("one-hot states, enumerations and comparisons go by their names, but a counter's table is silent", async () => {
    const { marks } = await marked(`module m (input clk, rst, a, output logic [3:0] y);
      localparam IDLE = 0, RUN = 1, LOST = 2;
      typedef enum logic [1:0] {OFF, ON, HALF} mode_t;
      mode_t mode;
      logic [2:0] hot, next;
      logic [1:0] n;
      always_comb begin
        next = 0;
        case (1'b1)
          hot[IDLE]: if (a) next[RUN] = 1; else next[IDLE] = 1;
          hot[RUN], hot[LOST]: next[IDLE] = 1;
        endcase
        case (n) 0: y[3:2] = 3; 1: y[3:2] = 2; 2: y[3:2] = 0; 3: y[3:2] = 1; endcase
        y[1:0] = {hot[RUN], mode == HALF};
      end
      always_ff @(posedge clk) begin
        hot <= rst ? 1 : next;
        n <= rst || n == 2 ? 0 : n + 1;
        if (rst || mode == ON) mode <= OFF; else mode <= ON;
      end
    endmodule`);
    expect(marks).toEqual(["hot[LOST]: no other state leads to it.", "HALF: no other state leads to it."]);
  });

  test("a state is marked only if no instance reaches it", async () => {
    const inner = verilog(
      ["A: if (late) state <= C; else state <= B;", "B, C: state <= A;"],
      "reg late; always @(posedge clk) late <= !rst && a && state == A;",
    );
    const top = (a) => `module top (input clk, rst, a, output [1:0] y);
      m one (clk, rst, ${a}, 1'b0, y[0]); m two (clk, rst, 1'b0, 1'b0, y[1]); endmodule\n`;
    const reaching = inner.replace("&& state == A", "");
    expect((await marked(top("a") + reaching)).marks).toEqual([]);
    expect((await marked(top("a") + inner)).marks).toEqual([expect.stringMatching(/^C:/)]);
  });

  test("initial values give the start where there is no reset, or where they differ from it", async () => {
    const text = verilog([...CYCLE, "C: state <= A;"]).replace("state;", "state = C;");
    expect(await marked(text)).toMatchObject({ marks: [], assumptions: { from: "initial", state: "010" } });
    expect((await marked(text, { reset: { rst: 1 } })).marks).toHaveLength(1);
  });

  test("each clock may run at its own pace", async () => {
    const text = (clock) => `module m (input clk, clk2, rst, output reg y);
      localparam SAME = 0, APART = 1;
      reg p, q, state;
      always @(posedge clk) p <= !rst && !p;
      always @(posedge ${clock}) q <= !rst && !q;
      always @(posedge clk) if (rst) state <= SAME; else if (p != q) state <= APART;
      always @* case (state) SAME: y = p; APART: y = clk2 ^ clk2; endcase
    endmodule`;
    expect((await marked(text("clk"))).marks).toHaveLength(1);
    expect(await marked(text("clk2"))).toMatchObject({
      marks: [],
      assumptions: { clocks: 2 },
      reachable: { bound: "most" },
    });
  });
});

const vhdl = (leave, reset = "if rst = '1' then state <= Idle; end if;") => `library ieee;
use ieee.std_logic_1164.all;
entity m is
  generic (EXTRA : boolean := false);
  port (clk, rst, a, b : in std_logic; y : out std_logic);
end;
architecture rtl of m is
  type state_t is (Lost, Busy, Idle, Spare);
  signal state : state_t := Idle;
begin
  y <= '1' when state = Busy else '0';
  process (clk) begin
    if rising_edge(clk) then
      case state is
        when Idle => if a = '1' then state <= Busy; elsif EXTRA then state <= Spare; end if;
        when Busy => ${leave}
        when Lost | Spare => state <= Idle;
        when others => state <= Idle;
      end case;
      ${reset}
    end if;
  end process;
end;`;

describe.skipIf(!hasGhdl)("VHDL", SLOW, () => {
  test("a literal that nothing assigns is marked, and one behind a generic is not", async () => {
    const { marks, states: named, assumptions } = await marked(vhdl("state <= Idle;", ""));
    expect(marks).toEqual(["Lost: no other state leads to it."]);
    expect(named.map(({ name, status }) => `${name} ${status}`)).toEqual([
      "Idle reachable",
      "Busy reachable",
      "Lost unreachable",
      "Spare unreachable",
    ]);
    expect(assumptions).toMatchObject({ from: "initial", state: "10" });
  });

  test("a field of a record is a state too", async () => {
    const text = vhdl("state <= Idle;")
      .replace(
        "signal state : state_t := Idle;",
        "type all_t is record seen : std_logic; phase : state_t; end record;\n signal r : all_t;",
      )
      .replace("case state", "r.seen <= b; case state")
      .replace("y <= '1'", "y <= r.seen")
      .replace(/\bstate\b/g, "r.phase");
    const { marks, states: named } = await marked(text);
    expect(marks).toEqual(["Lost: no other state leads to it."]);
    expect(named[0].register).toBe("r.phase");
  });

  test("a variable is a state only where it still has its register's value", async () => {
    const text = (before) =>
      vhdl("state <= Idle;")
        .replace("signal state : state_t := Idle;", "")
        .replace("y <= '1' when state = Busy else '0';", "")
        .replace("process (clk) begin", "process (clk) variable state : state_t := Idle; begin")
        .replace("case state", `if state = Busy then y <= '1'; else y <= '0'; end if; ${before} case state`)
        .replaceAll("state <=", "state :=");
    expect((await marked(text(""))).marks).toEqual(["Lost: no other state leads to it."]);
    const { states: named } = await marked(text("if b = '1' then state := Lost; end if;"));
    expect(named.filter(({ status }) => status === "unreachable")).toEqual([]);
  });

  test("it is equivalent to Verilog with other codes", async () => {
    expect(await equiv(vhdl("state <= Idle;"), verilog(CYCLE))).toMatchObject({ verdict: "equivalent" });
  });
});

const CONTROLLERS = ["traffic_light.v", "spi_master.sv", "vending_machine.vhd"];

test.each(CONTROLLERS.filter((name) => hasGhdl || !name.endsWith(".vhd")))(
  "%s is clean, and gets no warning",
  SLOW,
  async (name) => {
    const job = context();
    const design = await readResetDesign(
      { netlist: new URL(`../rtl/corpus/${name}`, import.meta.url).pathname },
      job,
    );
    const effort = await effortOf(design, {}, job);
    const labels = placeLabels(design, job.cancellation);
    const { observations, states: named } = judgeStates(
      design,
      labels,
      exploreStates(design, effort).facts,
      effort,
    );
    expect(observations).toEqual([]);
    expect(named.length).toBeGreaterThan(2);
  },
);
