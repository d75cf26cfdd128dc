`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The parity-check bits of a short uplink code (3GPP TS 38.212, 5.3.1.2). Each is the XOR of the unfrozen bits that lie a
// multiple of five positions before it. So a path keeps a sum for each residue of a position modulo 5.
module ppp_parity_checks #(
    parameter int L = 8,
    parameter int WORD = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  ppp_step_t              step_i,
    input  logic [L*SLOT_BITS-1:0] parents_i,  // for each slot, the slot that the sorter gives it
    input  logic [L*WORD-1:0]      bits_i,     // each path's new bits, with zeros above
    output logic [L*SLOT_BITS-1:0] parents_o,  // the same, but at a parity-check bit each path keeps its slot
    output logic [L-1:0]           values_o    // there, each path's bit
);
  logic [L*5-1:0] sums_q, inherited, added;
  logic [7:0] frozen_bits;
  logic [2:0] residue_q;

  // A node's bits retire a cycle after its last sort, and a parity check comes a cycle after its pass. So the residue of
  // the first position that counts is ready. A code with such checks is at most 256 long.
  assign frozen_bits = step_i.is_repetition ? ~(8'hFF << step_i.level) : 8'(step_i.is_single_parity);

  always_ff @(posedge clk_i) residue_q <= 3'((8'(step_i.position) | (step_i.sort ? frozen_bits : 8'd0)) % 8'd5);

  ppp_crossbar #(.L(L), .WIDTH(5)) u_inherit (.rows_i(sums_q), .select_i(parents_i), .rows_o(inherited));

  function automatic logic [4:0] folded(input logic [WORD-1:0] bits);
    logic [4:0] sums;
    sums = '0;
    for (int lane = 0; lane < WORD; lane++) sums[lane%5] = sums[lane%5] ^ bits[lane];
    folded = sums;
  endfunction

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign added[slot*5+:5] = 5'({2{folded(bits_i[slot*WORD+:WORD])}} << residue_q >> 5);
    assign values_o[slot] = 1'(sums_q[slot*5+:5] >> residue_q);
    assign parents_o[slot*SLOT_BITS+:SLOT_BITS] = step_i.parity ? SLOT_BITS'(slot) : parents_i[slot*SLOT_BITS+:SLOT_BITS];
  end

  always_ff @(posedge clk_i) begin
    if (step_i.load) sums_q <= '0;
    else if (step_i.sort) sums_q <= inherited;
    else if (step_i.retire) sums_q <= sums_q ^ added;
  end
endmodule
