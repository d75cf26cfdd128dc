-- A combinational successive-cancellation decoder for a systematic code: a node is two nodes of half its size.
-- Each level is a bit wider than the one above, so nothing overflows, and a zero decides 1.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity node is
  generic (width : positive; unfrozen : std_logic_vector);
  port (soft : in std_logic_vector(unfrozen'length * width - 1 downto 0);
        hard : out std_logic_vector(unfrozen'length - 1 downto 0));
end entity;

architecture recursive of node is
  constant half : natural := unfrozen'length / 2;
  constant mask : std_logic_vector(unfrozen'length - 1 downto 0) := unfrozen;
begin
  leaf : if half = 0 generate
    hard(0) <= mask(0) when signed(soft) <= 0 else '0';
  end generate;

  inner : if half > 0 generate
    signal to_left, to_right : std_logic_vector(half * (width + 1) - 1 downto 0) := (others => '0');
    signal from_left, from_right : std_logic_vector(half - 1 downto 0);
  begin
    pairs : for i in 0 to half - 1 generate
      signal a, b, weaker : signed(width downto 0) := (others => '0');
    begin
      a <= resize(signed(soft((i + 1) * width - 1 downto i * width)), width + 1);
      b <= resize(signed(soft((half + i + 1) * width - 1 downto (half + i) * width)), width + 1);
      weaker <= minimum(abs a, abs b);
      to_left(i * (width + 1) + width downto i * (width + 1)) <=
        std_logic_vector(weaker) when a(width) = b(width) else std_logic_vector(-weaker);
      to_right(i * (width + 1) + width downto i * (width + 1)) <=
        std_logic_vector(b - a) when from_left(i) = '1' else std_logic_vector(b + a);
    end generate;
    left_half : entity work.node generic map (width + 1, mask(half - 1 downto 0)) port map (to_left, from_left);
    right_half : entity work.node generic map (width + 1, mask(2 * half - 1 downto half)) port map (to_right, from_right);
    hard <= from_right & (from_left xor from_right);
  end generate;
end architecture;

-- Reads decimal LLRs, one a line, and writes each frame's payload as a line of bits.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity bench is
  generic (stimulus, responses : string);
end entity;

architecture files of bench is
  constant unfrozen : std_logic_vector(15 downto 0) := x"FCC0";
  signal soft : std_logic_vector(16 * 5 - 1 downto 0) := (others => '0');
  signal hard : std_logic_vector(15 downto 0);
begin
  decoder : entity work.node generic map (5, unfrozen) port map (soft, hard);

  process
    file llrs : text open read_mode is stimulus;
    file payloads : text open write_mode is responses;
    variable given, answer : line;
    variable llr : integer;
  begin
    while not endfile(llrs) loop
      for i in 0 to 15 loop
        readline(llrs, given);
        read(given, llr);
        soft(5 * i + 4 downto 5 * i) <= std_logic_vector(to_signed(llr, 5));
      end loop;
      wait for 1 ns;
      for i in 0 to 15 loop
        if unfrozen(i) = '1' then
          write(answer, hard(i));
        end if;
      end loop;
      writeline(payloads, answer);
    end loop;
    wait;
  end process;
end architecture;
