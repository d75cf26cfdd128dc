// A UVM environment for a decoder with our interface. docs/guides/dpi.md has its plusargs.
`include "design.svh"
`include "uvm_macros.svh"

package ppp_uvm_pkg;
  import uvm_pkg::*;
  import pppolar_pkg::*;

  localparam int WORD_BITS = `PPP_CHANNEL_BITS + `PPP_GUARD_BITS;
  typedef logic [(`PPP_BEAT_BITS+31)/32*32-1:0] ppp_beat_t;
  typedef virtual ppp_stream_if ppp_stream_t;

  // Only the end of a whole test sets it, so a run that anything cuts short fails.
  bit ppp_passed;

  function automatic int ppp_setting(string name, int usual);
    int value;
    return $value$plusargs({name, "=%d"}, value) != 0 ? value : usual;
  endfunction

  // The model of the set in the working folder, or in that of +set.
  function automatic chandle ppp_open_model();
    string folder = ".";
    chandle model;
    void'($value$plusargs("set=%s", folder));
    model = pppolar_open_set(folder);
    if (model == null) $fatal(1, "pppolar: %s", pppolar_error());
    return model;
  endfunction

  function automatic int ppp_property(chandle model, string name);
    return pppolar_checked(pppolar_property(model, name));
  endfunction

  `include "ppp_agent.svh"
  `include "ppp_sequences.svh"
  `include "ppp_coverage.svh"
  `include "ppp_checker.svh"
  `include "ppp_test.svh"
endpackage
