-- PS/2 keyboard receiver: filters the clock, checks each frame and folds the prefix codes into flags.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity ps2_keyboard is
  generic (
    CHECK_PARITY : boolean := true;
    TIMEOUT      : natural := 5000  -- 0 waits for ever
  );
  port (
    clk      : in  std_logic;
    rst      : in  std_logic;
    ps2_clk  : in  std_logic;
    ps2_data : in  std_logic;
    key      : out std_logic_vector(7 downto 0);
    strobe   : out std_logic;
    released : out std_logic;
    extended : out std_logic;
    shifted  : out std_logic;
    bad      : out std_logic
  );
end entity;

architecture behavioural of ps2_keyboard is
  signal history   : std_logic_vector(3 downto 0) := (others => '1');
  signal data_sync : std_logic_vector(1 downto 0) := (others => '1');
  signal clean_clk : std_logic := '1';
  signal fell      : std_logic;
  signal frame     : std_logic_vector(10 downto 0);
  signal received  : unsigned(3 downto 0);
  signal quiet     : natural range 0 to TIMEOUT;
  signal complete  : boolean;
  signal framed    : boolean;
  signal parity_ok : boolean;

  alias code : std_logic_vector(7 downto 0) is frame(8 downto 1);
begin
  filter : process (clk)
  begin
    if clk'event and clk = '1' then
      history   <= history(2 downto 0) & ps2_clk;
      data_sync <= data_sync(0) & ps2_data;
      fell      <= '0';
      if history = "1111" then
        clean_clk <= '1';
      elsif history = "0000" then
        clean_clk <= '0';
        fell      <= clean_clk;
      end if;
    end if;
  end process;

  complete  <= received = 11;
  framed    <= frame(0) = '0' and frame(10) = '1';
  parity_ok <= not CHECK_PARITY or (xor frame(9 downto 1)) = '1';

  shift_in : process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' or complete then
        received <= (others => '0');
        quiet    <= 0;
      elsif fell = '1' then
        frame    <= data_sync(1) & frame(10 downto 1);
        received <= received + 1;
        quiet    <= 0;
      elsif quiet < TIMEOUT then
        quiet <= quiet + 1;
      elsif TIMEOUT /= 0 then
        received <= (others => '0');
      end if;
    end if;
  end process;

  decode : process (clk)
  begin
    if rising_edge(clk) then
      strobe <= '0';
      bad    <= '0';
      if rst = '1' or strobe = '1' then
        released <= '0';
        extended <= '0';
      end if;
      if rst = '1' then
        shifted <= '0';
      elsif complete then
        if framed and parity_ok then
          key <= code;
          case code is
            when x"E0" =>
              extended <= '1';
            when x"F0" =>
              released <= '1';
            when x"12" | x"59" =>
              shifted <= not released;
              strobe  <= '1';
            when x"AA" | x"FA" =>
              null;
            when others =>
              strobe <= '1';
          end case;
        else
          bad <= '1';
        end if;
      end if;
    end if;
  end process;
end architecture;
