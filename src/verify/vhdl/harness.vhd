-- Runs the user's entity for shell.sv: a line of its inputs comes in, and a line of its outputs goes back.
library ieee;
use ieee.std_logic_1164.all;

package ppp_ports is
  subtype ppp_bits_t is std_ulogic_vector;
  function ppp_bits(value : std_ulogic) return ppp_bits_t;
  function ppp_as(bits : ppp_bits_t; like : std_ulogic) return std_ulogic;
{declarations}
end package;

package body ppp_ports is
  function ppp_bits(value : std_ulogic) return ppp_bits_t is begin return (0 => value); end;
  function ppp_as(bits : ppp_bits_t; like : std_ulogic) return std_ulogic is begin return bits(bits'left); end;
{bodies}
end package body;

{context}
use work.ppp_ports.all;

entity ppp_harness is
  generic ({generics}ppp_asks, ppp_answers : string := "");
end entity;

architecture ppp_lines of ppp_harness is
{signals}
begin
  ppp_dut : entity work.{entity} {generic_map} port map ({port_map});

  process
    use std.textio.all;
    use ieee.std_logic_1164.all;
    file ppp_in, ppp_out : text;
    variable ppp_line : line;

    impure function ppp_next(like : ppp_bits_t) return ppp_bits_t is
      variable bits : ppp_bits_t(1 to like'length);
      variable digit : character;
    begin
      for place in bits'range loop
        read(ppp_line, digit);
        bits(place) := '0' when digit = '0' else '1' when digit = '1' else 'Z' when digit = 'z' else 'X';
      end loop;
      return bits;
    end;
  begin
    if ppp_asks = "" then
{widths}
      std.env.finish;
    end if;
    file_open(ppp_in, ppp_asks, read_mode);
    file_open(ppp_out, ppp_answers, write_mode);
    readline(ppp_in, ppp_line);
    while not endfile(ppp_in) loop
      readline(ppp_in, ppp_line);
      assert ppp_line.all /= "hello" report "the Verilog may have only one instance of {entity}" severity failure;
{inputs}
      wait for 100 ns;
      deallocate(ppp_line);
{outputs}
      writeline(ppp_out, ppp_line);
      flush(ppp_out);
    end loop;
    std.env.finish;
  end process;
end architecture;
