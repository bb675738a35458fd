-- 640 x 480 VGA timing with four test patterns.

library ieee;
use ieee.std_logic_1164.all;

package vga_modes is
  type timing_t is record
    visible, front, sync, back : natural;
  end record;

  constant H_640 : timing_t := (visible => 640, front => 16, sync => 96, back => 48);
  constant V_480 : timing_t := (visible => 480, front => 10, sync => 2, back => 33);

  subtype colour_t is std_logic_vector(11 downto 0);
  constant BLACK : colour_t := x"000";
  constant WHITE : colour_t := x"FFF";
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.vga_modes.all;

entity vga_pattern is
  generic (
    SYNC_LEVEL : std_logic := '0';
    BORDER     : natural   := 0  -- pixels
  );
  port (
    pixel_clk : in  std_logic;
    reset     : in  std_logic;
    pattern   : in  std_logic_vector(1 downto 0);
    fill      : in  colour_t;
    hsync     : out std_logic;
    vsync     : out std_logic;
    csync_n   : out std_logic;
    rgb       : out colour_t
  );
end entity;

architecture rtl of vga_pattern is
  constant H_SYNC_AT : natural := H_640.visible + H_640.front;
  constant H_TOTAL   : natural := H_SYNC_AT + H_640.sync + H_640.back;
  constant V_SYNC_AT : natural := V_480.visible + V_480.front;
  constant V_TOTAL   : natural := V_SYNC_AT + V_480.sync + V_480.back;

  signal x, y      : unsigned(9 downto 0);
  signal showing   : boolean;
  signal on_border : boolean;
  signal colour    : colour_t;
begin
  csync_n <= '1';

  scan : process (pixel_clk)
  begin
    if rising_edge(pixel_clk) then
      if reset = '1' then
        x <= (others => '0');
        y <= (others => '0');
      elsif x = H_TOTAL - 1 then
        x <= (others => '0');
        if y = V_TOTAL - 1 then
          y <= (others => '0');
        else
          y <= y + 1;
        end if;
      else
        x <= x + 1;
      end if;
    end if;
  end process;

  showing   <= x < H_640.visible and y < V_480.visible;
  on_border <= x < BORDER or y < BORDER;

  paint : process (pattern, fill, x, y)
  begin
    case pattern is
      when "00" =>
        colour <= fill;
      when "01" =>
        for channel in 0 to 2 loop
          colour(4 * channel + 3 downto 4 * channel) <= (others => x(6 + channel));
        end loop;
      when "10" =>
        if (x(5) xor y(5)) = '1' then
          colour <= WHITE;
        else
          colour <= BLACK;
        end if;
      when "11" =>
        colour <= std_logic_vector(x(7 downto 4) & y(7 downto 4)) & x"8";
      when others =>
        colour <= (others => 'X');
    end case;
  end process;

  drive : process (pixel_clk)
  begin
    if rising_edge(pixel_clk) then
      hsync <= not SYNC_LEVEL;
      vsync <= not SYNC_LEVEL;
      if x >= H_SYNC_AT and x < H_SYNC_AT + H_640.sync then
        hsync <= SYNC_LEVEL;
      end if;
      if y >= V_SYNC_AT and y < V_SYNC_AT + V_480.sync then
        vsync <= SYNC_LEVEL;
      end if;

      if not showing then
        rgb <= BLACK;
      elsif on_border then
        rgb <= WHITE;
      else
        rgb <= colour;
      end if;
    end if;
  end process;
end architecture;
