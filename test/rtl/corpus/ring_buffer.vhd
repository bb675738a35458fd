-- FIFO of any depth, not only a power of two, with a high-water mark.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity ring_buffer is
  generic (
    WIDTH       : positive := 8;
    DEPTH       : positive := 12;
    ALMOST      : natural  := 2;
    TRACK_USAGE : boolean  := false
  );
  port (
    clock       : in  std_logic;
    clear       : in  std_logic;
    put         : in  std_logic;
    put_data    : in  std_logic_vector(WIDTH - 1 downto 0);
    get         : in  std_logic;
    get_data    : out std_logic_vector(WIDTH - 1 downto 0);
    get_valid   : out std_logic;
    is_empty    : out std_logic;
    is_full     : out std_logic;
    almost_full : out std_logic;
    high_water  : out std_logic_vector(7 downto 0)
  );
end entity;

architecture rtl of ring_buffer is
  subtype index_t is natural range 0 to DEPTH - 1;
  type ram_t is array (index_t) of std_logic_vector(WIDTH - 1 downto 0);

  function following(i : index_t) return index_t is
  begin
    if i = index_t'high then
      return 0;
    end if;
    return i + 1;
  end function;

  signal ram        : ram_t;
  signal head, tail : index_t := 0;
  signal used       : natural range 0 to DEPTH := 0;
  signal writing    : std_logic;
  signal reading    : std_logic;
begin
  assert ALMOST < DEPTH report "ALMOST must be less than DEPTH" severity failure;

  is_empty    <= '1' when used = 0 else '0';
  is_full     <= '1' when used = DEPTH else '0';
  almost_full <= '1' when used >= DEPTH - ALMOST else '0';
  writing     <= put and not is_full;
  reading     <= get and not is_empty;

  storage : process (clock)
  begin
    if rising_edge(clock) then
      if writing = '1' then
        ram(head) <= put_data;
      end if;
      get_data <= ram(tail);
    end if;
  end process;

  pointers : process (clock)
  begin
    if rising_edge(clock) then
      get_valid <= '0';
      if clear = '1' then
        head <= 0;
        tail <= 0;
        used <= 0;
      else
        if writing = '1' then
          head <= following(head);
        end if;
        if reading = '1' then
          tail      <= following(tail);
          get_valid <= '1';
        end if;
        if writing = '1' and reading = '0' then
          used <= used + 1;
        elsif writing = '0' and reading = '1' then
          used <= used - 1;
        end if;
      end if;
    end if;
  end process;

  usage : if TRACK_USAGE generate
    signal peak : natural range 0 to DEPTH := 0;
  begin
    process (clock)
    begin
      if rising_edge(clock) then
        if used > peak then
          peak <= used;
        end if;
      end if;
    end process;
    high_water <= std_logic_vector(to_unsigned(peak, 8));
  else generate
    high_water <= (others => '0');
  end generate;
end architecture;
