-- Three-phase PWM, edge or centre aligned, with dead time and a latched fault.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity dead_time is
  port (
    clk, rst_n : in  std_logic;
    gap        : in  unsigned(3 downto 0);
    demand     : in  std_logic;
    enable     : in  std_logic;
    high, low  : out std_logic
  );
end entity;

architecture rtl of dead_time is
  signal level     : std_logic;
  signal remaining : unsigned(3 downto 0);
  signal settled   : std_logic;
begin
  process (clk, rst_n)
  begin
    if rst_n = '0' then
      level     <= '0';
      remaining <= (others => '1');
    elsif rising_edge(clk) then
      if demand /= level then
        level     <= demand;
        remaining <= gap;
      elsif remaining /= 0 then
        remaining <= remaining - 1;
      end if;
    end if;
  end process;

  settled <= '1' when remaining = 0 else '0';
  high    <= enable and settled and level;
  low     <= enable and settled and not level;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity pwm_bridge is
  generic (
    PHASES : positive := 3;
    BITS   : positive := 10;
    INVERT : std_logic := '0'
  );
  port (
    clk, rst_n : in  std_logic;
    centred    : in  std_logic;
    period     : in  unsigned(BITS - 1 downto 0);
    duties     : in  std_logic_vector(PHASES * BITS - 1 downto 0);
    gap        : in  unsigned(3 downto 0);
    fault      : in  std_logic;
    rearm      : in  std_logic;
    tripped    : out std_logic;
    high_side  : out std_logic_vector(PHASES - 1 downto 0);
    low_side   : out std_logic_vector(PHASES - 1 downto 0)
  );
end entity;

architecture rtl of pwm_bridge is
  signal ramp    : unsigned(BITS - 1 downto 0);
  signal falling : boolean;
  signal armed   : std_logic;
begin
  carrier : process (clk, rst_n)
  begin
    if rst_n = '0' then
      ramp    <= (others => '0');
      falling <= false;
    elsif rising_edge(clk) then
      if falling then
        if ramp = 0 then
          falling <= false;
        else
          ramp <= ramp - 1;
        end if;
      elsif ramp < period then
        ramp <= ramp + 1;
      elsif centred = '1' then
        falling <= true;
      else
        ramp <= (others => '0');
      end if;
    end if;
  end process;

  protection : process (clk, rst_n)
  begin
    if rst_n = '0' then
      armed <= '0';
    elsif rising_edge(clk) then
      if fault = '1' then
        armed <= '0';
      elsif rearm = '1' and ramp = 0 then
        armed <= '1';
      end if;
    end if;
  end process;

  tripped <= not armed;

  legs : for p in 0 to PHASES - 1 generate
    signal duty   : unsigned(BITS - 1 downto 0);
    signal demand : std_logic;
  begin
    -- A new duty takes effect at the start of a period.
    process (clk)
    begin
      if rising_edge(clk) then
        if ramp = 0 then
          duty <= unsigned(duties((p + 1) * BITS - 1 downto p * BITS));
        end if;
      end if;
    end process;

    demand <= not INVERT when ramp < duty else INVERT;

    leg : entity work.dead_time
      port map (clk => clk, rst_n => rst_n, gap => gap, demand => demand, enable => armed,
                high => high_side(p), low => low_side(p));
  end generate;
end architecture;
