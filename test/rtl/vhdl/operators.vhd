-- Every kind of gate that GHDL makes, under names that Verilog reserves.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package pairs is
  type pair is record
    flag : std_logic;
    size : unsigned(2 downto 0);
  end record;
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.pairs.all;

entity module is
  generic (STEP : natural);
  port (input : in pair; nothing : in std_logic_vector(-1 downto 0); output : out pair);
end entity;

architecture rtl of module is
begin
  output <= (flag => not input.flag, size => input.size + STEP);
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.pairs.all;

entity operators is
  port (
    clk, rst, en                     : in  std_logic;
    a, b                             : in  signed(5 downto 0);
    n                                : in  unsigned(2 downto 0);
    rising                           : in  std_logic_vector(2 to 9);
    quotient, remainder, modulus     : out signed(5 downto 0);
    shifted, magnitude, least, most  : out signed(5 downto 0);
    product                          : out signed(11 downto 0);
    narrow                           : out signed(2 downto 0);
    turned, ratio, rest, left, right : out unsigned(5 downto 0);
    flags                            : out std_logic_vector(11 downto 0);
    chosen, looked_up, stored, held  : out std_logic_vector(3 downto 0);
    reg                              : out std_logic_vector(11 downto 4);
    wide                             : out std_logic_vector(39 downto 0);
    sum                              : out unsigned(2 downto 0);
    floating                         : out std_logic
  );
end entity;

architecture rtl of operators is
  type words is array (0 to 7) of std_logic_vector(3 downto 0);
  constant ROM : words := (x"3", x"1", x"4", x"F", x"5", x"9", x"2", x"6");

  signal ram             : words := ROM;
  signal divisor         : signed(5 downto 0) := "000001";
  signal wire            : std_logic_vector(0 to 7) := x"5A";
  signal first, then_two : pair;
  signal \odd name\      : pair;
begin
  divisor   <= to_01(b) or "000001";
  quotient  <= a / divisor;
  remainder <= a rem divisor;
  modulus   <= a mod divisor;
  shifted   <= shift_right(a, to_integer(n));
  magnitude <= abs a;
  least     <= to_signed(minimum(to_integer(a), to_integer(b)), 6);
  most      <= to_signed(maximum(to_integer(a), to_integer(-b)), 6);
  product   <= a * b;
  narrow    <= a(2 downto 0) rem divisor(2 downto 0);
  turned    <= rotate_left(unsigned(a), to_integer(n(1 downto 0)));
  ratio     <= unsigned(a) / unsigned(divisor);
  rest      <= unsigned(a) mod unsigned(divisor);
  left      <= shift_left(unsigned(a), to_integer(n));
  right     <= shift_right(unsigned(a), to_integer(n));

  flags(0)  <= '1' when a < b else '0';
  flags(1)  <= '1' when a >= -3 else '0';
  flags(2)  <= '1' when unsigned(a) > unsigned(b) else '0';
  flags(3)  <= '1' when unsigned(a) <= n else '0';
  flags(4)  <= a(0) nand b(1);
  flags(5)  <= a(2) nor b(3);
  flags(6)  <= a(4) xnor b(5);
  flags(7)  <= xor rising;
  flags(8)  <= and rising(2 to 3);
  flags(9)  <= or rising(8 to 9);
  flags(10) <= rising(to_integer(n) + 2);
  flags(11) <= \odd name\.flag;

  with n select chosen <=
    rising(3 to 6) when "000" | "101",
    "0110"         when "011",
    "1001"         when others;

  looked_up <= ROM(to_integer(n));
  wide      <= x"F0123456AB" when en = '1' else std_logic_vector(resize(a, 40));
  floating  <= a(0) when en = '1' else 'Z';

  process (clk)
  begin
    if rising_edge(clk) then
      if en = '1' then
        ram(to_integer(n)) <= rising(2 to 5);
      end if;
      stored <= ram(to_integer(unsigned(a(2 downto 0))));
      wire(0 to 2) <= wire(5 to 7) xor rising(4 to 6);
    end if;
  end process;

  process (clk, rst)
  begin
    if rst = '1' then
      wire(3 to 6) <= "0011";
    elsif falling_edge(clk) then
      wire(3 to 6) <= wire(0 to 3);
    end if;
  end process;

  wire(7) <= en;
  reg     <= wire;

  process (all)
  begin
    if clk = '1' then
      if en = '1' then
        held <= rising(6 to 9);
      end if;
    end if;
  end process;

  first <= (flag => en, size => n);
  one : entity work.module generic map (1) port map (first, "", then_two);
  two : entity work.module generic map (2) port map (then_two, "", \odd name\);
  sum <= \odd name\.size;
end architecture;
