-- Restoring divider, one bit a cycle, with its whole state in one record.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity divider is
  generic (
    N           : positive := 16;
    WITH_SIGNED : boolean  := true
  );
  port (
    clk       : in  std_ulogic;
    rstn      : in  std_ulogic;
    start     : in  std_ulogic;
    is_signed : in  std_ulogic;
    want_rem  : in  std_ulogic;
    dividend  : in  std_ulogic_vector(N - 1 downto 0);
    divisor   : in  std_ulogic_vector(N - 1 downto 0);
    result    : out std_ulogic_vector(N - 1 downto 0);
    valid     : out std_ulogic;
    by_zero   : out std_ulogic
  );
end entity;

architecture rtl of divider is
  subtype word is unsigned(N - 1 downto 0);
  type phase_t is (WAITING, DIVIDING, FINISHED);

  type state_t is record
    phase     : phase_t;
    steps     : natural range 0 to N - 1;
    quotient  : word;
    remainder : word;
    by        : word;
    negate    : std_ulogic;
    take_rem  : std_ulogic;
  end record;

  function negated_if(flag : std_ulogic; value : word) return word is
  begin
    if flag = '1' then
      return 0 - value;
    else
      return value;
    end if;
  end function;

  signal r, rin       : state_t;
  signal a_neg, b_neg : std_ulogic;
  signal magnitude    : word;
begin
  a_neg <= is_signed and dividend(N - 1) when WITH_SIGNED else '0';
  b_neg <= is_signed and divisor(N - 1) when WITH_SIGNED else '0';

  comb : process (all)
    variable v     : state_t;
    variable trial : unsigned(N downto 0);
  begin
    v     := r;
    trial := (r.remainder & r.quotient(N - 1)) - ('0' & r.by);

    case r.phase is
      when WAITING =>
        v.quotient  := negated_if(a_neg, unsigned(dividend));
        v.by        := negated_if(b_neg, unsigned(divisor));
        v.remainder := (others => '0');
        v.steps     := N - 1;
        v.take_rem  := want_rem;
        if want_rem = '1' then
          v.negate := a_neg;
        else
          v.negate := a_neg xor b_neg;
        end if;
        if start = '1' then
          v.phase := DIVIDING;
        end if;
      when DIVIDING =>
        if trial(N) = '0' then
          v.remainder := trial(N - 1 downto 0);
        else
          v.remainder := r.remainder(N - 2 downto 0) & r.quotient(N - 1);
        end if;
        v.quotient := r.quotient(N - 2 downto 0) & not trial(N);
        if r.steps = 0 then
          v.phase := FINISHED;
        else
          v.steps := r.steps - 1;
        end if;
      when FINISHED =>
        v.phase := WAITING;
    end case;

    if rstn = '0' then
      v.phase := WAITING;
    end if;
    rin <= v;
  end process;

  regs : process (clk)
  begin
    if rising_edge(clk) then
      r <= rin;
    end if;
  end process;

  magnitude <= r.remainder when r.take_rem = '1' else r.quotient;
  result    <= std_ulogic_vector(negated_if(r.negate, magnitude));
  valid     <= '1' when r.phase = FINISHED else '0';
  by_zero   <= '1' when r.phase = FINISHED and r.by = 0 else '0';
end architecture;
