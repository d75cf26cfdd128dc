// The pppolar hardware model through DPI-C. pppolar.h describes each function.
// Arrays have a fixed size, so that no simulator's open-array support is involved. Define PPPOLAR_MAX_N for longer codes.
`ifndef PPPOLAR_MAX_N
`define PPPOLAR_MAX_N 1024
`endif

package pppolar_pkg;
  localparam int PPPOLAR_MAX_N = `PPPOLAR_MAX_N;
  localparam int PPPOLAR_MAX_PACKET = 27 + 20 * ((PPPOLAR_MAX_N + 255) / 256);  // that of eight segments

  typedef byte unsigned pppolar_bits_t[PPPOLAR_MAX_N];
  typedef int pppolar_words_t[PPPOLAR_MAX_N];
  typedef int unsigned pppolar_packet_t[PPPOLAR_MAX_PACKET];

  import "DPI-C" function int pppolar_abi_version();
  import "DPI-C" function string pppolar_error();
  import "DPI-C" function chandle pppolar_open(input string configuration, input string overrides);
  import "DPI-C" function chandle pppolar_open_any(input string configuration, input string overrides);
  import "DPI-C" function chandle pppolar_open_set(input string folder);
  import "DPI-C" function void pppolar_close(input chandle model);
  import "DPI-C" function int pppolar_parameter(input chandle model, input string name);
  import "DPI-C" function int pppolar_code_packet(input chandle model, output pppolar_packet_t words, input int capacity);
  import "DPI-C" function int pppolar_encode(input chandle model, input pppolar_bits_t payload, input int bits,
                                             output pppolar_bits_t codeword, input int capacity);
  import "DPI-C" function int pppolar_quantise(input chandle model, input real llr, output int word);
  import "DPI-C" function int pppolar_decode(input chandle model, input pppolar_words_t words, input int count,
                                             output pppolar_bits_t payload, input int capacity);
  import "DPI-C" function int pppolar_result(input chandle model, input string field);
  import "DPI-C" function int pppolar_property(input chandle model, input string name);
  import "DPI-C" function string pppolar_warning(input chandle model);
  import "DPI-C" function int pppolar_next_frame(input chandle model, output pppolar_words_t words, input int capacity);
  import "DPI-C" function int pppolar_load_code(input chandle model, input pppolar_packet_t packet, input int count);
  import "DPI-C" function int pppolar_admit(input chandle model, inout pppolar_words_t words, input int count);
  import "DPI-C" function string pppolar_bin(input chandle model, input int index, output int frames);

  // Passes a function's result on, or ends the simulation with the reason for its failure.
  function automatic int pppolar_checked(input int result);
    if (result < 0) $fatal(1, "pppolar: %s", pppolar_error());
    return result;
  endfunction
endpackage
