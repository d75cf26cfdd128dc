// In sign and magnitude a zero may have either sign, and nothing that reads a PE can tell. scripts/faults lets every
// ppp_magnitude_pes give each zero any sign in any cycle. Two trees that start alike, and get the same inputs, whatever
// those are, must then still give their node buffers' readers the same for ever.
module prove_zero_signs #(
    parameter int M = 32,
    parameter int P = 2,
    parameter int L = 1,
    parameter int CHANNEL_BITS = 3,
    parameter int LLR_BITS = 3,
    parameter int NODE = P,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                      clk_i,
    input  ppp_step_t                 step_i,
    input  ppp_ahead_t                ahead_i,
    input  ppp_code_t                 code_i,
    input  logic [M-1:0]              mask_i,
    input  ppp_write_t                write_i,
    input  logic [P*CHANNEL_BITS-1:0] row_i,
    input  logic [L-1:0]              live_i,
    input  logic [L*SLOT_BITS-1:0]    parents_i,
    input  logic [L*NODE-1:0]         words_i,
    output logic                      bad_o
);
  localparam int SEEN = NODE * LLR_BITS + 2 * PENALTY_BITS;

  for (genvar twin = 0; twin < 2; twin++) begin : g_twin
    logic [L*NODE*LLR_BITS-1:0] llrs;
    logic [L*SEEN-1:0] seen;

    ppp_pair_tree #(.M(M), .L(L), .P(P), .NODE(NODE), .WORD(NODE), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS)) u_tree (
        .clk_i, .step_i, .ahead_i, .code_i, .mask_i, .write_i, .row_i, .row_o(), .live_i, .parents_i, .words_i, .node_llrs_o(llrs)
    );

    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      ppp_node_buffer #(.NODE(NODE), .WORD(NODE), .LANES(NODE), .LLR_BITS(LLR_BITS), .SIGN_MAGNITUDE(1), .MAGNITUDE_BITS(LLR_BITS - 1)) u_buffer (
          .clk_i, .write_i(step_i.to_node), .level_i(step_i.level), .chunk_i(3'd0), .llrs_i(llrs[slot*NODE*LLR_BITS+:NODE*LLR_BITS]),
          .hard_o(seen[slot*SEEN+:NODE]), .magnitudes_o(seen[slot*SEEN+NODE+:NODE*(LLR_BITS-1)]),
          .zeros_cost_o(seen[slot*SEEN+NODE*LLR_BITS+:PENALTY_BITS]), .ones_cost_o(seen[(slot+1)*SEEN-1-:PENALTY_BITS])
      );
    end
  end

  assign bad_o = g_twin[0].seen != g_twin[1].seen;
endmodule
