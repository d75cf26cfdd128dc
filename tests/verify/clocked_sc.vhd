-- The combinational decoder of tests/foreign between registers, with what a translation to Verilog would get wrong.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity Clocked_SC is
  generic (width : positive; fault : natural := 0);
  port (clk, rst_n, start : in std_logic;
        soft : in std_logic_vector(16 * width - 1 downto 0);
        done : out std_logic;
        word : out unsigned(15 downto 0));
end entity;

architecture rtl of Clocked_SC is
  type state_t is (idle, busy, ready);
  signal state : state_t;
  signal held : std_logic_vector(soft'range) := (others => '0');
  signal hard : std_logic_vector(15 downto 0);
begin
  decoder : entity work.node generic map (width, x"FCC0") port map (held, hard);
  done <= '1' when state = ready else '0';

  process (clk, rst_n) begin
    if rst_n = '0' then
      state <= idle;
    elsif rising_edge(clk) then
      case state is
        when idle => if start = '1' then held <= soft; state <= busy; end if;
        when busy => word <= unsigned(hard) after 2 ns; state <= ready;
        when others => state <= idle;
      end case;
      assert fault /= 1 or state /= ready report "unsound" severity error;
      if fault = 2 then word(15) <= 'U'; end if;
    end if;
  end process;
end architecture;
