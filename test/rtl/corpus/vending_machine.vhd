-- A vending machine that counts in nickels and returns its change one coin at a time.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity vending_machine is
  generic (
    MAX_CREDIT : natural := 40;
    FREE_VEND  : boolean := false
  );
  port (
    clk       : in  std_logic;
    reset     : in  std_logic;
    coin      : in  std_logic_vector(1 downto 0);
    choice    : in  std_logic_vector(1 downto 0);
    buy       : in  std_logic;
    cancel    : in  std_logic;
    sold_out  : in  std_logic_vector(3 downto 0);
    dropped   : in  std_logic;
    motor     : out std_logic_vector(3 downto 0);
    coin_out  : out std_logic_vector(1 downto 0);
    coin_gate : out std_logic;
    display   : out std_logic_vector(7 downto 0)
  );
end entity;

architecture two_process of vending_machine is
  constant NO_COIN : std_logic_vector(1 downto 0) := "00";
  constant NICKEL  : std_logic_vector(1 downto 0) := "01";
  constant DIME    : std_logic_vector(1 downto 0) := "10";
  constant QUARTER : std_logic_vector(1 downto 0) := "11";

  type state_type is (COLLECT, VEND, REFUND);

  signal state, next_state   : state_type;
  signal credit, next_credit : unsigned(5 downto 0);
  signal slot                : unsigned(1 downto 0);
  signal worth               : unsigned(2 downto 0);
  signal price               : unsigned(4 downto 0);
  signal in_stock            : std_logic;
begin
  with coin select worth <=
    "001" when NICKEL,
    "010" when DIME,
    "101" when QUARTER,
    "000" when others;

  price <= to_unsigned(0, 5)  when FREE_VEND else
           to_unsigned(10, 5) when choice = "00" else
           to_unsigned(13, 5) when choice = "01" else
           to_unsigned(15, 5) when choice = "10" else
           to_unsigned(22, 5);

  in_stock <= not sold_out(to_integer(unsigned(choice)));
  display  <= std_logic_vector(resize(credit, 8));

  registers : process (clk, reset)
  begin
    if reset = '1' then
      state  <= COLLECT;
      credit <= (others => '0');
      slot   <= (others => '0');
    elsif rising_edge(clk) then
      state  <= next_state;
      credit <= next_credit;
      if state = COLLECT then
        slot <= unsigned(choice);
      end if;
    end if;
  end process;

  decide : process (all)
  begin
    next_state  <= state;
    next_credit <= credit;
    motor       <= (others => '0');
    coin_out    <= NO_COIN;
    coin_gate   <= '0';

    case state is
      when COLLECT =>
        if cancel = '1' then
          next_state <= REFUND;
        elsif buy = '1' and in_stock = '1' and credit >= price then
          next_credit <= credit - price;
          next_state  <= VEND;
        elsif credit < MAX_CREDIT then
          coin_gate   <= '1';
          next_credit <= credit + worth;
        end if;
      when VEND =>
        motor(to_integer(slot)) <= '1';
        if dropped = '1' then
          next_state <= REFUND;
        end if;
      when REFUND =>
        if credit >= 5 then
          coin_out    <= QUARTER;
          next_credit <= credit - 5;
        elsif credit >= 2 then
          coin_out    <= DIME;
          next_credit <= credit - 2;
        elsif credit = 1 then
          coin_out    <= NICKEL;
          next_credit <= (others => '0');
        else
          next_state <= COLLECT;
        end if;
      when others =>
        next_state <= COLLECT;
    end case;
  end process;
end architecture;
