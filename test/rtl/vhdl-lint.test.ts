import { describe, expect, test } from "vitest";
import { lint } from "./support";
import { design, hasGhdl } from "./vhdl-support";

/** A line that ends in `-- words` must have a finding with these words, and no other line any. */
async function check(declarations, statements) {
  const text = design(declarations, statements);
  const expected = text.split("\n").flatMap((line, at) => {
    const words = /-- (.*)/.exec(line)?.[1];
    return words ? [[at + 1, expect.stringContaining(words)]] : [];
  });
  const findings = (await lint(text, { netlist: "chip.vhd" })).filter(
    ({ message }) => !message.startsWith("Input"),
  );
  expect(findings.map(({ line, message }) => [line, message]).sort(([a], [b]) => a - b)).toEqual(expected);
}

describe.skipIf(!hasGhdl)("the lint on VHDL", () => {
  test("sees through signals, variables, loops and generates", () =>
    check(
      "signal both : std_logic;",
      `both <= a and b;
      y(0) <= a or (a and b); -- 'a and b' never matters
      y(1) <= '1' when a = '1' else
              '0' when both = '1' else b; -- never true: line 12 already covers it
      process (all)
        variable small : boolean;
      begin
        small := n < 4;
        y(2) <= '0';
        for i in 0 to 1 loop
          if small then
            if n > 8 then y(2) <= a; end if; -- never true: line 20 rules it out
          end if;
        end loop;
      end process;
      lanes : for i in 3 to 4 generate
        y(i) <= n(i - 3) when a and not a else b; -- never true
      end generate;
      y(5) <= a when signed(n) > 7 else b; -- never true
      y(7 downto 6) <= "00";`,
    ));

  test("is silent on what only a generic's value makes redundant", () =>
    check(
      `constant LAST : natural := WIDTH * 8;
      constant TRACE : boolean := false;
      signal gated, chosen, tied, copy : std_logic;
      signal level : unsigned(WIDTH - 1 downto 0);`,
      `gated <= a when FAST else '0';
      tied <= '0';
      level <= n(WIDTH - 1 downto 0);
      quick : if FAST generate chosen <= b; else generate chosen <= a; end generate;
      copy <= b when TRACE else a;
      y(0) <= b when gated = '1' else a;
      y(1) <= a and chosen and not tied;
      y(2) <= a when n < LAST else b;
      y(3) <= a when level = 7 else b;
      y(4) <= a or copy;
      process (all)
        variable v : std_logic;
      begin
        v := a;
        if FAST then v := b; end if;
        y(7 downto 5) <= "000";
        if a = '1' then y(5) <= b; elsif v = '1' then y(6) <= b; end if;
        if b = '1' then y(7) <= n(0); end if;
        if not FAST then y(7) <= a; end if;
      end process;`,
    ));

  test("is silent on what a constant has switched off", () =>
    check(
      `constant MODE : natural := 0;
      function pick (which : natural; one, other : std_logic) return std_logic is begin
        if which = 1 then return one; else return other; end if;
      end;
      signal first, second : std_logic;
      signal count : unsigned(7 downto 0);
      signal done : boolean;`,
      `first <= b when MODE = 1 and n = 3 else a;
      second <= pick(MODE, b, a);
      y(0) <= a and first;
      y(1) <= a or second;
      done <= false when MODE = 1 else count = 9;
      process (clk) begin
        if rising_edge(clk) then
          if done then count <= x"00"; else count <= count + 1; end if;
        end if;
      end process;
      y(7 downto 2) <= (others => xor count);`,
    ));

  test("judges a loop by all its rounds", () =>
    check(
      "",
      `process (all)
        variable found, last : std_logic;
      begin
        found := a;
        last := '0';
        y <= (others => '0');
        for i in 0 to 3 loop
          if n(i) = '1' and n(0) = '0' then y(i) <= last; end if;
          if a = '0' and found = '1' then y(i + 4) <= '1'; end if;
          if b = '1' then last := n(i); end if;
          found := found or n(i);
        end loop;
        last := a;
        y(0) <= last;
      end process;`,
    ));

  test("knows when an assignment is read before it is overridden", () =>
    check(
      "",
      `process (all)
        variable v, w : std_logic_vector(1 downto 0);
        alias low : std_logic is w(0);
        procedure show is begin y(3) <= v(1); end;
      begin
        v := a & b;
        y(1 downto 0) <= v;
        v := b & a;
        show;
        v := not (a & a); -- always overrides
        v := std_logic_vector(n(1 downto 0));
        w := b & not a;
        y(2) <= low;
        w := v;
        y(7 downto 4) <= w & w;
        if a = '1' then y(to_integer(n(1 downto 0))) <= b; end if;
        y(4) <= not b;
      end process;`,
    ));

  test("leaves the branches for other values than 0 and 1", () =>
    check(
      "",
      `process (all) begin
        if a = '0' then y <= x"01"; elsif a = '1' then y <= x"02"; else y <= (others => 'X'); end if;
        if b = '1' and b = '0' then report "never"; end if;
        case n(1 downto 0) is
          when "00" | "01" => y(0) <= b;
          when "10" | "11" => y(1) <= b;
          when others => y(2) <= b;
        end case;
      end process;`,
    ));

  test("finds a counter's spare bits, unless a setting bounds it", () =>
    check(
      `signal plain : unsigned(7 downto 0); -- Bits 7:4 of 'plain' are always 0
      signal set, switched : unsigned(7 downto 0);`,
      `process (clk) begin
        if rising_edge(clk) then
          if plain = 9 then plain <= x"00"; else plain <= plain + 1; end if;
          if set = WIDTH then set <= x"00"; else set <= set + 1; end if;
          switched <= switched + 1;
          if switched = 9 then
            if not FAST then switched <= x"00"; end if;
          end if;
        end if;
      end process;
      y <= std_logic_vector(plain xor set xor switched);`,
    ));

  test("follows a signal into every alternative, and into code that synthesis skips", () =>
    check(
      `signal Idle : std_logic; -- 'Idle' never affects an output
      signal spare, watched : std_logic;
      signal preset : std_logic := '1';`,
      `IDLE <= a;
      spare <= b;
      watched <= a xor b;
      quick : if FAST generate y(0) <= spare; else generate y(0) <= preset; end generate;
      y(7 downto 1) <= (others => a);
      --pragma translate_off
      assert watched = '0';
      --pragma translate_on`,
    ));
});
