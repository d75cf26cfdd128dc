// One AXI4-Stream. All three have the widest one's data, so that one agent serves each.
`include "design.svh"

interface ppp_stream_if (
    input logic clk, rst_n, valid, ready, last,
    input logic [(`PPP_BEAT_BITS+31)/32*32-1:0] data
);
  // What an active agent drives. Connect a sender's three, or a sink's one, to the DUT and back to the ports above.
  logic own_valid = 1'b0, own_ready = 1'b0, own_last = 1'b0;
  logic [$bits(data)-1:0] own_data = '0;
endinterface
