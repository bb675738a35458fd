-- UART transmitter with a holding register, optional parity and optional flow control.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity serial_tx is
  generic (
    CLOCK_HZ     : positive := 12_000_000;
    BAUD         : positive := 115_200;
    USE_PARITY   : boolean  := false;
    FLOW_CONTROL : boolean  := true
  );
  port (
    clk       : in  std_logic;
    rst       : in  std_logic;
    data      : in  std_logic_vector(7 downto 0);
    strobe    : in  std_logic;
    two_stops : in  std_logic;
    cts_n     : in  std_logic;
    ready     : out std_logic;
    txd       : out std_logic
  );
end entity;

architecture rtl of serial_tx is
  constant BIT_TIME : positive := CLOCK_HZ / BAUD;

  -- IDLE lasts at least one bit time, which makes the last stop bit.
  type state_t is (IDLE, START_BIT, DATA_BITS, PARITY_BIT, EXTRA_STOP);

  function parity_of(v : std_logic_vector) return std_logic is
    variable p : std_logic := '0';
  begin
    for i in v'range loop
      p := p xor v(i);
    end loop;
    return p;
  end function;

  signal state   : state_t;
  signal timer   : natural range 0 to BIT_TIME - 1;
  signal index   : unsigned(2 downto 0);
  signal holding : std_logic_vector(7 downto 0);
  signal sending : std_logic_vector(7 downto 0);
  signal held    : std_logic;
  signal tick    : std_logic;
  signal allowed : boolean;
begin
  tick    <= '1' when timer = BIT_TIME - 1 else '0';
  allowed <= not FLOW_CONTROL or cts_n = '0';
  ready   <= not held;

  baud_timer : process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' or tick = '1' then
        timer <= 0;
      else
        timer <= timer + 1;
      end if;
    end if;
  end process;

  sequencer : process (clk)
  begin
    if rising_edge(clk) then
      if strobe = '1' and held = '0' then
        holding <= data;
        held    <= '1';
      end if;

      if tick = '1' then
        case state is
          when IDLE =>
            if held = '1' and allowed then
              sending <= holding;
              held    <= '0';
              state   <= START_BIT;
            end if;
          when START_BIT =>
            index <= (others => '0');
            state <= DATA_BITS;
          when DATA_BITS =>
            index <= index + 1;
            if index = 7 then
              if USE_PARITY then
                state <= PARITY_BIT;
              elsif two_stops = '1' then
                state <= EXTRA_STOP;
              else
                state <= IDLE;
              end if;
            end if;
          when PARITY_BIT =>
            state <= EXTRA_STOP when two_stops = '1' else IDLE;
          when EXTRA_STOP =>
            state <= IDLE;
        end case;
      end if;

      if rst = '1' then
        state <= IDLE;
        held  <= '0';
      end if;
    end if;
  end process;

  with state select txd <=
    '0'                        when START_BIT,
    sending(to_integer(index)) when DATA_BITS,
    parity_of(sending)         when PARITY_BIT,
    '1'                        when others;
end architecture;
